/* A store's contents as JSON Lines; reports/schemas/export.schema.json describes a line. */
#pragma once

#include <stdio.h>

#include "station/store/store.h"

enum { EXPORT_SCHEMA = 1 };

/* In the order of the file, in which nothing refers to what comes later. */
enum line_type {
    LINE_LOT,
    LINE_RUN,
    LINE_VOID,
    LINE_DISPOSITION,
    LINE_NOTE,
    LINE_SELFTEST,
    LINE_CLOSING,
    LINE_REPAIR,
    LINE_REPAIR_STEP,
    LINE_HEADER,
    LINE_TRAILER
};
enum { LINE_DATA_TYPES = LINE_HEADER, LINE_TYPES = LINE_TRAILER + 1 };

extern const char *const line_photo_keys[LOOK_COUNT]; /* of a run's line */
extern const char *const line_type_names[LINE_TYPES];

struct line_counts {
    size_t of[LINE_DATA_TYPES];
};

/* {"lot": 1, "run": 20, ...}, with the types after "note" only where there are any. The caller's. */
cJSON *line_counts_json(const struct line_counts *counts);

/* Writes one snapshot: of a lot, or with NULL of everything. `name` is the file's, for errors. */
bool store_export(struct store *store, const char *lot, FILE *file, const char *name, struct line_counts *counts,
                  struct error *error);

/* The line of one row, without a photograph. `key` is as the journal has it. The caller's. */
cJSON *export_line(struct store *store, const char *type, const char *key, struct error *error);
