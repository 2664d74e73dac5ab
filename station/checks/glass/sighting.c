/* Each further step is taken only when the one before was not enough. */
#include "station/checks/glass/sighting.h"

#include <math.h>
#include <stdlib.h>

#include "station/vision/locate/stripes.h"

#define LEAST_LONGER_NS (UINT64_C(400) * MILLISECONDS)
#define COLD_SETTLE_NS (UINT64_C(700) * MILLISECONDS)
#define LONGEST_SETTLE_NS (UINT64_C(4000) * MILLISECONDS)

enum { MOST_RETAKES = 3 };

static const double MOST_LAG = 0.27, WANTED_LAG = 0.12; /* of the way, still to go at a photograph */

void sighting_free(struct sighting *sighting)
{
    sampling_free(sighting->sampling);
    view_free(sighting->view);
    *sighting = (struct sighting){ 0 };
}

/* False when it is as long as it can be. */
static bool wait_longer(struct capture *capture, double stretch)
{
    if (capture->settle_ns >= LONGEST_SETTLE_NS)
        return false;
    capture->settle_ns = (uint64_t)fmin(fmax(stretch * (double)capture->settle_ns, LEAST_LONGER_NS), LONGEST_SETTLE_NS);
    return true;
}

static bool take_stripes(struct capture *capture, struct series *stripes, size_t most, struct error *error)
{
    struct bitmap *picture;
    while (stripes->count < most && (picture = stripes_picture(&capture->panel.geometry, stripes->count)))
        if (!capture_shot(capture, stripes, picture, error))
            return false;
    return true;
}

static bool take_overview(struct sighting *sighting, struct capture *capture, struct series *stripes,
                          struct error *error)
{
    if (!take_stripes(capture, stripes, STRIPES_SOLID_SHOTS, error))
        return false;
    sighting->overview = overview_of(&capture->panel.geometry, stripes, capture->series.unlit[0]);
    return true;
}

static bool try_code(struct sighting *sighting, struct capture *capture, struct error *error)
{
    if (!capture_series(capture, error))
        return false;
    sighting->outcome = locate_by_code(&sighting->lock, &capture->panel, &capture->series, &sighting->why);
    return true;
}

static bool is_lost(const struct sighting *sighting)
{
    return sighting->outcome != LOCATE_FOUND && sighting->outcome != LOCATE_REFUSED;
}

/* Cold crystal can hide the code altogether, so nothing is concluded before the wait has been made longer. Leaves the
 * glass empty, as a series does. */
static bool search_harder(struct sighting *sighting, struct capture *capture, struct series *stripes,
                          struct error *error)
{
    bool was_quick = capture->settle_ns < COLD_SETTLE_NS;
    capture->settle_ns = was_quick ? COLD_SETTLE_NS : capture->settle_ns;
    if (!take_overview(sighting, capture, stripes, error))
        return false;
    bool responds = stripes_may_help(stripes);
    if (was_quick && (responds || sighting->overview.contrast > OVERVIEW_NOISE) && !try_code(sighting, capture, error))
        return false;
    if (!responds || !is_lost(sighting))
        return true;
    if (!take_stripes(capture, stripes, SERIES_MAX_SHOTS, error))
        return false;
    sighting->outcome = locate_by_stripes(&sighting->lock, &capture->panel, &capture->series, stripes, &sighting->why);
    return capture_shot(capture, stripes, stripes_picture(&capture->panel.geometry, 1), error);
}

static bool find_dots(struct sighting *sighting, struct capture *capture, struct error *error)
{
    struct series stripes = { 0 };
    bool ok =
        try_code(sighting, capture, error) && (!is_lost(sighting) || search_harder(sighting, capture, &stripes, error));
    series_clear(&stripes);
    if (ok && sighting->outcome == LOCATE_REFUSED)
        *error = sighting->why;
    return ok && sighting->outcome != LOCATE_REFUSED;
}

bool sighting_take(struct sighting *sighting, struct capture *capture, struct error *error)
{
    for (int retake = 0; retake <= MOST_RETAKES; retake++) {
        sighting_free(sighting);
        if (!find_dots(sighting, capture, error))
            return false;
        if (is_lost(sighting))
            return true;
        sighting->view = view_new(&capture->panel, &sighting->lock, capture->series.shots[SHOT_ALL_OFF].photo);
        if (!(sighting->sampling = sampling_new(sighting->view, &capture->series, error)))
            return false;
        /* The picture before had not settled either, so the lag is more than it looks. */
        double lag = sighting->sampling->response.lag;
        if (lag <= MOST_LAG)
            return true;
        if (!wait_longer(capture, log(WANTED_LAG) / log(fmin(lag * (1 + lag), 1 - 2 * WANTED_LAG))))
            break;
    }
    return error_set(error, ERROR_STATION,
                     "the picture has not settled %.1f s after a change: let a cold module warm up, and check that the "
                     "camera hands over fresh pictures",
                     (double)capture->settle_ns / MILLISECONDS / 1000);
}

/* Photographs that are much noisier than the first cannot clear a mark by not showing it. */
static void keep_finer_marks(struct glass_marks *kept, struct glass_marks *first)
{
    static const double much_coarser = 2;
    if (!first->count || kept->least_area <= much_coarser * first->least_area)
        return;
    struct glass_marks coarser = *kept;
    *kept = *first;
    *first = coarser;
}

bool sighting_extend(struct sighting *sighting, struct capture *capture, int pairs, struct error *error)
{
    if (!capture_more(capture, pairs, error))
        return false;
    struct sampling *first = sighting->sampling;
    sighting->sampling = sampling_new(sighting->view, &capture->series, error);
    if (sighting->sampling)
        keep_finer_marks(&sighting->sampling->levels.marks, &first->levels.marks);
    sampling_free(first);
    return sighting->sampling != NULL;
}
