/* Text as people save it, turned into UTF-8 with plain line ends, and places in it. */
#ifndef MMPDE_SYNTAX_SOURCE_H
#define MMPDE_SYNTAX_SOURCE_H

#include "syntax/arena.h"

enum { MMPDE_MAX_SOURCE_SIZE = 1 << 20, MMPDE_MAX_TABLE_SIZE = 1 << 23 };

/* Bytes [start, end) of the decoded text. A zeroed span is no place. */
struct mmpde_source_span {
    int start, end;
};

struct mmpde_source_text {
    const char *path;
    const char *text;
    int size;
    bool binary; /* it held NUL bytes */
    struct {
        MMPDE_LIST(int);
    } lines; /* where each starts */
};

/* What the scanner reads: the source without its comments, and with each pasted symbol spelt as
 * one would type it. */
struct mmpde_plain {
    struct mmpde_builder text;
    struct {
        MMPDE_LIST(struct mmpde_source_span);
    } origins; /* the character behind each byte */
};

/* Reads up to limit + 1 bytes, so that the caller sees an excess. Returns 0 or an errno. */
int mmpde_read_file(const char *path, int limit, struct mmpde_builder *bytes);

struct mmpde_source_text mmpde_source_decode(struct mmpde_arena *arena, const char *path,
                                             const char *bytes, int size);
struct mmpde_plain mmpde_source_plain(struct mmpde_arena *arena,
                                      const struct mmpde_source_text *source);

/* Both count from 1, and columns count characters. They are 0 for no place. */
int mmpde_source_line(const struct mmpde_source_text *source, struct mmpde_source_span span);
int mmpde_source_column(const struct mmpde_source_text *source, struct mmpde_source_span span);
/* The text of a span on one line, without comments, and cut short where it is long. */
const char *mmpde_source_quote(struct mmpde_arena *arena, const struct mmpde_source_text *source,
                               struct mmpde_source_span span);

/* The character at *offset of valid UTF-8, which it steps over. */
unsigned mmpde_utf8_next(const char *text, int *offset);
void mmpde_utf8_put(struct mmpde_builder *text, unsigned character);

static inline bool mmpde_utf8_continues(char byte) {
    return ((unsigned char)byte & 0xC0U) == 0x80U;
}

#endif
