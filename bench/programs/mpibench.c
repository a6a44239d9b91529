/* The MPI counterpart of pvmbench.c: mpirun -np N mpibench latency|bandwidth|barrier */
#include <mpi.h>
#include <string.h>

#include "bench.h"

int main(int argc, char **argv)
{
    int me;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    int large = !strcmp(argv[1], "bandwidth"), barrier = !strcmp(argv[1], "barrier");
    int count = large ? 1 << 17 : 1, reps = large ? 40 : barrier ? 200 : 4000;
    double *v = calloc(count, sizeof *v), took[ROUNDS];
    for (int r = 0; r < ROUNDS; r++) {
        double start = MPI_Wtime();
        for (int i = 0; i < reps; i++) {
            if (barrier) {
                MPI_Barrier(MPI_COMM_WORLD);
                continue;
            }
            if (me)
                MPI_Recv(v, count, MPI_DOUBLE, 0, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE),
                    v[count - 1] += 1;
            MPI_Send(v, count, MPI_DOUBLE, !me, 1, MPI_COMM_WORLD);
            if (!me)
                MPI_Recv(v, count, MPI_DOUBLE, 1, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        }
        took[r] = (MPI_Wtime() - start) / reps / (barrier ? 1 : 2);
    }
    double t = median(took);
    if (!me)
        printf("%s %.3f %s\n", argv[1], large ? 1.048576 / t : 1e6 * t, large ? "MB/s" : "us");
    MPI_Finalize();
    return !barrier && v[count - 1] != (double)ROUNDS * reps;
}
