/* `lcdstation selftest`: is the fixture sound? */
#include "station/runner/selftest.h"

#include "station/cli/bench.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"
#include "station/store/selftests.h"

static void present(const struct selftest *result)
{
    const struct record *record = result->record;
    for (size_t i = 0; i < record->finding_count; i++) {
        say_field(STYLE_BAD, "Fault", record->findings[i].summary);
        say_field(STYLE_PLAIN, "Evidence", record->findings[i].evidence);
        say_field(STYLE_PLAIN, "Action", record->findings[i].action);
    }
    say_field(STYLE_PLAIN, "Checked", result->checked);
    say_field(STYLE_WARNING, "Not checked", result->not_checked);
    const char *fixture = record->simulated ? "the simulated fixture" : "the fixture";
    if (record->verdict == VERDICT_PASS)
        say_line(STYLE_GOOD, "PASS: %s is sound, as far as it was checked", fixture);
    else if (record->verdict == VERDICT_FAIL)
        say_line(STYLE_BAD, "FAIL: %s is faulty%s%s", fixture, record->finding_count ? "" : ": ",
                 record->finding_count ? "" : record->reason);
    else
        say_line(STYLE_WARNING, "NO VERDICT: %s", record->reason);
}

/* The fixture's verdict matters more than its record, so a store that fails costs only a warning. */
static void keep(const struct arguments *arguments, const struct bench *bench, const struct selftest *result)
{
    struct error error;
    struct store *store = output_store(arguments, STORE_CREATE, &error);
    cJSON *document = selftest_to_json(result);
    const char *golden = arguments->values[OPTION_GOLDEN] ? bench->module.name : NULL;
    if (!store || !store_add_selftest(store, bench->fixture.name, bench->socket->name, golden, document, &error)) {
        error_prefix(&error, "the self-test is not stored");
        terminal_complain(error.message);
    }
    cJSON_Delete(document);
    store_close(store);
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    struct bench bench = { 0 };
    struct selftest result = { 0 };
    struct arguments named = *arguments;
    const struct hooks hooks = { .should_abort = bench_should_abort };
    const char *golden = named.values[OPTION_MODULE] = arguments->values[OPTION_GOLDEN];
    enum status status = STATUS_ERROR;
    if (!golden && arguments->values[OPTION_INTERFACE])
        error_format(error, ERROR_INPUT, "--interface is for the module that --golden names");
    else if ((golden ? bench_load : bench_load_unknown)(&bench, &named, error) &&
             bench_claim(&bench, "selftest", error) &&
             selftest_run(bench.socket, &bench.rig, golden != NULL, &hooks, &result, error))
        status = status_of(result.record->verdict);
    if (status != STATUS_ERROR)
        keep(arguments, &bench, &result);
    if (status != STATUS_ERROR && arguments->values[OPTION_JSON])
        output_json(selftest_to_json(&result));
    else if (status != STATUS_ERROR)
        present(&result);
    record_free(result.record);
    bench_free(&bench);
    return status;
}

const struct command command_selftest = {
    .name = "selftest",
    .summary = "Check the fixture, empty or with a known good module",
    .example = "selftest --fixture sim --golden hd44780-16x2",
    .required = { TAKES(FIXTURE) },
    .optional = { BENCH_OPTIONAL, TAKES(GOLDEN), TAKES(DB) },
    .run = run,
};
