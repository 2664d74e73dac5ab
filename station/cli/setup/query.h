/* One question of `setup`: it is answered by its flag or by the user, who is asked again until the answer is taken. */
#pragma once

#include "station/cli/setup/setup.h"

struct offer {
    char value[DEVICE_TEXT_BYTES], description[3 * DEVICE_TEXT_BYTES];
};

/* Its offers are numbered, and any other text may be typed too. */
struct query {
    enum option option;
    const char *text, *usual;
    struct offer *offers;
    size_t offer_count;
    /* Puts the answer, which it may first rewrite, into the draft. */
    bool (*take)(struct setup_state *setup, char **answer, struct error *error);
};

void query_offer(struct query *query, const char *value, const char *description);
bool query_settle(struct setup_state *setup, struct query query, struct error *error); /* frees the offers */
