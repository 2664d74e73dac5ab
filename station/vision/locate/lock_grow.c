/* Grows a grid tile by tile, nearest first, so that each tile is looked for where the last fit expects it. */
#include <math.h>

#include "station/base/alloc.h"
#include "station/vision/locate/lock.h"
#include "station/vision/locate/window.h"

enum { TILE_SIDE = 8, MOST_SIDE = 16, NEAR_STEPS = 1, FAR_STEPS = 5, POLISHES = 3, PAIRS_A_MATCH = 2, LEAST_TILES = 2 };

static const double FIRST_REACH = 11; /* dots */
static const double GROWTH = 1.4;
static const double SEARCH_STEP = 0.45; /* dots */
static const double NEAR_LIKENESS = 0.6;
static const double FAR_LIKENESS = 0.72; /* more places are tried, so chance does better */
static const double EDGE_WIDTH = 0.6;    /* dots, over which one dot fades into the next */
static const float BALANCED = 0.2F;      /* the weaker dot of a pair, over the stronger */
static const float ALONE = 0.45F;        /* likewise, each neighbour of a dot that stands alone */
static const double EDGE_SIDE = 0.15;
static const double MOST_NUDGE = 0.3;
static const double STRAY = 0.35;                            /* dots from the final grid */
static const double OVERFLOW = 0.4;                          /* of the power just inside the edge */
static const double ABOVE_NOISE = 4, FAINTEST_OVERFLOW = 40; /* in power too: a factor, and grey levels squared */
static const double ECHO_SIGMAS = 6; /* by which lines outside must be more like the code than chance makes them */

enum { ECHO_LINES = 16 }; /* the most that are taken together */

struct code_tile {
    int x, y, region;
    int source;
    bool seen;
    struct point middle; /* on the glass */
};

struct growth {
    struct lock *lock;
    const struct target *target;
    int width, height; /* of a tile */
    int count;
    struct code_tile *tiles;
    struct grid_match *matches; /* for the upper and lower half of each tile: one row of tiles must give a height */
};

/* Where a tile is taken to be. Over so few dots, perspective is left out. */
struct tile_frame {
    struct point middle, across, down;
};

/* What the edges in half a tile say. */
struct edge {
    double offset;
    double drop; /* of their middle, below the tile's */
    int pairs;
};

struct tile_samples {
    float at[MOST_SIDE][MOST_SIDE];
};

static struct tile_frame shifted(struct tile_frame frame, double x, double y)
{
    frame.middle.x += x * frame.across.x + y * frame.down.x;
    frame.middle.y += x * frame.across.y + y * frame.down.y;
    return frame;
}

static void sample(const struct growth *growth, struct tile_frame frame, struct tile_samples *samples)
{
    for (int y = 0; y < growth->height; y++)
        for (int x = 0; x < growth->width; x++) {
            struct point pixel = shifted(frame, x - (growth->width - 1) / 2.0, y - (growth->height - 1) / 2.0).middle;
            samples->at[y][x] = growth->target->sign * plane_at(growth->target->seen, pixel.x, pixel.y);
        }
}

static float wanted(const struct growth *growth, const struct code_tile *tile, int source, int x, int y)
{
    const struct dot_area *regions = growth->target->panel->regions;
    x += tile->x + regions[source].x - regions[tile->region].x;
    y += tile->y + regions[source].y - regions[tile->region].y;
    const struct bitmap *code = growth->target->code;
    return x >= code->width || y >= code->height ? 0 : (float)(2 * bitmap_get(code, x, y) - 1);
}

static double likeness(const struct growth *growth, const struct code_tile *tile, int source,
                       const struct tile_samples *samples)
{
    float product = 0;
    float sum = 0;
    float power = 0;
    float balance = 0;
    for (int y = 0; y < growth->height; y++)
        for (int x = 0; x < growth->width; x++) {
            float sign = wanted(growth, tile, source, x, y);
            product += sign * samples->at[y][x];
            sum += samples->at[y][x];
            power += samples->at[y][x] * samples->at[y][x];
            balance += sign;
        }
    double count = growth->width * growth->height;
    double spread = (power - sum * sum / count) * (count - balance * balance / count);
    return spread > 1 ? (product - sum * balance / count) / sqrt(spread) : 0;
}

/* Moves the frame to the likest place and picture within `steps`, and returns how like it is. */
static double look_around(const struct growth *growth, struct code_tile *tile, struct tile_frame *frame, int steps)
{
    const struct panel *panel = growth->target->panel;
    struct tile_frame start = *frame;
    double best = 0;
    for (int j = -steps; j <= steps; j++)
        for (int i = -steps; i <= steps; i++) {
            struct tile_frame moved = shifted(start, i * SEARCH_STEP, j * SEARCH_STEP);
            struct tile_samples samples;
            sample(growth, moved, &samples);
            for (int source = 0; source < panel->chips || !source; source++) {
                double like =
                    panel_chips_alike(panel, source, tile->region) ? likeness(growth, tile, source, &samples) : 0;
                if (like > best) {
                    best = like;
                    tile->source = source;
                    *frame = moved;
                }
            }
        }
    return best;
}

/* Whether a dot changes, and its neighbours on both sides do not. */
static bool stands_alone(const struct tile_samples *dots, int x, int y, int right, float here)
{
    int down = !right;
    return x >= right && y >= down && fabsf(dots->at[y - down][x - right]) < ALONE * here &&
           fabsf(dots->at[y + down][x + right]) < ALONE * here;
}

/* Midway between a driven and an undriven dot the difference is nil; what is found there tells the offset. Pairs count
 * by their weaker dot, so that the edge of a missing line does not pull. Between two missing lines, a dot is
 * centred by its own two edges. */
static struct edge edge_offset(const struct growth *growth, const struct code_tile *tile,
                               const struct tile_samples *dots, const struct tile_samples *edges, int half, int right)
{
    int down = !right;
    double found = 0;
    double swing = 1e-9;
    double moment = 0;
    int pairs = 0;
    for (int y = half * growth->height / 2; y < (half + 1) * growth->height / 2 && y + down < growth->height; y++)
        for (int x = 0; x + right < growth->width; x++) {
            float sign = wanted(growth, tile, tile->source, x, y);
            float here = sign * dots->at[y][x];
            float next = -sign * dots->at[y + down][x + right];
            bool alone = stands_alone(dots, x, y, right, here);
            next = alone ? here : next;
            float weight = here < next ? here : next;
            if (!alone && (sign == wanted(growth, tile, tile->source, x + right, y + down) ||
                           weight <= BALANCED * (here + next - weight)))
                continue;
            found += weight * sign * (edges->at[y][x] - (alone ? edges->at[y - down][x - right] : 0));
            swing += weight * (here + next);
            moment += weight * (here + next) * (y + 0.5 + (alone ? 0 : down / 2.0) - growth->height / 2.0);
            pairs++;
        }
    return (struct edge){ fmax(-MOST_NUDGE, fmin(MOST_NUDGE, EDGE_WIDTH * found / swing)), moment / swing, pairs };
}

/* Either side of each edge: on it lies the space between the dots, which never changes and so would hide an offset. */
static void sample_edges(const struct growth *growth, struct tile_frame frame, int right, struct tile_samples *edges)
{
    struct tile_samples beyond;
    sample(growth, shifted(frame, right * (0.5 - EDGE_SIDE), !right * (0.5 - EDGE_SIDE)), edges);
    sample(growth, shifted(frame, right * (0.5 + EDGE_SIDE), !right * (0.5 + EDGE_SIDE)), &beyond);
    for (int y = 0; y < growth->height; y++)
        for (int x = 0; x < growth->width; x++)
            edges->at[y][x] = (edges->at[y][x] + beyond.at[y][x]) / 2;
}

/* Fills in the matches of a tile's halves, and moves the frame after them. */
static void centre_tile(const struct growth *growth, const struct code_tile *tile, struct tile_frame *frame,
                        double like, struct grid_match halves[2])
{
    struct tile_samples dots;
    struct tile_samples beside;
    struct tile_samples below;
    struct tile_frame start = *frame;
    sample(growth, start, &dots);
    sample_edges(growth, start, 1, &beside);
    sample_edges(growth, start, 0, &below);
    for (int half = 0; half < 2; half++) {
        struct edge x = edge_offset(growth, tile, &dots, &beside, half, 1);
        struct edge y = edge_offset(growth, tile, &dots, &below, half, 0);
        halves[half] = (struct grid_match){ { tile->middle.x, tile->middle.y + y.drop },
                                            shifted(start, x.offset, y.drop + y.offset).middle,
                                            like * like * fmin(x.pairs, y.pairs) / PAIRS_A_MATCH };
        *frame = shifted(*frame, x.offset / 2, y.offset / 2);
    }
}

static void measure(struct growth *growth, int index, int steps)
{
    struct code_tile *tile = &growth->tiles[index];
    struct tile_frame frame = { grid_pixel(&growth->lock->grid, tile->middle.x, tile->middle.y) };
    grid_steps(&growth->lock->grid, tile->middle.x, tile->middle.y, &frame.across, &frame.down);
    double like = look_around(growth, tile, &frame, steps);
    tile->seen = like >= (steps > NEAR_STEPS ? FAR_LIKENESS : NEAR_LIKENESS);
    struct grid_match *halves = &growth->matches[2 * (size_t)index];
    halves[0].weight = halves[1].weight = 0;
    for (int round = 0; round < (steps ? 2 : 1) && tile->seen; round++)
        centre_tile(growth, tile, &frame, like, halves);
}

/* Looks for the tiles within reach that are not yet seen, and returns how many now are. */
static int look_within(struct growth *growth, struct point start, double from, double reach, int steps)
{
    int found = 0;
    for (int i = 0; i < growth->count; i++) {
        double distance = hypot(growth->tiles[i].middle.x - start.x, growth->tiles[i].middle.y - start.y);
        if (!growth->tiles[i].seen && distance >= from && distance < reach) {
            measure(growth, i, steps);
            found += growth->tiles[i].seen;
        }
    }
    return found;
}

static void refit(struct growth *growth)
{
    growth->lock->miss = grid_fit(&growth->lock->grid, growth->matches, 2 * growth->count);
}

static bool spread(struct growth *growth, struct point start)
{
    const struct bitmap *code = growth->target->code;
    if (look_within(growth, start, 0, FIRST_REACH, NEAR_STEPS) < LEAST_TILES)
        return false;
    refit(growth);
    double reach = FIRST_REACH;
    bool lost = false;
    while (reach < hypot(code->width, code->height)) {
        int found = look_within(growth, start, reach / GROWTH, reach * GROWTH, NEAR_STEPS);
        /* Beyond a group of missing lines the fit may be out by more. */
        if (!found || lost)
            found += look_within(growth, start, reach, reach * GROWTH, FAR_STEPS);
        lost = !found;
        if (found)
            refit(growth);
        reach *= GROWTH;
    }
    while (look_within(growth, start, 0, INFINITY, NEAR_STEPS) >= LEAST_TILES)
        refit(growth);
    for (int polish = 0; polish < POLISHES; polish++) {
        for (int i = 0; i < growth->count; i++)
            measure(growth, i, 0);
        refit(growth);
    }
    return true;
}

/* Each region shows the picture that most of its tiles do. */
static void count_votes(struct growth *growth)
{
    struct lock *lock = growth->lock;
    int votes[PANEL_MAX_CHIPS][PANEL_MAX_CHIPS] = { 0 };
    for (int i = 0; i < growth->count; i++) {
        const struct grid_match *match = &growth->matches[2 * (size_t)i];
        struct point pixel = grid_pixel(&lock->grid, match->glass.x, match->glass.y);
        if (growth->tiles[i].seen &&
            hypot(pixel.x - match->pixel.x, pixel.y - match->pixel.y) < STRAY * grid_pitch(&lock->grid))
            votes[growth->tiles[i].region][growth->tiles[i].source]++;
    }
    for (int region = 0; region < PANEL_MAX_CHIPS; region++) {
        int best = region;
        for (int source = 0; source < PANEL_MAX_CHIPS; source++)
            if (votes[region][source] > votes[region][best] + LEAST_TILES)
                best = source;
        lock->sources[region] = best;
        lock->share += (double)votes[region][best] / growth->count;
    }
}

/* The variance of the change along a line of dots. */
static double line_power(const struct growth *growth, bool column, double place)
{
    const struct bitmap *code = growth->target->code;
    int count = column ? code->height : code->width;
    double sum = 0;
    double power = 0;
    for (int i = 0; i < count; i++) {
        struct point pixel = grid_pixel(&growth->lock->grid, column ? place : i + 0.5, column ? i + 0.5 : place);
        double value = plane_at(growth->target->seen, pixel.x, pixel.y);
        sum += value;
        power += value * value;
    }
    return (power - sum * sum / count) / count;
}

/* How unlike neighbouring dots' swings are, as a variance. On a faint panel that is all noise, which is outside too. */
static double noise_power(const struct growth *growth)
{
    const struct bitmap *code = growth->target->code;
    struct plane *steps = plane_new(code->width - 1, code->height, 1);
    for (int y = 0; y < code->height; y++) {
        float before = 0;
        for (int x = 0; x < code->width; x++) {
            struct point pixel = grid_pixel(&growth->lock->grid, x + 0.5, y + 0.5);
            float size = fabsf(plane_at(growth->target->seen, pixel.x, pixel.y));
            if (x)
                steps->values[y * steps->width + x - 1] = (size - before) * (size - before);
            before = size;
        }
    }
    double power = plane_quantile(steps, 0.5);
    free(steps);
    return power;
}

/* Sums over lines of dots outside the grid. */
struct echo {
    double product, power;
};

/* How a line follows the code, which is repeated beyond the profile's edges. */
static struct echo line_echo(const struct growth *growth, bool column, int line)
{
    const struct bitmap *code = growth->target->code;
    int count = column ? code->height : code->width, period = column ? code->width : code->height;
    int source = (line % period + period) % period;
    double sum = 0, power = 0, product = 0, balance = 0;
    for (int i = 0; i < count; i++) {
        struct point pixel = grid_pixel(&growth->lock->grid, (column ? line : i) + 0.5, (column ? i : line) + 0.5);
        double value = growth->target->sign * plane_at(growth->target->seen, pixel.x, pixel.y);
        int sign = 2 * bitmap_get(code, column ? source : i, column ? i : source) - 1;
        sum += value;
        power += value * value;
        product += sign * value;
        balance += sign;
    }
    return (struct echo){ product - sum * balance / count, power - sum * sum / count };
}

/* Dim lines change too little to be told from blur, a reflection or noise by their power. But none of those follows the
 * part of the code that belongs there. */
static bool echoes_code(const struct growth *growth, bool column, int first, int step, int lines)
{
    struct echo latest[ECHO_LINES];
    for (int line = 0; line < lines; line++) {
        latest[line % ECHO_LINES] = line_echo(growth, column, first + step * line);
        struct echo run = { 0 };
        for (int back = 0; back < ECHO_LINES && back <= line; back++) {
            run.product += latest[(line - back) % ECHO_LINES].product;
            run.power += latest[(line - back) % ECHO_LINES].power;
            if (run.power > 1 && run.product > ECHO_SIGMAS * sqrt(run.power))
                return true;
        }
    }
    return false;
}

/* The nearest lines of a larger glass may be dead, so every line is tried as far as the window goes. What changes
 * outside it may be another module, and its edge shows any shake. But lines that are stuck on look like that edge, so
 * the line behind it is tried too. */
static bool overflows(const struct growth *growth)
{
    const struct bitmap *code = growth->target->code;
    double usual = 0, noise = ABOVE_NOISE * noise_power(growth) + FAINTEST_OVERFLOW;
    for (int y = 0; y < code->height; y++)
        usual += line_power(growth, false, y + 0.5) / code->height;
    for (enum window_side side = SIDE_LEFT; side <= SIDE_BOTTOM; side++) {
        bool column = side == SIDE_LEFT || side == SIDE_RIGHT;
        double edge = side < SIDE_RIGHT ? 0 : column ? code->width : code->height;
        double out = side < SIDE_RIGHT ? -1 : 1;
        /* The next cell would begin beyond a gap. */
        double gap =
            growth->lock->grid.geometry.cell_width ? growth->lock->grid.terms[column ? GRID_GAP_X : GRID_GAP_Y] : 0;
        double least = fmax(noise, OVERFLOW * fmax(usual, line_power(growth, column, edge - out / 2)));
        int rim = (int)(window_margin(&growth->lock->grid, growth->target->empty, side) - gap);
        if (!growth->lock->grid.geometry.cell_width &&
            echoes_code(growth, column, side < SIDE_RIGHT ? -1 : (int)edge, (int)out, rim + ECHO_LINES))
            return true;
        for (int line = 0; line <= rim + 1; line++) {
            bool on_rim = line > 0 && (line == rim - 1 || line == rim);
            if (!on_rim && line_power(growth, column, edge + out * (gap + line + 0.5)) > least)
                return true;
        }
    }
    return false;
}

void lock_grow(struct lock *lock, const struct target *target, struct point start)
{
    const struct geometry *geometry = &target->panel->geometry;
    struct growth growth = { lock, target, geometry->cell_width ? geometry->cell_width : TILE_SIDE,
                             geometry->cell_height ? geometry->cell_height : TILE_SIDE };
    int columns = geometry->width / growth.width;
    growth.count = columns * (geometry->height / growth.height);
    growth.tiles = alloc_zeroed((size_t)growth.count, sizeof *growth.tiles);
    growth.matches = alloc_zeroed(2 * (size_t)growth.count, sizeof *growth.matches);
    for (int i = 0; i < growth.count; i++) {
        int x = i % columns * growth.width;
        int y = i / columns * growth.height;
        growth.tiles[i] = (struct code_tile){ x, y, panel_chip_at(target->panel, x, y),
                                              .middle = { x + growth.width / 2.0, y + growth.height / 2.0 } };
    }
    if (spread(&growth, start)) {
        count_votes(&growth);
        lock->overflows = overflows(&growth);
    }
    free(growth.tiles);
    free(growth.matches);
}
