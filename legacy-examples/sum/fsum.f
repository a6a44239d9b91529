      PROGRAM FSUM
C
C     SUM AN ARRAY BY GIVING A SLICE TO EACH OF SEVERAL WORKERS.
C
C     pvm-ts run fsum.f fadder.f
C
      INCLUDE 'fpvm3.h'
      INTEGER N, NWORK, MWORK, MSUM
      PARAMETER (N = 10000, NWORK = 4, MWORK = 1, MSUM = 2)
      INTEGER TIDS(NWORK), I, IFIRST, NUM, NUMT, INFO
      DOUBLE PRECISION X(N), PART, TOTAL
C
      DO 10 I = 1, N
         X(I) = I
   10 CONTINUE
C
      CALL PVMFSPAWN('fadder', PVMDEFAULT, '*', NWORK, TIDS, NUMT)
      IF (NUMT .NE. NWORK) THEN
         WRITE (*, *) 'fsum: cannot start fadder, error ', TIDS(NWORK)
         CALL PVMFEXIT(INFO)
         STOP 1
      END IF
C
      DO 20 I = 1, NWORK
         IFIRST = (I - 1) * N / NWORK + 1
         NUM = I * N / NWORK - IFIRST + 1
         CALL PVMFINITSEND(PVMDEFAULT, INFO)
         CALL PVMFPACK(INTEGER4, NUM, 1, 1, INFO)
         CALL PVMFPACK(REAL8, X(IFIRST), NUM, 1, INFO)
         CALL PVMFSEND(TIDS(I), MWORK, INFO)
   20 CONTINUE
C
      TOTAL = 0.0D0
      DO 30 I = 1, NWORK
         CALL PVMFRECV(-1, MSUM, INFO)
         CALL PVMFUNPACK(REAL8, PART, 1, 1, INFO)
         TOTAL = TOTAL + PART
   30 CONTINUE
      CALL PVMFEXIT(INFO)
C
      WRITE (*, 900) N, NINT(TOTAL)
      IF (TOTAL .NE. N * (N + 1.0D0) / 2) THEN
         WRITE (*, '(A)') 'fsum: WRONG ANSWER'
         STOP 1
      END IF
      WRITE (*, '(A)') 'fsum: answer is right'
  900 FORMAT ('the sum of 1 to', I6, ' is', I9)
      END
