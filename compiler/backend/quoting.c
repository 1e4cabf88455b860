/* Users' text stays text in the generated C. A name is kept as it is where C allows that, and
 * otherwise spelt in ASCII or numbered, so that it can clash with nothing. */
#include "backend/writer.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { MAX_IDENTIFIER = 40 };

static const char reserved[] =
    " auto break case char const continue default do double else enum extern float for goto if "
    "inline int long register restrict return short signed sizeof static struct switch typedef "
    "union unsigned void volatile while asm typeof bool true false alignas alignof constexpr "
    "nullptr static_assert thread_local typeof_unqual unix linux i386 errno complex I n c i in out "
    "interpolate ";

static const char *const greek[] = {
    "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
    "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "varsigma",
    "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};

static const char *in_ascii(struct mmpde_arena *arena, const char *name) {
    struct mmpde_builder text = {.arena = arena};
    for (int offset = 0; name[offset] && text.size < MAX_IDENTIFIER;) {
        unsigned character = mmpde_utf8_next(name, &offset);
        unsigned letter = (character | 0x20U) - 0x3B1;
        if (letter < (unsigned)MMPDE_COUNT(greek)) {
            mmpde_builder_add(&text, "%s", greek[letter]);
        } else if (character != ')') {
            bool plain = character < 0x80 && isalnum((int)character);
            mmpde_builder_add(&text, "%c", plain ? (int)character : "v_"[character < 0x80]);
        }
    }
    return mmpde_builder_string(&text);
}

/* Whether it is a word of C, may be a macro, or looks like a name that the emitter makes. */
static bool is_reserved(const struct mmpde_writer *writer, const char *name) {
    static const char *const numbered[] = {"w", "out", "table"};
    size_t length = strlen(name);
    bool taken = strstr(reserved, mmpde_format(writer->arena, " %s ", name)) ||
                 (length > 2 && isupper((unsigned char)name[0]) &&
                  !strpbrk(name, "abcdefghijklmnopqrstuvwxyz")) ||
                 name[length - 1] == '_';
    for (int i = 0; i < MMPDE_BUILTIN_COUNT; i++) {
        taken |= strcmp(name, mmpde_builtins[i].c_name) == 0;
    }
    for (int i = 0; i < MMPDE_COUNT(numbered); i++) {
        size_t stem = strlen(numbered[i]);
        taken |= length > stem && strncmp(name, numbered[i], stem) == 0 &&
                 strspn(name + stem, "0123456789") == length - stem;
    }
    return taken;
}

const char *mmpde_c_identifier(struct mmpde_writer *writer, mmpde_expr leaf) {
    const char *name = mmpde_map_get(&writer->identifiers, (uint64_t)leaf->id);
    if (name) {
        return name;
    }
    const char *stem = in_ascii(writer->arena, mmpde_print(writer->graph, leaf));
    name = is_reserved(writer, stem) ? NULL : stem;
    for (int number = writer->taken.count; !name || mmpde_map_get_name(&writer->taken, name);
         number++) {
        name = mmpde_format(writer->arena, "%s_%d", stem, number);
    }
    mmpde_map_put_name(writer->arena, &writer->taken, name, name);
    mmpde_map_put(writer->arena, &writer->identifiers, (uint64_t)leaf->id, name);
    return name;
}

const char *mmpde_c_string(struct mmpde_arena *arena, const char *text) {
    struct mmpde_builder literal = {.arena = arena};
    mmpde_builder_put(&literal, "\"", 1);
    for (; *text; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte == '\n') {
            mmpde_builder_add(&literal, text[1] ? "\\n\"\n        \"" : "\\n");
        } else if (byte < ' ' || byte > '~') {
            mmpde_builder_add(&literal, "\\%03o", byte);
        } else {
            mmpde_builder_put(&literal, "\\", byte == '"' || byte == '\\' || byte == '?');
            mmpde_builder_put(&literal, text, 1);
        }
    }
    mmpde_builder_put(&literal, "\"", 1);
    return literal.data;
}

const char *mmpde_c_comment(struct mmpde_arena *arena, const char *text) {
    struct mmpde_builder comment = {.arena = arena};
    for (; *text; text++) {
        bool pairs = (text[0] == '*' && text[1] == '/') || (text[0] == '/' && text[1] == '*') ||
                     (text[0] == '?' && text[1] == '?');
        bool harmless = (unsigned char)*text >= ' ' && *text != '\\';
        mmpde_builder_put(&comment, harmless ? text : " ", 1);
        mmpde_builder_put(&comment, " ", pairs);
    }
    return mmpde_builder_string(&comment);
}

const char *mmpde_c_number(struct mmpde_arena *arena, double number) {
    if (isnan(number)) {
        return "(MMPDE_INFINITY - MMPDE_INFINITY)";
    }
    if (isinf(number)) {
        return number > 0 ? "MMPDE_INFINITY" : "-MMPDE_INFINITY";
    }
    const char *digits = mmpde_print_exact(arena, number);
    return strpbrk(digits, ".e") ? digits : mmpde_format(arena, "%s.0", digits);
}
