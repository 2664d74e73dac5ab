/* Adds findings to the record. */
#pragma once

#include "station/base/error.h"
#include "station/record/record.h"

struct where where_chip(int chip);
void where_add_lines(struct where *where, bool rows, int first, int count); /* else columns */

/* Start from this, fill in the rest, and hand it to findings_add(). */
struct finding finding_of(enum fault_code code, struct where where, const char *evidence, ...) PRINTF_LIKE(3, 4);

/* Ignored once there are FINDING_MAX_ALTERNATIVES. Takes `where` either way. */
void finding_add_alternative(struct finding *finding, enum fault_code code, struct where where);
/* The same, but in place of the last where the list is full. */
void finding_add_likely_alternative(struct finding *finding, enum fault_code code, struct where where);

/* Explains the finding and moves it into the record, unless the same fault in the same place is there already. */
void findings_add(struct record *record, struct finding finding);

/* The same for what was seen but is within its allowance. It fails nothing. */
void observations_add(struct record *record, struct finding finding);
