/* The settings of a run. A number that the user left to the method is NAN, or -1 if whole. */
#ifndef MMPDE_CORE_SETTINGS_H
#define MMPDE_CORE_SETTINGS_H

#include "core/notes.h"

enum mmpde_method_kind {
    MMPDE_METHOD_AUTO,
    MMPDE_METHOD_COLLOCATION,
    MMPDE_METHOD_DIFFERENCES,
    MMPDE_METHOD_GODUNOV,
    MMPDE_METHOD_OSHER,
    MMPDE_METHOD_LAGRANGIAN,
    MMPDE_METHOD_ELEMENTS
};

enum { MMPDE_MESH_SMOOTHED = 7, MMPDE_PATH_LENGTH = 4096, MMPDE_MOST_STEPS = 2000000000 };

struct mmpde_settings {
    double tol;
    enum mmpde_method_kind method;
    int cells;
    int points;
    int mmpde; /* 1 to 6, or MMPDE_MESH_SMOOTHED */
    double tau;
    bool tau_adaptive;
    double tau0, tau_min, tau_max;
    int smoothing;
    double gamma;
    double floor;
    bool varied_slopes; /* slopes = varied, against centred */
    double dt;
    bool recovery; /* update = recovery, against ale */
    bool estimate;
    bool trace;
    int snapshots;
    int max_steps, max_cells;
    char mesh_file[MMPDE_PATH_LENGTH]; /* mesh = "file.msh", or empty */
};

void mmpde_settings_init(struct mmpde_settings *settings);
/* Fails with a sentence that names what the setting takes, or the likely setting. */
bool mmpde_settings_assign(struct mmpde_settings *settings, const char *name, const char *value,
                           struct mmpde_notes *notes);
/* The name of the setting with that index, or NULL after the last. `value` gets the text that would
 * set it as it is, or is empty where the setting is left to the method. */
const char *mmpde_settings_show(const struct mmpde_settings *settings, int index,
                                char value[MMPDE_PATH_LENGTH]);

#endif
