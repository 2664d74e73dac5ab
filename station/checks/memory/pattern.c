/* Fills the module with a pattern, frame by frame, and reads each back. That proves the memory, not the glass. */
#include <limits.h>
#include <string.h>

#include "station/base/text.h"
#include "station/checks/check.h"

struct pattern_options {
    char pattern[PATH_MAX];
    char layout[32];
    char array[1024];
    int hold_ms;
    bool read_back;
};

/* A picture's path starts at the plan's folder. A bare word is left alone, to be named as a misspelt pattern. */
static void place_beside_plan(struct pattern_options *options, const char *plan)
{
    const char *slash = strrchr(plan, '/'), *name = options->pattern;
    if (!slash || *name == '/' || !strpbrk(name, "./") || pattern_is_generated(name))
        return;
    char path[PATH_MAX];
    TEXT_SET(path, "%.*s/%s", (int)(slash - plan), plan, name);
    TEXT_SET(options->pattern, "%s", path);
}

static bool load(struct pattern *pattern, const struct pattern_options *options, const struct module *module,
                 struct error *error)
{
    struct picture_choice choice = { *options->layout ? options->layout : NULL,
                                     *options->array ? options->array : NULL };
    return pattern_load_as(pattern, options->pattern, &choice, &module->geometry, error);
}

static void parse(struct fields *fields, void *into)
{
    struct pattern_options *options = into;
    options->read_back = true;
    fields_require(fields, "pattern");
    fields_text(fields, "pattern", options->pattern, sizeof options->pattern);
    place_beside_plan(options, fields->document->name);
    fields_text(fields, "layout", options->layout, sizeof options->layout);
    fields_text(fields, "array", options->array, sizeof options->array);
    fields_int(fields, "hold_ms", 0, 3600000, &options->hold_ms);
    fields_bool(fields, "read_back", &options->read_back);
}

static bool accepts(const void *given, const struct module *module, struct error *error)
{
    const struct pattern_options *options = given;
    struct pattern pattern = { 0 };
    bool ok = load(&pattern, options, module, error) && image_can_show(module, &pattern, error);
    pattern_free(&pattern);
    return ok;
}

static bool run(struct session *session, const void *given, struct error *error)
{
    const struct pattern_options *options = given;
    struct controller *controller = session->controller;
    struct pattern pattern = { 0 };
    bool ok = load(&pattern, options, session->module, error);
    for (size_t i = 0; ok && i < pattern.frame_count && !session->evidence.wrong; i++) {
        session_progress(session, (double)i / (double)pattern.frame_count);
        ok = image_show(controller, &pattern.frames[i], error) &&
             controller_pause(controller, (uint64_t)options->hold_ms * MILLISECONDS, error);
        if (ok && options->read_back && controller_can_read(controller))
            ok = session_verify(session, controller->shown, error);
    }
    pattern_free(&pattern);
    return ok && session_conclude(session);
}

const struct check check_pattern = { .name = "pattern",
                                     .area = AREA_MEMORY,
                                     .options_size = sizeof(struct pattern_options),
                                     .parse = parse,
                                     .accepts = accepts,
                                     .run = run };
