/* A unit with several faults is headlined by the one that its owner would notice first, and the rest are counted. The
 * findings themselves stay in their order, most certain first. */
#pragma once

#include "station/record/record.h"
#include "station/words/words.h"

enum { HEADLINE_SIZE = 1280 };

/* How much of a fault shows in use. */
enum prominence { PROMINENCE_HIDDEN, PROMINENCE_SMALL, PROMINENCE_PLAIN, PROMINENCE_UNUSABLE };

struct symptom {
    const char *name; /* the catalogue's "symptom." text says it in the owner's words */
    enum prominence prominence;
};

const struct symptom *symptom_of(const char *code); /* also of a code that this version does not know */

const struct finding *headline_finding(const struct record *record); /* NULL without findings */
const cJSON *headline_stored_finding(const cJSON *findings);         /* the same, among a stored record's */

void headline_add_count(char *out, size_t size, size_t findings, enum language language); /* " (and 2 more faults)" */
void headline_set_reason(struct record *record);                                          /* it must have a finding */

/* Of a stored record; empty without findings. `translations` are the record's, or NULL. */
void headline_word(const cJSON *record, const cJSON *translations, enum language language, char *out, size_t size);
