/* `lcdstation show`: puts a pattern or a picture on the glass. Nothing is judged and nothing is stored. */
#include "station/plan/show.h"

#include <math.h>

#include "station/cli/bench.h"
#include "station/cli/origin.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"
#include "station/cli/view/glass.h"
#include "station/record/json.h"

#define UNTIL_STOPPED (-1.0)
#define SIMULATED_FRAME_SECONDS                                                                                        \
    0.25                     /* of virtual time, at least: the hook is then called with the frame on the glass */
#define MAX_SECONDS 604800.0 /* a week */

struct show_watch {
    const struct rig *rig;
    struct drawn_glass glass; /* of a simulated module, when last seen with power */
};

/* The glass is blank again by the time show_pattern() returns, so it is looked at on the way. */
static bool look_and_ask(void *context)
{
    struct show_watch *watch = context;
    if (watch->rig->sim && watch->rig->powered)
        glass_capture(&watch->glass, watch->rig);
    return bench_should_abort(NULL);
}

static void conclude(const struct arguments *arguments, const struct bench *bench, const struct pattern *pattern,
                     const struct drawn_glass *glass)
{
    bool simulated = socket_is_simulated(bench->socket);
    if (arguments->values[OPTION_JSON]) {
        cJSON *document = cJSON_CreateObject();
        json_add_text(document, "module", bench->module.name);
        json_add_text(document, "socket", bench->socket->name);
        cJSON_AddBoolToObject(document, "simulated", simulated);
        json_add_text(document, "pattern", arguments->operand);
        cJSON_AddNumberToObject(document, "frames", (double)pattern->frame_count);
        origin_add_json(document, &pattern->origin);
        output_json(document);
        return;
    }
    glass_draw(glass);
    say_line(STYLE_PLAIN, "Showed %s on %s%s. Nothing was checked.", arguments->operand,
             simulated ? "a SIMULATED " : "", bench->module.name);
}

static bool display(const struct arguments *arguments, const struct bench *bench, const struct pattern *pattern,
                    double seconds, struct error *error)
{
    struct rig *rig = rig_open(bench->socket, &bench->rig, error);
    if (!rig)
        return false;
    if (rig->sim)
        seconds = fmax(seconds, SIMULATED_FRAME_SECONDS * (double)pattern->frame_count);
    if (seconds < 0 && !arguments->values[OPTION_JSON]) {
        say_line(STYLE_BOLD, "Showing %s. Press Ctrl-C to switch the module off.", arguments->operand);
        terminal_flush();
    }
    struct show_watch watch = { .rig = rig, .glass.geometry = &bench->module.geometry };
    watch.glass.lettered = pattern->frames[pattern->frame_count - 1].codes != NULL;
    struct hooks hooks = { .context = &watch, .should_abort = look_and_ask };
    struct unit unit = { .rig = rig, .module = &bench->module, .interface = bench->rig.interface, .hooks = &hooks };
    bool ok = show_pattern(&unit, pattern, seconds, error);
    rig_close(rig);
    if (ok)
        conclude(arguments, bench, pattern, &watch.glass);
    glass_free(&watch.glass);
    return ok;
}

static enum status show(const struct arguments *arguments, struct error *error)
{
    struct bench bench = { 0 };
    struct pattern pattern = { 0 };
    bool ok = bench_load(&bench, arguments, error);
    double seconds = UNTIL_STOPPED;
    ok = ok && arguments_number(arguments, OPTION_SECONDS, 0, MAX_SECONDS, &seconds, error) &&
         origin_load(&pattern, arguments->operand, arguments, &bench.module.geometry, error) &&
         bench_claim(&bench, "show", error) && display(arguments, &bench, &pattern, seconds, error);
    pattern_free(&pattern);
    bench_free(&bench);
    return ok ? STATUS_DONE : STATUS_ERROR;
}

const struct command command_show = {
    .name = "show",
    .summary = "Show a pattern or a picture on a module",
    .example = "show --fixture sim --module hd44780-16x2 checkerboard",
    .operand = "PATTERN|PICTURE",
    .required = { BENCH_REQUIRED },
    .optional = { BENCH_OPTIONAL, TAKES(SECONDS), TAKES(LAYOUT), TAKES(ARRAY) },
    .run = show,
};
