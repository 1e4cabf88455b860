/* JSON through Jansson, made safe for any text and any number. */
#ifndef MMPDE_OUTPUT_JSON_H
#define MMPDE_OUTPUT_JSON_H

#include "core/bytes.h"

#include <jansson.h>

/* Bytes that are not UTF-8 become U+FFFD. */
json_t *mmpde_json_string(const char *text);
json_t *mmpde_json_strings(const char *const *texts, int count);
/* A number that is not finite becomes null. */
json_t *mmpde_json_numbers(const double *values, int count);
/* Leaves the key out for NAN, which means "does not apply", and gives null for an infinity. */
void mmpde_json_set_number(json_t *object, const char *key, double value);
/* Appends the value, indented and with its numbers in their shortest form, and releases it. */
void mmpde_json_write(struct mmpde_bytes *text, json_t *value);

#endif
