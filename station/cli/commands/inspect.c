/* `lcdstation inspect`: reads the dots of one photograph, and judges them when it is told what to expect. */
#include "station/runner/inspect.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "fixtures/profile/module.h"
#include "patterns/pattern.h"
#include "patterns/picture.h"
#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/cli/named_module.h"
#include "station/cli/origin.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"
#include "station/cli/view/glass.h"
#include "station/runner/inspect_photo.h"
#include "station/vision/sample/doubtful_areas.h"

enum { MOST_AREAS_SHOWN = 8 };

static bool load_expected(struct pattern *pattern, const struct arguments *arguments, const struct module *module,
                          struct error *error)
{
    const char *name = arguments->values[OPTION_EXPECT];
    if (!name)
        return (!arguments->values[OPTION_LAYOUT] && !arguments->values[OPTION_ARRAY]) ||
               error_set(error, ERROR_INPUT, "%s is for the array in --expect",
                         arguments->values[OPTION_LAYOUT] ? "--layout" : "--array");
    if (!origin_load(pattern, name, arguments, &module->geometry, error))
        return false;
    return inspect_check_expected("--expect", name, pattern, error);
}

static bool check_dots_file(const struct arguments *arguments, struct error *error)
{
    const char *path = arguments->values[OPTION_DOTS];
    const char *inputs[] = { arguments->operand, arguments->values[OPTION_EXPECT] };
    struct stat target;
    struct stat input;
    for (size_t i = 0; path && i < COUNT_OF(inputs); i++)
        if (inputs[i] && stat(path, &target) == 0 && stat(inputs[i], &input) == 0 && target.st_dev == input.st_dev &&
            target.st_ino == input.st_ino)
            return error_set(error, ERROR_INPUT, "--dots %s would replace an input; name another file", path);
    return true;
}

static void print_doubtful_areas(const struct photo_reading *reading)
{
    size_t count = 0;
    struct doubtful_area *areas = doubtful_areas_list(reading, &count);
    char text[INSPECT_TEXT_SIZE];
    for (size_t i = 0; i < count && i < MOST_AREAS_SHOWN; i++) {
        inspect_describe_area(text, &areas[i]);
        say_field(STYLE_WARNING, i ? "" : "Doubtful", text);
    }
    if (count > MOST_AREAS_SHOWN) {
        TEXT_SET(text, "and %zu more; --json lists them all", count - MOST_AREAS_SHOWN);
        say_field(STYLE_WARNING, "", text);
    }
    doubtful_areas_free(areas, count);
}

static void print_json(const struct record *record, const struct photo_reading *reading, struct inspection inspection,
                       const struct picture_origin *origin)
{
    cJSON *document = inspect_json(record, reading, inspection);
    origin_add_json(document, origin);
    output_json(document);
}

static const char *way_up(const struct photo_reading *reading)
{
    double across = reading->corners[1].x - reading->corners[0].x;
    double down = fabs(reading->corners[1].y - reading->corners[0].y);
    if (reading->turn_assumed)
        return "assumed to be the nearest to upright; --corners can say otherwise";
    if (across > down)
        return "";
    return -across > down ? "read as a module that lies upside down" : "read as a module that lies on its side";
}

static void print_text(const struct record *record, const struct photo_reading *reading, struct inspection inspection)
{
    glass_draw(&(struct drawn_glass){ .dots = reading->dots });
    char text[256];
    TEXT_SET(text, "%dx%d dots, at %.1f pixels a dot", reading->dots->width, reading->dots->height,
             reading->pixels_a_dot);
    say_field(STYLE_BOLD, "Read", text);
    say_field(STYLE_BOLD, "Way up", way_up(reading));
    print_doubtful_areas(reading);
    if (record->verdict == VERDICT_RUNNING) {
        say_field(STYLE_WARNING, "Warning", inspect_distrust(reading) ? inspect_distrust(reading) : "");
        return;
    }
    TEXT_SET(text, "%d dots on, %d off, %d doubtful; one picture tests each dot in one state only", inspection.driven,
             inspection.undriven, inspection.doubtful);
    say_field(STYLE_BOLD, "Tested", record->verdict == VERDICT_ERROR ? "" : text);
    for (size_t i = 0; i < record->finding_count; i++) {
        say_field(STYLE_BAD, "Finding", record->findings[i].summary);
        say_field(STYLE_BOLD, "What to do", record->findings[i].action);
    }
    TEXT_SET(text, "%s", verdict_name(record->verdict));
    for (char *letter = text; *letter; letter++)
        *letter = (char)toupper((unsigned char)*letter);
    enum style unpassed = record->verdict == VERDICT_FAIL ? STYLE_BAD : STYLE_WARNING;
    say(record->verdict == VERDICT_PASS ? STYLE_GOOD : unpassed, "%s", text);
    say_line(STYLE_PLAIN, ": %s", record->reason);
}

static enum status conclude(const struct arguments *arguments, const struct photo_reading *reading,
                            const struct bitmap *expected, const struct picture_origin *origin)
{
    struct record *record = record_new();
    struct inspection inspection = expected ? inspect_judge(record, reading, expected) : inspect_count_doubts(reading);
    if (arguments->values[OPTION_JSON])
        print_json(record, reading, inspection, origin);
    else
        print_text(record, reading, inspection);
    enum verdict verdict = record->verdict;
    record_free(record);
    if (!expected || verdict == VERDICT_PASS)
        return STATUS_DONE;
    return verdict == VERDICT_FAIL ? STATUS_MODULE_FAILED : STATUS_NO_VERDICT;
}

static bool read_photo(struct photo_reading *reading, const struct arguments *arguments,
                       const struct geometry *geometry, const struct bitmap *expected, struct error *error)
{
    const char *given = arguments->values[OPTION_CORNERS];
    struct point corners[4] = { 0 };
    if (given && !inspect_parse_corners("--corners", given, corners, error))
        return false;
    struct photo_reduction reduction = inspect_reduction(given ? corners : NULL, geometry);
    struct photo *photo = photo_load(arguments->operand, &reduction, error);
    bool ok =
        photo && inspect_read(reading, photo, reduction.factor, geometry, given ? corners : NULL, expected, error);
    free(photo);
    return ok;
}

static enum status inspect(const struct arguments *arguments, struct error *error)
{
    struct module module;
    struct pattern pattern = { 0 };
    struct photo_reading reading = { 0 };
    const char *dots_path = arguments->values[OPTION_DOTS];
    bool ok = named_module_load(&module, arguments->values[OPTION_MODULE], arguments, error) &&
              load_expected(&pattern, arguments, &module, error) && check_dots_file(arguments, error);
    const struct bitmap *expected = ok && pattern.frames ? pattern.frames[0].dots : NULL;
    ok = ok && read_photo(&reading, arguments, &module.geometry, expected, error) &&
         (!dots_path || picture_save(dots_path, reading.dots, error));
    enum status status = ok ? conclude(arguments, &reading, expected, &pattern.origin) : STATUS_ERROR;
    photo_reading_free(&reading);
    pattern_free(&pattern);
    return status;
}

const struct command command_inspect = {
    .name = "inspect",
    .summary = "Read the dots in one photograph, and judge them against a picture",
    .example = "inspect --module hd44780-16x2 photo.jpg",
    .operand = "PHOTO",
    .required = { TAKES(MODULE) },
    .optional = { TAKES(CORNERS), TAKES(EXPECT), TAKES(LAYOUT), TAKES(ARRAY), TAKES(DOTS) },
    .run = inspect,
};
