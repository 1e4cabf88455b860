/* Seeded random almost block diagonal systems of many shapes, with a known solution. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "linear/blocks.h"

struct trial {
    struct mmpde_block_shape shape;
    uint64_t seed;
    double *unknowns, *b;
    int size;
};

static double draw(struct trial *trial) {
    trial->seed = trial->seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(trial->seed >> 11) / 4503599627370496.0 - 1;
}

/* Fills rows with random entries of size `scale`, and adds their products to b. */
static void fill_rows(struct trial *trial, int cell, double *rows, int pitch, int count, double *b,
                      double scale) {
    const struct mmpde_block_shape *shape = &trial->shape;
    const int own = shape->node + shape->interior;
    const int local = own + shape->node;
    for (int r = 0; rows && r < count; r++) {
        for (int c = 0; c < local + shape->border; c++) {
            const int unknown =
                c < local ? cell * own + c : trial->size - shape->border + c - local;
            rows[r * pitch + c] = scale * draw(trial);
            b[r] += rows[r * pitch + c] * trial->unknowns[unknown];
        }
    }
}

static void fill(void *context, int cell, const struct mmpde_block_rows *rows) {
    struct trial *trial = context;
    const struct mmpde_block_shape *shape = &trial->shape;
    const int own = shape->node + shape->interior;
    double *right = trial->b + shape->left_rows + shape->cells * own;
    fill_rows(trial, cell, rows->left, rows->pitch, shape->left_rows, trial->b, 1e-40);
    fill_rows(trial, cell, rows->cell, rows->pitch, own, trial->b + shape->left_rows + cell * own,
              pow(10, 100 * draw(trial)));
    fill_rows(trial, cell, rows->right, rows->pitch, shape->right_rows, right, 1e40);
    fill_rows(trial, cell, rows->border, rows->pitch, shape->border_rows, right + shape->right_rows,
              3);
}

static void solves_every_shape(void **state) {
    (void)state;
    const struct mmpde_block_shape shapes[] = {{1, 0, 3, 0, 0, 0, 0},  {9, 2, 0, 0, 1, 1, 0},
                                               {20, 6, 3, 0, 3, 3, 0}, {20, 6, 5, 0, 3, 3, 0},
                                               {12, 6, 5, 2, 3, 3, 2}, {8, 6, 4, 4, 5, 5, 0},
                                               {1, 4, 2, 1, 2, 2, 1},  {6, 24, 41, 3, 12, 12, 3}};
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        struct mmpde_pool pool = {0};
        struct trial trial = {.shape = shapes[i], .seed = i + 1};
        trial.size = shapes[i].cells * (shapes[i].node + shapes[i].interior) + shapes[i].node +
                     shapes[i].border;
        trial.unknowns = mmpde_pool_doubles(&pool, trial.size);
        trial.b = mmpde_pool_doubles(&pool, trial.size);
        for (int k = 0; k < trial.size; k++) {
            trial.unknowns[k] = draw(&trial);
        }
        struct mmpde_blocks *blocks = mmpde_blocks_create(&shapes[i], &pool);
        assert_true(mmpde_blocks_factor(blocks, fill, &trial));
        mmpde_blocks_solve(blocks, trial.b);
        for (int k = 0; k < trial.size; k++) {
            assert_true(fabs(trial.b[k] - trial.unknowns[k]) < 1e-8);
        }
        mmpde_pool_release(&pool);
    }
}

static void leave_zero(void *context, int cell, const struct mmpde_block_rows *rows) {
    (void)context;
    (void)cell;
    (void)rows;
}

static void reports_a_singular_system(void **state) {
    (void)state;
    struct mmpde_pool pool = {0};
    const struct mmpde_block_shape shape = {3, 2, 1, 0, 1, 1, 0};
    assert_false(mmpde_blocks_factor(mmpde_blocks_create(&shape, &pool), leave_zero, NULL));
    mmpde_pool_release(&pool);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(solves_every_shape),
                                       cmocka_unit_test(reports_a_singular_system)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
