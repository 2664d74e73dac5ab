/* Compares photographs cell by cell, which averages out noise and needs no focus. The two ends of each row of the lit
 * window are bare glass, so they tell that row's flicker. */
#include "station/vision/locate/overview.h"

#include <glib.h>
#include <math.h>

#include "station/base/alloc.h"
#include "station/vision/colour.h"
#include "station/vision/locate/align.h"
#include "station/vision/locate/lit.h"
#include "station/vision/solve.h"

enum { SOLIDS = 4, MAP_SIDE = 240, LEAST_CELL = 3, RIM = 2, DARK = 8, SMOOTHING = 2, MARGIN_RINGS = 5 };

static const float LIT_SHARE = 0.3F;     /* of a cell's brightness that goes out with the backlight */
static const float CHANGED = 0.2F;       /* of a cell's colour: more than any flicker */
static const double PANEL_SHARE = 0.015; /* of the picture */
static const double DOTS_QUANTILE = 0.8; /* a thin panel's window is mostly margin */

static float cell_colour(const struct aligned *photo, const struct plane *map, int cell, float rgb[3])
{
    div_t place = div(cell, map->width);
    aligned_colour(photo, (struct point){ (place.rem + 0.5) * map->bin, (place.quot + 0.5) * map->bin }, map->bin / 2.0,
                   rgb);
    return colour_length(rgb);
}

static bool is_panel_sized(struct plane *map)
{
    double count = 0;
    plane_median(map, 1);
    for (int i = 0; i < map->width * map->height; i++)
        count += map->values[i] = floorf(map->values[i]);
    return count > PANEL_SHARE * map->width * map->height;
}

/* A camera that cannot be locked brightens the unlit picture, as its edges show. */
static void find_lit(struct plane *map, const struct aligned *lit, const struct aligned *unlit)
{
    int cells = map->width * map->height, count = 0;
    float *edge = alloc_zeroed((size_t)cells, sizeof *edge), rgb[3];
    for (int i = 0; i < cells; i++) {
        map->values[i] = cell_colour(unlit, map, i, rgb) / fmaxf(DARK, cell_colour(lit, map, i, rgb));
        if (i < map->width || i >= cells - map->width || (i + 1) % map->width < 2)
            edge[count++] = map->values[i];
    }
    float gain = fmaxf(1, quantile(edge, count, 0.5));
    for (int i = 0; i < cells; i++)
        map->values[i] = (float)(map->values[i] < (1 - LIT_SHARE) * gain && cell_colour(lit, map, i, rgb) > 4 * DARK);
    free(edge);
}

/* What driving adds to a cell in one pair of shots, as a share of the brighter colour. */
static float cell_change(const struct aligned *pair, const struct plane *map, int cell, float gain, float change[3])
{
    float on[3], off[3];
    float brighter = fmaxf(fmaxf(cell_colour(pair, map, cell, on) / gain, cell_colour(pair + 1, map, cell, off)), DARK);
    for (int c = 0; c < 3; c++)
        change[c] = (on[c] / gain - off[c]) / brighter;
    return colour_length(change);
}

static void find_changed(struct plane *map, const struct aligned *solids)
{
    float change[3];
    for (int i = 0; i < map->width * map->height; i++)
        map->values[i] = (float)(cell_change(solids, map, i, 1, change) > CHANGED &&
                                 cell_change(solids + 2, map, i, 1, change) > CHANGED);
}

static float rim_gain(const struct aligned *pair, const struct plane *window, int row)
{
    float sums[2] = { 1, 1 }, rgb[3];
    for (int end = 0; end < 2; end++)
        for (int i = 0, taken = 0; i < window->width && taken < RIM; i++) {
            int cell = row * window->width + (end ? window->width - 1 - i : i);
            for (int shot = 0; shot < 2 && window->values[cell] > 0; shot++)
                sums[shot] += cell_colour(pair + shot, window, cell, rgb);
            taken += window->values[cell] > 0;
        }
    return sums[0] / sums[1];
}

static double window_contrast(const struct aligned *solids, const struct plane *window)
{
    int cells = window->width * window->height, count = 0;
    struct plane *changes[3];
    for (int c = 0; c < 3; c++)
        changes[c] = plane_new(window->width, window->height, 1);
    for (const struct aligned *pair = solids; pair < solids + SOLIDS; pair += 2)
        for (int row = 0; row < window->height; row++) {
            float gain = rim_gain(pair, window, row), change[3];
            for (int i = row * window->width; i < (row + 1) * window->width; i++) {
                cell_change(pair, window, i, gain, change);
                for (int c = 0; c < 3; c++)
                    changes[c]->values[i] += window->values[i] * change[c] / 2;
            }
        }
    for (int c = 0; c < 3; c++)
        plane_blur(changes[c], SMOOTHING);
    for (int i = 0; i < cells; i++)
        if (window->values[i] > 0)
            changes[0]->values[count++] =
                colour_length((float[]){ changes[0]->values[i], changes[1]->values[i], changes[2]->values[i] });
    double contrast = quantile(changes[0]->values, count, DOTS_QUANTILE);
    for (int c = 0; c < 3; c++)
        free(changes[c]);
    return contrast;
}

/* Lowers each cell of one row or column to its distance from the window's nearer end: below 0 outside the window. Dark
 * dots may have left a hole in it, which counts as inside. */
static void limit_depths(int *depths, const float *window, ptrdiff_t step, int count)
{
    int first = 0, last = count - 1;
    while (first < count && window[first * step] <= 0)
        first++;
    while (last >= 0 && window[last * step] <= 0)
        last--;
    for (int i = 0; i < count; i++)
        depths[i * step] = MIN(depths[i * step], MIN(i - first, last - i));
}

/* The median colour of the cells at one depth. False when there are none. */
static bool ring_colour(const struct aligned *photo, const struct plane *window, const int *depths, int depth,
                        float rgb[3])
{
    size_t cells = (size_t)window->width * (size_t)window->height;
    float *channels = alloc_zeroed(3 * cells, sizeof *channels);
    int count = 0;
    for (size_t i = 0; i < cells; i++) {
        if (depths[i] != depth)
            continue;
        cell_colour(photo, window, (int)i, rgb);
        for (size_t c = 0; c < 3; c++)
            channels[c * cells + (size_t)count] = rgb[c];
        count++;
    }
    for (size_t c = 0; c < 3 && count; c++)
        rgb[c] = quantile(channels + c * cells, count, 0.5);
    free(channels);
    return count > 0;
}

/* The frame darkens the outermost cells, so a ring that is only a darker shade of the middle does not count. */
static double margin_step(const struct aligned *all_off, const struct plane *window)
{
    int cells = window->width * window->height;
    int *depths = alloc_zeroed((size_t)cells, sizeof *depths);
    for (int i = 0; i < cells; i++)
        depths[i] = MARGIN_RINGS;
    for (int first = 0; first < cells; first += window->width)
        limit_depths(depths + first, window->values + first, 1, window->width);
    for (int x = 0; x < window->width; x++)
        limit_depths(depths + x, window->values + x, window->width, window->height);
    float middle[3], ring[3];
    double step = 0;
    bool has_middle = ring_colour(all_off, window, depths, MARGIN_RINGS, middle);
    for (int depth = 1; has_middle && depth < MARGIN_RINGS && ring_colour(all_off, window, depths, depth, ring);
         depth++) {
        float length = fmaxf(DARK, colour_length(middle));
        float shade = fminf(1, (ring[0] * middle[0] + ring[1] * middle[1] + ring[2] * middle[2]) / (length * length));
        const float nearest[3] = { shade * middle[0], shade * middle[1], shade * middle[2] };
        step = fmax(step, colour_distance(ring, nearest) / fmaxf(length, colour_length(ring)));
    }
    free(depths);
    return step;
}

struct overview overview_of(const struct geometry *geometry, const struct series *solids, const struct photo *unlit)
{
    const struct photo *model = solids->shots[1].photo;
    struct landmarks *landmarks = landmarks_new(model, NULL);
    struct aligned shots[SOLIDS + 1];
    for (int i = 0; i < SOLIDS + (unlit != NULL); i++)
        aligned_open(&shots[i], landmarks, i < SOLIDS ? solids->shots[i].photo : unlit);
    int side = (int)fmax(LEAST_CELL, fmax(model->width, model->height) / MAP_SIDE);
    struct plane *window = plane_new(model->width / side, model->height / side, side);
    find_changed(window, shots);
    struct overview overview = { .changes = is_panel_sized(window) };
    if (unlit) {
        find_lit(window, &shots[1], &shots[SOLIDS]);
        overview.window = overview.lights = is_panel_sized(window);
    } else {
        free(window);
        overview.window = (window = lit_window(model, geometry)) != NULL;
    }
    if (overview.window) {
        overview.contrast = window_contrast(shots, window);
        overview.margin_step = margin_step(&shots[3], window);
    }
    for (int i = 0; i < SOLIDS + (unlit != NULL); i++)
        aligned_close(&shots[i]);
    free(window);
    free(landmarks);
    return overview;
}
