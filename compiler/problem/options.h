/* What a problem takes from outside its own text: the caller's options, and tables. */
#ifndef MMPDE_PROBLEM_OPTIONS_H
#define MMPDE_PROBLEM_OPTIONS_H

#include <stdbool.h>

/* -p name=value */
struct mmpde_override {
    const char *name;
    double value;
};

/* A zeroed structure, or NULL, gives the defaults. */
struct mmpde_compile_options {
    const struct mmpde_override *overrides; /* these become the parameters' default values */
    int override_count;
    bool fold_parameters; /* faster kernels, whose parameters cannot be changed */
    /* Where set, each table is read from this folder under its `copy_name`, not from its path. */
    const char *table_folder;
    const char *method; /* -s method=..., or NULL; it decides only what is worth a warning */
};

struct mmpde_table_file {
    const char *path;      /* as it was opened */
    const char *copy_name; /* a plain file name, distinct for each table: "table-1.csv" */
};

#endif
