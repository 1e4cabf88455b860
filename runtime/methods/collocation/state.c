/* Keeps the base, the system and the error control in step with each other. */
#include "methods/collocation/state.h"

#include "methods/collocation/system/assembly.h"

struct mmpde_system *mmpde_collocation_new_system(struct mmpde_collocation *self, int cells,
                                                  bool moving) {
    struct mmpde_system *system =
        mmpde_system_create(&self->scheme, &self->formulation, cells, moving);
    if (system) {
        system->assembly = mmpde_assembly_create(system);
    }
    if (!system || !system->assembly) {
        mmpde_system_release(system);
        mmpde_fail_memory(self->base.task->notes);
        return NULL;
    }
    return system;
}

void mmpde_collocation_adopt(struct mmpde_collocation *self, struct mmpde_system *system) {
    mmpde_system_release(self->system);
    self->system = system;
    self->base.size = system->spline.size;
    self->base.state.y = system->y;
    self->base.state.yp = system->yp;
    self->series_are_present = false;
}

void mmpde_collocation_measure(struct mmpde_collocation *self) {
    self->error = mmpde_measure_errors(&self->control, self->system, &self->base);
    self->series_are_present = false; /* the state may yet be taken back */
}

void mmpde_collocation_set_tolerances(struct mmpde_collocation *self, double sensitivity) {
    struct mmpde_discretisation *d = &self->base;
    self->control.tolerances =
        mmpde_choose_tolerances(d->task->settings.tol, sensitivity, self->scheme.terms);
    d->step_tol = d->tightest_step_tol = self->control.tolerances.step;
    d->loosest_step_tol = self->control.tolerances.loosest_step;
}

double mmpde_collocation_shares(const struct mmpde_collocation *self, double *shares) {
    return mmpde_find_shares(self->system, &self->features, isfinite(self->base.scales.time_left),
                             mmpde_held_width(self->system), shares);
}
