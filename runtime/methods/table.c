/* A new method needs a kind in core/settings.h and an entry here. */
#include "methods/table.h"

#include "methods/collocation/collocation.h"
#include "methods/differences/differences.h"
#include "methods/elements/elements.h"
#include "methods/lagrangian/lagrangian.h"
#include "methods/ode/ode.h"
#include "methods/volumes/volumes.h"

static const struct mmpde_method *const methods[MMPDE_METHOD_ELEMENTS + 1] = {
    [MMPDE_METHOD_COLLOCATION] = &mmpde_collocation_method,
    [MMPDE_METHOD_DIFFERENCES] = &mmpde_differences_method,
    [MMPDE_METHOD_GODUNOV] = &mmpde_godunov_method,
    [MMPDE_METHOD_OSHER] = &mmpde_osher_method,
    [MMPDE_METHOD_LAGRANGIAN] = &mmpde_lagrangian_method,
    [MMPDE_METHOD_ELEMENTS] = &mmpde_elements_method,
};

static enum mmpde_method_kind default_for(const struct mmpde_model *model) {
    if (model->geometry == MMPDE_GEOMETRY_PLANE) {
        return MMPDE_METHOD_ELEMENTS;
    }
    const bool free_end = model->ends[MMPDE_LEFT].free || model->ends[MMPDE_RIGHT].free;
    return free_end ? MMPDE_METHOD_LAGRANGIAN : MMPDE_METHOD_COLLOCATION;
}

const struct mmpde_method *mmpde_method_for(const struct mmpde_model *model,
                                            enum mmpde_method_kind kind) {
    if (model->geometry == MMPDE_GEOMETRY_NONE) {
        return &mmpde_ode_method;
    }
    return methods[kind == MMPDE_METHOD_AUTO ? default_for(model) : kind];
}
