/* Doubles as the shortest decimal text that reads back exactly, in any locale. */
#ifndef MMPDE_OUTPUT_NUMBER_H
#define MMPDE_OUTPUT_NUMBER_H

#include <stdint.h>

enum { MMPDE_NUMBER_LENGTH = 32, MMPDE_LEAST_POWER = -292, MMPDE_GREATEST_POWER = 324 };

/* The leading 128 bits of powers of ten, each worked out when it is first needed. Zero it once. */
struct mmpde_powers {
    struct mmpde_power {
        uint64_t high, low;
    } of[MMPDE_GREATEST_POWER - MMPDE_LEAST_POWER + 1];
};

/* Writes "0.25", "1e-7", "NaN" or "-Inf" and a terminator into MMPDE_NUMBER_LENGTH bytes, and
 * returns its length. `powers` makes many calls faster, and may be NULL. */
int mmpde_number_format(char *text, double value, struct mmpde_powers *powers);

/* For use in an argument list: printf("%s", mmpde_number_text(x).text). */
struct mmpde_number_text {
    char text[MMPDE_NUMBER_LENGTH];
};
struct mmpde_number_text mmpde_number_text(double value);

/* "0.0824374 +/- 2e-07", for a person, with only the digits that a positive error bar supports. */
struct mmpde_bounded_text {
    char text[2 * MMPDE_NUMBER_LENGTH];
};
struct mmpde_bounded_text mmpde_number_with_error(double value, double error, const char *sign);

#endif
