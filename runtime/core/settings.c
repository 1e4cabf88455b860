/* Every setting is a row of one table: its name, where it is stored and what it takes. */
#include "core/settings.h"

#include "core/spelling.h"

#include <locale.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum form {
    NUMBER, /* a double in [least, most] */
    WHOLE,  /* an int in [least, most] */
    CHOICE, /* an int: the index of a word */
    FLAG,   /* a bool: false for the first word, true for the second */
    PATH
};

struct setting {
    const char *name;
    enum form form;
    size_t offset;
    double least, most;
    const char *takes;
    const char *const *words;
    bool automatic; /* it also takes `auto` */
};

static const char *const methods[] = {"auto",  "collocation", "differences", "godunov",
                                      "osher", "lagrangian",  "elements",    NULL};
static const char *const slopes[] = {"centred", "varied", NULL};
static const char *const updates[] = {"ale", "recovery", NULL};
static const char *const switches[] = {"off", "on", NULL};

#define AT(member) offsetof(struct mmpde_settings, member)
#define POSITIVE 1e-300, 1e300, "a positive number", NULL

static const struct setting table[] = {
    {"tol", NUMBER, AT(tol), 1e-13, 0.1, "a number from 1e-13 to 0.1", NULL, false},
    {"method", CHOICE, AT(method), 0, 0,
     "collocation, differences, godunov, osher, lagrangian or elements", methods, false},
    {"cells", WHOLE, AT(cells), 2, 1e7, "auto or a whole number from 2 to 10000000", NULL, true},
    {"points", WHOLE, AT(points), 2, 8, "a whole number from 2 to 8", NULL, true},
    {"mmpde", WHOLE, AT(mmpde), 1, 6, "a whole number from 1 to 6, or smoothed", NULL, false},
    {"tau", NUMBER, AT(tau), 1e-300, 1e300, "a positive number, or adaptive", NULL, true},
    {"tau0", NUMBER, AT(tau0), POSITIVE, true},
    {"tau_min", NUMBER, AT(tau_min), POSITIVE, true},
    {"tau_max", NUMBER, AT(tau_max), POSITIVE, true},
    {"smoothing", WHOLE, AT(smoothing), 0, 1000, "a whole number from 0 to 1000", NULL, true},
    {"gamma", NUMBER, AT(gamma), POSITIVE, true},
    {"floor", NUMBER, AT(floor), 0, 1e300, "a number that is not negative", NULL, true},
    {"slopes", FLAG, AT(varied_slopes), 0, 0, "centred or varied", slopes, false},
    {"dt", NUMBER, AT(dt), POSITIVE, true},
    {"update", FLAG, AT(recovery), 0, 0, "ale or recovery", updates, false},
    {"estimate", FLAG, AT(estimate), 0, 0, "on or off", switches, false},
    {"snapshots", WHOLE, AT(snapshots), 0, 10000, "a whole number from 0 to 10000", NULL, false},
    {"max_steps", WHOLE, AT(max_steps), 1, MMPDE_MOST_STEPS, "a whole number from 1 to 2e9", NULL,
     false},
    {"max_cells", WHOLE, AT(max_cells), 2, 1e7, "a whole number from 2 to 1e7", NULL, false},
    {"mesh", PATH, AT(mesh_file), 0, 0, "the name of a Gmsh file", NULL, false},
    {"trace", FLAG, AT(trace), 0, 0, "on or off", switches, false},
};

enum { SETTING_COUNT = sizeof table / sizeof *table, LONGEST_WORD = 64 };

void mmpde_settings_init(struct mmpde_settings *settings) {
    *settings = (struct mmpde_settings){.tol = 1e-6,
                                        .cells = -1,
                                        .points = -1,
                                        .mmpde = 6,
                                        .tau = NAN,
                                        .tau0 = NAN,
                                        .tau_min = NAN,
                                        .tau_max = NAN,
                                        .smoothing = -1,
                                        .gamma = NAN,
                                        .floor = NAN,
                                        .dt = NAN,
                                        .estimate = true,
                                        .snapshots = 30,
                                        .max_steps = 1000000,
                                        .max_cells = 20000};
}

/* A decimal number as the language writes it, whatever the locale; NAN for anything else. */
static double number_of(const char *text) {
    char copy[LONGEST_WORD];
    const size_t length = strlen(text);
    if (length == 0 || length >= sizeof copy || strspn(text, "0123456789+-.eEdD") != length) {
        return NAN;
    }
    memcpy(copy, text, length + 1);
    char *exponent = strpbrk(copy, "dD");
    if (exponent) {
        *exponent = 'e';
    }
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    const locale_t before = uselocale(plain);
    char *end = NULL;
    const double value = strtod(copy, &end);
    uselocale(before);
    if (plain) {
        freelocale(plain);
    }
    return *end ? NAN : value;
}

static bool store_number(const struct setting *setting, const char *text, void *place) {
    const bool automatic = setting->automatic && strcmp(text, "auto") == 0;
    const double value = number_of(text);
    if (!automatic && !(value >= setting->least && value <= setting->most)) {
        return false;
    }
    if (setting->form == NUMBER) {
        *(double *)place = value;
    } else if (automatic || value == floor(value)) {
        *(int *)place = automatic ? -1 : (int)value;
    } else {
        return false;
    }
    return true;
}

static bool store_word(const struct setting *setting, const char *text, void *place) {
    for (int i = 0; setting->words[i]; i++) {
        if (strcmp(text, setting->words[i]) != 0) {
            continue;
        }
        if (setting->form == FLAG) {
            *(bool *)place = i;
        } else {
            *(enum mmpde_method_kind *)place = (enum mmpde_method_kind)i;
        }
        return true;
    }
    return false;
}

static bool store_path(const char *text, char *place) {
    size_t length = strlen(text);
    if (length >= 2 && text[0] == '"' && text[length - 1] == '"') {
        text++;
        length -= 2;
    }
    if (length == 0 || length >= MMPDE_PATH_LENGTH) {
        return false;
    }
    memcpy(place, text, length);
    place[length] = '\0';
    return true;
}

static bool store(struct mmpde_settings *settings, const struct setting *setting,
                  const char *text) {
    void *place = (char *)settings + setting->offset;
    if (place == &settings->mmpde && strcmp(text, "smoothed") == 0) {
        settings->mmpde = MMPDE_MESH_SMOOTHED;
        return true;
    }
    if (place == &settings->tau) {
        const bool adaptive = strcmp(text, "adaptive") == 0;
        if (!store_number(setting, adaptive ? "auto" : text, place)) {
            return false;
        }
        settings->tau_adaptive = adaptive;
        return true;
    }
    if (setting->form == PATH) {
        return store_path(text, place);
    }
    return setting->words ? store_word(setting, text, place) : store_number(setting, text, place);
}

static bool fail_unknown(const char *name, struct mmpde_notes *notes) {
    struct mmpde_guess guess = mmpde_guess_start(name);
    const char *likely = NULL; /* a setting that is part of the name, as tol is of tolerance */
    char all[MMPDE_NOTE_LENGTH / 2] = "";
    for (int i = 0; i < SETTING_COUNT; i++) {
        const char *known = table[i].name;
        mmpde_guess_offer(&guess, known);
        likely = !likely && strstr(name, known) ? known : likely;
        const size_t used = strlen(all);
        snprintf(all + used, sizeof all - used, "%s%s", i ? ", " : "", known);
    }
    likely = guess.best ? guess.best : likely;
    if (likely) {
        return mmpde_fail(notes, MMPDE_FAULT_INPUT, "'%.64s' is not a setting; did you mean '%s'?",
                          name, likely);
    }
    return mmpde_fail(notes, MMPDE_FAULT_INPUT, "'%.64s' is not a setting; the settings are %s.",
                      name, all);
}

bool mmpde_settings_assign(struct mmpde_settings *settings, const char *name, const char *value,
                           struct mmpde_notes *notes) {
    for (int i = 0; i < SETTING_COUNT; i++) {
        if (strcmp(name, table[i].name) == 0) {
            return store(settings, &table[i], value) ||
                   mmpde_fail(notes, MMPDE_FAULT_INPUT, "'%s' takes %s, not '%.64s'.", name,
                              table[i].takes, value);
        }
    }
    return fail_unknown(name, notes);
}

/* Seventeen digits and an exponent: with no decimal point, no locale can alter it. */
static void show_number(double number, char *text) {
    char plain[LONGEST_WORD];
    snprintf(plain, sizeof plain, "%.16e", number);
    const char *exponent = strchr(plain, 'e');
    snprintf(text, LONGEST_WORD, "%c%.16se%ld", plain[0], exponent - 16,
             strtol(exponent + 1, NULL, 10) - 16);
}

const char *mmpde_settings_show(const struct mmpde_settings *settings, int index,
                                char value[MMPDE_PATH_LENGTH]) {
    if (index >= SETTING_COUNT) {
        return NULL;
    }
    const struct setting *setting = &table[index];
    const void *place = (const char *)settings + setting->offset;
    const char *word = "";
    if (place == &settings->mmpde && settings->mmpde == MMPDE_MESH_SMOOTHED) {
        word = "smoothed";
    } else if (place == &settings->tau && settings->tau_adaptive) {
        word = "adaptive";
    } else if (setting->form == PATH) {
        word = place;
    } else if (setting->words) {
        word = setting->words[setting->form == FLAG ? *(const bool *)place : (int)settings->method];
    }
    snprintf(value, MMPDE_PATH_LENGTH, "%s", word);
    if (!*word && setting->form != PATH) {
        const double number = setting->form == WHOLE ? *(const int *)place : *(const double *)place;
        if (number >= 0) {
            show_number(fabs(number), value);
        }
    }
    return setting->name;
}
