/* What the program and its writers need of a solver, beyond the embedding API. All but
 * mmpde_solver_restore and mmpde_solver_adjust may be called from the callback. */
#ifndef MMPDE_DRIVER_SOLVER_H
#define MMPDE_DRIVER_SOLVER_H

#include "core/bytes.h"
#include "core/settings.h"
#include "core/trace.h"
#include "driver/record.h"
#include "mmpde/solver.h"

const struct mmpde_model *mmpde_solver_model(const struct mmpde_solver *solver);
const struct mmpde_settings *mmpde_solver_settings(const struct mmpde_solver *solver);
/* The name of the method that a run would use. */
const char *mmpde_solver_method(const struct mmpde_solver *solver);
/* Says where the lines go if `trace` is on. Call it before the run is started or restored. */
void mmpde_solver_trace_to(struct mmpde_solver *solver, struct mmpde_trace sink);
/* Checks the `set` statements, the settings and the times, and starts the method on the initial
 * data, without taking a step. On false, mmpde_solver_error says why. Solving does this anyway. */
bool mmpde_solver_start(struct mmpde_solver *solver);

/* The result so far: its status is MMPDE_STATUS_INTERRUPTED while the run is not over. */
const struct mmpde_result *mmpde_solver_result(struct mmpde_solver *solver);
/* The record so far, up to the latest step; NULL where nothing was computed. It is assembled on
 * each call, and is valid until the solver goes on. */
const struct mmpde_record *mmpde_solver_record(struct mmpde_solver *solver);

/* What the model takes for granted and the present parameters break, or NULL. */
const struct mmpde_origin *mmpde_solver_broken_premise(const struct mmpde_solver *solver);

/* Appends the parameters, the settings and the run so far. Returns false where memory ran out. */
bool mmpde_solver_save(struct mmpde_solver *solver, struct mmpde_bytes *saved);
/* Reads from the cursor what a solver of the same model saved, with no parameter folded that was
 * not folded then. Solving goes on from there. On false, mmpde_solver_error says why. */
bool mmpde_solver_restore(struct mmpde_solver *solver, struct mmpde_bytes *saved);
/* As mmpde_solver_set, but keeps the run: for max_steps, max_cells and trace. */
bool mmpde_solver_adjust(struct mmpde_solver *solver, const char *name, const char *value);

#endif
