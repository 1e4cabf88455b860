/* Decoding. UTF-16 is known by its mark or by its zero bytes. Otherwise each valid UTF-8 sequence
 * is taken as such, and any other byte as Windows-1252, which holds Latin-1. */
#include "syntax/source.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { REPLACEMENT = 0xFFFD, BYTE_ORDER_MARK = 0xFEFF, QUOTE_LENGTH = 120 };

enum encoding { BYTES, UTF16_LITTLE, UTF16_BIG };

int mmpde_read_file(const char *path, int limit, struct mmpde_builder *bytes) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return errno;
    }
    char buffer[1 << 14];
    ssize_t count = 1;
    while (bytes->size <= limit && count > 0) {
        count = read(file, buffer, sizeof buffer);
        if (count > 0) {
            mmpde_builder_put(bytes, buffer, (int)count);
        }
    }
    int failure = count < 0 ? errno : 0;
    close(file);
    return failure;
}

void mmpde_utf8_put(struct mmpde_builder *text, unsigned character) {
    static const unsigned leads[] = {0, 0xC0, 0xE0, 0xF0};
    int extra = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    char bytes[4];
    for (int i = extra; i > 0; i--) {
        bytes[i] = (char)(0x80U | (character & 0x3FU));
        character >>= 6U;
    }
    bytes[0] = (char)(leads[extra] | character);
    mmpde_builder_put(text, bytes, extra + 1);
}

static int continuation_count(unsigned lead) {
    return (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
}

unsigned mmpde_utf8_next(const char *text, int *offset) {
    static const unsigned masks[] = {0x7F, 0x1F, 0x0F, 0x07};
    unsigned character = (unsigned char)text[(*offset)++];
    int extra = continuation_count(character);
    character &= masks[extra];
    for (; extra > 0; extra--) {
        character = character << 6U | ((unsigned char)text[(*offset)++] & 0x3FU);
    }
    return character;
}

static bool is_surrogate(unsigned character) {
    return character >= 0xD800 && character < 0xE000;
}

static unsigned next_of_bytes(const char *bytes, int size, int *offset) {
    static const unsigned least[] = {0, 0x80, 0x800, 0x10000};
    static const unsigned short windows[] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    int start = *offset;
    unsigned lead = (unsigned char)bytes[start];
    int extra = continuation_count(lead);
    bool valid = extra > 0 && lead < 0xF8 && start + extra < size;
    for (int i = 1; valid && i <= extra; i++) {
        valid = mmpde_utf8_continues(bytes[start + i]);
    }
    if (valid) {
        unsigned character = mmpde_utf8_next(bytes, offset);
        if (character >= least[extra] && character <= 0x10FFFF && !is_surrogate(character)) {
            return character;
        }
    }
    *offset = start + 1;
    return lead >= 0x80 && lead < 0xA0 ? windows[lead - 0x80] : lead;
}

static unsigned unit_at(const char *bytes, enum encoding encoding) {
    int high = encoding == UTF16_LITTLE;
    return (unsigned)(unsigned char)bytes[high] << 8U | (unsigned char)bytes[1 - high];
}

static unsigned next_of_utf16(const char *bytes, int size, int *offset, enum encoding encoding) {
    if (*offset + 2 > size) {
        return (unsigned char)bytes[(*offset)++] & 0x7FU; /* a line end added by another tool */
    }
    unsigned unit = unit_at(bytes + *offset, encoding);
    *offset += 2;
    if (unit >= 0xD800 && unit < 0xDC00 && *offset + 2 <= size) {
        unsigned low = unit_at(bytes + *offset, encoding);
        if (low >= 0xDC00 && low < 0xE000) {
            *offset += 2;
            return 0x10000 + ((unit - 0xD800) << 10U) + (low - 0xDC00);
        }
    }
    return is_surrogate(unit) ? REPLACEMENT : unit;
}

static enum encoding encoding_of(const char *bytes, int size) {
    int zeros[2] = {0, 0};
    for (int i = 0; i < size; i++) {
        zeros[i % 2] += bytes[i] == '\0';
    }
    for (int side = 0; size >= 2 && side < 2; side++) {
        enum encoding encoding = side ? UTF16_LITTLE : UTF16_BIG;
        if (unit_at(bytes, encoding) == BYTE_ORDER_MARK ||
            (8 * zeros[side] > size && zeros[side] > 4 * zeros[1 - side])) {
            return encoding;
        }
    }
    return BYTES;
}

struct mmpde_source_text mmpde_source_decode(struct mmpde_arena *arena, const char *path,
                                             const char *bytes, int size) {
    struct mmpde_source_text source = {.path = path};
    struct mmpde_builder text = {.arena = arena};
    enum encoding encoding = encoding_of(bytes, size);
    unsigned previous = 0;
    MMPDE_APPEND(arena, source.lines, 0);
    for (int offset = 0; offset < size;) {
        unsigned character = encoding == BYTES ? next_of_bytes(bytes, size, &offset)
                                               : next_of_utf16(bytes, size, &offset, encoding);
        bool ends_line = character == '\n' || character == '\r' || character == 0x2028 ||
                         character == 0x2029 || character == 0x85;
        bool dos_end = character == 0x1A && offset == size;
        if (ends_line && !(character == '\n' && previous == '\r')) {
            mmpde_utf8_put(&text, '\n');
            MMPDE_APPEND(arena, source.lines, text.size);
        } else if (!ends_line && character != BYTE_ORDER_MARK && !dos_end) {
            source.binary |= character == 0;
            mmpde_utf8_put(&text, character ? character : REPLACEMENT);
        }
        previous = character;
    }
    source.text = mmpde_builder_string(&text);
    source.size = text.size;
    return source;
}

int mmpde_source_line(const struct mmpde_source_text *source, struct mmpde_source_span span) {
    if (span.end == 0) {
        return 0;
    }
    int low = 0;
    int high = source->lines.count;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(source->lines.items[middle] <= span.start ? &low : &high) = middle;
    }
    return low + 1;
}

int mmpde_source_column(const struct mmpde_source_text *source, struct mmpde_source_span span) {
    int line = mmpde_source_line(source, span);
    if (line == 0) {
        return 0;
    }
    int column = 1;
    for (int i = source->lines.items[line - 1]; i < span.start; i++) {
        column += !mmpde_utf8_continues(source->text[i]);
    }
    return column;
}

const char *mmpde_source_quote(struct mmpde_arena *arena, const struct mmpde_source_text *source,
                               struct mmpde_source_span span) {
    struct mmpde_builder text = {.arena = arena};
    bool in_comment = false;
    bool in_string = false;
    bool blank = false;
    for (int i = span.start; i < span.end && i < source->size; i++) {
        char byte = source->text[i];
        in_comment = byte != '\n' && (in_comment || (byte == '#' && !in_string));
        in_string ^= byte == '"' && !in_comment;
        if (in_comment || (unsigned char)byte <= ' ') {
            blank = text.size > 0;
        } else if (text.size >= QUOTE_LENGTH && !mmpde_utf8_continues(byte)) {
            mmpde_builder_add(&text, "...");
            break;
        } else {
            mmpde_builder_put(&text, " ", blank);
            mmpde_builder_put(&text, &byte, 1);
            blank = false;
        }
    }
    return mmpde_builder_string(&text);
}
