C     SOLVES A*X = B FOR ITS PARENT, BY GAUSSIAN ELIMINATION WITH
C     PARTIAL PIVOTING, UNTIL TOLD TO STOP.
      PROGRAM SOLVER
      INCLUDE 'fpvm3.h'
      PARAMETER (LDA = 50, MSGJOB = 10, MSGANS = 11, MSGEND = 99)
      DOUBLE PRECISION A(LDA,LDA), B(LDA)
      CHARACTER*16 TITLE
C
      CALL PVMFPARENT(MASTER)
   10 CALL PVMFRECV(MASTER, -1, IBUF)
      IF (IBUF .LT. 0) GO TO 90
      CALL PVMFBUFINFO(IBUF, NBYTES, MSGTAG, ITID, INFO)
      IF (MSGTAG .EQ. MSGEND) GO TO 90
      IF (MSGTAG .NE. MSGJOB) GO TO 10
      CALL PVMFUNPACK(STRING, TITLE, 16, 1, INFO)
      CALL PVMFUNPACK(INTEGER4, N, 1, 1, INFO)
      DO 20 J = 1, N
         CALL PVMFUNPACK(REAL8, A(1,J), N, 1, INFO)
   20 CONTINUE
      CALL PVMFUNPACK(REAL8, B, N, 1, INFO)
C
      CALL GAUSS(A, LDA, N, B, IERR)
      IF (IERR .NE. 0) N = 0
C
      CALL PVMFINITSEND(PVMDEFAULT, IBUF)
      CALL PVMFPACK(STRING, TITLE, 16, 1, INFO)
      CALL PVMFPACK(INTEGER4, IERR, 1, 1, INFO)
      CALL PVMFPACK(INTEGER4, N, 1, 1, INFO)
      CALL PVMFPACK(REAL8, B, N, 1, INFO)
      CALL PVMFSEND(MASTER, MSGANS, INFO)
      GO TO 10
   90 CALL PVMFEXIT(INFO)
      END
C
C     OVERWRITES B WITH X.  IERR IS THE COLUMN WITH NO PIVOT, OR ZERO.
      SUBROUTINE GAUSS(A, LDA, N, B, IERR)
      DOUBLE PRECISION A(LDA,*), B(*), T
      DO 50 K = 1, N
         L = K
         DO 10 I = K + 1, N
            IF (DABS(A(I,K)) .GT. DABS(A(L,K))) L = I
   10    CONTINUE
         IERR = K
         IF (A(L,K) .EQ. 0.0D0) RETURN
         DO 20 J = K, N
            T = A(K,J)
            A(K,J) = A(L,J)
            A(L,J) = T
   20    CONTINUE
         T = B(K)
         B(K) = B(L)
         B(L) = T
         DO 40 I = K + 1, N
            T = A(I,K) / A(K,K)
            DO 30 J = K, N
               A(I,J) = A(I,J) - T * A(K,J)
   30       CONTINUE
            B(I) = B(I) - T * B(K)
   40    CONTINUE
   50 CONTINUE
      DO 70 K = N, 1, -1
         DO 60 J = K + 1, N
            B(K) = B(K) - A(K,J) * B(J)
   60    CONTINUE
         B(K) = B(K) / A(K,K)
   70 CONTINUE
      IERR = 0
      END
