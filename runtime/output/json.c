/* Jansson holds the values and escapes the strings. The layout is done here, since Jansson gives
 * every real 17 digits: 1e-6 would read 9.9999999999999995e-07. */
#include "output/json.h"

#include "output/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The length of the character at `text`, by Jansson's own test; 0 where there is none. */
static size_t character_length(const char *text) {
    for (size_t length = 1; length <= 4 && text[length - 1]; length++) {
        json_t *trial = json_stringn(text, length);
        bool valid = trial != NULL;
        json_decref(trial);
        if (valid) {
            return length;
        }
    }
    return 0;
}

json_t *mmpde_json_string(const char *text) {
    json_t *string = json_string(text);
    if (string || !text) {
        return string;
    }
    struct mmpde_bytes mended = {0};
    while (*text) {
        size_t length = character_length(text);
        if (length) {
            mmpde_bytes_put(&mended, text, length);
        } else {
            mmpde_text_put(&mended, "\xEF\xBF\xBD");
        }
        text += length ? length : 1;
    }
    string = json_string(mmpde_text_string(&mended));
    mmpde_bytes_release(&mended);
    return string;
}

json_t *mmpde_json_strings(const char *const *texts, int count) {
    json_t *array = json_array();
    for (int i = 0; i < count; i++) {
        json_array_append_new(array, mmpde_json_string(texts[i]));
    }
    return array;
}

static json_t *number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *mmpde_json_numbers(const double *values, int count) {
    json_t *array = json_array();
    for (int i = 0; i < count; i++) {
        json_array_append_new(array, number(values[i]));
    }
    return array;
}

void mmpde_json_set_number(json_t *object, const char *key, double value) {
    if (isnan(value)) {
        return;
    }
    json_t *safe_key = mmpde_json_string(key);
    json_object_set_new(object, json_string_value(safe_key), number(value));
    json_decref(safe_key);
}

static void write_value(struct mmpde_bytes *text, json_t *value, int depth);

static void write_object(struct mmpde_bytes *text, json_t *object, int depth) {
    const char *key = NULL, *opening = "{";
    json_t *member = NULL;
    json_object_foreach(object, key, member) {
        json_t *name = json_string(key);
        mmpde_text_format(text, "%s\n%*s", opening, 2 * depth + 2, "");
        write_value(text, name, depth);
        mmpde_text_put(text, ": ");
        write_value(text, member, depth + 1);
        json_decref(name);
        opening = ",";
    }
    mmpde_text_format(text, "\n%*s}", 2 * depth, "");
}

static void write_value(struct mmpde_bytes *text, json_t *value, int depth) {
    if (json_object_size(value)) {
        write_object(text, value, depth);
    } else if (json_array_size(value)) {
        for (size_t i = 0; i < json_array_size(value); i++) {
            mmpde_text_put(text, i ? ", " : "[");
            write_value(text, json_array_get(value, i), depth);
        }
        mmpde_text_put(text, "]");
    } else if (json_is_real(value)) {
        mmpde_text_number(text, json_real_value(value));
    } else {
        char *plain = json_dumps(value, JSON_ENCODE_ANY);
        text->failed |= !plain;
        mmpde_text_put(text, plain ? plain : "");
        free(plain);
    }
}

void mmpde_json_write(struct mmpde_bytes *text, json_t *value) {
    write_value(text, value, 0);
    mmpde_text_put(text, "\n");
    json_decref(value);
}
