      PROGRAM HEAT
C
C     HEAT FLOW IN A PLATE, BY EXPLICIT FINITE DIFFERENCES.
C
C     THE PLATE IS CUT INTO STRIPS OF COLUMNS, ONE FOR EACH WORKER.
C     NEIGHBOURS SWAP THEIR EDGE COLUMNS AT EVERY STEP.  THE WORKERS
C     ARE IN FORTRAN, C AND TYPESCRIPT, AND CANNOT TELL WHICH THEIR
C     NEIGHBOURS ARE.  THE RESULT IS CHECKED AGAINST A SERIAL RUN.
C
C     pvm-ts run heat.f heatf.f heatc.c heatts.ts [-- STEPS]
C
C     TAG 1, TO A WORKER:    ROWS, COLUMNS, STEPS, LEFT AND RIGHT TIDS
C                            (0 AT THE PLATE'S EDGE), THEN ITS STRIP
C                            WITH ONE MORE COLUMN ON EACH SIDE
C     TAG 2, TO A NEIGHBOUR: ONE COLUMN
C     TAG 3, TO THE MASTER:  THE STRIP
C
      INCLUDE 'fpvm3.h'
      INTEGER NROW, NWORK, NEACH, NCOL
      PARAMETER (NROW = 64, NWORK = 6, NEACH = 24, NCOL = NWORK*NEACH)
      INTEGER TIDS(0:NWORK+1), HEAD(5), NSTEP, I, J, K, NUMT, INFO
      DOUBLE PRECISION U(NROW, 0:NCOL+1), V(NROW, 0:NCOL+1)
      DOUBLE PRECISION W(NROW, 0:NCOL+1), DIFF
      CHARACTER*10 PROG(3), LANG(3), ARG
      DATA PROG /'heatf', 'heatc', 'heatts'/
      DATA LANG /'Fortran', 'C', 'TypeScript'/
C
      NSTEP = 2000
      CALL GETARG(1, ARG)
      IF (ARG .NE. ' ') READ (ARG, *) NSTEP
C
C     THE LEFT EDGE AND THE MIDDLE OF THE BOTTOM EDGE ARE KEPT HOT.
C
      DO 20 J = 0, NCOL + 1
         DO 10 I = 1, NROW
            U(I, J) = 0.0D0
            IF (J .EQ. 0) U(I, J) = 100.0D0
            IF (I .EQ. NROW .AND. ABS(J - 90) .LE. 36) U(I, J) = 100.0D0
            V(I, J) = U(I, J)
   10    CONTINUE
   20 CONTINUE
C
      TIDS(0) = 0
      TIDS(NWORK + 1) = 0
      DO 30 K = 1, NWORK
         I = MOD(K - 1, 3) + 1
         CALL PVMFSPAWN(PROG(I), PVMDEFAULT, '*', 1, TIDS(K), NUMT)
         IF (NUMT .NE. 1) THEN
            WRITE (*, *) 'heat: cannot start ', PROG(I), TIDS(K)
            CALL PVMFEXIT(INFO)
            STOP 1
         END IF
         WRITE (*, 900) (K - 1) * NEACH + 1, K * NEACH, LANG(I)
   30 CONTINUE
C
      DO 40 K = 1, NWORK
         HEAD(1) = NROW
         HEAD(2) = NEACH
         HEAD(3) = NSTEP
         HEAD(4) = TIDS(K - 1)
         HEAD(5) = TIDS(K + 1)
         CALL PVMFINITSEND(PVMDEFAULT, INFO)
         CALL PVMFPACK(INTEGER4, HEAD, 5, 1, INFO)
         CALL PVMFPACK(REAL8, U(1,(K-1)*NEACH), NROW*(NEACH+2), 1, INFO)
         CALL PVMFSEND(TIDS(K), 1, INFO)
   40 CONTINUE
C
      DO 50 K = 1, NWORK
         CALL PVMFRECV(TIDS(K), 3, INFO)
         CALL PVMFUNPACK(REAL8, U(1,(K-1)*NEACH+1), NROW*NEACH, 1, INFO)
   50 CONTINUE
      CALL PVMFEXIT(INFO)
      CALL PLOT(U, NROW, NCOL)
C
      CALL SERIAL(V, W, NROW, NCOL, NSTEP)
      DIFF = 0.0D0
      DO 70 J = 1, NCOL
         DO 60 I = 1, NROW
            DIFF = DIFF + ABS(U(I, J) - V(I, J))
   60    CONTINUE
   70 CONTINUE
      WRITE (*, 910) NSTEP, DIFF
      IF (.NOT. DIFF .LE. 1.0D-8) THEN
         WRITE (*, '(A)') 'heat: WRONG ANSWER'
         STOP 1
      END IF
      WRITE (*, '(A)') 'heat: answer is right'
  900 FORMAT ('columns', I4, ' to', I4, ': ', A)
  910 FORMAT ('after', I8, ' steps, the difference from a serial run',
     &        ' is', 1PE8.1)
      END
C
C     THE SAME STEPS ON THE WHOLE PLATE.  W IS WORK SPACE.
C
      SUBROUTINE SERIAL(U, W, NROW, NCOL, NSTEP)
      INTEGER NROW, NCOL, NSTEP, I, J, K
      DOUBLE PRECISION U(NROW, 0:NCOL+1), W(NROW, 0:NCOL+1)
      DO 50 K = 1, NSTEP
         DO 20 J = 1, NCOL
            DO 10 I = 2, NROW - 1
               W(I, J) = 0.25D0 * ((U(I-1, J) + U(I+1, J))
     &                           + (U(I, J-1) + U(I, J+1)))
   10       CONTINUE
   20    CONTINUE
         DO 40 J = 1, NCOL
            DO 30 I = 2, NROW - 1
               U(I, J) = W(I, J)
   30       CONTINUE
   40    CONTINUE
   50 CONTINUE
      END
C
C     A LINE-PRINTER PICTURE OF THE PLATE.
C
      SUBROUTINE PLOT(U, NROW, NCOL)
      INTEGER NROW, NCOL, I, J, K
      DOUBLE PRECISION U(NROW, 0:NCOL+1)
      CHARACTER LINE*72, SHADES*10
      DATA SHADES /' .:-=+*#%@'/
      DO 20 I = 4, NROW, 4
         DO 10 J = 1, 72
            K = MAX(1, MIN(10, INT(U(I, J * NCOL / 72) / 10) + 1))
            LINE(J:J) = SHADES(K:K)
   10    CONTINUE
         WRITE (*, '(3A)') '|', LINE, '|'
   20 CONTINUE
      END
