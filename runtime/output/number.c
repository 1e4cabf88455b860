/* Giulietti's Schubfach method. A double c 2^q stands for an interval of reals. Scaled by the
 * power of ten that makes its width between 1 and 10, the interval holds at most one multiple of
 * ten, which is then the shortest form; otherwise the nearest integer in it is. It is written here
 * because a run's tables hold 50,000 numbers, and printf would take longer than the solver. */
#include "output/number.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef unsigned __int128 wide;

enum { LIMBS = 20, FRACTION_BITS = 52, EXPONENT_BIAS = 1075, MOST_DIGITS = 20 };

struct decimal {
    uint64_t digits;
    int exponent;
};

static void multiply_by(uint64_t *limbs, uint64_t factor) {
    wide carry = 0;
    for (int i = 0; i < LIMBS; i++) {
        carry += (wide)limbs[i] * factor;
        limbs[i] = (uint64_t)carry;
        carry >>= 64;
    }
}

static void divide_by(uint64_t *limbs, uint64_t divisor) {
    wide rest = 0;
    for (int i = LIMBS - 1; i >= 0; i--) {
        rest = rest << 64 | limbs[i];
        limbs[i] = (uint64_t)(rest / divisor);
        rest %= divisor;
    }
}

/* The leading 128 bits of 10^k, which are those of 5^k, rounded up. */
static struct mmpde_power exact_power(int k) {
    enum { FIVES_IN_A_LIMB = 27, LAST_EXACT = 55 };
    uint64_t limbs[LIMBS] = {0};
    limbs[k < 0 ? LIMBS - 1 : 2] = 1;
    for (int left = abs(k); left > 0;) {
        uint64_t fives = 1;
        for (int i = 0; i < FIVES_IN_A_LIMB && left > 0; i++, left--) {
            fives *= 5;
        }
        (k < 0 ? divide_by : multiply_by)(limbs, fives);
    }
    int top = LIMBS - 1;
    while (top > 2 && !limbs[top]) {
        top--;
    }
    int shift = __builtin_clzll(limbs[top]);
    wide bits = ((wide)limbs[top] << 64 | limbs[top - 1]) << shift;
    bits |= (wide)limbs[top - 2] >> (64 - shift);
    bits += k < 0 || k > LAST_EXACT;
    return (struct mmpde_power){(uint64_t)(bits >> 64), (uint64_t)bits};
}

static struct mmpde_power power_of_ten(int k, struct mmpde_powers *powers) {
    if (!powers) {
        return exact_power(k);
    }
    struct mmpde_power *kept = &powers->of[k - MMPDE_LEAST_POWER];
    if (!kept->high) {
        *kept = exact_power(k);
    }
    return *kept;
}

/* power * factor / 2^128, made odd where it is not whole. */
static uint64_t scale(struct mmpde_power power, uint64_t factor) {
    wide product = (wide)power.high * factor + ((wide)power.low * factor >> 64);
    return (uint64_t)(product >> 64) | ((uint64_t)product > 1);
}

static struct decimal shortest(double positive, struct mmpde_powers *powers) {
    uint64_t bits = 0;
    memcpy(&bits, &positive, sizeof bits);
    uint64_t hidden = UINT64_C(1) << FRACTION_BITS, fraction = bits & (hidden - 1);
    int biased = (int)(bits >> FRACTION_BITS);
    uint64_t c = biased ? hidden | fraction : fraction;
    int q = (biased ? biased : 1) - EXPONENT_BIAS;

    /* Below a power of two the doubles lie twice as close. k = floor(log10(the width)). */
    bool lopsided = !fraction && biased > 1;
    int k = (q * 1262611 - (lopsided ? 524031 : 0)) >> 22;
    int shift = q + ((-k * 1741647) >> 19) + 1;
    struct mmpde_power power = power_of_ten(-k, powers);

    /* In quarters. The ends belong to the interval where c is even. */
    uint64_t lower = scale(power, (4 * c - 2 + lopsided) << shift) + (c & 1);
    uint64_t middle = scale(power, (4 * c) << shift);
    uint64_t upper = scale(power, (4 * c + 2) << shift) - (c & 1);

    uint64_t units = middle / 4, tens = units / 10;
    bool down = lower <= 40 * tens, up = 40 * tens + 40 <= upper;
    if (tens && down != up) {
        return (struct decimal){tens + up, k + 1};
    }
    down = lower <= 4 * units;
    up = 4 * units + 4 <= upper;
    if (down == up) {
        up = middle + (units & 1) > 4 * units + 2;
    }
    return (struct decimal){units + up, k};
}

/* Writes backwards from `end`, and returns the first digit's place. */
static char *write_digits(char *end, uint64_t value) {
    static const char pairs[] = "0001020304050607080910111213141516171819"
                                "2021222324252627282930313233343536373839"
                                "4041424344454647484950515253545556575859"
                                "6061626364656667686970717273747576777879"
                                "8081828384858687888990919293949596979899";
    for (; value >= 10; value /= 100) {
        end -= 2;
        memcpy(end, pairs + 2 * (value % 100), 2);
    }
    if (value) {
        *--end = (char)('0' + value);
    }
    return end;
}

static char *append(char *text, const char *from, int count) {
    memcpy(text, from, (size_t)count);
    return text + count;
}

/* `point` is the number of digits before the decimal point. */
static char *lay_out(char *text, const char *digits, int count, int point) {
    static const char zeros[] = "0000000000000000";
    if (point > -4 && point <= 0) {
        return append(append(text, "0.000", 2 - point), digits, count);
    }
    if (point >= count && point <= 15) {
        return append(append(text, digits, count), zeros, point - count);
    }
    int before = point > 0 && point < count ? point : 1;
    text = append(text, digits, before);
    if (count > before) {
        text = append(append(text, ".", 1), digits + before, count - before);
    }
    if (before == point) {
        return text;
    }
    char room[MOST_DIGITS], *end = room + MOST_DIGITS;
    const char *first = write_digits(end, (uint64_t)abs(point - 1));
    return append(append(text, "e-", point < 1 ? 2 : 1), first, (int)(end - first));
}

static char *write_positive(char *text, double value, struct mmpde_powers *powers) {
    struct decimal decimal = shortest(value, powers);
    while (decimal.digits % 10 == 0) {
        decimal.digits /= 10;
        decimal.exponent++;
    }
    char room[MOST_DIGITS], *end = room + MOST_DIGITS;
    const char *first = write_digits(end, decimal.digits);
    int count = (int)(end - first);
    return lay_out(text, first, count, count + decimal.exponent);
}

int mmpde_number_format(char *text, double value, struct mmpde_powers *powers) {
    char *end = signbit(value) && !isnan(value) ? append(text, "-", 1) : text;
    if (!isfinite(value)) {
        end = append(end, isnan(value) ? "NaN" : "Inf", 3);
    } else if (value == 0) {
        end = append(end, "0", 1);
    } else {
        end = write_positive(end, fabs(value), powers);
    }
    *end = '\0';
    return (int)(end - text);
}

struct mmpde_number_text mmpde_number_text(double value) {
    struct mmpde_number_text result = {{0}};
    mmpde_number_format(result.text, value, NULL);
    return result;
}

/* The value's last digit stands where the first of the bar does. The bar is widened by the value's
 * rounding and rounded up, so that what is printed is still a bound. */
struct mmpde_bounded_text mmpde_number_with_error(double value, double error, const char *sign) {
    double place = floor(log10(error)), unit = pow(10, place);
    double rounded = unit * round(value / unit);
    double bar = unit * ceil((error + fabs(rounded - value)) / unit);
    int digits = (int)fmin(fmax(floor(log10(fabs(rounded))) - place + 1, 1), 17);
    struct mmpde_bounded_text result;
    snprintf(result.text, sizeof result.text, "%#.*g %s %.1g", digits, rounded, sign, bar);
    return result;
}
