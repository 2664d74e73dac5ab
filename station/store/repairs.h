/* The rows of repair jobs. What they mean is decided in station/runner/repair/. Every result is the caller's. */
#pragma once

#include "station/store/store.h"

/* Newest first. `name` is a job's id, else a return number, else the start of an id; NULL gives every job. */
cJSON *store_repairs(struct store *store, const char *name, struct error *error);
cJSON *store_repair_steps(struct store *store, const char *id, struct error *error); /* oldest first */
bool store_repair_photo(struct store *store, const char *step_id, struct buffer *jpeg, struct error *error);

/* The job's runs of this serial, oldest first: those of its module since its first run, or since the opening.
 * After the time `closed`, unless that is NULL, only failures. */
cJSON *store_repair_runs(struct store *store, const char *id, const char *serial, const char *closed,
                         struct error *error);

/* Calls `change` in one write transaction, so that what it reads still holds when it adds a row. */
bool store_change_repairs(struct store *store, bool (*change)(struct store *, void *data, struct error *), void *data,
                          struct error *error);

/* The two that add a row date it after every run and step that it follows, even if the clock was set back. */

struct repair_opening {
    const char *return_number, *serial, *module, *customer, *complaint, *by;
    /* The job's first run. NULL: the unit's oldest failure of the last 30 days that nothing has dealt with, neither an
     * earlier job nor a pass that saw the glass. */
    const char *run_id;
};

/* Refuses a unit that has an open job. */
bool store_add_repair(struct store *store, const char *id, const struct repair_opening *opening, struct error *error);

struct repair_step {
    const char *kind, *by, *text, *replacement, *outcome, *run_id, *reading;
    struct buffer jpeg;
};

bool store_add_repair_step(struct store *store, const char *id, const struct repair_step *step, struct error *error);
