/* gnuplot is started inside the run's folder, with no shell and without the user's .gnuplot, and
 * is given only file names of our own making. Its complaints go to standard error. */
#include "report/album.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NOT_STARTED = 127 };

static void become_gnuplot(int folder, const char *assignment, const char *script) {
    const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    signal(SIGXFSZ, SIG_DFL); /* gnuplot does not check its writes */
    if (nothing >= 0 && dup2(nothing, STDIN_FILENO) >= 0 && dup2(nothing, STDOUT_FILENO) >= 0 &&
        fchdir(folder) == 0) {
        execlp("gnuplot", "gnuplot", "--default-settings", "-e", assignment, script, (char *)NULL);
    }
    _exit(NOT_STARTED);
}

static bool draw(struct mmpde_album *album, const char *name, const char *format) {
    const struct mmpde_folder *folder = album->run->folder;
    const char *assignment = mmpde_album_text(album, "format='%s'", format);
    const char *script = mmpde_album_text(album, "%s.gp", name);
    const char *picture = mmpde_album_text(album, "%s.%s", name, format);
    if (album->pool.failed) {
        return mmpde_fail_memory(folder->notes);
    }
    unlinkat(folder->descriptor, picture, 0); /* or gnuplot would write through a link */
    const pid_t child = fork();
    if (child == 0) {
        become_gnuplot(folder->descriptor, assignment, script);
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0) {
        return mmpde_fail(folder->notes, MMPDE_FAULT_INPUT, "cannot start gnuplot: %s",
                          strerror(errno));
    }
    if (WIFEXITED(status) && WEXITSTATUS(status) == NOT_STARTED) {
        return mmpde_fail(folder->notes, MMPDE_FAULT_INPUT,
                          "figures are drawn by gnuplot, which was not found; install it (on "
                          "Debian, the package gnuplot-nox) and plot '%s' again",
                          folder->path);
    }
    return status == 0 ||
           mmpde_fail(folder->notes, MMPDE_FAULT_INPUT,
                      "gnuplot could not draw '%s/%s'; version 5.4 or later is needed",
                      folder->path, picture);
}

bool mmpde_album_draw(struct mmpde_album *album) {
    for (const struct mmpde_figure *figure = album->figures; figure; figure = figure->next) {
        if (!draw(album, figure->name, "svg") ||
            (strcmp(album->format, "svg") != 0 && !draw(album, figure->name, album->format))) {
            return false;
        }
    }
    return true;
}
