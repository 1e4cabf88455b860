/* A folder holds an earlier run if its summary or checkpoint begins as ours do, and every other
 * entry is a plain file with a name that a run or its figures would have. Those two witnesses are
 * written first and removed last, so a folder stays recognisable wherever a process is killed. */
#include "output/folder.h"

#include "output/checkpoint.h"
#include "output/file.h"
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

static const char *const run_files[] = {
    MMPDE_SUMMARY_FILE,
    MMPDE_CHECKPOINT_FILE,
    MMPDE_HISTORY_FILE,
    MMPDE_PROFILES_FILE,
    MMPDE_PROBLEM_FILE,
    "table-[0-9]*.*",
    "*.vtu",
    "*.pvd",
    "report.html",
    "*.gp",
    "*.svg",
    "*.png",
    "*.pdf",
    "*.dat",
};

static bool fail_system(const struct mmpde_folder *folder, const char *action, const char *name) {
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

static bool is_witness(const char *name) {
    return strcmp(name, MMPDE_SUMMARY_FILE) == 0 || strcmp(name, MMPDE_CHECKPOINT_FILE) == 0;
}

static bool is_ours(const struct mmpde_folder *folder, const char *name, bool holds_run) {
    struct stat status;
    if (fstatat(folder->descriptor, name, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
        !S_ISREG(status.st_mode)) {
        return false;
    }
    char whole[NAME_MAX + 1];
    bool unfinished = fnmatch("*" MMPDE_PART_SUFFIX, name, 0) == 0;
    size_t length = strlen(name) - (unfinished ? strlen(MMPDE_PART_SUFFIX) : 0);
    snprintf(whole, sizeof whole, "%.*s", (int)length, name);
    if (!holds_run) {
        return unfinished && is_witness(whole);
    }
    for (size_t i = 0; i < sizeof run_files / sizeof *run_files; i++) {
        if (fnmatch(run_files[i], whole, 0) == 0) {
            return true;
        }
    }
    return false;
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
           fail_system(folder, "replace", name);
}

static bool clear(const struct mmpde_folder *folder, DIR *entries) {
    bool holds_run = begins_with(folder, MMPDE_SUMMARY_FILE, MMPDE_SUMMARY_OPENING) ||
                     begins_with(folder, MMPDE_CHECKPOINT_FILE, MMPDE_CHECKPOINT_OPENING);
    for (const char *name = next_name(entries); name; name = next_name(entries)) {
        if (!is_ours(folder, name, holds_run)) {
            return mmpde_fail(folder->notes, MMPDE_FAULT_INPUT,
                              "the folder '%s' holds '%s', which is not part of a run; move that "
                              "away, or name another folder with -o",
                              folder->path, name);
        }
    }
    rewinddir(entries);
    for (const char *name = next_name(entries); name; name = next_name(entries)) {
        if (!is_witness(name) && is_ours(folder, name, holds_run) && !remove_file(folder, name)) {
            return false;
        }
    }
    return remove_file(folder, MMPDE_SUMMARY_FILE) && remove_file(folder, MMPDE_CHECKPOINT_FILE);
}

/* Some network file systems have no locks; there the run goes on without. */
static bool hold(const struct mmpde_folder *folder, const char *action) {
    if (folder->descriptor < 0) {
        return fail_system(folder, action, "");
    }
    if (faccessat(folder->descriptor, ".", W_OK, AT_EACCESS) != 0) {
        return fail_system(folder, "write in the folder", "");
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
        return fail_system(folder, "read the folder", "");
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
              fail_system(folder, "write", name);
    content->size = 0;
    return ok;
}

void mmpde_folder_close(struct mmpde_folder *folder) {
    if (folder->descriptor >= 0) {
        close(folder->descriptor);
    }
    folder->descriptor = -1;
}
