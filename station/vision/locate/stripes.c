/* The stripes are Gray codes: of the cell and of the place in it, along each axis. They need one glyph at a time. */
#include "station/vision/locate/stripes.h"

#include <math.h>

#include "station/base/alloc.h"
#include "station/base/random.h"
#include "station/vision/locate/align.h"
#include "station/vision/solve.h"

enum { FIELDS = 4, LEAST_PIXELS = 2, LEAST_DOTS = 5, DRAWS = 200, MOST_MATCHES = 600, EDGE_PIXELS = 3 };
enum { BORDER_DOTS = 3 };

static const float LEAST_SWING = 10;  /* grey levels */
static const float OF_STRONG = 0.3F;  /* of the strongest swing */
static const float UNSURE = 0.12F;    /* of the swing, about half way */
static const float BEYOND = 0.9F;     /* likewise: no dot is so far from half way */
static const double NEAR_DOTS = 1.2;  /* from the first guess */
static const double FIRST_REACH = 12; /* dots */
static const double SQUARE_PULL = 2;  /* in dots' worth of evidence that rows and columns cross squarely */

/* The numbers that give a dot's place: the cell and the place in it, across and then down. */
static void field_sizes(const struct geometry *geometry, int sizes[FIELDS])
{
    sizes[1] = geometry->cell_width ? geometry->cell_width : geometry->width;
    sizes[3] = geometry->cell_height ? geometry->cell_height : geometry->height;
    sizes[0] = geometry->width / sizes[1];
    sizes[2] = geometry->height / sizes[3];
}

static int bits_for(int size)
{
    int bits = 0;
    while (1 << bits < size)
        bits++;
    return bits;
}

struct bitmap *stripes_picture(const struct geometry *geometry, size_t index)
{
    int sizes[FIELDS], field = 0, bit = (int)index - STRIPES_SOLID_SHOTS;
    field_sizes(geometry, sizes);
    for (; bit >= 0 && field < FIELDS && bit >= bits_for(sizes[field]); field++)
        bit -= bits_for(sizes[field]);
    if (field == FIELDS)
        return NULL;
    struct bitmap *picture = bitmap_new(geometry->width, geometry->height);
    for (int y = 0; y < geometry->height; y++)
        for (int x = 0; x < geometry->width; x++) {
            const int numbers[FIELDS] = { x / sizes[1], x % sizes[1], y / sizes[3], y % sizes[3] };
            bitmap_set(picture, x, y, bit < 0 ? index % 2 == 0 : (numbers[field] ^ numbers[field] >> 1) >> bit & 1);
        }
    return picture;
}

struct stripe_planes {
    struct plane *planes[SERIES_MAX_SHOTS];
    size_t count;
};

/* False when the camera moved, or there is nothing to compare. */
static bool take_planes(struct stripe_planes *seen, const struct photo *model, const struct series *stripes)
{
    struct landmarks *landmarks = landmarks_new(model, NULL);
    struct aligned aligned[SERIES_MAX_SHOTS];
    bool still = true;
    for (size_t i = 0; i < stripes->count; i++)
        still &= aligned_open(&aligned[i], landmarks, stripes->shots[i].photo);
    for (size_t i = 0; i < stripes->count; i++)
        aligned_match(&aligned[i], &aligned[1], NULL);
    float weights[3];
    aligned_changing_colour(&aligned[0], &aligned[1], weights);
    for (seen->count = 0; seen->count < stripes->count; seen->count++) {
        seen->planes[seen->count] = aligned_plane(&aligned[seen->count], weights);
        plane_blur(seen->planes[seen->count], 1);
        aligned_close(&aligned[seen->count]);
    }
    free(landmarks);
    return still && seen->count >= STRIPES_SOLID_SHOTS;
}

/* All on less all off, if both looks agree; else 0. */
static float swing_at(const struct stripe_planes *seen, int pixel)
{
    float first = seen->planes[0]->values[pixel] - seen->planes[1]->values[pixel];
    float second = seen->planes[2]->values[pixel] - seen->planes[3]->values[pixel];
    return fabsf(first - second) < fabsf(first + second) / 4 ? (first + second) / 2 : 0;
}

/* The swing of the few pixels that change most. */
static float strong_swing(const struct stripe_planes *seen)
{
    int pixels = seen->planes[0]->width * seen->planes[0]->height;
    float *swings = alloc_zeroed((size_t)pixels, sizeof *swings);
    for (int i = 0; i < pixels; i++)
        swings[i] = fabsf(swing_at(seen, i));
    float strong = nth_smallest(swings, pixels, pixels - LEAST_DOTS * LEAST_DOTS);
    free(swings);
    return strong;
}

static void free_planes(struct stripe_planes *seen)
{
    for (size_t i = 0; i < seen->count; i++)
        free(seen->planes[i]);
}

bool stripes_may_help(const struct series *solids)
{
    struct stripe_planes seen = { 0 };
    bool changes = take_planes(&seen, solids->shots[1].photo, solids) && strong_swing(&seen) > LEAST_SWING;
    free_planes(&seen);
    return changes;
}

/* The dot that a pixel spells, or -1. */
static int decode(const struct stripe_planes *seen, int pixel, const int sizes[FIELDS])
{
    float swing = swing_at(seen, pixel), middle = 0;
    int numbers[FIELDS] = { 0 }, shot = STRIPES_SOLID_SHOTS;
    for (int i = 0; i < STRIPES_SOLID_SHOTS; i++)
        middle += seen->planes[i]->values[pixel] / STRIPES_SOLID_SHOTS;
    for (int field = 0; field < FIELDS; field++) {
        for (int bit = 0; bit < bits_for(sizes[field]); bit++) {
            float level = (seen->planes[shot++]->values[pixel] - middle) / swing;
            if (!(fabsf(level) > UNSURE && fabsf(level) < BEYOND))
                return -1;
            numbers[field] ^= level > 0 ? (2 << bit) - 1 : 0;
        }
        if (numbers[field] >= sizes[field])
            return -1;
    }
    return (numbers[2] * sizes[3] + numbers[3]) * sizes[0] * sizes[1] + numbers[0] * sizes[1] + numbers[1];
}

/* A match for each dot that some pixels spell; its weight is their number. */
static int gather(const struct stripe_planes *seen, const struct geometry *geometry, struct grid_match *matches)
{
    int sizes[FIELDS], width = seen->planes[0]->width, pixels = width * seen->planes[0]->height, count = 0;
    field_sizes(geometry, sizes);
    float least = fmaxf(LEAST_SWING, OF_STRONG * strong_swing(seen));
    for (int i = 0; i < pixels; i++) {
        int dot = fabsf(swing_at(seen, i)) > least ? decode(seen, i, sizes) : -1, x = i % width, y = i / width;
        if (dot >= 0)
            matches[dot] =
                (struct grid_match){ .pixel = { matches[dot].pixel.x + x + 0.5, matches[dot].pixel.y + y + 0.5 },
                                     .weight = matches[dot].weight + 1 };
    }
    for (int dot = 0; dot < geometry->width * geometry->height; dot++) {
        struct grid_match sum = matches[dot];
        div_t place = div(dot, geometry->width);
        if (sum.weight >= LEAST_PIXELS)
            matches[count++] = (struct grid_match){ { place.rem + 0.5, place.quot + 0.5 },
                                                    { sum.pixel.x / sum.weight, sum.pixel.y / sum.weight },
                                                    1 };
    }
    return count;
}

/* In dot pitches across, with the usual gaps between cells. */
static struct point flat_place(const struct panel *panel, struct point glass)
{
    const struct geometry *geometry = &panel->geometry;
    double aspect = panel->dot_pitch_mm[1] / panel->dot_pitch_mm[0];
    if (geometry->cell_width)
        glass = (struct point){ glass.x + floor(fmin(glass.x, geometry->width - 1) / geometry->cell_width),
                                glass.y + floor(fmin(glass.y, geometry->height - 1) / geometry->cell_height) };
    return (struct point){ glass.x, glass.y * (aspect > 0 ? aspect : 1) };
}

/* Weighs 1 the matches that lie where a flat, square panel through two of them would put them. Returns how many. */
static int agree_with(const struct panel *panel, struct grid_match *matches, int count, int one, int other)
{
    struct point from = flat_place(panel, matches[one].glass), to = flat_place(panel, matches[other].glass);
    struct point step = { to.x - from.x, to.y - from.y }, origin = matches[one].pixel;
    struct point seen = { matches[other].pixel.x - origin.x, matches[other].pixel.y - origin.y };
    double length = step.x * step.x + step.y * step.y + 1e-9;
    struct point unit = { (seen.x * step.x + seen.y * step.y) / length, (seen.y * step.x - seen.x * step.y) / length };
    int agreeing = 0;
    for (int i = 0; i < count; i++) {
        struct point at = flat_place(panel, matches[i].glass);
        at = (struct point){ at.x - from.x, at.y - from.y };
        double miss = hypot(origin.x + at.x * unit.x - at.y * unit.y - matches[i].pixel.x,
                            origin.y + at.x * unit.y + at.y * unit.x - matches[i].pixel.y);
        matches[i].weight = miss < NEAR_DOTS * hypot(unit.x, unit.y) * (1 + hypot(at.x, at.y) / FIRST_REACH);
        agreeing += matches[i].weight > 0;
    }
    return agreeing;
}

static int drop_strays(const struct panel *panel, struct grid_match *matches, int count)
{
    struct random random = { 0 };
    int best[2] = { 0 }, most = 0;
    for (int draw = 0; draw < DRAWS; draw++) {
        int one = random_below(&random, count), other = random_below(&random, count);
        int agreeing = agree_with(panel, matches, count, one, other);
        if (agreeing > most) {
            most = agreeing;
            best[0] = one;
            best[1] = other;
        }
    }
    return agree_with(panel, matches, count, best[0], best[1]);
}

/* With one line alone, only the dots' usual shape says where the others lie. */
static bool first_grid(struct grid *grid, const struct panel *panel, const struct photo *photo,
                       const struct grid_match *matches, int count)
{
    struct equations equations = { .count = 6 };
    for (const struct grid_match *match = matches; match < matches + count; match++) {
        struct point at = flat_place(panel, match->glass);
        equations_add(&equations, (double[]){ at.x, at.y, 1, 0, 0, 0 }, match->pixel.x, match->weight);
        equations_add(&equations, (double[]){ 0, 0, 0, at.x, at.y, 1 }, match->pixel.y, match->weight);
    }
    equations_add(&equations, (double[]){ 1, 0, 0, 0, -1, 0 }, 0, SQUARE_PULL);
    equations_add(&equations, (double[]){ 0, 1, 0, 1, 0, 0 }, 0, SQUARE_PULL);
    double t[SOLVE_MAX];
    if (!equations_solve(&equations, t) || t[0] * t[4] <= t[1] * t[3]) /* that is a mirror */
        return false;
    struct point corners[4];
    for (int i = 0; i < 4; i++) {
        struct point at = flat_place(
            panel, (struct point){ i == 1 || i == 2 ? panel->geometry.width : 0, i >= 2 ? panel->geometry.height : 0 });
        corners[i] = (struct point){ t[0] * at.x + t[1] * at.y + t[2], t[3] * at.x + t[4] * at.y + t[5] };
    }
    return grid_from_corners(grid, &panel->geometry, photo, corners);
}

static bool reaches_edge(const struct grid *grid, const struct photo *photo, const struct grid_match *matches,
                         int count)
{
    double near = grid_pitch(grid) + EDGE_PIXELS;
    for (const struct grid_match *match = matches; match < matches + count; match++)
        if (match->weight > 0 && (fmin(match->pixel.x, match->pixel.y) < near ||
                                  fmin(photo->width - match->pixel.x, photo->height - match->pixel.y) < near))
            return true;
    return false;
}

/* One line of dots fits as well in a mirror; more lines fit better only if the picture is mirrored. */
static int agreeing_in_mirror(const struct panel *panel, struct grid_match *matches, int count)
{
    for (int i = 0; i < count; i++)
        matches[i].pixel.x *= -1;
    int agreeing = drop_strays(panel, matches, count);
    for (int i = 0; i < count; i++)
        matches[i].pixel.x *= -1;
    return agreeing;
}

/* Whether most of what changes lies on the grid. A mirrored picture of which one line was read lies beside it. */
static bool covers_change(const struct grid *grid, const struct stripe_planes *seen)
{
    struct point corners[4];
    for (int i = 0; i < 4; i++)
        corners[i] = grid_pixel(grid, i == 1 || i == 2 ? grid->geometry.width + BORDER_DOTS : -BORDER_DOTS,
                                i >= 2 ? grid->geometry.height + BORDER_DOTS : -BORDER_DOTS);
    float least = fmaxf(LEAST_SWING, OF_STRONG * strong_swing(seen));
    int width = seen->planes[0]->width, lead = 0;
    for (int pixel = 0; pixel < width * seen->planes[0]->height; pixel++) {
        if (fabsf(swing_at(seen, pixel)) <= least)
            continue;
        div_t place = div(pixel, width);
        bool inside = true;
        for (int i = 0; i < 4; i++) {
            struct point from = corners[i], to = corners[(i + 1) % 4];
            inside &= (to.x - from.x) * (place.quot - from.y) >= (to.y - from.y) * (place.rem - from.x);
        }
        lead += inside ? 1 : -1;
    }
    return lead > 0;
}

bool stripes_find(struct lock *lock, const struct panel *panel, const struct photo *photo, const struct series *stripes)
{
    struct stripe_planes seen = { 0 };
    struct grid_match *matches = alloc_zeroed((size_t)panel_dots(panel), sizeof *matches);
    int found = take_planes(&seen, photo, stripes) ? gather(&seen, &panel->geometry, matches) : 0;
    int count = found < MOST_MATCHES ? found : MOST_MATCHES;
    for (int i = 0; i < count; i++)
        matches[i] = matches[i * found / count];
    int mirrored = count >= LEAST_DOTS ? agreeing_in_mirror(panel, matches, count) : 0;
    int agreeing = count >= LEAST_DOTS ? drop_strays(panel, matches, count) : 0;
    bool within = true;
    *lock = (struct lock){ .sources = { 0, 1, 2 } };
    if (agreeing >= LEAST_DOTS && 2 * agreeing > count && 2 * (mirrored - agreeing) <= count - agreeing + LEAST_DOTS &&
        first_grid(&lock->grid, panel, photo, matches, count)) {
        lock->miss = grid_fit(&lock->grid, matches, count);
        lock->share = covers_change(&lock->grid, &seen) ? (double)found / panel_dots(panel) * agreeing / count : 0;
        within = !reaches_edge(&lock->grid, photo, matches, count);
    }
    free_planes(&seen);
    free(matches);
    return within;
}
