/* `lcdstation lot`: opens a lot, adds what people decide about it, and reports it. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "station/cli/commands/report.h"
#include "station/cli/named_module.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"
#include "station/cli/view/view.h"
#include "station/record/json.h"
#include "station/record/value.h"
#include "station/runner/lot/lots.h"
#include "station/runner/lot/seen_defect.h"
#include "station/runner/sheet.h"

#define TERMS                                                                                                          \
    TAKES(PLAN), TAKES(LEVEL), TAKES(AQL_MAJOR), TAKES(AQL_MINOR), TAKES(SUPPLIER), TAKES(SCHEME), TAKES(INSPECTION),  \
        TAKES(INTERFACE), TAKES(ORDER), TAKES(PART), TAKES(DATE_CODE), TAKES(SERIAL_PATTERN), TAKES(RESUBMITS)
#define SIGNED TAKES(BY), TAKES(REASON)
#define REPORTING TAKES(FORMAT), TAKES(LANG), TAKES(OUTPUT)
#define FORMAT_HELP "json, html, pdf or csv (default: by --output)"
#define LEAST_AQL 0.1
#define MOST_AQL 6.5

#define DEFAULT_PLAN "incoming"

/* Shows where the lot stands after a change that was `made`, and closes the store. */
static enum status finish(const struct arguments *arguments, struct store *store, const char *name, bool made,
                          struct error *error)
{
    cJSON *lot = made ? lot_progress(store, name, error) : NULL;
    store_close(store);
    if (!lot)
        return STATUS_ERROR;
    if (arguments->values[OPTION_JSON]) {
        output_json(lot);
    } else {
        view_lot(lot, LANGUAGE_ENGLISH);
        cJSON_Delete(lot);
    }
    return STATUS_DONE;
}

static enum status open_lot(const struct arguments *arguments, struct error *error)
{
    const char *const *values = arguments->values;
    const char *plan_asked = values[OPTION_PLAN] ? values[OPTION_PLAN] : DEFAULT_PLAN;
    struct module module;
    struct lot_request request = {
        .name = arguments->operand,
        .module = &module,
        .level = values[OPTION_LEVEL],
        .supplier = values[OPTION_SUPPLIER],
        .scheme = values[OPTION_SCHEME],
        .inspection = values[OPTION_INSPECTION],
        .interface = values[OPTION_INTERFACE],
        .order = values[OPTION_ORDER],
        .part = values[OPTION_PART],
        .date_code = values[OPTION_DATE_CODE],
        .serial_pattern = values[OPTION_SERIAL_PATTERN],
        .resubmits = values[OPTION_RESUBMITS],
    };
    double size = 0;
    if (!arguments_count(arguments, OPTION_SIZE, 1, LOT_MAX_SIZE, &size, error) ||
        !arguments_number(arguments, OPTION_AQL_MAJOR, LEAST_AQL, MOST_AQL, &request.aql_major, error) ||
        !arguments_number(arguments, OPTION_AQL_MINOR, LEAST_AQL, MOST_AQL, &request.aql_minor, error) ||
        !named_module_load(&module, values[OPTION_MODULE], arguments, error))
        return STATUS_ERROR;
    struct plan *plan = plan_load(plan_asked, error);
    if (!plan)
        return STATUS_ERROR;
    request.size = (long)size;
    request.plan = plan;
    request.module_is_file = strcasecmp(values[OPTION_MODULE], module.name) != 0;
    request.plan_is_file = strcasecmp(plan_asked, plan_name(plan)) != 0;
    struct store *store = output_store(arguments, STORE_CREATE, error);
    bool opened = store && lot_open(store, &request, error);
    plan_free(plan);
    return finish(arguments, store, request.name, opened, error);
}

static enum status void_run(const struct arguments *arguments, struct error *error)
{
    struct store *store = output_store(arguments, STORE_READ, error);
    bool ok = store && lot_void(store, arguments->operand, arguments->values[OPTION_BY],
                                arguments->values[OPTION_REASON], error);
    char *text = ok ? store_record(store, arguments->operand, error) : NULL;
    cJSON *record = cJSON_Parse(text);
    enum status status = finish(arguments, store, value_text(record, "lot"), text != NULL, error);
    cJSON_Delete(record);
    free(text);
    return status;
}

static enum status dispose(const struct arguments *arguments, struct error *error)
{
    const char *const *values = arguments->values;
    struct store *store = output_store(arguments, STORE_READ, error);
    bool ok = store && lot_dispose(store, arguments->operand, values[OPTION_DECISION], values[OPTION_BY],
                                   values[OPTION_REASON], error);
    return finish(arguments, store, arguments->operand, ok, error);
}

static enum status close_lot(const struct arguments *arguments, struct error *error)
{
    struct store *store = output_store(arguments, STORE_READ, error);
    bool ok = store && lot_close(store, arguments->operand, arguments->values[OPTION_BY],
                                 arguments->values[OPTION_REASON], error);
    return finish(arguments, store, arguments->operand, ok, error);
}

static enum status cancel(const struct arguments *arguments, struct error *error)
{
    struct store *store = output_store(arguments, STORE_READ, error);
    bool ok = store && lot_cancel(store, arguments->operand, arguments->values[OPTION_BY],
                                  arguments->values[OPTION_REASON], error);
    return finish(arguments, store, arguments->operand, ok, error);
}

/* With --json it prints the new record, since the unit need not be of a lot. */
static enum status add_defect(const struct arguments *arguments, struct error *error)
{
    const char *const *values = arguments->values;
    const struct seen_defect defect = { arguments->operand, values[OPTION_KIND], values[OPTION_SEVERITY],
                                        values[OPTION_BY], values[OPTION_REASON] };
    struct store *store = output_store(arguments, STORE_READ, error);
    struct record *record = store ? seen_defect_add(store, &defect, error) : NULL;
    enum status status = record ? STATUS_DONE : STATUS_ERROR;
    if (record && values[OPTION_JSON]) {
        char *text = record_to_text(record);
        status = output_text(arguments, text, error) ? STATUS_DONE : STATUS_ERROR;
        free(text);
    } else if (record) {
        say_line(STYLE_BAD, "FAIL, %s: %s (run %s)", severity_name(record->findings[0].severity), record->reason,
                 record->id);
    }
    if (record && record->lot && !values[OPTION_JSON])
        status = finish(arguments, store, record->lot, true, error);
    else
        store_close(store);
    record_free(record);
    return status;
}

static enum status report(const struct arguments *arguments, struct error *error)
{
    const char *const *values = arguments->values;
    bool summary = !values[OPTION_FORMAT] && !values[OPTION_OUTPUT] && !values[OPTION_JSON] && isatty(STDOUT_FILENO);
    enum language language;
    const struct report_format *format = report_choose(arguments, true, &language, error);
    struct store *store = format ? output_store(arguments, STORE_READ, error) : NULL;
    cJSON *lot = store ? (summary ? lot_progress : lot_report)(store, arguments->operand, error) : NULL;
    struct buffer document = { 0 };
    bool ok = lot != NULL;
    if (ok && summary)
        view_lot(lot, language);
    else if (ok)
        ok = sheet_render_lot(store, lot, format, language, &document, error) &&
             report_deliver(arguments, &document, error);
    store_close(store);
    buffer_free(&document);
    cJSON_Delete(lot);
    return ok ? STATUS_DONE : STATUS_ERROR;
}

static const struct command actions[] = {
    {
        .name = "lot open",
        .summary = "Open a lot, and print its sample sizes with Ac and Re",
        .example = "lot open L7 --module ks0108-128x64 --size 500 --supplier Acme",
        .operand = "LOT",
        .required = { TAKES(MODULE), TAKES(SIZE) },
        .optional = { TERMS, TAKES(DB) },
        .run = open_lot,
    },
    {
        .name = "lot void",
        .summary = "Set aside a failure that the fixture caused, or a misfire",
        .example = "lot void 3f2a9c1e --by Mei --reason 'bent pogo pin'",
        .operand = "RUN_ID",
        .required = { SIGNED },
        .optional = { TAKES(DB) },
        .run = void_run,
    },
    {
        .name = "lot dispose",
        .summary = "Add a supervisor's disposition beside the lot's decision",
        .example = "lot dispose L7 --decision return --by Mei --reason 'dead columns'",
        .operand = "LOT",
        .required = { TAKES(DECISION), SIGNED },
        .optional = { TAKES(DB) },
        .run = dispose,
    },
    {
        .name = "lot defect",
        .summary = "Add a defect seen by eye to a unit that was tested",
        .example = "lot defect 3f2a9c1e --kind scratch --by Mei",
        .operand = "RUN_ID",
        .required = { TAKES(KIND), TAKES(BY) },
        .optional = { TAKES(SEVERITY), TAKES(REASON), TAKES(DB) },
        .help = { [OPTION_BY] = "who saw it", [OPTION_REASON] = "a few words on where and what it is" },
        .run = add_defect,
    },
    {
        .name = "lot close",
        .summary = "Sign a lot off; nothing changes its decision after that",
        .example = "lot close L7 --by Mei",
        .operand = "LOT",
        .required = { TAKES(BY) },
        .optional = { TAKES(REASON), TAKES(DB) },
        .run = close_lot,
    },
    {
        .name = "lot cancel",
        .summary = "Retire a lot that was opened by mistake",
        .example = "lot cancel L7 --by Mei --reason 'the size is 1000'",
        .operand = "LOT",
        .required = { TAKES(BY) },
        .optional = { TAKES(REASON), TAKES(DB) },
        .run = cancel,
    },
    {
        .name = "lot report",
        .summary = "Print a lot's report; on a terminal, a summary",
        .example = "lot report L7 --output L7.pdf",
        .operand = "LOT",
        .optional = { REPORTING, TAKES(DB) },
        .help = { [OPTION_FORMAT] = FORMAT_HELP },
        .run = report,
    },
    { 0 },
};

const struct command command_lot = {
    .name = "lot",
    .summary = "Open, close and report a lot, and rule on it; each action has its own --help",
    .example = "lot open L7 --module ks0108-128x64 --size 500",
    .operand = "open|void|dispose|defect|close|cancel|report",
    .optional = { TAKES(MODULE), TAKES(SIZE), TERMS, TAKES(DECISION), TAKES(KIND), TAKES(SEVERITY), SIGNED, REPORTING,
                  TAKES(DB) },
    .help = { [OPTION_FORMAT] = FORMAT_HELP },
    .actions = actions,
};
