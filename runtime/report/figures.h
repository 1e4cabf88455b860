/* The kinds of figure, and what they share. Each kind decides whether it suits the run. */
#ifndef MMPDE_REPORT_FIGURES_H
#define MMPDE_REPORT_FIGURES_H

#include "report/chart.h"

#define MMPDE_T_LABEL "{/:Italic t}"
#define MMPDE_TIME_LEFT_LABEL "{/:Italic T} − {/:Italic t}"
/* Below this rate, a logarithm is likelier than a power of T - t. */
#define MMPDE_LEAST_RATE 0.06

/* What a run's progress is plotted against: T - t where there is a T; else Sundman time where t
 * has all but stopped, as in a run that failed or was killed near a singularity; else t. */
struct mmpde_abscissa {
    enum mmpde_history_column history_column;
    enum mmpde_profile_column profile_column;
    struct mmpde_chart_axis axis;
    const char *symbol; /* enhanced text */
    bool closing;       /* it is one of the first two */
};

struct mmpde_abscissa mmpde_abscissa_of(const struct mmpde_saved_run *run);

/* The share of the run's time t that has passed by a row. */
double mmpde_time_passed(const struct mmpde_sheet *history, int row);
/* The first row of the history whose peak_width is that of the final peak. Before it, the run may
 * have been watching something else, such as the maximum of a film that will rupture. */
int mmpde_first_width(const struct mmpde_saved_run *run);

/* Adds a column of the history, less `origin`, to the current curve, against the clock. */
void mmpde_chart_history(struct mmpde_chart *chart, const struct mmpde_saved_run *run, int column,
                         double origin);
/* The largest magnitude of a field, in a row of the history. */
double mmpde_field_size(const struct mmpde_sheet *history, int row, int max_column);
/* "u" or "|psi|", as enhanced text. */
const char *mmpde_field_label(struct mmpde_album *album, const struct mmpde_saved_field *field);
/* The stem alone where the run has one field. */
const char *mmpde_field_figure(struct mmpde_album *album, const char *stem,
                               const struct mmpde_saved_field *field);
/* "2.5×10^{−7}", to that many digits. */
const char *mmpde_number_label(struct mmpde_album *album, double value, int digits);

/* shapes.c and peak.c: for each field on a line. */
void mmpde_draw_profiles(struct mmpde_album *album, const struct mmpde_saved_field *field);
void mmpde_draw_parts(struct mmpde_album *album, const struct mmpde_saved_field *field);
void mmpde_draw_computational(struct mmpde_album *album, const struct mmpde_saved_field *field);
void mmpde_draw_core(struct mmpde_album *album, const struct mmpde_saved_field *field);
void mmpde_draw_rescaled(struct mmpde_album *album, const struct mmpde_saved_field *field);
/* plane.c */
void mmpde_draw_plane(struct mmpde_album *album);
/* trajectories.c */
void mmpde_draw_mesh(struct mmpde_album *album);
void mmpde_draw_mesh_core(struct mmpde_album *album);
/* growth.c */
void mmpde_draw_growth(struct mmpde_album *album);
void mmpde_draw_rates(struct mmpde_album *album);
/* history.c */
void mmpde_draw_extremes(struct mmpde_album *album);
void mmpde_draw_numbers(struct mmpde_album *album);
void mmpde_draw_steps(struct mmpde_album *album);
void mmpde_draw_cells(struct mmpde_album *album);

#endif
