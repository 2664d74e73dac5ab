/* What a finding means, what is likely to have caused it, and what to do. */
#pragma once

#include "station/record/knowledge.h"

/* From the code, place, error rate and alternatives: the severity, and whichever of the summary, the causes and the
 * action are still empty. Where there are alternatives, the action says which probe with a meter separates them. */
void finding_explain(struct finding *finding);

/* Whether PSB is among its suspects. The action then begins with the strap that many boards have on that pin. */
bool finding_suspects_strap(const struct finding *finding);

/* Likewise for RW held low on a backpack, as some are built. */
bool finding_suspects_tied_rw(const struct finding *finding);

/* The standard wording in either language, whatever the finding's own summary and action hold. */
void finding_word_summary(const struct finding *finding, enum language language, char *out, size_t size);
void finding_word_action(const struct finding *finding, enum language language, char *out, size_t size);

enum fixture_key { FIXTURE_KEY_MAP, FIXTURE_KEY_BACKLIGHT, FIXTURE_KEYS };

/* Begins the action with the advice to check this key of the fixture file. */
void finding_suspect_key(struct finding *finding, enum fixture_key key);
