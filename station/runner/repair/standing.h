/* Where a repair stands, decided afresh from its rows and its unit's runs. reports/schemas/repair.schema.json describes
 * the document. */
#pragma once

#include "station/store/store.h"

enum repair_outcome {
    REPAIR_CANCELLED,
    REPAIR_NOT_REPAIRABLE,
    REPAIR_NO_FAULT_FOUND,
    REPAIR_REPLACED,
    REPAIR_REPAIRED,
    REPAIR_OUTCOMES
};

extern const char *const repair_outcome_names[REPAIR_OUTCOMES];

/* Makes a row of store_repairs() into the whole document. */
bool repair_add_standing(struct store *store, cJSON *repair, struct error *error);

/* The catalogue's key for why the document does not bear this outcome out; NULL when it does. */
const char *repair_obstacle(const cJSON *repair, enum repair_outcome outcome);
