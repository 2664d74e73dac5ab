/* A text in every language, as the API gives it. */
#pragma once

#include "station/base/error.h"
#include "station/record/knowledge.h"
#include "station/record/record.h"

cJSON *phrase_question(const char *key);
cJSON *phrase_alert(const struct finding *finding);
cJSON *phrase_refusal(const struct error *error); /* why a scan started nothing */

/* Why a run has its verdict. `first` is its first finding, and may be NULL. What has no translation stays in English,
 * after a word on the verdict. */
cJSON *phrase_reason(const char *verdict, const char *english, const struct finding *headline, size_t findings);

cJSON *phrase_translations(const cJSON *result); /* record_translations() for each language but English */
cJSON *
phrase_descriptions(const cJSON *catalog); /* the same, for the descriptions of modules and plans that are known */
