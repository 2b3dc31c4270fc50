/* Other ways in which the same arithmetic might have rounded.
 *
 * With a seed, each operation that has to round is pushed by a few units in its last place. One
 * that is exact stays so, and no constant changes. The push depends on the operands alone, so two
 * numbers that are computed alike stay equal, unless the seed asks for them to part.
 */
#define _GNU_SOURCE
#include <complex.h>
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "runtime.h"

enum { FURTHEST = 3, INPUT_SLOTS = 1 << 14 };
/* Libraries of functions differ by more than operations do. */
enum { OF_A_FUNCTION = 2 };
/* Within this factor of overflow or underflow, another order of operations may get there. */
enum { MARGIN = 64 };

/* Bits of the seed: each operation has a push of its own; every push is so many times as far. */
enum { PARTING = 1 << 20, MAGNIFIED = 1 << 21, MAGNIFICATION = 64 };

static uint64_t seed, pushes;
/* The digits of those inputs that were themselves rounded, as 0.1 is and 0.5 is not. */
static uint32_t *inputs;

void prepare_nudging(void) { inputs = malloc(INPUT_SLOTS * sizeof *inputs); }

void start_nudging(int64_t given) {
    if ((seed = given)) memset(inputs, 0, INPUT_SLOTS * sizeof *inputs);
}

/* On a machine whose instructions building/assembly.py does not know, this is all we can do. */
int rounding_mode(void) {
#if !defined(__linux__) || !(defined(__x86_64__) || defined(__aarch64__))
    if (seed) return (int[]){FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD}[seed % 3];
#endif
    return FE_TONEAREST;
}

static uint64_t bits_of(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits << 1 >> 1;
}

static uint64_t mixed(uint64_t x) {
    x = (x ^ x >> 31) * 0x9e3779b97f4a7c15u;
    x = (x ^ x >> 29) * 0xd1342543de82ef95u;
    return x ^ x >> 32;
}

/* Whether a number was most likely never rounded: it is whole, or uses few of its digits. */
static int is_plain(double x, int is_single) {
    if (x == floor(x)) return fabs(x) < (is_single ? 0x1p24 : 0x1p53);
    return !(bits_of(x) << (is_single ? 24 : 38));
}

void note_input(double value, int is_single) {
    if (!seed || is_plain(value, is_single)) return;
    uint64_t digits = mixed(bits_of(value) << 12);
    inputs[digits % INPUT_SLOTS] = digits >> 32 | 1;
}

static int is_rounded_input(double x) {
    uint64_t digits = mixed(bits_of(x) << 12);
    return inputs[digits % INPUT_SLOTS] == (uint32_t)(digits >> 32 | 1);
}

/* Errors may all lean one way, as when 0.1 is added many times, so some seeds push only one way. */
static int push_for(double result, double first, double second) {
    uint64_t operands = mixed(bits_of(first)) + mixed(bits_of(second));
    if (seed & PARTING) {
        int push = mixed(mixed(seed % PARTING) + ++pushes) % (2 * FURTHEST + 1);
        return (push - FURTHEST) * (seed & MAGNIFIED ? MAGNIFICATION : 1);
    }
    uint32_t random = mixed(seed * 0x9e3779b97f4a7c15u + operands + bits_of(result)) >> 8;
    if (seed % 8 == 1) return random % 2;
    if (seed % 8 == 2) return -(int)(random % 2);
    return (int)(random % (2 * FURTHEST + 1)) - FURTHEST;
}

static double last_place(double x, int is_single) {
    uint64_t exponent = bits_of(x) >> 52 << 52;
    double least = is_single ? FLT_MIN : DBL_MIN, power;
    memcpy(&power, &exponent, sizeof power);
    return (power > least ? power : least) * (is_single ? FLT_EPSILON : DBL_EPSILON);
}

static double pushed(double result, double first, double second, double reach, int is_single) {
    double most = is_single ? FLT_MAX : DBL_MAX, least = is_single ? FLT_MIN : DBL_MIN;
    if (!seed || isnan(result) || !isfinite(first) || !isfinite(second)) return result;
    int push = push_for(result, first, second);
    double size = isinf(result) ? most : fabs(result);
    if (size > most / MARGIN && push >= 0 && (push == FURTHEST || isinf(result)))
        return copysign(INFINITY, result);
    if (size < least * MARGIN && push == -FURTHEST) return copysign(0, result);
    size += push * reach * last_place(size, is_single);
    return copysign(size > 0 ? size : 0, result);
}

/* An exact difference lays bare the rounding of an input, which a port in double has less of. */
static double with_input_rounding(double result, double first, double second, int is_single) {
    double input = is_rounded_input(first) ? fabs(first) : 0;
    if (is_rounded_input(second)) input = fmax(input, fabs(second));
    if (!result || !input || !isfinite(result)) return result;
    double unit = copysign(last_place(input, is_single), result);
    return result + push_for(result, first, second) * unit;
}

static int has_underflowed(double result) { return fabs(result) < 0x1p-960; }

/* A double holds the product of two floats exactly, and whatever is no float is not exact. */
static int is_product(double a, double b, double product, int is_single) {
    return is_single ? a * b == product : !has_underflowed(product) && !fma(a, b, -product);
}

/* Libraries often divide so, and then even 49 / 49 is not 1. */
static double by_reciprocal(double a, double b, int is_single) {
    double result = is_single ? (float)a * (1 / (float)b) : a * (1 / b);
    return isnormal(result) ? result : a / b;
}

double nudged_operation(int operation, double a, double b, int is_single) {
    double result = b;
    int is_exact = 1;
    count_step();
    if (operation == SUBTRACT) b = -b;
    if (operation == ADD || operation == SUBTRACT) {
        result = a + b;
        is_exact = result - a == b && result - b == a;
    } else if (operation == MULTIPLY) {
        result = a * b;
        is_exact = !a || !b || is_product(a, b, result, is_single);
    } else if (operation == DIVIDE) {
        result = a / b;
        is_exact = !a || !b || (is_product(result, b, a, is_single) && !has_underflowed(result));
    } else if (operation == ROOT) {
        result = sqrt(a = b);
        is_exact = !b || is_product(result, result, b, is_single);
    } else a = b;
    if (is_single && result != (float)result) result = (float)result, is_exact = 0;
    if (!seed) return result;
    if (!is_exact) return pushed(result, a, b, 1, is_single);
    if (operation == DIVIDE && seed % 2 && isnormal(result)) return by_reciprocal(a, b, is_single);
    int is_sum = (operation == ADD || operation == SUBTRACT) && a && b;
    return is_sum || operation == WIDEN ? with_input_rounding(result, a, b, is_single) : result;
}

static double of_function(double result, double x, double y, int is_single) {
    count_step();
    /* Every library has EXP(0), LOG(1) and the like right. */
    int is_exact = (!x && is_plain(result, is_single)) || (x == 1 && !result);
    return is_exact ? result : pushed(result, x, y, OF_A_FUNCTION, is_single);
}

/* For the functions that take plain numbers to plain ones, as in 2**10 and LOG10(100). */
static double of_power(double result, double x, double y, double reach, int is_single) {
    count_step();
    int is_plain_result = is_plain(result, is_single) && (result || !x || x == 1);
    int is_exact = !y || (is_plain(x, is_single) && is_plain(y, is_single) && is_plain_result);
    return is_exact ? result : pushed(result, x, y, reach, is_single);
}

static double complex of_complex(double complex z, double complex x, double reach, int is_single) {
    count_step();
    if (!x) return z;
    double parts[] = {creal(z), cimag(z)};
    for (int i = 0; i < 2; i++)
        if (parts[i]) parts[i] = pushed(parts[i], creal(x), cimag(x), reach, is_single);
    return CMPLX(parts[0], parts[1]);
}

/* building/assembly.py puts these in the place of the functions that gfortran calls. */
#define ONE(name, type, single)                                                                   \
    type availkit_nudged_##name(type x) { return of_function(name(x), x, 0, single); }
#define WHOLE(name, type, single)                                                                 \
    type availkit_nudged_##name(type x) { return of_power(name(x), x, 1, OF_A_FUNCTION, single); }
#define BESSEL(name, type, single)                                                                \
    type availkit_nudged_##name(int n, type x) { return of_function(name(n, x), x, n, single); }
#define OF_COMPLEX(name, type, single)                                                            \
    type complex availkit_nudged_##name(type complex z) {                                         \
        return of_complex(name(z), z, OF_A_FUNCTION, single);                                     \
    }
#define FUNCTIONS(type, f, single, power_of_integer)                                              \
    ONE(sin##f, type, single) ONE(cos##f, type, single) ONE(tan##f, type, single)                 \
    ONE(asin##f, type, single) ONE(acos##f, type, single) ONE(atan##f, type, single)              \
    ONE(sinh##f, type, single) ONE(cosh##f, type, single) ONE(tanh##f, type, single)              \
    ONE(asinh##f, type, single) ONE(acosh##f, type, single) ONE(atanh##f, type, single)           \
    ONE(exp##f, type, single) ONE(log##f, type, single) ONE(lgamma##f, type, single)              \
    ONE(erf##f, type, single) ONE(erfc##f, type, single)                                          \
    ONE(j0##f, type, single) ONE(j1##f, type, single) BESSEL(jn##f, type, single)                 \
    ONE(y0##f, type, single) ONE(y1##f, type, single) BESSEL(yn##f, type, single)                 \
    WHOLE(log10##f, type, single) WHOLE(tgamma##f, type, single) WHOLE(sqrt##f, type, single)     \
    OF_COMPLEX(csqrt##f, type, single) OF_COMPLEX(cexp##f, type, single)                          \
    OF_COMPLEX(clog##f, type, single) OF_COMPLEX(csin##f, type, single)                           \
    OF_COMPLEX(ccos##f, type, single) OF_COMPLEX(ctan##f, type, single)                           \
    OF_COMPLEX(csinh##f, type, single) OF_COMPLEX(ccosh##f, type, single)                         \
    OF_COMPLEX(ctanh##f, type, single)                                                            \
    type availkit_nudged_atan2##f(type y, type x) {                                               \
        return of_function(atan2##f(y, x), y, x, single);                                         \
    }                                                                                             \
    type availkit_nudged_pow##f(type x, type y) {                                                 \
        return of_power(pow##f(x, y), x, y, OF_A_FUNCTION, single);                               \
    }                                                                                             \
    type availkit_nudged_##power_of_integer(type x, int n) {                                      \
        return of_power(__builtin_powi##f(x, n), x, n - 1, 1 + abs(n) / 8, single);               \
    }                                                                                             \
    type availkit_nudged_hypot##f(type x, type y) {                                               \
        return x ? of_power(hypot##f(x, y), x, y, 1, single) : hypot##f(x, y);                    \
    }                                                                                             \
    type availkit_nudged_cabs##f(type complex z) {                                                \
        return availkit_nudged_hypot##f(creal(z), cimag(z));                                      \
    }                                                                                             \
    type complex availkit_nudged_cpow##f(type complex z, type complex w) {                        \
        return of_complex(cpow##f(z, w), z, OF_A_FUNCTION + fmin(cabs(w), 1e3), single);          \
    }                                                                                             \
    type availkit_nudged_fmod##f(type x, type y) {                                                \
        return fmod##f(seed ? with_input_rounding(x, x, x, single) : x, y);                       \
    }
FUNCTIONS(double, , 0, __powidf2)
FUNCTIONS(float, f, 1, __powisf2)
