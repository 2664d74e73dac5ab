/* `lcdstation setup`: from a box of parts to a fixture file and a first verdict. */
#include "station/cli/setup/setup.h"

#include <glib.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"
#include "station/plan/plan.h"
#include "station/record/json.h"

#define MAX_SECONDS 3600.0

static const bool describes_fixture[OPTION_COUNT] = { TAKES(STATION), TAKES(BUS),      TAKES(DEVICE),  TAKES(CAMERA),
                                                      TAKES(SUPPLY),  TAKES(PRESET),   TAKES(CHANNEL), TAKES(VDD),
                                                      TAKES(OUTPUT),  TAKES(OVERWRITE) };

/* What can be refused before the first question. */
static bool check_flags(const struct arguments *arguments, struct error *error)
{
    const char *const *values = arguments->values;
    for (enum option option = OPTION_FIXTURE; option < OPTION_COUNT; option++)
        if (values[OPTION_FIXTURE] && values[option] && describes_fixture[option])
            return error_set(error, ERROR_INPUT, "%s is for a new fixture file, and --fixture names one that exists",
                             option_infos[option].name);
    if (values[OPTION_SOCKET] && !values[OPTION_FIXTURE])
        return error_set(error, ERROR_INPUT, "--socket is for the file that --fixture names");
    struct plan *plan = values[OPTION_PLAN] ? plan_load(values[OPTION_PLAN], error) : NULL;
    bool ok = plan || !values[OPTION_PLAN];
    plan_free(plan);
    double seconds = 0;
    return ok && steps_check(values[OPTION_STEPS], error) &&
           arguments_number(arguments, OPTION_SECONDS, 0, MAX_SECONDS, &seconds, error);
}

/* As a shell needs it. */
static void add_option(struct buffer *line, enum option option, const char *value)
{
    if (!value)
        return;
    bool plain = *value && !value[strspn(value, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_./:,")];
    g_autofree char *word = plain ? g_strdup(value) : g_shell_quote(value);
    buffer_printf(line, " %s %s", option_infos[option].name, word);
}

/* Shows a command for this fixture and this module. */
static void suggest(const struct setup_state *setup, const char *command, const char *ending)
{
    struct buffer line = { 0 };
    add_option(&line, OPTION_FIXTURE, setup->file);
    add_option(&line, OPTION_SOCKET, setup->arguments->values[OPTION_SOCKET]);
    add_option(&line, OPTION_MODULE, setup->answers[OPTION_MODULE]);
    add_option(&line, OPTION_INTERFACE, setup->arguments->values[OPTION_INTERFACE]);
    if (strcmp(command, "wiring") != 0)
        add_option(&line, OPTION_DB, setup->arguments->values[OPTION_DB]);
    say_line(STYLE_PLAIN, "  lcdstation %s%s%s", command, line.data, ending);
    buffer_free(&line);
}

static void point_to_wiring(const struct setup_state *setup)
{
    if (!setup->draft.module)
        return;
    if (socket_is_simulated(setup->bench.socket)) {
        say_line(STYLE_PLAIN, "The socket is SIMULATED: there is nothing to wire or to plug in.");
        return;
    }
    if (!*setup->module.pinout.name)
        say_line(STYLE_WARNING, "The pinout of %s is not known. Take the pin numbers from the module's own drawing.",
                 setup->module.name);
    say_line(STYLE_PLAIN, "Nothing has been powered yet. Build the socket, or check it, from this drawing:");
    suggest(setup, "wiring", " --output wiring.pdf");
}

static bool prepare(struct setup_state *setup, struct error *error)
{
    struct arguments named = *setup->arguments;
    setup->file = named.values[OPTION_FIXTURE];
    if (setup->file)
        return bench_find_socket(&setup->bench, &named, error) &&
               (!(named.values[OPTION_MODULE] || steps_need_module(named.values[OPTION_STEPS])) ||
                interview_module(setup, error));
    devices_show(&setup->seen);
    if (!interview_all(setup, error))
        return false;
    say_newline();
    say_line(STYLE_GOOD, "Wrote %s.", setup->file);
    named.values[OPTION_FIXTURE] = setup->file;
    named.values[OPTION_MODULE] = setup->answers[OPTION_MODULE];
    return bench_load(&setup->bench, &named, error);
}

/* The command that goes on from here, so that no answer has to be given twice. free() it. */
static char *resumption(const struct setup_state *setup)
{
    struct buffer line = { 0 };
    buffer_printf(&line, "lcdstation setup");
    add_option(&line, OPTION_FIXTURE, setup->file);
    for (enum option option = OPTION_MODULE; option < OPTION_COUNT; option++) {
        const char *value = setup->answers[option] ? setup->answers[option] : setup->arguments->values[option];
        if (option_infos[option].value && option != OPTION_FAULT && !(setup->file && describes_fixture[option]))
            add_option(&line, option, value);
    }
    for (size_t i = 0; i < setup->arguments->fault_count; i++)
        add_option(&line, OPTION_FAULT, setup->arguments->faults[i]);
    return line.data;
}

static void conclude(const struct setup_state *setup, const char *resume)
{
    say_newline();
    if (resume) {
        say_line(STYLE_PLAIN, "To go on with the answers so far:");
        say_line(STYLE_PLAIN, "  %s", resume);
    } else if (setup->draft.module) {
        say_line(STYLE_PLAIN, "To test a module, or to open the operator's page:");
        suggest(setup, "run", "");
        struct buffer line = { 0 };
        add_option(&line, OPTION_FIXTURE, setup->file);
        add_option(&line, OPTION_DB, setup->arguments->values[OPTION_DB]);
        say_line(STYLE_PLAIN, "  lcdstation serve%s", line.data);
        buffer_free(&line);
    }
}

static cJSON *to_json(const struct setup_state *setup, const char *resume, const struct error *error)
{
    cJSON *document = cJSON_CreateObject();
    cJSON_AddItemToObject(document, "seen", discovery_to_json(&setup->seen));
    g_autofree char *file = setup->file ? g_utf8_make_valid(setup->file, -1) : NULL;
    json_add_text(document, "fixture", file);
    json_add_text(document, "module", setup->answers[OPTION_MODULE]);
    json_add_copy(document, "steps", setup->steps);
    bool stored = *setup->first_run.id;
    json_add_text(document, "run", stored ? setup->first_run.id : NULL);
    json_add_text(document, "verdict", stored ? verdict_name(setup->first_run.verdict) : NULL);
    if (resume) {
        json_add_text(document, "error", error->message);
        json_add_text(document, "kind", error_kind_name(error->kind));
        json_add_text(document, "resume", resume);
    }
    return document;
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    if (!check_flags(arguments, error))
        return STATUS_ERROR;
    bool json = arguments->values[OPTION_JSON];
    struct setup_state setup = { .arguments = arguments, .seen = discovery_scan(), .steps = cJSON_CreateArray() };
    enum status status = STATUS_ERROR;
    bench_guard_signals();
    terminal_use_stderr(json);
    if (prepare(&setup, error)) {
        point_to_wiring(&setup);
        status = steps_lead(&setup, error);
    }
    char *resume = status == STATUS_ERROR ? resumption(&setup) : NULL;
    if (resume) {
        terminal_complain(error->message);
        status = error->kind == ERROR_INPUT ? STATUS_BAD_INPUT : STATUS_NO_VERDICT;
    }
    conclude(&setup, resume);
    terminal_use_stderr(false);
    if (json)
        output_json(to_json(&setup, resume, error));
    free(resume);
    for (enum option option = OPTION_FIXTURE; option < OPTION_COUNT; option++)
        free(setup.answers[option]);
    cJSON_Delete(setup.steps);
    free(setup.seen.devices);
    bench_free(&setup.bench);
    return status;
}

const struct command command_setup = {
    .name = "setup",
    .summary = "Find the hardware, write a fixture file, and lead to a first verdict",
    .example = "setup --output bench.json",
    .optional = { TAKES(FIXTURE), TAKES(MODULE),    TAKES(BUS),       TAKES(DEVICE), TAKES(CAMERA),   TAKES(SUPPLY),
                  TAKES(PRESET),  TAKES(CHANNEL),   TAKES(VDD),       TAKES(STEPS),  TAKES(PLAN),     TAKES(SOCKET),
                  TAKES(SERIAL),  TAKES(OVERWRITE), TAKES(INTERFACE), TAKES(FAULT),  TAKES(OPERATOR), TAKES(SECONDS),
                  TAKES(STATION), TAKES(DB),        TAKES(OUTPUT) },
    .help = { [OPTION_FIXTURE] = "take the steps with this fixture file, and write none",
              [OPTION_STEPS] = "all, none, or some of flash,selftest,golden,contrast,aim,reference,verdict",
              [OPTION_SERIAL] = "the serial number of the first module",
              [OPTION_FAULT] = "give the first simulated module this fault; may be repeated",
              [OPTION_SECONDS] = "how long to show the pattern for the contrast (default: 20)",
              [OPTION_STATION] = "the station's name in its records",
              [OPTION_OUTPUT] = "the fixture file to write" },
    .run = run,
};
