/* A word is near if it is one edit away, or two for a longer one, or if it holds the known word,
 * as "tolerance" holds "tol". */
#include "core/spelling.h"

#include <string.h>

enum { LONGEST_WORD = 64 };

/* Levenshtein's distance; b is shorter than LONGEST_WORD. */
static int distance_between(const char *a, const char *b) {
    int row[LONGEST_WORD] = {0};
    const int length = (int)strlen(b);
    for (int j = 0; j <= length; j++) {
        row[j] = j;
    }
    for (; *a; a++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            const int changed = diagonal + (*a != b[j - 1]);
            const int shifted = 1 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
            diagonal = row[j];
            row[j] = changed < shifted ? changed : shifted;
        }
    }
    return row[length];
}

struct mmpde_guess mmpde_guess_start(const char *word) {
    return (struct mmpde_guess){.word = word, .distance = strlen(word) > 2 ? 3 : 2};
}

void mmpde_guess_offer(struct mmpde_guess *guess, const char *known) {
    if (strlen(known) >= LONGEST_WORD) {
        return;
    }
    const int distance = strstr(guess->word, known) ? 1 : distance_between(guess->word, known);
    if (distance < guess->distance) {
        guess->distance = distance;
        guess->best = known;
    }
}
