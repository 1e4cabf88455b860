/* The compiler is started directly, with no shell, on files with fixed names in a private folder.
 * $CC may hold several words, as in "ccache gcc". */
#include "backend/system.h"

#include "output/file.h"
#include "output/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

enum { MOST_WORDS = 64, MOST_OWN_WORDS = 16 };

static const char *const optimisation[] = {"-O3", "-fno-math-errno", "-fno-trapping-math", NULL};

struct command {
    char own[PATH_MAX]; /* $CC, cut into words */
    const char *words[MOST_WORDS + 1];
    int count;
};

static const char *variable(const char *name, const char *otherwise) {
    const char *value = getenv(name);
    return value && value[strspn(value, " \t")] ? value : otherwise;
}

static void add_words(struct command *command, const char *const *words) {
    for (; *words && command->count < MOST_WORDS; words++) {
        command->words[command->count++] = *words;
    }
}

static void begin_command(struct command *command) {
    *command = (struct command){.count = 0};
    snprintf(command->own, sizeof command->own, "%s", variable("CC", "cc"));
    char *rest = NULL;
    for (const char *word = strtok_r(command->own, " \t", &rest);
         word && command->count < MOST_OWN_WORDS; word = strtok_r(NULL, " \t", &rest)) {
        command->words[command->count++] = word;
    }
    add_words(command, optimisation);
}

static bool execute(const struct command *command, struct mmpde_notes *notes) {
    const char *name = command->words[0];
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    pid_t process = 0;
    int error =
        posix_spawnp(&process, name, &actions, NULL, (char *const *)command->words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error) {
        return mmpde_fail(notes, MMPDE_FAULT_INPUT,
                          "cannot start the C compiler '%s': %s; install gcc, or name a compiler "
                          "in CC",
                          name, strerror(error));
    }
    int status = -1;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
    }
    return status == 0 || mmpde_fail(notes, MMPDE_FAULT_INPUT, "the C compiler '%s' failed", name);
}

bool mmpde_system_scratch(char *path, struct mmpde_notes *notes) {
    const char *parent = variable("TMPDIR", "/tmp");
    snprintf(path, PATH_MAX, "%s%s/mmpde-XXXXXX", parent[0] == '/' ? "" : "./", parent);
    return mkdtemp(path) || mmpde_fail(notes, MMPDE_FAULT_INPUT, "cannot make a folder in '%s': %s",
                                       parent, strerror(errno));
}

bool mmpde_system_compile(const char *c, const char *const *flags, struct mmpde_bytes *product,
                          struct mmpde_notes *notes) {
    char folder[PATH_MAX], source[PATH_MAX + 16], output[PATH_MAX + 16];
    if (!mmpde_system_scratch(folder, notes)) {
        return false;
    }
    snprintf(source, sizeof source, "%s/model.c", folder);
    snprintf(output, sizeof output, "%s/model", folder);
    struct command command;
    begin_command(&command);
    add_words(&command, (const char *const[]){source, "-o", output, NULL});
    add_words(&command, flags);
    struct mmpde_bytes text = {0};
    mmpde_text_put(&text, c);
    bool ok = mmpde_file_save(source, &text, 0600) && execute(&command, notes) &&
              mmpde_file_read(AT_FDCWD, output, product);
    if (!ok) {
        mmpde_fail(notes, MMPDE_FAULT_INPUT, "cannot compile in '%s': %s", folder, strerror(errno));
    }
    mmpde_bytes_release(&text);
    unlink(source);
    unlink(output);
    rmdir(folder);
    return ok;
}

/* The file that a command's name stands for, found as posix_spawnp would. */
static bool find_program(const char *name, struct stat *status) {
    if (strchr(name, '/')) {
        return stat(name, status) == 0;
    }
    for (const char *folders = variable("PATH", "/bin:/usr/bin");; folders++) {
        char path[PATH_MAX];
        size_t length = strcspn(folders, ":");
        snprintf(path, sizeof path, "%.*s%s%s", (int)length, folders, length ? "/" : "", name);
        if (access(path, X_OK) == 0 && stat(path, status) == 0) {
            return true;
        }
        folders += length;
        if (!*folders) {
            return false;
        }
    }
}

void mmpde_system_identify(struct mmpde_bytes *identity) {
    struct command command;
    begin_command(&command);
    for (int i = 0; i < command.count; i++) {
        struct stat status;
        mmpde_text_format(identity, "%s\n", command.words[i]);
        if (command.words[i][0] != '-' && find_program(command.words[i], &status)) {
            mmpde_text_format(identity, "%lld %lld\n", (long long)status.st_size,
                              (long long)status.st_mtime);
        }
    }
}
