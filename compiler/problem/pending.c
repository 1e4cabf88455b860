#include "problem/scope.h"
void mmpde_verify_data(struct mmpde_problem *problem) {
    (void)problem;
}
void mmpde_find_scaling(struct mmpde_problem *problem) {
    (void)problem;
}
mmpde_expr mmpde_lower_table(struct mmpde_scope *scope, const struct mmpde_tree *tree) {
    mmpde_error(scope->report, tree->span, "tables are not supported yet");
    return NULL;
}
