/* The methods by name, and the default for each kind of problem. */
#ifndef MMPDE_METHODS_TABLE_H
#define MMPDE_METHODS_TABLE_H

#include "methods/method.h"

/* Scalars alone have one method, whatever is asked for. */
const struct mmpde_method *mmpde_method_for(const struct mmpde_model *model,
                                            enum mmpde_method_kind kind);

#endif
