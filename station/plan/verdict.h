/* From the steps' outcomes to the record's coverage and verdict. */
#pragma once

#include "station/plan/steps.h"

/* The record has a step for each of the plan's, as far as the run got. `partial[n]`: step n left something out. */
void verdict_cover(const struct plan *plan, const bool *partial, struct record *record);

void verdict_regrade(const struct plan *plan, struct record *record); /* by the plan's own severities */

/* For a run that reached its end. */
void verdict_decide(const struct plan *plan, struct record *record);

/* For one that `error` ended. A defect that was found counts, if `findings_stand`; otherwise there is no verdict. */
void verdict_decide_early(struct record *record, const struct error *error, bool findings_stand);

/* Takes a failure back: its findings become observations, and nothing is covered. */
void verdict_withdraw(struct record *record, enum verdict verdict, const char *reason);
