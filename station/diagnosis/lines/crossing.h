/* The direct test for two swapped lines: the host crosses them too, and sees whether data then reads back. */
#pragma once

#include "station/diagnosis/lines/theory.h"

enum { MOST_CROSSINGS = 16 };

struct crossings {
    struct theory working[MOST_CROSSINGS]; /* the swaps under which it did, each with its fit to that trial */
    size_t count;
    bool needed; /* with nothing crossed, it did not */
};

/* Tries each swap that the probe has left open, and notes in the probe those that failed. Only those that worked are
 * added to the recording, with a longer trial: all of them would make it many times as long. */
bool crossing_search(struct crossings *crossings, struct probe *probe, struct session *session, struct error *error);
