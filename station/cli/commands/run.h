/* What `run`, `reference` and `setup` share. */
#pragma once

#include "station/cli/command.h"
#include "station/record/record.h"

struct unit_run {
    bool learning;           /* given: the unit is a known good one */
    char id[RECORD_ID_SIZE]; /* these two are filled in if the run was stored */
    enum verdict verdict;
};

/* Tests the module that the arguments name, stores the record and shows it. */
enum status run_unit(const struct arguments *arguments, struct unit_run *unit, struct error *error);
