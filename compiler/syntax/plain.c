/* What is pasted from a PDF or a word processor means what it looks like. This pass spells it in
 * plain characters and drops comments, keeping each byte's origin. Strings stay as they are. */
#include "syntax/source.h"

static const struct {
    unsigned first, last;
    const char *spelling;
} spellings[] = {
    {0x00A0, 0x00A0, " "},     {0x00AD, 0x00AD, ""},       {0x00B5, 0x00B5, "μ"},
    {0x00B7, 0x00B7, "*"},     {0x00BC, 0x00BC, "(1/4)"},  {0x00BD, 0x00BD, "(1/2)"},
    {0x00BE, 0x00BE, "(3/4)"}, {0x00D7, 0x00D7, "*"},      {0x00F7, 0x00F7, "/"},
    {0x02C6, 0x02C6, "^"},     {0x02DC, 0x02DC, "~"},      {0x03C0, 0x03C0, " pi "},
    {0x03D5, 0x03D5, "φ"},     {0x03F5, 0x03F5, "ε"},      {0x1D63, 0x1D63, "_r"},
    {0x2000, 0x200A, " "},     {0x200B, 0x200F, ""},       {0x2010, 0x2015, "-"},
    {0x2018, 0x2019, "'"},     {0x2022, 0x2022, "*"},      {0x202A, 0x202E, ""},
    {0x202F, 0x202F, " "},     {0x2032, 0x2032, "'"},      {0x2044, 0x2044, "/"},
    {0x205F, 0x205F, " "},     {0x2060, 0x2061, ""},       {0x2062, 0x2062, "*"},
    {0x2093, 0x2093, "_x"},    {0x209C, 0x209C, "_t"},     {0x210E, 0x210E, "h"},
    {0x2126, 0x2126, "Ω"},     {0x2206, 0x2206, "Δ"},      {0x2208, 0x2208, " in "},
    {0x2212, 0x2212, "-"},     {0x2215, 0x2215, "/"},      {0x2217, 0x2217, "*"},
    {0x2219, 0x2219, "*"},     {0x221A, 0x221A, " sqrt "}, {0x221E, 0x221E, " inf "},
    {0x223C, 0x223C, "~"},     {0x2260, 0x2260, "!="},     {0x2264, 0x2264, "<="},
    {0x2265, 0x2265, ">="},    {0x22C5, 0x22C5, "*"},      {0x2A7D, 0x2A7D, "<="},
    {0x2A7E, 0x2A7E, ">="},    {0x3000, 0x3000, " "},      {0xFB00, 0xFB00, "ff"},
    {0xFB01, 0xFB01, "fi"},    {0xFB02, 0xFB02, "fl"},     {0xFB03, 0xFB03, "ffi"},
    {0xFE63, 0xFE63, "-"},
};

/* Full-width forms, subscript digits and the mathematical alphabets, as ordinary characters. */
static unsigned ordinary(unsigned character) {
    if (character >= 0xFF01 && character <= 0xFF5E) {
        return character - 0xFF01 + '!';
    }
    if (character >= 0x2080 && character <= 0x2089) {
        return character - 0x2080 + '0';
    }
    if (character >= 0x1D400 && character <= 0x1D6A3) {
        unsigned letter = (character - 0x1D400) % 52;
        return letter < 26 ? 'A' + letter : 'a' + letter - 26;
    }
    if (character >= 0x1D6A8 && character <= 0x1D7C9) {
        unsigned letter = (character - 0x1D6A8) % 58;
        if (letter != 25 && letter <= 50) {
            return letter < 25 ? 0x391 + letter : 0x3B1 + letter - 26;
        }
    }
    return character >= 0x201C && character <= 0x201E ? '"' : character;
}

static char superscript(unsigned character) {
    static const unsigned raised[] = {0x2070, 0xB9,   0xB2,   0xB3,   0x2074, 0x2075,
                                      0x2076, 0x2077, 0x2078, 0x2079, 0x207A, 0x207B};
    for (int i = 0; character > 0x7F && i < MMPDE_COUNT(raised); i++) {
        if (raised[i] == character) {
            return "0123456789+-"[i];
        }
    }
    return '\0';
}

static void spell(struct mmpde_builder *text, unsigned character, unsigned previous) {
    if (superscript(character)) {
        mmpde_builder_add(text, "%s%c", superscript(previous) ? "" : "^", superscript(character));
        return;
    }
    mmpde_builder_put(text, " ", superscript(previous) != '\0');
    for (int i = 0; character > 0x7F && i < MMPDE_COUNT(spellings); i++) {
        if (character >= spellings[i].first && character <= spellings[i].last) {
            mmpde_builder_add(text, "%s", spellings[i].spelling);
            return;
        }
    }
    mmpde_utf8_put(text, character);
}

struct mmpde_plain mmpde_source_plain(struct mmpde_arena *arena,
                                      const struct mmpde_source_text *source) {
    struct mmpde_plain plain = {.text.arena = arena};
    bool in_comment = false;
    bool in_string = false;
    unsigned previous = 0;
    for (int offset = 0; offset <= source->size;) {
        struct mmpde_source_span span = {offset, 0};
        unsigned written = mmpde_utf8_next(source->text, &offset);
        unsigned character = written ? ordinary(written) : '\n';
        span.end = offset;
        in_comment = character != '\n' && (in_comment || (character == '#' && !in_string));
        in_string = character != '\n' && in_string != (character == '"' && !in_comment);
        if (in_string && character != '"') {
            mmpde_utf8_put(&plain.text, written);
        } else if (!in_comment) {
            spell(&plain.text, character, previous);
        }
        previous = character;
        while (plain.origins.count < plain.text.size) {
            MMPDE_APPEND(arena, plain.origins, span);
        }
    }
    return plain;
}
