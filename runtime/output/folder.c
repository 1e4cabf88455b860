/* A folder holds an earlier run if its summary, checkpoint or trace begins as ours do, and every
 * other entry is a plain file that has the name of one of a run's, or belongs to a figure's script.
 * Those witnesses are removed last, so a folder stays recognisable wherever a process is killed. */
#include "output/folder.h"

#include "output/checkpoint.h"
#include "output/file.h"
#include "output/script.h"
#include "output/summary.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* What an entry is to a new run. Those that go are listed in the order of their removal. */
enum kind { PRODUCT, SCRIPT, WITNESS, EDITED_SCRIPT, FOREIGN };

static const char *const products[] = {
    MMPDE_HISTORY_FILE,    MMPDE_PROFILES_FILE, MMPDE_PROBLEM_FILE, "table-[0-9]*",
    "solution-[0-9]*.vtu", "solution.pvd",      "report.html",      NULL};
static const char *const figure_files[] = {"*.gp", "*.dat", "*.svg", "*.png", "*.pdf", NULL};
static const char *const witnesses[] = {MMPDE_SUMMARY_FILE, MMPDE_CHECKPOINT_FILE, MMPDE_TRACE_FILE,
                                        NULL};
static const char trace_opening[] = "pass number=";

bool mmpde_folder_fail(const struct mmpde_folder *folder, const char *action, const char *name) {
    return mmpde_fail(folder->notes, MMPDE_FAULT_INPUT, "cannot %s '%s%s%s': %s", action,
                      folder->path, *name ? "/" : "", name, strerror(errno));
}

static bool begins_with(const struct mmpde_folder *folder, const char *name, const char *opening) {
    char found[64] = {0};
    int descriptor = openat(folder->descriptor, name, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        return false;
    }
    bool begins = read(descriptor, found, strlen(opening)) > 0 && strcmp(found, opening) == 0;
    close(descriptor);
    return begins;
}

static bool matches(const char *const *patterns, const char *name) {
    while (*patterns && fnmatch(*patterns, name, 0) != 0) {
        patterns++;
    }
    return *patterns;
}

static enum kind kind_of_figure_file(const struct mmpde_folder *folder, const char *name) {
    char script[NAME_MAX + 1];
    snprintf(script, sizeof script, "%.*s.gp", (int)(strrchr(name, '.') - name), name);
    if (!begins_with(folder, script, MMPDE_SCRIPT_OPENING)) {
        return FOREIGN;
    }
    if (strcmp(name, script) != 0) {
        return PRODUCT;
    }
    return mmpde_script_is_edited(folder->descriptor, name) ? EDITED_SCRIPT : SCRIPT;
}

static enum kind kind_of(const struct mmpde_folder *folder, const char *name, bool holds_run) {
    struct stat status;
    if (fstatat(folder->descriptor, name, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
        !S_ISREG(status.st_mode)) {
        return FOREIGN;
    }
    char whole[NAME_MAX + 1];
    bool unfinished = fnmatch("*" MMPDE_PART_SUFFIX, name, 0) == 0;
    size_t length = strlen(name) - (unfinished ? strlen(MMPDE_PART_SUFFIX) : 0);
    snprintf(whole, sizeof whole, "%.*s", (int)length, name);
    if (matches(witnesses, whole) && (holds_run || unfinished)) {
        return WITNESS;
    }
    if (holds_run && matches(figure_files, whole)) {
        return unfinished ? PRODUCT : kind_of_figure_file(folder, name);
    }
    return holds_run && matches(products, whole) ? PRODUCT : FOREIGN;
}

static const char *next_name(DIR *entries) {
    for (const struct dirent *entry = readdir(entries); entry; entry = readdir(entries)) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            return entry->d_name;
        }
    }
    return NULL;
}

static bool remove_file(const struct mmpde_folder *folder, const char *name) {
    return unlinkat(folder->descriptor, name, 0) == 0 || errno == ENOENT ||
           mmpde_folder_fail(folder, "replace", name);
}

static bool clear(const struct mmpde_folder *folder, DIR *entries) {
    bool holds_run = begins_with(folder, MMPDE_SUMMARY_FILE, MMPDE_SUMMARY_OPENING) ||
                     begins_with(folder, MMPDE_CHECKPOINT_FILE, MMPDE_CHECKPOINT_OPENING) ||
                     begins_with(folder, MMPDE_TRACE_FILE, trace_opening);
    for (const char *name = next_name(entries); name; name = next_name(entries)) {
        if (kind_of(folder, name, holds_run) == FOREIGN) {
            return mmpde_fail(folder->notes, MMPDE_FAULT_INPUT,
                              "the folder '%s' holds '%s', which is not part of a run; move that "
                              "away, or name another folder with -o",
                              folder->path, name);
        }
    }
    for (enum kind kind = PRODUCT; kind <= WITNESS; kind++) {
        rewinddir(entries);
        for (const char *name = next_name(entries); name; name = next_name(entries)) {
            if (kind_of(folder, name, holds_run) == kind && !remove_file(folder, name)) {
                return false;
            }
        }
    }
    return true;
}

/* Some network file systems have no locks; there the run goes on without. */
static bool hold(const struct mmpde_folder *folder, const char *action) {
    if (folder->descriptor < 0) {
        return mmpde_folder_fail(folder, action, "");
    }
    if (faccessat(folder->descriptor, ".", W_OK, AT_EACCESS) != 0) {
        return mmpde_folder_fail(folder, "write in the folder", "");
    }
    if (flock(folder->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        return mmpde_fail(folder->notes, MMPDE_FAULT_INPUT,
                          "another run is writing to '%s'; give each run its own folder with -o",
                          folder->path);
    }
    return true;
}

bool mmpde_folder_claim(struct mmpde_folder *folder, const char *path, struct mmpde_notes *notes) {
    *folder = (struct mmpde_folder){path, mmpde_file_make_folder(path, 0777), notes};
    if (!hold(folder, "make the folder")) {
        return false;
    }
    DIR *entries = opendir(path);
    if (!entries) {
        return mmpde_folder_fail(folder, "read the folder", "");
    }
    bool cleared = clear(folder, entries);
    closedir(entries);
    return cleared;
}

bool mmpde_folder_reopen(struct mmpde_folder *folder, const char *path, struct mmpde_notes *notes) {
    *folder = (struct mmpde_folder){path, open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC), notes};
    return hold(folder, "open the folder");
}

bool mmpde_folder_put(const struct mmpde_folder *folder, const char *name,
                      struct mmpde_bytes *content, bool durable) {
    bool ok = mmpde_file_replace(folder->descriptor, name, content, durable) ||
              mmpde_folder_fail(folder, "write", name);
    content->size = 0;
    return ok;
}

void mmpde_folder_close(struct mmpde_folder *folder) {
    if (folder->descriptor >= 0) {
        close(folder->descriptor);
    }
    folder->descriptor = -1;
}
