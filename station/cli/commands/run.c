/* `lcdstation run`: tests one module, stores the record, and only then shows the verdict. */
#include "station/cli/commands/run.h"

#include <stdlib.h>
#include <string.h>

#include "station/base/identity.h"
#include "station/cli/bench.h"
#include "station/cli/named_module.h"
#include "station/cli/output.h"
#include "station/cli/terminal/keys.h"
#include "station/cli/terminal/prompt.h"
#include "station/cli/terminal/terminal.h"
#include "station/cli/view/view.h"
#include "station/record/json.h"
#include "station/record/value.h"
#include "station/runner/job.h"
#include "station/runner/lot/setup.h"
#include "station/store/lot/lots.h"

#define DEFAULT_PLAN "incoming"

struct console {
    struct terminal_view view;
    struct prompt prompt;
};

static void show_progress(void *context, const struct progress *progress)
{
    struct console *console = context;
    view_progress(&console->view, progress);
}

static bool ask(void *context, const struct question *question, struct answer *answer)
{
    struct console *console = context;
    return prompt_ask(&console->prompt, question, answer);
}

static enum status present(const struct arguments *arguments, struct terminal_view *view, const struct record *record,
                           bool stored, struct error *error)
{
    bool json = arguments->values[OPTION_JSON];
    if (!json) {
        view_remaining_steps(view, record);
        view_result(record, stored);
    }
    if (record_met_error(record) && (json || !terminal_is_live()))
        terminal_complain(record->reason);
    if (!json && !arguments->values[OPTION_OUTPUT])
        return status_of(record->verdict);
    char *text = record_to_text(record);
    bool ok = output_text(arguments, text, error);
    free(text);
    if (ok)
        return status_of(record->verdict);
    error->kind = ERROR_STATION; /* the module was tested, so this must not read as a refusal */
    error_prefix(error, "run %s is %s", record->id, stored ? "stored, but its copy is not" : "not stored");
    return STATUS_ERROR;
}

static void warn_if_not_counted(struct store *store, const struct record *record)
{
    struct error ignored = { 0 }; /* the run is stored, and its verdict must still be shown */
    cJSON *terms = record->lot ? store_lot(store, record->lot, &ignored) : NULL;
    const char *plan = cJSON_GetStringValue(cJSON_GetObjectItem(terms, "plan"));
    if (plan && strcmp(plan, record->plan) != 0)
        terminal_complain("this run is kept, but does not count: its lot has another plan; see `lcdstation list lots`");
    cJSON_Delete(terms);
}

static enum status execute(const struct arguments *arguments, struct job job, struct record *record,
                           struct unit_run *unit, struct error *error)
{
    struct console console = { .prompt.geometry = &job.rig.module->geometry };
    job.open_rig = &console.prompt.rig;
    struct hooks hooks = {
        .context = &console,
        .progress = arguments->values[OPTION_JSON] ? NULL : show_progress,
        .ask = keys_available() ? ask : NULL,
        .should_abort = bench_should_abort,
    };
    struct store *store = output_store(arguments, STORE_CREATE, error);
    if (!store && error->kind == ERROR_INPUT)
        return STATUS_ERROR;
    enum job_result result = store ? job_run(&job, store, &hooks, record, error) : job_unstored(record, error);
    keys_close();
    if (result == JOB_STORED) {
        memcpy(unit->id, record->id, sizeof unit->id);
        unit->verdict = record->verdict;
        warn_if_not_counted(store, record);
    }
    if (result == JOB_STORED && record->clock_doubtful)
        terminal_complain("the clock is behind what the store has seen, so this run's time is doubtful; set the clock");
    store_close(store);
    return result == JOB_REFUSED ? STATUS_ERROR
                                 : present(arguments, &console.view, record, result == JOB_STORED, error);
}

static enum status run_plan(const struct arguments *arguments, struct bench *bench, const struct plan *plan,
                            struct unit_run *unit, struct error *error)
{
    struct job job = {
        .station = bench->fixture.name,
        .socket = bench->socket,
        .rig = bench->rig,
        .plan = plan,
        .serial = arguments->values[OPTION_SERIAL],
        .lot = arguments->values[OPTION_LOT],
        .operator_name = arguments->values[OPTION_OPERATOR],
        .learning = unit->learning,
    };
    struct record *record = job_prepare(&job, error);
    enum status status =
        record && bench_claim(bench, "run", error) ? execute(arguments, job, record, unit, error) : STATUS_ERROR;
    record_free(record);
    return status;
}

/* A file that a script has always named may extend a built-in profile, which an upgrade can change. So a lot of an
 * earlier release takes any file of its profile's name, and tests with its own copy. */
static bool load_module(struct bench *bench, const struct arguments *arguments, const cJSON *terms, struct error *error)
{
    const char *given = arguments->values[OPTION_MODULE];
    if (lot_pins(terms, "module", given))
        return lot_load_module(terms, &bench->module, error);
    if (!given && !terms)
        return error_set(error, ERROR_INPUT, "`run` needs --module NAME: %s", option_infos[OPTION_MODULE].help);
    if (!named_module_load(&bench->module, given ? given : value_text(terms, "module"), arguments, error))
        return false;
    return value_true(terms, "pinned_at_opening") || !lot_pins(terms, "module", bench->module.name) ||
           lot_load_module(terms, &bench->module, error);
}

static struct plan *load_plan(const char *given, const cJSON *terms, struct error *error)
{
    const char *usual = terms ? value_text(terms, "plan") : DEFAULT_PLAN;
    struct plan *plan = plan_load(given ? given : usual, error);
    return lot_pins(terms, "plan", given) ? lot_load_plan(terms, plan, error) : plan;
}

/* A lot gives its profile, its plan and its interface, where the command names no other. */
static enum status run_in_lot(const struct arguments *arguments, const cJSON *terms, struct unit_run *unit,
                              struct error *error)
{
    const char *const *values = arguments->values;
    const char *interface = values[OPTION_INTERFACE];
    struct bench bench = { 0 };
    struct plan *plan = NULL;
    if (bench_find_socket(&bench, arguments, error) && load_module(&bench, arguments, terms, error))
        plan = load_plan(values[OPTION_PLAN], terms, error);
    if (!interface && value_is(terms, "module", bench.module.name))
        interface = value_string(terms, "interface");
    bool ok = plan && socket_accepts(bench.socket, &bench.module, interface, &bench.rig.interface, error);
    enum status status = ok ? run_plan(arguments, &bench, plan, unit, error) : STATUS_ERROR;
    plan_free(plan);
    bench_free(&bench);
    return status;
}

enum status run_unit(const struct arguments *arguments, struct unit_run *unit, struct error *error)
{
    const char *lot = arguments->values[OPTION_LOT];
    cJSON *terms = NULL;
    if (!identity_is_blank(lot)) {
        struct store *store = output_store(arguments, STORE_READ, error);
        terms = store ? store_lot(store, lot, error) : NULL;
        store_close(store);
        if (!terms)
            return STATUS_ERROR;
    }
    enum status status = run_in_lot(arguments, terms, unit, error);
    cJSON_Delete(terms);
    return status;
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    return run_unit(arguments, &(struct unit_run){ 0 }, error);
}

const struct command command_run = {
    .name = "run",
    .summary = "Test a module and store the record",
    .example = "run --fixture sim --module ks0108-128x64 --plan electrical",
    .required = { TAKES(FIXTURE) },
    .optional = { TAKES(MODULE), BENCH_OPTIONAL, TAKES(PLAN), TAKES(SERIAL), TAKES(LOT), TAKES(OPERATOR), TAKES(DB),
                  TAKES(OUTPUT) },
    .help = { [OPTION_MODULE] = "a profile from `list modules`, or a file; needed without --lot",
              [OPTION_PLAN] = "a plan or a file (default: the lot's, else incoming)" },
    .run = run,
};
