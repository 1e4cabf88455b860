/* A solver starts before its folder is claimed, so its first lines wait in memory. From then on
 * each line is written at once, so that the file is whole where a run hangs or is killed. */
#include "output/log.h"

#include "output/file.h"
#include "output/text.h"

#include <fcntl.h>
#include <unistd.h>

static void flush(struct mmpde_log *log) {
    if (!log->folder->notes->fault && !mmpde_file_write(log->descriptor, &log->pending)) {
        mmpde_folder_fail(log->folder, "write", MMPDE_TRACE_FILE);
    }
    log->pending.size = 0;
}

static void put_line(void *context, const char *line) {
    struct mmpde_log *log = context;
    mmpde_text_put(&log->pending, line);
    mmpde_text_put(&log->pending, "\n");
    if (log->folder) {
        flush(log);
    }
}

struct mmpde_trace mmpde_log_sink(struct mmpde_log *log) {
    return (struct mmpde_trace){put_line, log};
}

void mmpde_log_open(struct mmpde_log *log, const struct mmpde_folder *folder) {
    const int flags = O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC;
    log->folder = folder;
    log->descriptor = openat(folder->descriptor, MMPDE_TRACE_FILE, flags, 0666);
    if (log->descriptor < 0) {
        mmpde_folder_fail(folder, "write", MMPDE_TRACE_FILE);
    }
    flush(log);
}

void mmpde_log_close(struct mmpde_log *log) {
    if (log->folder && log->descriptor >= 0) {
        close(log->descriptor);
    }
    mmpde_bytes_release(&log->pending);
    log->folder = NULL;
}
