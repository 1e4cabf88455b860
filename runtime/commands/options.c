/* Options may stand anywhere, as -o DIR, -oDIR, --output DIR or --output=DIR. They are never
 * abbreviated, so that a new option cannot change the meaning of an old call. */
#include "commands/options.h"

#include "commands/terminal.h"
#include "core/spelling.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct option {
    char letter;
    const char *name, *value, *help;
};

static const struct option options[MMPDE_OPTION_COUNT] = {
    [MMPDE_OPTION_PARAMETER] = {'p', "--param", "NAME=VALUE", "set a parameter"},
    [MMPDE_OPTION_SETTING] = {'s', "--set", "NAME=VALUE", "change a setting, such as tol=1e-9"},
    [MMPDE_OPTION_OUTPUT] = {'o', "--output", "PATH", "where to write"},
    [MMPDE_OPTION_JSON] = {0, "--json", NULL, "print JSON, and nothing else"},
    [MMPDE_OPTION_JIT] = {0, "--jit", "tcc|cc", "cc: optimise with the system compiler, cached"},
    [MMPDE_OPTION_PLOT] = {0, "--plot", NULL, "draw the figures and report.html too"},
    [MMPDE_OPTION_FORMAT] = {0, "--format", "svg|png|pdf", "the kind of figure"},
    [MMPDE_OPTION_JOBS] = {'j', "--jobs", "N", "solve N cases at a time (default: every core)"},
    [MMPDE_OPTION_SHARD] = {0, "--shard", "K/N", "take the Kth of N shares of the cases"},
    [MMPDE_OPTION_SLURM] = {0, "--slurm", "N", "print a Slurm script for an array of N shards"},
    [MMPDE_OPTION_MERGE] = {0, "--merge", NULL, "print the whole table from the shards' results"},
    [MMPDE_OPTION_HELP] = {'h', "--help", NULL, "show this help"},
    [MMPDE_OPTION_VERSION] = {0, "--version", NULL, "show the version"},
};

static bool takes(const struct mmpde_request *request, int option) {
    unsigned taken = MMPDE_TAKES(HELP) | MMPDE_TAKES(VERSION);
    taken |= request->command ? request->command->options : 0;
    if (request->host->model) {
        taken &= ~MMPDE_TAKES(JIT);
    }
    if (!request->host->plot) {
        taken &= ~(MMPDE_TAKES(PLOT) | MMPDE_TAKES(FORMAT));
    }
    return taken >> option & 1U;
}

static const char *scan_plain(const char *text, double *value) {
    char copy[64], *end = NULL;
    snprintf(copy, sizeof copy, "%.*s", (int)strspn(text, "0123456789+-.eEdD"), text);
    char *exponent = strpbrk(copy, "dD");
    if (exponent) {
        *exponent = 'e';
    }
    *value = strtod(copy, &end);
    return end == copy ? NULL : text + (end - copy);
}

const char *mmpde_scan_number(const char *text, double *value) {
    static const char blanks[] = " \t";
    double divisor = 1;
    text = scan_plain(text + strspn(text, blanks), value);
    if (text && *text == '/') {
        text = scan_plain(text + 1, &divisor);
    }
    *value /= divisor;
    return text && isfinite(*value) ? text + strspn(text, blanks) : NULL;
}

const char *mmpde_scan_count(const char *text, int *count) {
    char *end = NULL;
    long value = strtol(text, &end, 10);
    if (value < 1 || value > INT_MAX) {
        return NULL;
    }
    *count = (int)value;
    return end;
}

/* A later value for a name replaces the earlier one. */
static enum mmpde_exit add_pair(struct mmpde_request *request, int option, const char *text) {
    size_t length = strcspn(text, "= ");
    const char *equals = text + length + strspn(text + length, " ");
    if (!length || *equals != '=' || !equals[1]) {
        return mmpde_wrong_call(request, "-%c takes NAME=VALUE, with no spaces, not '%s'",
                                options[option].letter, text);
    }
    bool parameter = option == MMPDE_OPTION_PARAMETER;
    struct mmpde_pair *pairs = parameter ? request->parameters : request->settings;
    int *count = parameter ? &request->parameter_count : &request->setting_count;
    const char *name = mmpde_request_text(request, "%.*s", (int)length, text);
    int place = 0;
    while (place < *count && strcmp(pairs[place].name, name) != 0) {
        place++;
    }
    *count += place == *count;
    pairs[place] = (struct mmpde_pair){name, equals + 1 + strspn(equals + 1, " ")};
    return MMPDE_EXIT_OK;
}

/* The option that a word names, or -1. `value` is what the word holds beyond the name. */
static int find_option(const char *word, const char **value) {
    size_t length = strcspn(word, "=");
    for (int i = 0; i < MMPDE_OPTION_COUNT; i++) {
        if (word[1] == options[i].letter && (options[i].value || !word[2])) {
            *value = word[2] ? word + 2 : NULL;
            return i;
        }
        if (strncmp(word, options[i].name, length) == 0 && !options[i].name[length]) {
            *value = word[length] ? word + length + 1 : NULL;
            return i;
        }
    }
    return -1;
}

static enum mmpde_exit unknown_option(struct mmpde_request *request, const char *word) {
    const char *name = mmpde_request_text(request, "%.*s", (int)strcspn(word, "="), word);
    struct mmpde_guess guess = mmpde_guess_start(name);
    for (int i = 0; i < MMPDE_OPTION_COUNT; i++) {
        mmpde_guess_offer(&guess, options[i].name);
    }
    if (guess.best) {
        return mmpde_wrong_call(request, "'%s' is not an option; did you mean '%s'?", name,
                                guess.best);
    }
    return mmpde_wrong_call(request,
                            "'%s' is not an option; a setting is given as -s NAME=VALUE, and a "
                            "parameter as -p NAME=VALUE",
                            name);
}

/* Reads the option at words[*place], and its value. */
static enum mmpde_exit read_option(struct mmpde_request *request, char **words, int *place) {
    const char *word = words[*place], *value = NULL;
    int option = find_option(word, &value);
    for (int i = 0; word[1] != '-' && i < MMPDE_OPTION_COUNT; i++) {
        if (strcmp(word, options[i].name + 1) == 0) {
            option = -1; /* -json is a slip, and not -j son */
        }
    }
    if (option < 0) {
        return unknown_option(request, word);
    }
    if (!options[option].value && value) {
        return mmpde_wrong_call(request, "%s takes no value", options[option].name);
    }
    if (options[option].value && !value) {
        value = words[++*place];
    }
    if (options[option].value && (!value || !*value)) {
        return mmpde_wrong_call(request, "%s needs a value: %s", word, options[option].value);
    }
    request->options[option] = value ? value : "";
    if (value && (option == MMPDE_OPTION_PARAMETER || option == MMPDE_OPTION_SETTING)) {
        return add_pair(request, option, value);
    }
    return MMPDE_EXIT_OK;
}

static enum mmpde_exit read_command(struct mmpde_request *request, const char *word) {
    if (strcmp(word, "help") == 0) {
        request->options[MMPDE_OPTION_HELP] = "";
        return MMPDE_EXIT_OK;
    }
    struct mmpde_guess guess = mmpde_guess_start(word);
    for (const struct mmpde_command *const *command = request->host->commands; *command;
         command++) {
        if (strcmp(word, (*command)->name) == 0) {
            request->command = *command;
            return MMPDE_EXIT_OK;
        }
        mmpde_guess_offer(&guess, (*command)->name);
    }
    if (strchr(word, '.') && request->host->model) {
        return mmpde_wrong_call(request, "this solver holds its problem, and takes no file");
    }
    if (strchr(word, '.')) {
        return mmpde_wrong_call(request, "a command is missing; did you mean 'run %s'?", word);
    }
    if (guess.best) {
        return mmpde_wrong_call(request, "'%s' is not a command; did you mean '%s'?", word,
                                guess.best);
    }
    return mmpde_wrong_call(request, "'%s' is not a command", word);
}

static bool wants_operand(const struct mmpde_request *request) {
    return request->command->takes_folder || !request->host->model;
}

static enum mmpde_exit read_word(struct mmpde_request *request, const char *word) {
    bool room = request->command && wants_operand(request) && !request->operand;
    if (room) {
        request->operand = word;
        return MMPDE_EXIT_OK;
    }
    if (strchr(word, '=')) {
        return mmpde_wrong_call(request, "'%s' needs its own -p, or -s, before it", word);
    }
    if (!request->command) {
        return read_command(request, word);
    }
    return mmpde_wrong_call(request, "'%s' is one word too many for '%s'", word,
                            request->command->name);
}

static enum mmpde_exit check_call(struct mmpde_request *request) {
    if (!request->command && !request->host->model) {
        return mmpde_wrong_call(request, "a command is missing, as in 'mmpde run heat.mm'");
    }
    if (!request->command) {
        request->command = &mmpde_run_command;
    }
    for (int i = 0; i < MMPDE_OPTION_COUNT; i++) {
        if (request->options[i] && !takes(request, i)) {
            return mmpde_wrong_call(request, "'%s' does not take %s%s", request->command->name,
                                    options[i].name, request->host->model ? " here" : "");
        }
    }
    const char *format = request->options[MMPDE_OPTION_FORMAT];
    if (format && strcmp(format, "svg") != 0 && strcmp(format, "png") != 0 &&
        strcmp(format, "pdf") != 0) {
        return mmpde_wrong_call(request, "--format takes svg, png or pdf, not '%s'", format);
    }
    if (format && takes(request, MMPDE_OPTION_PLOT) && !request->options[MMPDE_OPTION_PLOT]) {
        return mmpde_wrong_call(request, "--format is that of the figures, and needs --plot");
    }
    if (!wants_operand(request)) {
        request->operand = request->host->model->file_name;
    }
    if (!request->operand) {
        return mmpde_wrong_call(request, "'%s' needs %s", request->command->name,
                                request->command->takes_folder ? "the folder of a run"
                                                               : "a problem file");
    }
    return MMPDE_EXIT_OK;
}

enum mmpde_exit mmpde_read_call(struct mmpde_request *request, int count, char **words) {
    request->parameters = mmpde_request_take(request, count, sizeof *request->parameters);
    request->settings = mmpde_request_take(request, count, sizeof *request->settings);
    enum mmpde_exit status = MMPDE_EXIT_OK;
    bool options_ended = false;
    for (int i = 1; !status && i < count; i++) {
        if (options_ended || words[i][0] != '-' || !words[i][1]) {
            status = read_word(request, words[i]);
        } else if (strcmp(words[i], "--") == 0) {
            options_ended = true;
        } else {
            status = read_option(request, words, &i);
        }
    }
    if (status || request->options[MMPDE_OPTION_HELP] || request->options[MMPDE_OPTION_VERSION]) {
        return status;
    }
    return check_call(request);
}

static void print_command_help(const struct mmpde_request *request) {
    const struct mmpde_command *command = request->command;
    const char *operand = command->takes_folder ? " FOLDER" : " FILE.mm";
    printf("usage: %s %s%s [options]\n\n%s.\n%s\noptions:\n", mmpde_program_name(request),
           command->name, wants_operand(request) ? operand : "", command->summary,
           command->details);
    for (int i = 0; i < MMPDE_OPTION_VERSION; i++) {
        const struct option *option = &options[i];
        if (!takes(request, i)) {
            continue;
        }
        int width = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
        width += printf("%s %s", option->name, option->value ? option->value : "");
        printf("%*s%s\n", 28 - width, "", option->help);
    }
}

static void print_own_problem(const struct mmpde_request *request) {
    const struct mmpde_model *model = request->host->model;
    printf("usage: %s [COMMAND] [options]\n\nA solver for %s, built by mmpde. With no command it "
           "runs, as in: %s -s tol=1e-8 --json\n",
           mmpde_program_name(request), model->file_name, mmpde_program_name(request));
    for (int i = 0; i < model->parameter_count; i++) {
        printf("%s%s%s%s",
               i ? ", " : "Its parameters, for -p NAME=VALUE: ", model->parameters[i].name,
               model->parameters[i].folded ? " (fixed)" : "",
               i + 1 == model->parameter_count ? "\n" : "");
    }
}

void mmpde_print_help(const struct mmpde_request *request) {
    if (request->command) {
        print_command_help(request);
        return;
    }
    const char *name = mmpde_program_name(request);
    if (request->host->model) {
        print_own_problem(request);
    } else {
        printf("usage: %s COMMAND FILE.mm [options]\n\nSolves partial differential equations whose "
               "solutions blow up, pinch off or form fronts.\n",
               name);
    }
    puts("\ncommands:");
    for (const struct mmpde_command *const *command = request->host->commands; *command;
         command++) {
        printf("  %-8s%s\n", (*command)->name, (*command)->summary);
    }
    printf("\n'%s COMMAND --help' describes one, and '%s --version' shows the version.\n"
           "Exit status: 0 an answer, 1 a mistake in the input, 2 a wrong call, 3 the solver "
           "failed.\n",
           name, name);
}
