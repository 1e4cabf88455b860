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

static void become_gnuplot(int folder, const char **words) {
    const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    signal(SIGXFSZ, SIG_DFL); /* gnuplot does not check its writes */
    if (nothing >= 0 && dup2(nothing, STDIN_FILENO) >= 0 && dup2(nothing, STDOUT_FILENO) >= 0 &&
        fchdir(folder) == 0) {
        execvp(words[0], (char *const *)words);
    }
    _exit(NOT_STARTED);
}

/* One process runs all the scripts, since starting it takes longer than a figure does. */
static bool draw(struct mmpde_album *album, const char *format) {
    const struct mmpde_folder *folder = album->run->folder;
    const char *opening[] = {"gnuplot", "--default-settings", "-e",
                             mmpde_album_text(album, "format='%s'", format)};
    int count = sizeof opening / sizeof *opening;
    const char **words = mmpde_pool_take(&album->pool, count + album->count + 1, sizeof *words);
    for (const struct mmpde_figure *next = album->figures; words && next; next = next->next) {
        words[count++] = mmpde_album_text(album, "%s.gp", next->name);
        /* No old picture is to pass for a new one, and no link is to be written through. */
        unlinkat(folder->descriptor, mmpde_album_text(album, "%s.%s", next->name, format), 0);
    }
    if (!words || album->pool.failed) {
        return mmpde_fail_memory(folder->notes);
    }
    memcpy(words, opening, sizeof opening);
    const pid_t child = fork();
    if (child == 0) {
        become_gnuplot(folder->descriptor, words);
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
           mmpde_fail(
               folder->notes, MMPDE_FAULT_INPUT,
               "gnuplot could not draw the figures in '%s' as %s; it must be version 5.4 or later",
               folder->path, format);
}

bool mmpde_album_draw(struct mmpde_album *album) {
    return album->count == 0 || (draw(album, "svg") &&
                                 (strcmp(album->format, "svg") == 0 || draw(album, album->format)));
}
