/* Walks outwards from the dots until the colour is no longer that of the glass. */
#include "station/vision/locate/window.h"

#include <math.h>

#include "station/vision/colour.h"
#include "station/vision/solve.h"

enum { RAYS = 9, STEPS_A_DOT = 2, FURTHEST_DOTS = 24, WIDEST_GLASS_DOTS = 256 };

static const float UNLIKE = 0.35F;               /* of the glass's colour */
static const float ROW_ROOM = 7, CELL_ROOM = 11; /* dots: most of a row with its gap, and of two cells */

/* In dots, up to `furthest`. Negative where the photograph ends first. */
static float glass_beyond(const struct grid *grid, const struct photo *photo, enum window_side side, double along,
                          int furthest)
{
    float glass[3] = { 0 }, rgb[3];
    for (int step = STEPS_A_DOT; step < furthest * STEPS_A_DOT; step++) {
        double out = (double)step / STEPS_A_DOT, width = grid->geometry.width, height = grid->geometry.height;
        struct point at = side % 2 ? grid_pixel(grid, along * width, side == SIDE_TOP ? -out : height + out)
                                   : grid_pixel(grid, side == SIDE_LEFT ? -out : width + out, along * height);
        if (!(at.x >= 0 && at.y >= 0 && at.x < photo->width && at.y < photo->height))
            return (float)-out;
        square_colour(photo, at, dot_reach(grid_pitch(grid)), step == STEPS_A_DOT ? glass : rgb);
        if (step > STEPS_A_DOT && colour_distance(rgb, glass) > UNLIKE * colour_length(glass))
            return (float)out;
    }
    return (float)furthest;
}

double window_margin(const struct grid *grid, const struct photo *empty, enum window_side side)
{
    float rays[RAYS];
    for (int ray = 0; ray < RAYS; ray++)
        rays[ray] = fabsf(glass_beyond(grid, empty, side, (ray + 0.5) / RAYS, WIDEST_GLASS_DOTS));
    return quantile(rays, RAYS, 0.5);
}

bool window_has_more_cells(const struct grid *grid, const struct photo *empty)
{
    float margins[4];
    for (enum window_side side = SIDE_LEFT; side <= SIDE_BOTTOM; side++) {
        float rays[RAYS];
        for (int ray = 0; ray < RAYS; ray++) {
            rays[ray] = glass_beyond(grid, empty, side, (ray + 0.5) / RAYS, FURTHEST_DOTS);
            if (rays[ray] < 0) /* whichever claims less */
                rays[ray] = side < SIDE_RIGHT ? FURTHEST_DOTS : -rays[ray];
        }
        margins[side] = quantile(rays, RAYS, side < SIDE_RIGHT ? 0.75 : 0.25);
    }
    return grid->geometry.cell_width && (margins[SIDE_BOTTOM] - margins[SIDE_TOP] >= ROW_ROOM ||
                                         margins[SIDE_RIGHT] - margins[SIDE_LEFT] >= CELL_ROOM);
}
