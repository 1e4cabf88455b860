/* A file is replaced by writing NAME.part and renaming it. */
#include "output/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail_with(int error) {
    errno = error;
    return false;
}

/* Closes the file, and keeps the first error. */
static bool finish(int descriptor, bool ok) {
    int error = errno;
    bool closed = close(descriptor) == 0;
    return ok ? closed : fail_with(error);
}

static bool read_regular(int descriptor, struct mmpde_bytes *content) {
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return false;
    }
    if (!S_ISREG(status.st_mode)) {
        return fail_with(S_ISDIR(status.st_mode) ? EISDIR : EINVAL);
    }
    char block[1 << 14];
    ssize_t count = 0;
    while (!content->failed && (count = read(descriptor, block, sizeof block)) > 0) {
        mmpde_bytes_put(content, block, (size_t)count);
    }
    return content->failed ? fail_with(ENOMEM) : count == 0;
}

bool mmpde_file_read(int folder, const char *name, struct mmpde_bytes *content) {
    int descriptor = openat(folder, name, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    return descriptor >= 0 && finish(descriptor, read_regular(descriptor, content));
}

bool mmpde_file_write(int descriptor, const struct mmpde_bytes *content) {
    if (content->failed) {
        return fail_with(ENOMEM);
    }
    for (size_t done = 0; done < content->size;) {
        ssize_t count = write(descriptor, content->data + done, content->size - done);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        done += count < 0 ? 0 : (size_t)count;
    }
    return true;
}

static bool replace(int folder, const char *name, const struct mmpde_bytes *content, bool durable,
                    unsigned mode) {
    char part[PATH_MAX];
    if (snprintf(part, sizeof part, "%s" MMPDE_PART_SUFFIX, name) >= (int)sizeof part) {
        return fail_with(ENAMETOOLONG);
    }
    int descriptor =
        openat(folder, part, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, mode);
    if (descriptor < 0) {
        return false;
    }
    bool written = mmpde_file_write(descriptor, content) && (!durable || fsync(descriptor) == 0);
    if (finish(descriptor, written) && renameat(folder, part, folder, name) == 0) {
        return true;
    }
    int error = errno;
    unlinkat(folder, part, 0);
    return fail_with(error);
}

bool mmpde_file_replace(int folder, const char *name, const struct mmpde_bytes *content,
                        bool durable) {
    return replace(folder, name, content, durable, 0666);
}

bool mmpde_file_save(const char *path, const struct mmpde_bytes *content, unsigned mode) {
    struct stat status;
    if (lstat(path, &status) != 0 || S_ISREG(status.st_mode)) {
        return replace(AT_FDCWD, path, content, false, mode);
    }
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, mode);
    return descriptor >= 0 && finish(descriptor, mmpde_file_write(descriptor, content));
}

int mmpde_file_make_folder(const char *path, unsigned mode) {
    int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0 || errno != ENOENT) {
        return descriptor;
    }
    char prefix[PATH_MAX];
    for (size_t end = 1, length = strlen(path); end <= length; end++) {
        if (end < length && path[end] != '/') {
            continue;
        }
        snprintf(prefix, sizeof prefix, "%.*s", (int)end, path);
        if (mkdir(prefix, mode) != 0 && errno != EEXIST) {
            return -1;
        }
    }
    return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}
