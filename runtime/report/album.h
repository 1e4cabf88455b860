/* The figures of one run. Each is a script NAME.gp and its numbers NAME.dat in the run's folder,
 * which gnuplot turns into NAME.svg. A failure is kept in the folder's notes. */
#ifndef MMPDE_REPORT_ALBUM_H
#define MMPDE_REPORT_ALBUM_H

#include "report/saved.h"

struct mmpde_figure {
    const char *name;    /* of its files; letters, digits, - and _ */
    const char *caption; /* plain text */
    struct mmpde_figure *next;
};

struct mmpde_album {
    const struct mmpde_saved_run *run;
    const char *format; /* "svg", "png" or "pdf" */
    struct mmpde_figure *figures;
    int count;
    struct mmpde_pool pool;
};

/* Text that lasts as long as the album. */
const char *mmpde_album_text(struct mmpde_album *album, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* A user's name as gnuplot's enhanced text, safe between single quotes. Nothing that a user wrote
 * may reach a script in any other way. */
const char *mmpde_album_symbol(struct mmpde_album *album, const char *name);
/* "profiles-v" for the files of a figure about v, or "profiles-2" where its name is not plain. */
const char *mmpde_album_name(struct mmpde_album *album, const char *stem, const char *name,
                             int index);

/* Writes a figure's files, and releases both texts. `commands` follow the common opening, which
 * has chosen the terminal and named the file of numbers `data`. */
void mmpde_album_add(struct mmpde_album *album, const char *name, const char *caption,
                     struct mmpde_bytes *commands, struct mmpde_bytes *data);

/* Adds the figures that suit the run (figures.c). */
void mmpde_album_fill(struct mmpde_album *album);
/* Runs gnuplot on each script: for SVG, which the report holds, and for the album's format. */
bool mmpde_album_draw(struct mmpde_album *album);
/* Writes report.html, with the figures where they have been drawn. */
bool mmpde_album_write_page(struct mmpde_album *album, bool drawn);

#define MMPDE_PAGE_FILE "report.html"

#endif
