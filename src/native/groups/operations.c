/* The built-in functions of pvm_reduce. Each combines y into x, element by element. */
#include <pvm3.h>

#include "public.h"

#define EACH(T, step)                      \
    for (int i = 0; i < *count; i++) {     \
        T *left = (T *)x + i;              \
        const T right = ((const T *)y)[i]; \
        step;                              \
    }                                      \
    break

struct single_complex {
    float re, im;
};

struct double_complex {
    double re, im;
};

#define NORM(z) ((z).re * (z).re + (z).im * (z).im)

/* Complex values are ordered by modulus. A tie keeps x. */
#define KEEP_EXTREME(beats)                                                                 \
    switch (*type) {                                                                        \
    case PVM_BYTE: EACH(char, if (right beats *left) *left = right);                        \
    case PVM_SHORT: EACH(short, if (right beats *left) *left = right);                      \
    case PVM_INT: EACH(int, if (right beats *left) *left = right);                          \
    case PVM_LONG: EACH(long, if (right beats *left) *left = right);                        \
    case PVM_FLOAT: EACH(float, if (right beats *left) *left = right);                      \
    case PVM_DOUBLE: EACH(double, if (right beats *left) *left = right);                    \
    case PVM_CPLX: EACH(struct single_complex, if (NORM(right) beats NORM(*left)) *left = right);  \
    case PVM_DCPLX: EACH(struct double_complex, if (NORM(right) beats NORM(*left)) *left = right); \
    default: *info = PvmBadParam;                                                           \
    }

/* Integers are taken as unsigned, so that overflow wraps round. */
#define ACCUMULATE(operator, complex_step)                                    \
    switch (*type) {                                                          \
    case PVM_SHORT: EACH(unsigned short, *left operator (unsigned)right);     \
    case PVM_INT: EACH(unsigned, *left operator right);                       \
    case PVM_LONG: EACH(unsigned long, *left operator right);                 \
    case PVM_FLOAT: EACH(float, *left operator right);                        \
    case PVM_DOUBLE: EACH(double, *left operator right);                      \
    case PVM_CPLX: EACH(struct single_complex, complex_step(single_complex)); \
    case PVM_DCPLX: EACH(struct double_complex, complex_step(double_complex)); \
    default: *info = PvmBadParam;                                             \
    }

#define COMPLEX_SUM(T) *left = (struct T){left->re + right.re, left->im + right.im}
#define COMPLEX_PRODUCT(T)                                        \
    *left = (struct T){left->re * right.re - left->im * right.im, \
                       left->re * right.im + left->im * right.re}

PUBLIC void PvmMax(int *type, void *x, void *y, int *count, int *info)
{
    *info = PvmOk;
    KEEP_EXTREME(>)
}

PUBLIC void PvmMin(int *type, void *x, void *y, int *count, int *info)
{
    *info = PvmOk;
    KEEP_EXTREME(<)
}

PUBLIC void PvmSum(int *type, void *x, void *y, int *count, int *info)
{
    *info = PvmOk;
    ACCUMULATE(+=, COMPLEX_SUM)
}

PUBLIC void PvmProduct(int *type, void *x, void *y, int *count, int *info)
{
    *info = PvmOk;
    ACCUMULATE(*=, COMPLEX_PRODUCT)
}
