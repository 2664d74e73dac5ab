/* Whether a passing run did again what an earlier run failed. The runs are rows of store_repair_runs(). */
#pragma once

#include <cJSON.h>
#include <stdbool.h>

/* `step` is one of the failure's `failed_steps`. It counts as repeated only under the same profile and interface, with
 * the same settings or more searching ones. */
bool run_repeats_step(const cJSON *pass, const cJSON *failure, const cJSON *step);
