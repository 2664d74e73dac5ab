/* What can be said of a module whose dots cannot be found, from the picture as a whole. */
#pragma once

#include "station/vision/panel.h"

#define OVERVIEW_NOISE 0.012 /* a contrast that a blank panel does not reach */

struct overview {
    bool window;     /* a lit panel is there */
    bool lights;     /* switching the backlight changes a panel-sized part of the picture */
    bool changes;    /* so does driving every dot */
    double contrast; /* all on against all off, within the window */
    double
        margin_step; /* with all off: how unlike the dots the bare glass around them is, as a share of the brighter */
};

/* `solids` begins all on, all off, all on, all off. `unlit` is all off with the backlight off, or NULL. */
struct overview overview_of(const struct geometry *geometry, const struct series *solids, const struct photo *unlit);
