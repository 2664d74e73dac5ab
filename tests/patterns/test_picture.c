/* Picture files, in and out. */
#include <png.h>

#include "patterns/pattern.h"
#include "patterns/picture.h"
#include "station/base/alloc.h"
#include "station/base/file.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

#define BYTES(text) text, sizeof(text) - 1

static struct error error;
static const struct geometry small = { .width = 7, .height = 2 };

struct sample {
    const char *bytes;
    size_t size;
    const char *complaint;
};

static struct bitmap *load(const struct sample *sample)
{
    assert_ok(file_write("p.pbm", sample->bytes, sample->size, &error), error);
    return picture_load("p.pbm", &small, &(struct picture_choice){ 0 }, &(struct picture_origin){ 0 }, &error);
}

static void every_spelling_gives_the_same_dots(void **state)
{
    (void)state;
    static const uint8_t want[] = { 0, 0, 0, 0, 1, 0, 1, 1, 0, 0, 0, 0, 0, 0 }; /* the first byte is an LF */
    static const struct sample samples[] = {
        { BYTES("P1 7 2 00001011000000") },
        { BYTES("\uFEFFP1\r\n# note\r\n7 2\r\n0 0 0 0 1 0 1 # row\r\n1 0 0 0 0 0 0\r\n") },
        { BYTES("P4\n7 2\n\n\x80") },
        { BYTES("P4\r7 2\r\n\x80") },
        { BYTES("P4\r\n# note\r\n7 2\r\n\n\x81\r\n") },
        { BYTES("P4 7 2# note\n\n\x80") },
    };
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        struct bitmap *got = load(&samples[i]);
        assert_non_null(got);
        assert_memory_equal(got->dots, want, sizeof want);
        free(got);
    }
}

static void a_bad_picture_says_why(void **state)
{
    (void)state;
    static const struct sample samples[] = {
        { BYTES(""), "empty" },
        { BYTES("hello"), "unknown format" },
        { BYTES("P1"), "the width must" },
        { BYTES("P4\n7 99999999999999999999\n"), "line 2: the height must" },
        { BYTES("P1 1 3 010"), "is 1x3 but the module is 7x2" },
        { BYTES("P1 7 2 010"), "3 of its 14 dots" },
        { BYTES("P1 7 2\n0\n2"), "line 3: a dot must be 0 or 1" },
        { BYTES("P4 7 2"), "0 of its 2 bytes" },
        { BYTES("P4\r\n7 2\r\nx"), "1 of its 2 bytes" },
        { BYTES("P4 7 2 abc"), "more than the 7x2 dots" },
    };
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        assert_null(load(&samples[i]));
        assert_contains(error.message, "p.pbm: ");
        assert_contains(error.message, samples[i].complaint);
    }
}

static void saved_pictures_hold_every_dot(void **state)
{
    (void)state;
    struct pattern made, loaded;
    assert_ok(pattern_load(&made, "random", &small, &error), error);
    const struct bitmap *dots = made.frames[0].dots;
    assert_ok(picture_save("out.pbm", dots, &error), error);
    assert_ok(pattern_load(&loaded, "out.pbm", &small, &error), error);
    assert_int_equal(bitmap_differences(dots, loaded.frames[0].dots), 0);

    assert_ok(picture_save("out.PNG", dots, &error), error);
    png_image image = { .version = PNG_IMAGE_VERSION };
    uint8_t pixels[14];
    assert_true(png_image_begin_read_from_file(&image, "out.PNG"));
    assert_int_equal(PNG_IMAGE_SIZE(image), sizeof pixels);
    assert_true(png_image_finish_read(&image, NULL, pixels, 0, NULL));
    for (size_t i = 0; i < sizeof pixels; i++)
        assert_int_equal(pixels[i], dots->dots[i] ? 0 : 255);

    assert_false(picture_save("out.gif", dots, &error));
    assert_contains(error.message, ".pbm .png");
    pattern_free(&made);
    pattern_free(&loaded);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_gives_the_same_dots),
        cmocka_unit_test(a_bad_picture_says_why),
        cmocka_unit_test(saved_pictures_hold_every_dot),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
