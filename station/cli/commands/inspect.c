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
#include "station/base/number.h"
#include "station/base/text.h"
#include "station/cli/origin.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"
#include "station/cli/view/glass.h"
#include "station/record/json.h"
#include "station/vision/sample/doubtful_areas.h"

enum { CORNER_NUMBERS = 8, MOST_COORDINATE = 1000000, AMPLE_PIXELS_A_DOT = 8, MOST_AREAS_SHOWN = 8 };

static const char CORNERS_HELP[] = "eight numbers, x,y,x,y,x,y,x,y: the pixels at the outer corners of the dots, "
                                   "clockwise from the module's top left";

static bool parse_corners(const char *text, struct point corners[4], struct error *error)
{
    char *copy = alloc_text(text);
    char *rest = NULL;
    int count = 0;
    bool ok = true;
    for (char *word = strtok_r(copy, ", ", &rest); word && ok; word = strtok_r(NULL, ", ", &rest), count++) {
        double value = 0;
        ok = count < CORNER_NUMBERS && number_parse(word, &value) && fabs(value) < MOST_COORDINATE;
        if (ok)
            *(count % 2 ? &corners[count / 2].y : &corners[count / 2].x) = value;
    }
    free(copy);
    return (ok && count == CORNER_NUMBERS) ||
           error_set(error, ERROR_INPUT, "--corners must be %s; not \"%s\"", CORNERS_HELP, text);
}

static bool load_expected(struct pattern *pattern, const struct arguments *arguments, const struct module *module,
                          struct error *error)
{
    const char *name = arguments->values[OPTION_EXPECT];
    if (!name)
        return !arguments->values[OPTION_LAYOUT] ||
               error_set(error, ERROR_INPUT, "--layout is for the array in --expect");
    if (!origin_load(pattern, name, arguments, &module->geometry, error))
        return false;
    if (pattern->frames[0].codes)
        return error_set(error, ERROR_INPUT,
                         "--expect %s: the module draws this from its own font ROM, so its dots are not known; expect "
                         "a picture file, or leave --expect out to read the dots",
                         name);
    if (pattern->frame_count > 1)
        return error_set(error, ERROR_INPUT, "--expect %s has %zu frames, and a photograph shows one; name that one",
                         name, pattern->frame_count);
    return true;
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

static void add_rounded(cJSON *array, double value)
{
    cJSON_AddItemToArray(array, cJSON_CreateNumber(round(value * 10) / 10));
}

/* Exactly as a run's record has them. */
static cJSON *findings_json(const struct record *record)
{
    char *text = record_to_text(record);
    cJSON *whole = cJSON_Parse(text);
    cJSON *findings = cJSON_DetachItemFromObject(whole, "findings");
    cJSON_Delete(whole);
    free(text);
    return findings;
}

static void add_range(cJSON *object, const char *key, int first, int last)
{
    cJSON *numbers = cJSON_AddArrayToObject(object, key);
    for (int number = first; number <= last; number++)
        cJSON_AddItemToArray(numbers, cJSON_CreateNumber(number));
}

static void add_doubtful_areas(cJSON *list, const struct photo_reading *reading)
{
    size_t count = 0;
    struct doubtful_area *areas = doubtful_areas_list(reading, &count);
    int width = reading->dots->width;
    for (size_t i = 0; i < count; i++) {
        const struct doubtful_area *area = &areas[i];
        cJSON *item = cJSON_CreateObject();
        cJSON_AddItemToArray(list, item);
        json_add_text(item, "cause", dot_doubt_name(area->cause));
        add_range(item, "rows", area->top, area->bottom);
        add_range(item, "columns", area->left, area->right);
        cJSON *dots = cJSON_AddArrayToObject(item, "dots");
        for (const int *dot = area->dots; dot < area->dots + area->count; dot++)
            cJSON_AddItemToArray(dots, cJSON_CreateIntArray((int[]){ *dot % width, *dot / width }, 2));
    }
    doubtful_areas_free(areas, count);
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
    cJSON *document = cJSON_CreateObject();
    json_add_text(document, "verdict", verdict_name(record->verdict));
    json_add_text(document, "reason", record->reason[0] ? record->reason : NULL);
    cJSON_AddItemToObject(document, "findings", findings_json(record));
    cJSON_AddNumberToObject(document, "width", reading->dots->width);
    cJSON_AddNumberToObject(document, "height", reading->dots->height);
    cJSON_AddNumberToObject(document, "pixels_per_dot", round(reading->pixels_a_dot * 10) / 10);
    cJSON *corners = cJSON_AddArrayToObject(document, "corners");
    for (int i = 0; i < 4; i++) {
        add_rounded(corners, reading->corners[i].x);
        add_rounded(corners, reading->corners[i].y);
    }
    char warning[INSPECT_TEXT_SIZE];
    json_add_text(document, "warning", inspect_warn(warning, reading) ? warning : NULL);
    cJSON_AddBoolToObject(document, "place_sure", !reading->place_unsure);
    cJSON_AddBoolToObject(document, "upright_assumed", reading->turn_assumed);
    add_doubtful_areas(cJSON_AddArrayToObject(document, "doubtful_areas"), reading);
    cJSON *tested = cJSON_AddObjectToObject(document, "tested");
    cJSON_AddNumberToObject(tested, "on", inspection.driven);
    cJSON_AddNumberToObject(tested, "off", inspection.undriven);
    cJSON_AddNumberToObject(tested, "doubtful", inspection.doubtful);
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

static struct photo_reduction bearable_reduction(const struct point corners[4], const struct geometry *geometry)
{
    struct photo_reduction reduction = { .most = INFINITY };
    for (int i = 0; i < 4; i++) {
        struct point at = corners[i], next = corners[(i + 1) % 4];
        double pixels_a_dot = hypot(next.x - at.x, next.y - at.y) / (i % 2 ? geometry->height : geometry->width);
        reduction.most = fmin(reduction.most, at.x < 0 || at.y < 0 ? 1 : pixels_a_dot / AMPLE_PIXELS_A_DOT);
        reduction.right = fmax(reduction.right, at.x);
        reduction.bottom = fmax(reduction.bottom, at.y);
    }
    return reduction;
}

static void scale_corners(struct point corners[4], double factor)
{
    for (int i = 0; i < 4; i++)
        corners[i] = (struct point){ corners[i].x * factor, corners[i].y * factor };
}

/* The reading is in the pixels of the whole photograph, however far it was reduced. */
static bool read_photo(struct photo_reading *reading, const struct arguments *arguments,
                       const struct geometry *geometry, const struct bitmap *expected, struct error *error)
{
    const char *given = arguments->values[OPTION_CORNERS];
    struct point corners[4] = { 0 };
    if (given && !parse_corners(given, corners, error))
        return false;
    struct photo_reduction reduction =
        given ? bearable_reduction(corners, geometry) : (struct photo_reduction){ .most = 1 };
    struct photo *photo = photo_load(arguments->operand, &reduction, error);
    if (!photo)
        return false;
    scale_corners(corners, 1.0 / reduction.factor);
    bool ok = photo_read(reading, photo, geometry, given ? corners : NULL, expected, error);
    scale_corners(reading->corners, reduction.factor);
    reading->pixels_a_dot *= reduction.factor;
    free(photo);
    return ok;
}

static enum status inspect(const struct arguments *arguments, struct error *error)
{
    struct module module;
    struct pattern pattern = { 0 };
    struct photo_reading reading = { 0 };
    const char *dots_path = arguments->values[OPTION_DOTS];
    bool ok = module_load(&module, arguments->values[OPTION_MODULE], error) &&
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
    .optional = { TAKES(CORNERS), TAKES(EXPECT), TAKES(LAYOUT), TAKES(DOTS) },
    .run = inspect,
};
