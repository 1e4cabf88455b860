/* The checkpoint goes first, being worth most where the disk is filling up, and the summary last,
 * so that a summary of a run that has ended means that its tables are whole. */
#include "output/store.h"

#include "driver/solver.h"
#include "output/checkpoint.h"
#include "output/summary.h"
#include "output/text.h"
#include "output/vtk.h"

static bool put_inputs(struct mmpde_store *store, const struct mmpde_model *model,
                       struct mmpde_bytes *content) {
    mmpde_text_put(content, model->source);
    bool ok = mmpde_folder_put(&store->folder, MMPDE_PROBLEM_FILE, content, false);
    for (int i = 0; ok && i < store->inputs->table_count; i++) {
        const struct mmpde_attachment *table = &store->inputs->tables[i];
        mmpde_bytes_put(content, table->data, table->size);
        ok = mmpde_folder_put(&store->folder, table->name, content, false);
    }
    store->holds_inputs = ok;
    return ok;
}

static bool put_sheet(const struct mmpde_folder *folder, const char *name,
                      const struct mmpde_sheet *sheet, struct mmpde_bytes *content) {
    if (!sheet->rows) {
        return true;
    }
    mmpde_text_sheet(content, sheet);
    return mmpde_folder_put(folder, name, content, false);
}

static bool put_record(const struct mmpde_folder *folder, struct mmpde_solver *solver,
                       struct mmpde_bytes *content) {
    const struct mmpde_record *record = mmpde_solver_record(solver);
    return !record || (put_sheet(folder, MMPDE_HISTORY_FILE, &record->history, content) &&
                       put_sheet(folder, MMPDE_PROFILES_FILE, &record->profiles, content) &&
                       mmpde_vtk_put_series(folder, mmpde_solver_model(solver), record, content));
}

bool mmpde_store_run(struct mmpde_store *store, struct mmpde_solver *solver, bool durable) {
    struct mmpde_bytes content = {0};
    mmpde_checkpoint_write(&content, store->inputs, solver);
    bool ok = mmpde_folder_put(&store->folder, MMPDE_CHECKPOINT_FILE, &content, durable) &&
              (store->holds_inputs || put_inputs(store, mmpde_solver_model(solver), &content)) &&
              put_record(&store->folder, solver, &content);
    if (ok) {
        mmpde_summary_write(&content, mmpde_solver_result(solver), solver);
        ok = mmpde_folder_put(&store->folder, MMPDE_SUMMARY_FILE, &content, false);
    }
    mmpde_bytes_release(&content);
    return ok;
}
