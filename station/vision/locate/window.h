/* The window in the frame, against the dots that were found in it. */
#pragma once

#include "station/vision/grid.h"

enum window_side { SIDE_LEFT, SIDE_TOP, SIDE_RIGHT, SIDE_BOTTOM };

/* For how many dots the glass goes on unchanged beyond the grid, within the photograph of the empty glass. */
double window_margin(const struct grid *grid, const struct photo *empty, enum window_side side);

/* Whether the bare glass goes on for another row of characters below the dots, or for more cells to their right, and
 * not on the opposite side. Makers centre the dots, so the module is then larger than the grid. */
bool window_has_more_cells(const struct grid *grid, const struct photo *empty);
