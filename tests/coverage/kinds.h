/* Every kind of simulated fault, and what a record must claim for it to be covered. */
#pragma once

#include "tests/campaign/campaign.h"

/* A fault is covered when its `area` is `checked`, and also when a step of its `check` has passed: docs/plans.md says
 * what each check proves. */
struct cover {
    enum area area; /* AREA_COUNT: none */
    const char *check;
    bool by_any_step; /* a whole chip is out of reach, so that no claim about the module can be true */
};

struct fault {
    struct truth truth;
    struct cover cover;
};

struct site {
    const struct subject *subject;
    int chip;
    struct random *random;
};

struct kind {
    const char *code;
    struct cover cover;
    int variants;     /* how many different ones the full sweep tries at each site */
    bool of_a_chip;   /* rather than of the whole module */
    const char *keys; /* a format; `draw` fills in its numbers */
    bool (*draw)(const struct kind *kind, struct site site, struct fault *fault);
};

const struct kind *kind_at(size_t index); /* NULL past the last */

/* False when this draw gave none, or one that the module cannot have. */
bool kind_draw(const struct kind *kind, struct site site, struct fault *fault);

/* Sets aside what docs/faults.md lists as beyond the bus, or moves it to the glass. */
struct fault fault_on_fixture(struct fault fault, const struct subject *subject,
                              const struct sim_backpack_config *backpack, bool no_bias);

bool record_covers(const struct record *record, const struct fault *fault);
