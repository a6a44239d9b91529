#include <pvm3.h>
#include <stddef.h>

enum { ROW = 1, COUNTS = 2 };

static int escape_time(double x, double y, int max_iterations)
{
    int count = 0;
    for (double re = 0, im = 0; count < max_iterations && re * re + im * im <= 4; count++) {
        double next_re = re * re - im * im + x;
        im = 2 * re * im + y;
        re = next_re;
    }
    return count;
}

int main(void)
{
    int master = pvm_parent(), tag;
    while (pvm_bufinfo(pvm_recv(master, -1), NULL, &tag, NULL) == PvmOk && tag == ROW) {
        int width, max_iterations;
        double left, step, y;
        pvm_unpackf("%d %d %lf %lf %lf", &width, &max_iterations, &left, &step, &y);
        pvm_initsend(PvmDataDefault);
        pvm_pkint(&width, 1, 1);
        for (int i = 0; i < width; i++) {
            int count = escape_time(left + i * step, y, max_iterations);
            pvm_pkint(&count, 1, 1);
        }
        pvm_send(master, COUNTS);
    }
    pvm_exit();
    return 0;
}
