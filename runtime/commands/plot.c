/* `plot`, and --plot. The folder is not locked, so a run can be drawn while it goes on: each of
 * its files is replaced whole. */
#include "commands/command.h"

#include "commands/terminal.h"
#include "report/album.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

static void draw_run(const struct mmpde_request *request, const struct mmpde_saved_run *run) {
    const char *format = request->options[MMPDE_OPTION_FORMAT];
    struct mmpde_album album = {.run = run, .format = format ? format : "svg"};
    mmpde_album_fill(&album);
    const bool drawn = !run->folder->notes->fault && mmpde_album_draw(&album);
    if (mmpde_album_write_page(&album, drawn) && drawn) {
        const char *path = run->folder->path;
        mmpde_remark("%d figure%s in %s%s" MMPDE_PAGE_FILE, album.count,
                     album.count == 1 ? "" : "s", path, path[strlen(path) - 1] == '/' ? "" : "/");
    }
    mmpde_pool_release(&album.pool);
}

enum mmpde_exit mmpde_plot_folder(struct mmpde_request *request, const char *path) {
    struct mmpde_notes notes = {0};
    struct mmpde_folder folder = {path, open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC), &notes};
    if (folder.descriptor < 0) {
        return mmpde_complain(
            request, MMPDE_EXIT_MISTAKE, "cannot open the folder '%s': %s%s", path, strerror(errno),
            errno == ENOTDIR ? "; to solve a problem and draw it, use 'run --plot'" : "");
    }
    struct mmpde_saved_run run;
    if (mmpde_saved_read(&run, &folder)) {
        draw_run(request, &run);
    }
    mmpde_saved_release(&run);
    mmpde_folder_close(&folder);
    for (int i = 0; i < notes.warning_count; i++) {
        mmpde_remark("note: %s", notes.warnings[i]);
    }
    return notes.fault ? mmpde_complain(request, MMPDE_EXIT_MISTAKE, "%s", notes.failure)
                       : MMPDE_EXIT_OK;
}

static enum mmpde_exit perform_plot(struct mmpde_request *request) {
    return mmpde_plot_folder(request, request->operand);
}

const struct mmpde_command mmpde_plot_command = {
    .name = "plot",
    .takes_folder = true,
    .options = MMPDE_TAKES(FORMAT),
    .summary = "Draw a run: report.html, the figures and their gnuplot scripts",
    .details = "The figures are SVG; --format adds PNG or PDF. Each NAME.gp can be edited, and\n"
               "then drawn by 'gnuplot NAME.gp'.\n",
    .perform = perform_plot};
