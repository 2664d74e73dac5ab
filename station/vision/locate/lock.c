/* Recognises a patch of the code, at any place and turn, and keeps the placing that explains most of the panel. */
#include "station/vision/locate/lock.h"

#include <math.h>

#include "station/base/alloc.h"
#include "station/base/random.h"
#include "station/vision/locate/patch.h"

enum {
    TRIES = 36,
    MOST_PLACINGS = 6,
    MOST_GROWN = 3,
    LEAST_DOTS = 40,
    PATCH_DOTS = PATCH_MAX_LINES * PATCH_MAX_LINES,
    DRAWS = 12
};

static const double scales[] = {
    1, 1.45, 0.7, 1, 2.1, 0.45
};                                       /* dead regions and clutter mislead the guess of the pitch */
static const double WORKING_PITCH = 3.2; /* values a dot, at least, after binning */
static const double LEAST_LIKENESS = 0.55;
static const double LEAST_SIGMAS = 5.5; /* above chance */
static const double RIVAL = 0.8;        /* of the best placing's likeness */
static const double WHOLE = 0.7;        /* a share of the panel that no wrong placing reaches */
static const double OWN_PICTURE = 0.03; /* the share that a region showing its own picture is worth, to settle ties */

/* A patch's dots, numbered along the glass for one of the four turns. */
struct turned {
    int count, width, height;
    struct patch_dot {
        int x, y;
        float value; /* with mean 0, and squares that add up to 1 */
        struct point pixel;
    } dots[PATCH_DOTS];
    struct point across, down; /* pixels a dot */
};

struct placing {
    int turn, x, y;
    float likeness; /* signed */
};

struct code_search {
    struct target target;
    struct turned turns[4];
    struct placing placings[MOST_PLACINGS]; /* best first */
    struct lock *best;
};

static void read_patch(struct turned *turned, const struct patch *patch, const struct plane *seen)
{
    const struct patch_lines *a = &patch->lines[0];
    const struct patch_lines *b = &patch->lines[1];
    turned->count = a->count * b->count;
    turned->width = a->numbers[a->count - 1] + 1;
    turned->height = b->numbers[b->count - 1] + 1;
    turned->across = (struct point){ a->step.x * a->pitch, a->step.y * a->pitch };
    turned->down = (struct point){ b->step.x * b->pitch, b->step.y * b->pitch };
    float mean = 0;
    for (int i = 0; i < turned->count; i++) {
        struct point pixel = patch_pixel(patch, i % a->count, i / a->count);
        turned->dots[i] = (struct patch_dot){ a->numbers[i % a->count], b->numbers[i / a->count],
                                              plane_at(seen, pixel.x, pixel.y), pixel };
        mean += turned->dots[i].value / (float)turned->count;
    }
    float power = 1e-9F;
    for (int i = 0; i < turned->count; i++)
        power += powf(turned->dots[i].value - mean, 2);
    for (int i = 0; i < turned->count; i++)
        turned->dots[i].value = (turned->dots[i].value - mean) / sqrtf(power);
}

static void turn_patch(struct turned *next, const struct turned *last)
{
    *next = *last;
    next->width = last->height;
    next->height = last->width;
    next->across = last->down;
    next->down = (struct point){ -last->across.x, -last->across.y };
    for (int i = 0; i < last->count; i++) {
        next->dots[i].x = last->dots[i].y;
        next->dots[i].y = last->width - 1 - last->dots[i].x;
    }
}

static void keep_placing(struct code_search *search, struct placing placing)
{
    for (int i = 0; i < MOST_PLACINGS; i++)
        if (fabsf(placing.likeness) > fabsf(search->placings[i].likeness)) {
            struct placing displaced = search->placings[i];
            search->placings[i] = placing;
            placing = displaced;
        }
}

/* Tries every place. The patch may hang over the edge by a line, where noise or a shadow made one too many. */
static void slide(struct code_search *search, int turn)
{
    enum { LANES = 8 };
    const struct turned *turned = &search->turns[turn];
    const struct bitmap *code = search->target.code;
    struct plane *signs = plane_new(code->width + 2 + LANES, code->height + 2, 1);
    for (int y = 0; y < code->height; y++)
        for (int x = 0; x < code->width; x++)
            signs->values[(y + 1) * signs->width + x + 1] = bitmap_get(code, x, y) ? 1 : -1;
    int last_x = code->width + 2 - turned->width;
    for (int y = 0; y + turned->height <= signs->height; y++)
        for (int x = 0; x <= last_x; x += LANES) {
            float sums[LANES] = { 0 };
            for (const struct patch_dot *dot = turned->dots; dot < turned->dots + turned->count; dot++) {
                const float *row = &signs->values[(y + dot->y) * signs->width + x + dot->x];
                for (int lane = 0; lane < LANES; lane++)
                    sums[lane] += dot->value * row[lane];
            }
            for (int lane = 0; lane < LANES && x + lane <= last_x; lane++)
                keep_placing(search,
                             (struct placing){ turn, x + lane - 1, y - 1, sums[lane] / sqrtf((float)turned->count) });
        }
    free(signs);
}

/* A grid that is right on the patch, if its first dot is (x, y). */
static bool start_grid(struct grid *grid, const struct code_search *search, const struct turned *turned, int x, int y)
{
    const struct geometry *geometry = &search->target.panel->geometry;
    const struct patch_dot *middle = &turned->dots[turned->count / 2];
    double wider = geometry->cell_width ? 1 + 1.0 / geometry->cell_width : 1;
    double taller = geometry->cell_height ? 1 + 1.0 / geometry->cell_height : 1;
    struct point corners[4];
    for (int i = 0; i < 4; i++) {
        double across = wider * ((i == 1 || i == 2 ? geometry->width : 0) - (x + middle->x + 0.5));
        double down = taller * ((i >= 2 ? geometry->height : 0) - (y + middle->y + 0.5));
        corners[i] = (struct point){ middle->pixel.x + across * turned->across.x + down * turned->down.x,
                                     middle->pixel.y + across * turned->across.y + down * turned->down.y };
    }
    const struct plane *seen = search->target.seen;
    const struct photo size = { seen->width * seen->bin, seen->height * seen->bin };
    if (!grid_from_corners(grid, geometry, &size, corners))
        return false;
    struct grid_match matches[PATCH_DOTS];
    for (int i = 0; i < turned->count; i++) {
        const struct patch_dot *dot = &turned->dots[i];
        matches[i] = (struct grid_match){ { x + dot->x + 0.5, y + dot->y + 0.5 }, dot->pixel, 1 };
    }
    grid_fit(grid, matches, turned->count);
    return true;
}

static double worth(const struct lock *lock, const struct panel *panel)
{
    double sum = lock->share;
    for (int i = 0; i < panel->chips && lock->share > 0; i++)
        sum += lock->sources[i] == i ? OWN_PICTURE : 0;
    return sum;
}

static bool settled(const struct lock *lock)
{
    return lock->share >= WHOLE && !lock->overflows;
}

/* The patch may lie in any region that could show that part of the code; its own is tried first. */
static void follow(struct code_search *search, const struct placing *placing)
{
    const struct panel *panel = search->target.panel;
    const struct turned *turned = &search->turns[placing->turn];
    int source = panel_chip_at(panel, placing->x + turned->width / 2.0, placing->y + turned->height / 2.0);
    int regions = panel->chips ? panel->chips : 1;
    search->target.sign = placing->likeness > 0 ? 1 : -1;
    for (int i = 0; i < regions && !settled(search->best); i++) {
        int region = (source + i) % regions;
        int x = placing->x + panel->regions[region].x - panel->regions[source].x;
        int y = placing->y + panel->regions[region].y - panel->regions[source].y;
        struct lock lock = { .patch_pitch = search->best->patch_pitch };
        if (!panel_chips_alike(panel, region, source) || !start_grid(&lock.grid, search, turned, x, y))
            continue;
        lock_grow(&lock, &search->target, (struct point){ x + turned->width / 2.0, y + turned->height / 2.0 });
        if (worth(&lock, panel) > worth(search->best, panel))
            *search->best = lock;
    }
}

/* False when the patch is no part of the code. */
static bool recognise(struct code_search *search, const struct patch *patch)
{
    read_patch(&search->turns[0], patch, search->target.seen);
    const struct turned *first = &search->turns[0];
    if (first->count < LEAST_DOTS)
        return false;
    if (first->count == first->width * first->height)
        search->best->patch_pitch = fmin(hypot(first->across.x, first->across.y), hypot(first->down.x, first->down.y));
    for (int i = 0; i < MOST_PLACINGS; i++)
        search->placings[i].likeness = 0;
    for (int turn = 0; turn < 4; turn++) {
        if (turn)
            turn_patch(&search->turns[turn], &search->turns[turn - 1]);
        slide(search, turn);
    }
    double least =
        fmax(fmax(LEAST_LIKENESS, LEAST_SIGMAS / sqrt(first->count)), RIVAL * fabsf(search->placings[0].likeness));
    for (int i = 0; i < MOST_PLACINGS && fabsf(search->placings[i].likeness) >= least; i++)
        follow(search, &search->placings[i]);
    return fabsf(search->placings[0].likeness) >= least;
}

/* The most surrounded of a few active places. */
static struct point draw_place(const struct plane *active, const struct plane *depth, struct random *random)
{
    int best = -1;
    for (int drawn = 0; drawn < DRAWS;) {
        int i = random_below(random, active->width * active->height);
        if (active->values[i] > 0) {
            best = best < 0 || depth->values[i] > depth->values[best] ? i : best;
            drawn++;
        }
    }
    div_t place = div(best, active->width);
    return (struct point){ (place.rem + 0.5) * active->bin, (place.quot + 0.5) * active->bin };
}

void lock_find(struct lock *lock, const struct panel *panel, const struct bitmap *code, const struct change *change,
               const struct photo *empty)
{
    *lock = (struct lock){ 0 };
    if (change->area <= 0)
        return;
    double guess = sqrt(change->area / (code->width * code->height));
    struct plane *depth = plane_copy(change->active);
    plane_blur(depth, 1 + (int)(4 * guess / depth->bin));
    struct code_search *search = alloc_zeroed(1, sizeof *search);
    search->best = lock;
    struct random random = { 0 };
    for (int try = 0, grown = 0; try < TRIES && grown < MOST_GROWN && !settled(lock); try++) {
        double pitch = guess * scales[try % (int)COUNT_OF(scales)];
        struct plane *checkerboard =
            plane_binned(change->checkerboard, (int)fmax(1, pitch / (2 * WORKING_PITCH) + 0.5));
        struct patch patch;
        if (patch_find(&patch, checkerboard, draw_place(change->active, depth, &random), pitch)) {
            double found =
                hypot(patch.lines[0].step.x, patch.lines[0].step.y) * fmin(patch.lines[0].pitch, patch.lines[1].pitch);
            struct plane *seen = plane_binned(change->code, (int)fmax(1, found / WORKING_PITCH));
            search->target = (struct target){ panel, code, seen, empty };
            grown += recognise(search, &patch) && lock->share > WHOLE / 3;
            free(seen);
        }
        free(checkerboard);
    }
    free(search);
    free(depth);
}
