/* The command line, as mmpde and every built solver share it. A host is one of those programs: it
 * lists its commands and says where its model comes from. */
#ifndef MMPDE_COMMANDS_COMMAND_H
#define MMPDE_COMMANDS_COMMAND_H

#include "core/pool.h"
#include "output/inputs.h"

enum mmpde_exit {
    MMPDE_EXIT_OK,
    MMPDE_EXIT_MISTAKE, /* in the input, or a file that cannot be read or written */
    MMPDE_EXIT_WRONG_CALL,
    MMPDE_EXIT_SOLVER,
    MMPDE_EXIT_SIGNAL = 128 /* plus its number */
};

/* Each has a row in options.c. */
enum mmpde_option {
    MMPDE_OPTION_PARAMETER,
    MMPDE_OPTION_SETTING,
    MMPDE_OPTION_OUTPUT,
    MMPDE_OPTION_JSON,
    MMPDE_OPTION_JIT,
    MMPDE_OPTION_PLOT,
    MMPDE_OPTION_FORMAT,
    MMPDE_OPTION_JOBS,
    MMPDE_OPTION_SHARD,
    MMPDE_OPTION_SLURM,
    MMPDE_OPTION_MERGE,
    MMPDE_OPTION_HELP,
    MMPDE_OPTION_VERSION,
    MMPDE_OPTION_COUNT
};
#define MMPDE_TAKES(option) (1U << MMPDE_OPTION_##option)

struct mmpde_pair {
    const char *name, *value;
};

/* One call of the program. */
struct mmpde_request {
    const struct mmpde_host *host;
    const char *program; /* as it was called */
    const struct mmpde_command *command;
    const char *operand; /* the file or folder; in a built solver, the name of its problem's file */
    const char *options[MMPDE_OPTION_COUNT]; /* the value, "" for a flag, NULL where absent */
    int parameter_count, setting_count;
    struct mmpde_pair *parameters, *settings;
    struct mmpde_pool pool; /* lasts as long as the call */
};

struct mmpde_command {
    const char *name;
    bool takes_folder; /* rather than a problem's file */
    unsigned options;  /* MMPDE_TAKES(...) | ... */
    const char *summary, *details;
    enum mmpde_exit (*perform)(struct mmpde_request *request);
};

/* A model, on its way from a host to a solver. */
struct mmpde_job {
    const char *path;
    const char *table_folder;   /* where the tables' copies are, or NULL for their own paths */
    struct mmpde_inputs inputs; /* the caller sets the given parameters and whether to fold them */
    bool quiet;                 /* the compiler's warnings are not to be printed */
    const struct mmpde_model *model;
    struct mmpde_program *program; /* these two are the host's */
    void *library;
};

struct mmpde_host {
    const struct mmpde_command *const *commands; /* up to a NULL */
    /* Sets the job's model and tables, or says what is wrong. Unloading follows either way. */
    enum mmpde_exit (*load)(struct mmpde_request *request, struct mmpde_job *job);
    void (*unload)(struct mmpde_job *job);
    /* Draws the run in a folder, for --plot; may be NULL. */
    enum mmpde_exit (*plot)(struct mmpde_request *request, const char *folder);
    /* A built solver's own problem; NULL in mmpde. */
    const struct mmpde_model *model;
    const struct mmpde_inputs *inputs;
};

extern const struct mmpde_command mmpde_run_command, mmpde_resume_command, mmpde_sweep_command,
    mmpde_bisect_command, mmpde_plot_command;

enum mmpde_exit mmpde_plot_folder(struct mmpde_request *request, const char *path);

int mmpde_main(const struct mmpde_host *host, int count, char **words);
/* The whole of a built solver. `packed` is from mmpde_inputs_put. */
int mmpde_solver_main(const struct mmpde_model *model, const unsigned char *packed, int size,
                      int count, char **words);

#endif
