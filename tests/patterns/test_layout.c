/* Working out a layout, on many kinds of picture in every layout: it may ask, but is never wrong. */
#include <math.h>

#include "patterns/join.h"
#include "patterns/layout.h"
#include "patterns/pattern.h"
#include "station/base/alloc.h"
#include "station/base/random.h"
#include "station/base/text.h"
#include "tests/support/testing.h"

enum { HEIGHT = 64, MOST_BYTES = 192 * HEIGHT / 8, SEEDS = 6 };

static struct error error;
static struct random dice = { 1 };

static void stamp(struct bitmap *dots, const char *name, int right, int down)
{
    struct pattern pattern;
    struct geometry geometry = { .width = dots->width, .height = HEIGHT };
    assert_ok(pattern_load(&pattern, name, &geometry, &error), error);
    for (int y = down; y < HEIGHT; y++)
        for (int x = right; x < dots->width; x++)
            dots->dots[y * dots->width + x] |= bitmap_get(pattern.frames[0].dots, x - right, y - down);
    pattern_free(&pattern);
}

static void draw_text(struct bitmap *dots)
{
    char name[256] = "text:";
    for (int rows = 1 + random_below(&dice, 7); rows > 0; rows--) {
        for (int letters = 3 + random_below(&dice, 17); letters > 0; letters--)
            TEXT_ADD(name, "%c", "aA"[letters % 2] + random_below(&dice, 26));
        TEXT_ADD(name, "\n");
    }
    stamp(dots, name, random_below(&dice, 9), random_below(&dice, 8));
}

static void draw_rings(struct bitmap *dots)
{
    for (int rings = 3 + random_below(&dice, 5); rings > 0; rings--) {
        int centre_x = random_below(&dice, dots->width), centre_y = random_below(&dice, HEIGHT);
        double radius = random_between(&dice, 8, 30), thickness = random_between(&dice, 0.5, 3);
        for (int y = 0; y < HEIGHT; y++)
            for (int x = 0; x < dots->width; x++)
                dots->dots[y * dots->width + x] |= fabs(hypot(x - centre_x, y - centre_y) - radius) < thickness;
    }
}

static void draw_boxes(struct bitmap *dots)
{
    for (int boxes = 1 + random_below(&dice, 6); boxes > 0; boxes--) {
        int left = random_below(&dice, dots->width - 2), right = left + random_below(&dice, dots->width - left);
        int top = random_below(&dice, HEIGHT - 2), bottom = top + random_below(&dice, HEIGHT - top);
        for (int y = top; y <= bottom; y++)
            for (int x = left; x <= right; x++)
                dots->dots[y * dots->width + x] |= x == left || x == right || y == top || y == bottom;
    }
}

static void draw_dithered(struct bitmap *dots)
{
    static const int order[4][4] = { { 0, 8, 2, 10 }, { 12, 4, 14, 6 }, { 3, 11, 1, 9 }, { 15, 7, 13, 5 } };
    double across = random_between(&dice, 0, 0.1), down = random_between(&dice, 0, 0.2), carried = 0;
    bool ordered = random_below(&dice, 2);
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < dots->width; x++) {
            double grey = 0.5 + 0.5 * sin(across * x) * cos(down * y);
            bitmap_set(dots, x, y, ordered ? grey * 16 > order[y % 4][x % 4] : grey + carried > 0.5);
            carried += grey - bitmap_get(dots, x, y);
        }
}

static void draw_noise(struct bitmap *dots)
{
    int rarity = 2 << random_below(&dice, 9);
    for (int i = 0; i < dots->width * HEIGHT; i++)
        dots->dots[i] = random_below(&dice, rarity) == 0;
}

static void draw_regular(struct bitmap *dots)
{
    static const char *const kinds[] = { "checkerboard", "stripes-h", "stripes-v", "row", "column" };
    char name[32];
    TEXT_SET(name, "%s:%d", kinds[random_below(&dice, COUNT_OF(kinds))], 1 + random_below(&dice, 16));
    stamp(dots, name, 0, 0);
}

static uint8_t pack_byte(const struct bitmap *dots, const struct layout *layout, int x, int y)
{
    unsigned byte = 0;
    for (int i = 0; i < 8; i++)
        if (layout->upright ? bitmap_get(dots, x, y + i) : bitmap_get(dots, x + i, y))
            byte |= layout->low_first ? 1U << i : 0x80U >> i;
    return (uint8_t)byte;
}

/* Written as a converter's loops are, and so unlike the product's arithmetic. */
static size_t pack(const struct bitmap *dots, const struct layout *layout, uint8_t *bytes)
{
    int step_x = layout->upright ? 1 : 8, step_y = layout->upright ? 8 : 1;
    int band = layout->by_chips ? 64 : dots->width;
    if (layout->downwards)
        band = step_x;
    size_t size = 0;
    for (int left = 0; left < dots->width; left += band)
        for (int y = 0; y < HEIGHT; y += step_y)
            for (int x = left; x < left + band; x += step_x)
                bytes[size++] = pack_byte(dots, layout, x, y);
    return size;
}

static bool is_told(const struct bitmap *dots, const char *name)
{
    uint8_t bytes[MOST_BYTES];
    const struct layout *layout = layout_find(name, &error);
    size_t size = pack(dots, layout, bytes);
    struct array_part part = { &(struct table){ .name = "" }, bytes, size, dots->width, HEIGHT };
    struct bitmap *chosen = join_parts(&part, 1, NULL, NULL, &(struct picture_origin){ 0 }, &error);
    bool told = chosen != NULL;
    if (!told)
        assert_contains(error.message, "--layout");
    struct bitmap *got = told ? chosen : layout_unpack(layout, bytes, dots->width, HEIGHT);
    assert_int_equal(bitmap_differences(dots, got), 0);
    free(got);
    return told;
}

static void a_layout_is_right_or_asked_for(void **state)
{
    (void)state;
    static const char *const names[] = { "rows",        "rows-lsb", "pages",      "pages-msb", "columns",
                                         "columns-msb", "strips",   "strips-lsb", "chips",     "chips-msb" };
    static const struct {
        void (*draw)(struct bitmap *dots);
        int least_percent_told;
    } kinds[] = { { draw_text, 30 }, { draw_rings, 60 }, { draw_boxes },
                  { draw_dithered }, { draw_noise },     { draw_regular } };
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        int told = 0;
        for (int seed = 0; seed < SEEDS; seed++) {
            struct bitmap *dots = bitmap_new(seed % 3 ? 128 : 192, HEIGHT);
            kinds[kind].draw(dots);
            if (seed % 2)
                stamp(dots, "border", 0, 0);
            if (seed % 5 == 4)
                bitmap_invert(dots);
            for (size_t i = 0; i < COUNT_OF(names); i++)
                told += is_told(dots, names[i]);
            free(dots);
        }
        assert_in_range(100 * told / (SEEDS * (int)COUNT_OF(names)), kinds[kind].least_percent_told, 100);
    }
}

static void framed_squares_and_stripes_are_never_misread(void **state)
{
    (void)state;
    static const char *const kinds[] = { "checkerboard", "stripes-h", "stripes-v" };
    static const char *const names[] = { "rows", "pages", "strips", "chips" };
    for (int i = 0; i < 48; i++) {
        char name[32];
        TEXT_SET(name, "%s:%d", kinds[i % 3], 1 + i / 3);
        struct bitmap *dots = bitmap_new(128, HEIGHT);
        stamp(dots, name, 0, 0);
        stamp(dots, "border", 0, 0);
        for (size_t each = 0; each < COUNT_OF(names); each++)
            is_told(dots, names[each]); /* which asserts the dots */
        free(dots);
    }
}

static void a_layout_that_loses_dots_is_not_chosen(void **state)
{
    (void)state;
    enum { WIDTH = 128, SHORT = HEIGHT - 4 };
    struct bitmap *dots = bitmap_new(WIDTH, HEIGHT);
    uint8_t bytes[MOST_BYTES];
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            bitmap_set(dots, x, y, y < SHORT && fmod(hypot(x - 50, y - 25), 11) < 3);
    size_t size = pack(dots, layout_find("pages", &error), bytes);
    struct array_part part = { &(struct table){ .name = "" }, bytes, size, WIDTH, SHORT };
    struct bitmap *got = join_parts(&part, 1, NULL, NULL, &(struct picture_origin){ 0 }, &error);
    assert_non_null(got);
    free(got);
    /* Now the last page holds dots only where `pages` has its padding. */
    for (size_t i = size - WIDTH; i < size; i++)
        bytes[i] = (uint8_t)(bytes[i] << 4);
    assert_null(join_parts(&part, 1, NULL, NULL, &(struct picture_origin){ 0 }, &error));
    assert_contains(error.message, "--layout");
    free(dots);
}

static void a_blank_picture_needs_no_layout(void **state)
{
    (void)state;
    struct bitmap *dots = bitmap_new(128, HEIGHT);
    assert_true(is_told(dots, "pages"));
    free(dots);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_layout_is_right_or_asked_for),
        cmocka_unit_test(framed_squares_and_stripes_are_never_misread),
        cmocka_unit_test(a_layout_that_loses_dots_is_not_chosen),
        cmocka_unit_test(a_blank_picture_needs_no_layout),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
