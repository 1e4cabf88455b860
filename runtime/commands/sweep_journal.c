/* What lets a sweep go on after an interruption, and lets shards be merged.
 *
 * Each shard appends to a file of its own, FINGERPRINT-K-of-N.rows, a line for each case that it
 * solves: a checksum, the case's number and its row. A line that was torn or altered fails its
 * checksum, and that case is solved again. A sweep that differs in its problem, values, settings,
 * columns or version has another fingerprint, and never sees these files. */
#include "commands/sweep.h"

#include "commands/terminal.h"
#include "config.h"
#include "output/file.h"
#include "output/hash.h"
#include "output/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static uint64_t fingerprint_of(const struct mmpde_sweep *sweep) {
    const struct mmpde_request *request = sweep->request;
    const struct mmpde_inputs *built = request->host->inputs;
    struct mmpde_bytes all = {0};
    mmpde_text_put(&all, MMPDE_VERSION);
    mmpde_sweep_header(&all, sweep);
    for (int i = 0; i < sweep->axis_count; i++) {
        mmpde_bytes_put_int(&all, sweep->axes[i].count);
        mmpde_bytes_put_doubles(&all, sweep->axes[i].values, sweep->axes[i].count);
    }
    for (int i = 0; built && i < built->given_count; i++) {
        mmpde_text_format(&all, "%s=%a,", built->given[i].name, built->given[i].value);
    }
    for (int i = 0; i < request->setting_count; i++) {
        mmpde_text_format(&all, "%s=%s\n", request->settings[i].name, request->settings[i].value);
    }
    uint64_t problem = mmpde_inputs_fingerprint(&sweep->job.inputs, sweep->job.model);
    uint64_t hash = mmpde_hash(problem, all.data, all.size);
    mmpde_bytes_release(&all);
    return hash;
}

bool mmpde_journal_open(struct mmpde_sweep *sweep) {
    sweep->fingerprint = fingerprint_of(sweep);
    sweep->folder = mmpde_file_make_folder(sweep->path, 0777);
    return sweep->folder >= 0;
}

static void read_line(struct mmpde_sweep *sweep, const char *line) {
    char *entry = NULL, *row = NULL;
    uint64_t checksum = strtoull(line, &entry, 16);
    if (checksum != mmpde_hash_string(sweep->fingerprint, entry)) {
        return;
    }
    long index = strtol(entry, &row, 10);
    if (index >= 0 && index < sweep->case_count && *row == ' ' && !sweep->rows[index]) {
        sweep->rows[index] = mmpde_request_text(sweep->request, "%s", row + 1);
    }
}

static bool read_journal(struct mmpde_sweep *sweep, const char *name) {
    struct mmpde_bytes text = {0};
    bool ok = mmpde_file_read(sweep->folder, name, &text);
    for (size_t start = 0, i = 0; ok && i < text.size; i++) {
        if (text.data[i] == '\n') {
            text.data[i] = '\0';
            read_line(sweep, (const char *)text.data + start);
            start = i + 1;
        }
    }
    mmpde_bytes_release(&text);
    return ok;
}

static bool remove_journal(struct mmpde_sweep *sweep, const char *name) {
    return unlinkat(sweep->folder, name, 0) == 0;
}

static bool each_journal(struct mmpde_sweep *sweep,
                         bool (*visit)(struct mmpde_sweep *sweep, const char *name)) {
    const char *pattern =
        mmpde_request_text(sweep->request, "%016" PRIx64 "-*-of-*.rows", sweep->fingerprint);
    DIR *entries = opendir(sweep->path);
    if (!entries) {
        return false;
    }
    bool ok = true;
    for (const struct dirent *entry = readdir(entries); ok && entry; entry = readdir(entries)) {
        ok = fnmatch(pattern, entry->d_name, 0) != 0 || visit(sweep, entry->d_name) ||
             errno == ENOENT;
    }
    closedir(entries);
    return ok;
}

bool mmpde_journal_read(struct mmpde_sweep *sweep) {
    return each_journal(sweep, read_journal);
}

bool mmpde_journal_discard(struct mmpde_sweep *sweep) {
    return each_journal(sweep, remove_journal);
}

bool mmpde_journal_add(struct mmpde_sweep *sweep, int index, const char *row) {
    struct mmpde_request *request = sweep->request;
    bool opening = sweep->journal < 0;
    if (opening) {
        const char *name = mmpde_request_text(request, "%016" PRIx64 "-%d-of-%d.rows",
                                              sweep->fingerprint, sweep->shard, sweep->shard_count);
        sweep->journal = openat(sweep->folder, name,
                                O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0666);
        if (sweep->journal < 0) {
            return false;
        }
    }
    sweep->rows[index] = mmpde_request_text(request, "%s", row);
    struct mmpde_bytes entry = {0}, line = {0};
    mmpde_text_format(&entry, " %d %s", index, row);
    /* The first newline ends any line that an earlier process left torn. */
    mmpde_text_format(&line, "%s%016" PRIx64 "%s\n", opening ? "\n" : "",
                      mmpde_hash_string(sweep->fingerprint, mmpde_text_string(&entry)),
                      mmpde_text_string(&entry));
    bool ok = mmpde_file_write(sweep->journal, &line);
    mmpde_bytes_release(&entry);
    mmpde_bytes_release(&line);
    return ok;
}
