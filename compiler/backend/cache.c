/* Models that the system compiler has optimised, kept as shared libraries.
 *
 * The key is the compiler's identity, its flags and the C text. An entry is named by the key's
 * hash, and holds the library, then the whole key, then a checksum of both; the loader ignores that
 * tail. So a damaged entry, or one whose name collides, is noticed and made again. Loading an entry
 * runs its code, so the folder is used only if no other user can write to it. */
#include "backend/system.h"

#include "output/file.h"
#include "output/hash.h"
#include "output/text.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_ENTRIES = 256 };

struct entry {
    const char *c;
    const char *flags[8];
    struct mmpde_bytes key;
    char folder_path[PATH_MAX], name[32];
    int folder;
    struct mmpde_notes *notes;
};

static void describe(struct entry *entry) {
    const char **flag = entry->flags;
    *flag++ = "-shared";
    *flag++ = "-fPIC";
    *flag++ = "-lm";
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        *flag++ = "-mavx2";
        *flag = "-mfma";
    }
#endif
    mmpde_system_identify(&entry->key);
    for (flag = entry->flags; *flag; flag++) {
        mmpde_text_format(&entry->key, "%s\n", *flag);
    }
    mmpde_text_put(&entry->key, entry->c);
    snprintf(entry->name, sizeof entry->name, "model-%016" PRIx64 ".so",
             mmpde_hash(0, entry->key.data, entry->key.size));
}

static bool is_private(const struct stat *status) {
    return status->st_uid == geteuid() && !(status->st_mode & (S_IWGRP | S_IWOTH));
}

/* Returns NULL, or why the cache cannot be used. */
static const char *open_cache(struct entry *entry) {
    const char *caches = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    if (caches && caches[0] == '/') {
        snprintf(entry->folder_path, PATH_MAX, "%s/mmpde", caches);
    } else if (home && home[0] == '/') {
        snprintf(entry->folder_path, PATH_MAX, "%s/.cache/mmpde", home);
    } else {
        return "neither XDG_CACHE_HOME nor HOME is set";
    }
    struct stat status;
    entry->folder = mmpde_file_make_folder(entry->folder_path, 0700);
    if (entry->folder < 0 || fstat(entry->folder, &status) != 0 ||
        faccessat(entry->folder, ".", W_OK, AT_EACCESS) != 0) {
        return strerror(errno);
    }
    return is_private(&status) ? NULL : "another user can write to it";
}

static bool is_intact(const struct entry *entry) {
    struct mmpde_bytes file = {0};
    uint64_t checksum = 0;
    size_t tail = entry->key.size + sizeof checksum;
    bool intact = mmpde_file_read(entry->folder, entry->name, &file) && file.size > tail &&
                  memcmp(file.data + file.size - tail, entry->key.data, entry->key.size) == 0;
    if (intact) {
        memcpy(&checksum, file.data + file.size - sizeof checksum, sizeof checksum);
        intact = checksum == mmpde_hash(0, file.data, file.size - sizeof checksum);
    }
    mmpde_bytes_release(&file);
    return intact;
}

/* One entry goes for each that comes, once the cache is full: the one that was used longest ago. */
static void make_room(const struct entry *entry) {
    DIR *entries = opendir(entry->folder_path);
    if (!entries) {
        return;
    }
    char oldest[NAME_MAX + 1] = "";
    time_t oldest_time = 0;
    int count = 0;
    for (const struct dirent *found = readdir(entries); found; found = readdir(entries)) {
        struct stat status;
        if (fnmatch("model-*.so*", found->d_name, 0) != 0 ||
            fstatat(entry->folder, found->d_name, &status, 0) != 0) {
            continue;
        }
        if (!count++ || status.st_mtime < oldest_time) {
            oldest_time = status.st_mtime;
            snprintf(oldest, sizeof oldest, "%s", found->d_name);
        }
    }
    closedir(entries);
    if (count >= MOST_ENTRIES) {
        unlinkat(entry->folder, oldest, 0);
    }
}

/* The lock, held until the folder is closed, keeps two writers of one entry apart. */
static bool make(const struct entry *entry) {
    struct mmpde_bytes file = {0};
    bool ok = mmpde_system_compile(entry->c, entry->flags, &file, entry->notes);
    if (ok) {
        mmpde_bytes_put(&file, entry->key.data, entry->key.size);
        uint64_t checksum = mmpde_hash(0, file.data, file.size);
        mmpde_bytes_put(&file, &checksum, sizeof checksum);
        flock(entry->folder, LOCK_EX);
        make_room(entry);
        ok = mmpde_file_replace(entry->folder, entry->name, &file, false) ||
             mmpde_fail(entry->notes, MMPDE_FAULT_INPUT, "cannot write in '%s': %s",
                        entry->folder_path, strerror(errno));
    }
    mmpde_bytes_release(&file);
    return ok;
}

static const struct mmpde_model *load(const struct entry *entry, void **library) {
    if (!is_intact(entry) && !make(entry)) {
        return NULL;
    }
    utimensat(entry->folder, entry->name, NULL, 0);
    char path[sizeof entry->folder_path + sizeof entry->name];
    snprintf(path, sizeof path, "%s/%s", entry->folder_path, entry->name);
    *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const struct mmpde_model *model = *library ? dlsym(*library, "mmpde_model") : NULL;
    if (!model) {
        mmpde_fail(entry->notes, MMPDE_FAULT_INPUT, "cannot load the model: %s", dlerror());
    }
    return model;
}

static const struct mmpde_model *load_uncached(struct entry *entry, void **library) {
    if (entry->folder >= 0) {
        close(entry->folder);
    }
    entry->folder = -1;
    if (!mmpde_system_scratch(entry->folder_path, entry->notes)) {
        return NULL;
    }
    entry->folder = mmpde_file_make_folder(entry->folder_path, 0700);
    const struct mmpde_model *model = load(entry, library);
    unlinkat(entry->folder, entry->name, 0);
    rmdir(entry->folder_path);
    return model;
}

const struct mmpde_model *mmpde_cache_load(const char *c, void **library,
                                           struct mmpde_notes *notes) {
    struct entry entry = {.c = c, .folder = -1, .notes = notes};
    const struct mmpde_model *model = NULL;
    describe(&entry);
    const char *trouble = open_cache(&entry);
    if (entry.key.failed) {
        mmpde_fail_memory(notes);
    } else if (trouble) {
        mmpde_warn(notes, "the cache %s is not used: %s", entry.folder_path, trouble);
        model = load_uncached(&entry, library);
    } else {
        model = load(&entry, library);
    }
    if (entry.folder >= 0) {
        close(entry.folder);
    }
    mmpde_bytes_release(&entry.key);
    return model;
}

void mmpde_cache_unload(void *library) {
    if (library) {
        dlclose(library);
    }
}
