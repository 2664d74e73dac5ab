/* Finds a module in its photographs, and refuses a view that cannot be trusted, saying what to adjust. */
#include "station/vision/locate/locate.h"

#include <math.h>

#include "station/vision/locate/stripes.h"
#include "station/vision/locate/window.h"

enum { LEAST_SIDE = 32 }; /* pixels */

static const double LEAST_PITCH = 3.25;
static const double LEAST_SHARE = 0.2;   /* of the panel, that must show the code */
static const double MOST_MISS = 0.15;    /* dots */
static const double LEAST_ACTIVE = 0.15; /* of the area of the smallest panel that could be judged */
static const double WELL_KNOWN = 0.1;    /* the share of the panel from which its far corners can be placed */

static const char CUT_OFF[] = "the display is cut off by the edge of the picture, or is smaller than its profile: move "
                              "the camera back, centre the module, and check its type";

bool locate_is_rough(const struct lock *lock)
{
    return lock->share < WELL_KNOWN;
}

bool locate_accepts_size(const struct photo *photo, const struct photo *model, struct error *error)
{
    if (model && (photo->width != model->width || photo->height != model->height))
        return error_set(error, ERROR_STATION,
                         "the camera's picture changed from %dx%d to %dx%d pixels: give it one fixed size",
                         model->width, model->height, photo->width, photo->height);
    return (photo->width >= LEAST_SIDE && photo->height >= LEAST_SIDE) ||
           error_set(error, ERROR_STATION, "the camera's picture of %dx%d pixels is too small: raise its resolution",
                     photo->width, photo->height);
}

bool locate_refuse_moved(struct error *error)
{
    return error_set(error, ERROR_STATION,
                     "the module or the camera moved between photographs, or the picture is too dark to tell: fix "
                     "both, keep hands out of the picture, and add light");
}

static enum locate_outcome give_up(enum locate_outcome outcome, const char *why, struct error *error)
{
    error_format(error, ERROR_STATION, "%s", why);
    return outcome;
}

static bool check_pitch(double pitch, struct error *error)
{
    return pitch >= LEAST_PITCH || error_set(error, ERROR_STATION,
                                             "the display is too small in the picture, at %.1f pixels a dot where 3.5 "
                                             "are needed: move the camera closer, or raise its resolution",
                                             pitch);
}

/* Why the code was not found. */
static enum locate_outcome explain(const struct panel *panel, const struct change *change, const struct lock *lock,
                                   struct error *error)
{
    double dots = panel_dots(panel);
    if (change->sure_area < LEAST_ACTIVE * dots * LEAST_PITCH * LEAST_PITCH && lock->share <= 0)
        return give_up(LOCATE_UNCHANGED,
                       "no dots can be made out: uncover the camera, point it at the module, focus it, and check that "
                       "something lights the "
                       "glass",
                       error);
    if (change->at_edge && lock->patch_pitch > 0 && lock->share > 0)
        return give_up(LOCATE_UNRECOGNISED, CUT_OFF, error);
    bool lit = change->sure_area > change->area / 2; /* else what changes is mostly noise, and says nothing of size */
    if (lit && !check_pitch(lock->patch_pitch > 0 ? lock->patch_pitch : sqrt(change->area / dots), error))
        return LOCATE_UNRECOGNISED;
    return give_up(LOCATE_UNRECOGNISED,
                   "the picture changes, but the test pattern cannot be made out in it: focus the camera, keep it and "
                   "the module still, add light, and check that it sees the whole of this module, with no mirror",
                   error);
}

static bool is_whole(const struct grid *grid, const struct photo *photo)
{
    const double inset = 0.25; /* what is sampled of the outermost dots must be there */
    for (int y = 0; y < grid->geometry.height; y++)
        for (int x = 0; x < grid->geometry.width;
             x += y == 0 || y == grid->geometry.height - 1 ? 1 : grid->geometry.width - 1) {
            struct point pixel = grid_pixel(grid, x + (x ? 1 - inset : inset), y + (y ? 1 - inset : inset));
            if (!(pixel.x >= 0 && pixel.y >= 0 && pixel.x <= photo->width && pixel.y <= photo->height))
                return false;
        }
    return true;
}

static enum locate_outcome vet(const struct lock *lock, const struct photo *photo, struct error *error)
{
    const struct geometry *geometry = &lock->grid.geometry;
    if (!check_pitch(grid_pitch(&lock->grid), error))
        return LOCATE_REFUSED;
    if (!locate_is_rough(lock) && !is_whole(&lock->grid, photo))
        return give_up(LOCATE_REFUSED, CUT_OFF, error);
    if (lock->overflows || (!locate_is_rough(lock) && window_has_more_cells(&lock->grid, photo))) {
        error_format(error, ERROR_STATION,
                     "dots change, but not as those of this %dx%d display would: check that the profile is the "
                     "module's, and that the camera sees this module, with no mirror",
                     geometry->width, geometry->height);
        return LOCATE_REFUSED;
    }
    if (lock->miss > MOST_MISS)
        return give_up(
            LOCATE_UNRECOGNISED,
            "the dots do not lie on an even grid: keep the module still, and look at it squarely, from further away",
            error);
    return LOCATE_FOUND;
}

enum locate_outcome locate_by_code(struct lock *lock, const struct panel *panel, const struct series *series,
                                   struct error *error)
{
    struct change change;
    bool still = change_measure(&change, series);
    lock_find(lock, panel, series->shots[SHOT_CODE].picture, &change, series->shots[SHOT_ALL_OFF].photo);
    enum locate_outcome outcome = lock->share < LEAST_SHARE ? explain(panel, &change, lock, error)
                                                            : vet(lock, series->shots[SHOT_ALL_OFF].photo, error);
    /* Where the code was found, the edges next to the dots will say better whether they moved. */
    if (outcome == LOCATE_UNRECOGNISED && !still)
        locate_refuse_moved(error);
    change_free(&change);
    return outcome;
}

enum locate_outcome locate_by_stripes(struct lock *lock, const struct panel *panel, const struct series *series,
                                      const struct series *stripes, struct error *error)
{
    if (!stripes_find(lock, panel, series->shots[SHOT_ALL_OFF].photo, stripes))
        return give_up(LOCATE_REFUSED, CUT_OFF, error);
    return lock->share > 0 ? vet(lock, series->shots[SHOT_ALL_OFF].photo, error) : LOCATE_UNRECOGNISED;
}
