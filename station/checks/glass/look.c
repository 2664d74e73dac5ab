/* The first photographs are judged a little too strictly. Only what that suspects costs more of them, and only all of
 * them together can fail a module. */
#include "station/checks/glass/look.h"

#include <math.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/checks/glass/chips.h"
#include "station/vision/annotate.h"
#include "station/vision/judge/whole.h"

enum { CONFIRMING_PAIRS = 2, THOROUGH_PAIRS = 4 };

static const double LAMP_ALONE = 0.45; /* with a smaller share of the light, the room's flicker could decide */

struct camera_look {
    struct capture *capture;
    const struct glass_options *options;
    struct sighting sighting;
    struct record *seen;
    enum glass_reach reach;
    struct lamp lamp;
};

size_t glass_count(const struct glass_record *glass, enum dot_state state)
{
    size_t count = 0;
    for (int dot = 0; dot < glass->width * glass->height; dot++)
        count += glass->map[dot] == state;
    return count;
}

/* Starts the look's record afresh. */
static void judge(struct camera_look *look, const struct glass_limits *limits, struct error *error)
{
    const struct capture *capture = look->capture;
    const struct sighting *sighting = &look->sighting;
    struct step *step = capture->session->step;
    record_free(look->seen);
    look->seen = record_new();
    look->seen->glass = (struct glass_record){ .width = capture->panel.geometry.width,
                                               .height = capture->panel.geometry.height,
                                               .map = alloc_zeroed((size_t)panel_dots(&capture->panel), 1) };
    step->measurement_count = 0;
    if (sighting->sampling) {
        struct glass_evidence evidence = { sighting->sampling, &capture->series, capture->bad_memory };
        look->reach = judge_whole(look->seen, step, &evidence, limits, &look->lamp, error);
    } else {
        const char *garbled_by = capture->session->controller->type->garbled_by;
        *error = sighting->why;
        if (garbled_by && sighting->outcome == LOCATE_UNRECOGNISED)
            TEXT_ADD(error->message, "; %s", garbled_by);
        bool named = judge_without_dots(look->seen, &sighting->overview, capture->series.unlit_count > 0, limits);
        look->reach = named ? REACH_PANEL : REACH_NOTHING;
    }
}

static bool sight_and_judge(struct camera_look *look, struct error *error)
{
    const struct glass_options *options = look->options;
    if (!sighting_take(&look->sighting, look->capture, error))
        return false;
    struct glass_limits stricter = limits_for_suspicion(&options->limits);
    judge(look, &stricter, error);
    bool room_matters = look->capture->series.unlit_count && look->lamp.share < LAMP_ALONE;
    bool suspect = room_matters || look->reach != REACH_DOTS || look->seen->finding_count ||
                   look->seen->observation_count || glass_count(&look->seen->glass, DOT_UNSEEN);
    if (!look->sighting.sampling || (!suspect && !options->thorough))
        return true;
    if ((room_matters && !capture_more_unlit(look->capture, error)) ||
        !sighting_extend(&look->sighting, look->capture, options->thorough ? THOROUGH_PAIRS : CONFIRMING_PAIRS, error))
        return false;
    judge(look, &options->limits, error);
    return true;
}

static bool read_font(const struct camera_look *look, struct glass_appearance *appearance, struct error *error)
{
    struct capture *capture = look->capture;
    struct photo *photo =
        capture_show(capture, capture->session->font_frame, error) ? capture_photograph(capture, error) : NULL;
    struct plane *levels = photo ? sampling_read(look->sighting.sampling, photo, error) : NULL;
    if (levels) {
        appearance->font = bitmap_new(levels->width, levels->height);
        for (int i = 0; i < levels->width * levels->height; i++)
            appearance->font->dots[i] = levels->values[i] > 0.5F;
    }
    free(levels);
    free(photo);
    return appearance->font != NULL;
}

static bool note_appearance(const struct camera_look *look, struct error *error)
{
    const struct sampling *sampling = look->sighting.sampling;
    struct session *session = look->capture->session;
    struct glass_appearance *appearance = &session->appearance;
    *appearance = (struct glass_appearance){ .seen = true,
                                             .contrast = sampling->contrast,
                                             .has_lamp = look->capture->series.unlit_count > 0,
                                             .lamp_share = look->lamp.share };
    memcpy(appearance->off_rgb, sampling->off_rgb, sizeof appearance->off_rgb);
    memcpy(appearance->on_rgb, sampling->on_rgb, sizeof appearance->on_rgb);
    memcpy(appearance->lamp_rgb, look->lamp.rgb, sizeof appearance->lamp_rgb);
    return !session->font_frame || read_font(look, appearance, error);
}

/* The dots are found at any turn, so only the fixture file can tell a picture upside down from a camera that is. */
static bool check_upright(const struct camera_look *look, struct error *error)
{
    struct session *session = look->capture->session;
    const struct camera *camera = session->rig->camera;
    const struct grid *grid = &look->sighting.view->lock.grid;
    if (!session->controller->type->turns_picture || look->seen->finding_count)
        return true;
    if (camera->top.x == 0 && camera->top.y == 0) {
        TEXT_SET(session->step->detail, "a picture that is upside down would pass: state the camera's \"top\"");
        session->partial = true;
        return true;
    }
    struct point top = grid_pixel(grid, 0, 0), bottom = grid_pixel(grid, 0, grid->geometry.height);
    return (top.x - bottom.x) * camera->top.x + (top.y - bottom.y) * camera->top.y >
               hypot(top.x - bottom.x, top.y - bottom.y) * hypot(camera->top.x, camera->top.y) / 2 ||
           error_set(error, ERROR_STATION,
                     "the picture is not upright: check that the profile has this glass's directions of rows and "
                     "columns, and check the camera's \"top\" in the fixture file");
}

/* What needs dots that can be read. */
static bool look_further(struct camera_look *look, struct error *error)
{
    struct capture *capture = look->capture;
    size_t unseen = glass_count(&look->seen->glass, DOT_UNSEEN);
    if (!chips_in_place(capture, &look->sighting.view->lock, look->seen))
        return true;
    if (unseen && !look->seen->finding_count)
        return error_set(error, ERROR_STATION,
                         "glare hides %zu dots: tilt the camera, shade the glass from the lamp, or wipe off white dust",
                         unseen);
    bool ok = check_upright(look, error) && note_appearance(look, error);
    for (int i = 0; ok && i <= look->options->thorough; i++)
        ok = chips_try_scroll(capture, look->sighting.sampling, capture->session->controller->type->scroll_amounts[i],
                              look->seen, error);
    return ok;
}

/* In the shot where the first defect is plainest. */
static void keep_photo(const struct camera_look *look)
{
    struct glass_record *glass = &look->seen->glass;
    int shot = glass_count(glass, DOT_DEAD) + glass_count(glass, DOT_DIM) > 0     ? SHOT_ALL_ON
               : glass_count(glass, DOT_STUCK) + glass_count(glass, DOT_SPOT) > 0 ? SHOT_ALL_OFF
                                                                                  : SHOT_CODE;
    annotate_photo(glass, look->sighting.view ? &look->sighting.view->lock.grid : NULL,
                   look->capture->series.shots[shot].photo);
}

bool look_at_glass(struct capture *capture, const struct glass_options *options, struct record **seen,
                   struct error *error)
{
    struct camera_look look = { capture, options };
    free(capture->session->appearance.font);
    capture->session->appearance = (struct glass_appearance){ 0 };
    bool ok = sight_and_judge(&look, error);
    if (ok && look.reach == REACH_NOTHING && look.sighting.sampling &&
        look.sighting.sampling->unsteady) /* a hand may have passed */
        ok = sight_and_judge(&look, error);
    bool judged = ok && look.reach != REACH_NOTHING;
    ok = judged && (look.reach != REACH_DOTS || look_further(&look, error));
    *seen = ok || (judged && look.seen->finding_count) ? look.seen : NULL;
    if (*seen && look.seen->finding_count + capture->session->record->finding_count > 0)
        keep_photo(&look);
    sighting_free(&look.sighting);
    if (!*seen)
        record_free(look.seen);
    return ok;
}
