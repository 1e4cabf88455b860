/* "Did you mean": the known word that is nearest to a misspelt one, where any is near. */
#ifndef MMPDE_CORE_SPELLING_H
#define MMPDE_CORE_SPELLING_H

struct mmpde_guess {
    const char *word;
    const char *best; /* NULL until a near word has been offered */
    int distance;
};

struct mmpde_guess mmpde_guess_start(const char *word);
void mmpde_guess_offer(struct mmpde_guess *guess, const char *known);

#endif
