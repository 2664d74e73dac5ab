/* Locking a grid onto the code: one patch is recognised, and the fit grows from there over the whole panel. The outline
 * plays no part, so lines and regions that show nothing cannot shift it. */
#pragma once

#include "station/vision/locate/change.h"

struct lock {
    struct grid grid;
    int sources[PANEL_MAX_CHIPS]; /* whose picture each region shows */
    double share;                 /* of the panel that was seen to show the code; 0 when nothing was recognised */
    double miss;                  /* the median distance of what was seen from the grid, in dots */
    bool overflows;               /* dots also change outside the grid */
    double patch_pitch;           /* of any checkerboard that was seen, recognised or not; else 0 */
};

void lock_find(struct lock *lock, const struct panel *panel, const struct bitmap *code, const struct change *change,
               const struct photo *empty);

struct target {
    const struct panel *panel;
    const struct bitmap *code;
    const struct plane *seen;  /* the code less its inverse */
    const struct photo *empty; /* the glass with every dot off */
    float sign;                /* of a driven dot there */
};

/* Grows lock->grid, which is right near the place `start` of the glass, and fills in the rest of `lock`. */
void lock_grow(struct lock *lock, const struct target *target, struct point start);
