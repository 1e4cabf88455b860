/* Questions about a model that its stated facts answer directly. */
#ifndef MMPDE_CORE_STRUCTURE_H
#define MMPDE_CORE_STRUCTURE_H

#include "mmpde/model.h"

#include <stdbool.h>

/* Whether the equations, the conditions or the domain read an input of that kind. */
bool mmpde_problem_reads(const struct mmpde_model *model, enum mmpde_input_kind kind);
/* Whether a function reads a time derivative, directly or through a reduction. */
bool mmpde_depends_on_rates(const struct mmpde_model *model, const struct mmpde_function *function);
/* Whether a guard or a reduction reads a field's time derivative. */
bool mmpde_needs_field_rates(const struct mmpde_model *model);
bool mmpde_has_field_of_type(const struct mmpde_model *model, enum mmpde_field_type type);
/* Whether some field carries short waves that nothing damps. */
bool mmpde_has_undamped_waves(const struct mmpde_model *model);

#endif
