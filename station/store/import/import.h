/* Takes in what export.h wrote. */
#pragma once

#include "station/store/export.h"

struct import_line {
    enum line_type type;
    cJSON *object;
    cJSON *record;                    /* of a run */
    struct buffer photos[LOOK_COUNT]; /* of a run or a repair step that has them */
};

/* Parses and checks one line of any bytes, without a store. import_line_free() it, also after a failure. */
bool import_line_parse(struct import_line *line, const char *bytes, size_t size, struct error *error);
void import_line_free(struct import_line *line);

struct import_counts {
    struct line_counts added, known;
};

/* All of the file or none of it. An error names the file, by `name`, and the line. */
bool store_import(struct store *store, FILE *file, const char *name, struct import_counts *counts, struct error *error);
