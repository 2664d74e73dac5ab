/* Which theories account best for a probe. */
#pragma once

#include "station/diagnosis/lines/theory.h"

enum { RANKING_SIZE = 48 };

struct ranking {
    struct theory best[RANKING_SIZE]; /* of one defect each, likeliest first */
    size_t count;
    struct theory sound; /* of none */
    struct theory pair;  /* of two, where they do far better than any one; else it has no defects */
    bool proven;         /* the first is a swap, and data reads back only with its two lines crossed */
};

/* Ranks a probe that has been run, and probes further unless that is clear. */
bool ranking_inquire(struct ranking *ranking, struct probe *probe, struct session *session, struct error *error);

void ranking_insert(struct ranking *ranking,
                    struct theory theory); /* of the ways in which two lines may be shorted, the best stays */

/* Whether further probing could not change the winner. */
bool ranking_is_clear(const struct ranking *ranking);
