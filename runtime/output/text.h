/* Text built up in a byte buffer, whose `failed` flag says whether memory ran out. */
#ifndef MMPDE_OUTPUT_TEXT_H
#define MMPDE_OUTPUT_TEXT_H

#include "core/bytes.h"
#include "driver/record.h"

void mmpde_text_put(struct mmpde_bytes *text, const char *string);
void mmpde_text_format(struct mmpde_bytes *text, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void mmpde_text_number(struct mmpde_bytes *text, double value);
/* One header row, then the numbers, separated by commas. */
void mmpde_text_sheet(struct mmpde_bytes *text, const struct mmpde_sheet *sheet);
/* The text so far as a string, valid until the next change; empty where memory ran out. */
const char *mmpde_text_string(struct mmpde_bytes *text);

#endif
