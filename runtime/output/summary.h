/* A run's summary: summary.json, and what --json prints. docs/output.md lists its keys. */
#ifndef MMPDE_OUTPUT_SUMMARY_H
#define MMPDE_OUTPUT_SUMMARY_H

#include "core/bytes.h"
#include "mmpde/solver.h"

/* How the text of every summary begins. */
#define MMPDE_SUMMARY_OPENING "{\n  \"format\": 1,\n  \"status\": "

void mmpde_summary_write(struct mmpde_bytes *text, const struct mmpde_result *result,
                         const struct mmpde_solver *solver);

#endif
