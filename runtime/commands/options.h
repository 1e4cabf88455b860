/* From the words of a call to a request, and the help that describes them. */
#ifndef MMPDE_COMMANDS_OPTIONS_H
#define MMPDE_COMMANDS_OPTIONS_H

#include "commands/command.h"

/* Fills in a request that has its host. With --help or --version the command may stay NULL. */
enum mmpde_exit mmpde_read_call(struct mmpde_request *request, int count, char **words);
void mmpde_print_help(const struct mmpde_request *request);

/* A finite number as the language writes it, or a quotient of two, from the start of `text`.
 * Returns what follows it, or NULL where there is none. */
const char *mmpde_scan_number(const char *text, double *value);
/* Likewise for a whole number from 1. */
const char *mmpde_scan_count(const char *text, int *count);

#endif
