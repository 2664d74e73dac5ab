/* `lcdstation repair`: opens a repair job, adds to it, closes it, and prints the customer's page. */
#include <stdlib.h>
#include <unistd.h>

#include "fixtures/profile/module.h"
#include "reports/repair/page.h"
#include "station/base/text.h"
#include "station/cli/commands/report.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"
#include "station/daemon/picture.h"
#include "station/record/json.h"
#include "station/record/value.h"
#include "station/runner/inspect_photo.h"
#include "station/runner/repair/repairs.h"

#define OPENING TAKES(SERIAL), TAKES(MODULE), TAKES(RUN), TAKES(PHOTO), TAKES(CORNERS), TAKES(SHOP)
#define BY_HELP [OPTION_BY] = "the technician"
#define FORMAT_HELP [OPTION_FORMAT] = "pdf, html or json (default: by --output)"

enum { LINE_SIZE = 2 * NOTE_MAX_TEXT_BYTES };

static void show_history(const cJSON *repair)
{
    char line[LINE_SIZE];
    for (const cJSON *fault = value_first(repair, "faults"); fault; fault = fault->next) {
        line[0] = '\0';
        repair_word_fault(fault, LANGUAGE_ENGLISH, line, sizeof line);
        say_field(STYLE_BAD, "Found", line);
    }
    for (const cJSON *work = value_first(repair, "work"); work; work = work->next) {
        TEXT_SET(line, "%.10s  %s", value_text(work, "time"), value_text(work, "text"));
        say_field(STYLE_BOLD, "Work", line);
    }
    for (const cJSON *run = value_first(repair, "runs"); run; run = run->next) {
        TEXT_SET(line, "%.8s  %.10s  %s, %s: %s%s%s", value_text(run, "id"), value_text(run, "started"),
                 value_text(run, "serial"), value_text(run, "plan"),
                 value_string(run, "verdict") ? value_text(run, "verdict") : "running",
                 value_true(run, "simulated") ? " (SIMULATED)" : "", value_true(run, "counts") ? "" : ", not counted");
        say_field(STYLE_BOLD, value_true(run, "after_work") ? "Run" : "Earlier run", line);
    }
}

static void show(const cJSON *repair)
{
    char line[LINE_SIZE];
    TEXT_SET(line, "%s (id %.8s)", value_text(repair, "return_number"), value_text(repair, "id"));
    say_field(STYLE_BOLD, "Repair", line);
    TEXT_SET(line, "%s, a %s", value_text(repair, "serial"), value_text(repair, "module"));
    say_field(STYLE_BOLD, "Unit", line);
    say_field(STYLE_BOLD, "Replaced by", value_text(repair, "replacement"));
    say_field(STYLE_BOLD, "Customer", value_text(repair, "customer"));
    say_field(STYLE_BOLD, "Complaint", value_text(repair, "complaint"));
    const cJSON *reading = value_at(value_at(repair, "photo"), "reading");
    TEXT_SET(line, "kept%s%s", value_true(reading, "found") ? ", and its dots were read" : ", but not read: ",
             value_true(reading, "found") ? "" : value_text(reading, "reason"));
    say_field(STYLE_BOLD, "Photograph", reading ? line : "");
    show_history(repair);
    const char *test = value_text(value_at(repair, "test"), "state");
    say_field(strcmp(test, "passed") == 0 ? STYLE_GOOD : STYLE_WARNING, "Final test",
              words_of(LANGUAGE_ENGLISH, "repair.test", test));
    say_line(STYLE_BOLD, "%s%s", words_of(LANGUAGE_ENGLISH, "repair.state", value_text(repair, "state")),
             value_true(repair, "simulated") ? " (SIMULATED)" : "");
}

/* Shows and deletes the job, which is NULL after an error, and closes the store. */
static enum status finish(const struct arguments *arguments, struct store *store, cJSON *repair)
{
    store_close(store);
    if (!repair)
        return STATUS_ERROR;
    if (arguments->values[OPTION_JSON]) {
        output_json(repair);
    } else {
        show(repair);
        cJSON_Delete(repair);
    }
    return STATUS_DONE;
}

/* Loaded before anything is stored, so that a bad file changes nothing. */
struct given_photo {
    struct photo *photo; /* NULL without --photo */
    struct point corners[4];
};

static bool load_photo(struct given_photo *given, const struct arguments *arguments, struct error *error)
{
    const char *path = arguments->values[OPTION_PHOTO], *corners = arguments->values[OPTION_CORNERS];
    if (!path)
        return !corners || error_set(error, ERROR_INPUT, "--corners are those of a --photo");
    if (corners && !inspect_parse_corners("--corners", corners, given->corners, error))
        return false;
    given->photo = photo_load(path, NULL, error);
    return given->photo != NULL;
}

/* A photograph that cannot be read is still worth keeping. */
static cJSON *read_photo(const struct given_photo *given, const struct arguments *arguments, const char *module_name)
{
    struct module module;
    struct photo_reading reading = { 0 };
    struct error why;
    const struct point *corners = arguments->values[OPTION_CORNERS] ? given->corners : NULL;
    bool found = module_load(&module, module_name, &why) &&
                 inspect_read(&reading, given->photo, 1, &module.geometry, corners, NULL, &why);
    struct record *record = record_new();
    cJSON *result = found ? inspect_json(record, &reading, inspect_count_doubts(&reading)) : cJSON_CreateObject();
    cJSON_AddBoolToObject(result, "found", found);
    if (found)
        cJSON_AddItemToObject(
            result, "picture",
            picture_json(&module.geometry, reading.dots->width, reading.dots->height, reading.dots->dots));
    else
        json_add_text(result, "reason", why.message);
    record_free(record);
    photo_reading_free(&reading);
    return result;
}

/* Deletes `repair`, and gives the job as it is then. */
static cJSON *keep_photo(struct store *store, cJSON *repair, const struct given_photo *given,
                         const struct arguments *arguments, struct error *error)
{
    if (!repair || !given->photo)
        return repair;
    const char *profile = arguments->values[OPTION_MODULE];
    cJSON *reading = read_photo(given, arguments, profile ? profile : value_text(repair, "module"));
    cJSON *after =
        repair_add_photo(store, value_text(repair, "id"), arguments->values[OPTION_BY], given->photo, reading, error);
    cJSON_Delete(reading);
    cJSON_Delete(repair);
    return after;
}

static bool take_shop(struct store *store, const struct arguments *arguments, struct error *error)
{
    return store && (!arguments->values[OPTION_SHOP] || repair_set_shop(store, arguments->values[OPTION_SHOP], error));
}

static enum status open_repair(const struct arguments *arguments, struct error *error)
{
    const char *const *values = arguments->values;
    struct module module;
    struct given_photo given = { 0 };
    if (!values[OPTION_RUN] && !(values[OPTION_SERIAL] && values[OPTION_MODULE])) {
        error_format(error, ERROR_INPUT, "`repair open` needs --serial and --module, or a --run of the unit");
        return STATUS_ERROR;
    }
    if ((values[OPTION_MODULE] && !module_load(&module, values[OPTION_MODULE], error)) ||
        !load_photo(&given, arguments, error))
        return STATUS_ERROR;
    const struct repair_opening opening = {
        .return_number = arguments->operand,
        .serial = values[OPTION_SERIAL],
        .module = values[OPTION_MODULE] ? module.name : NULL,
        .customer = values[OPTION_CUSTOMER],
        .complaint = values[OPTION_COMPLAINT],
        .by = values[OPTION_BY],
        .run_id = values[OPTION_RUN],
    };
    struct store *store = output_store(arguments, STORE_CREATE, error);
    cJSON *repair = take_shop(store, arguments, error) ? repair_open(store, &opening, error) : NULL;
    repair = keep_photo(store, repair, &given, arguments, error);
    free(given.photo);
    return finish(arguments, store, repair);
}

static enum status add_photo(const struct arguments *arguments, struct error *error)
{
    struct given_photo given = { 0 };
    struct store *store = load_photo(&given, arguments, error) ? output_store(arguments, STORE_READ, error) : NULL;
    cJSON *repair =
        keep_photo(store, store ? repair_find(store, arguments->operand, error) : NULL, &given, arguments, error);
    free(given.photo);
    return finish(arguments, store, repair);
}

static enum status add_work(const struct arguments *arguments, struct error *error)
{
    const char *const *values = arguments->values;
    struct store *store = output_store(arguments, STORE_READ, error);
    return finish(arguments, store,
                  store ? repair_add_work(store, arguments->operand, values[OPTION_BY], values[OPTION_DONE],
                                          values[OPTION_REPLACEMENT], error)
                        : NULL);
}

static enum status close_repair(const struct arguments *arguments, struct error *error)
{
    const char *const *values = arguments->values;
    struct store *store = output_store(arguments, STORE_READ, error);
    return finish(arguments, store,
                  store ? repair_close(store, arguments->operand, values[OPTION_BY], values[OPTION_OUTCOME],
                                       values[OPTION_REASON], error)
                        : NULL);
}

static void remind_of_shop(struct store *store)
{
    struct error ignored;
    char *shop = NULL;
    if (repair_shop(store, &shop, &ignored) && !shop)
        terminal_complain("the page has no shop's name; state it once with --shop NAME");
    free(shop);
}

static enum status report(const struct arguments *arguments, struct error *error)
{
    const char *const *values = arguments->values;
    enum language language;
    const struct report_format *format = report_choose(arguments, false, &language, error);
    struct store *store = format ? output_store(arguments, STORE_READ, error) : NULL;
    cJSON *repair = store ? repair_find(store, arguments->operand, error) : NULL;
    bool ok = repair && take_shop(store, arguments, error);
    if (ok && !values[OPTION_FORMAT] && !values[OPTION_OUTPUT] && isatty(STDOUT_FILENO))
        return finish(arguments, store, repair);
    struct buffer document = { 0 };
    ok = ok && repair_render(store, repair, format, language, &document, error) &&
         report_deliver(arguments, &document, error);
    if (ok && strcmp(format->name, "json") != 0)
        remind_of_shop(store);
    store_close(store);
    buffer_free(&document);
    cJSON_Delete(repair);
    return ok ? STATUS_DONE : STATUS_ERROR;
}

static const struct command actions[] = {
    {
        .name = "repair open",
        .summary = "Open a job for a returned module; the runs of that unit then belong to it",
        .example = "repair open R-17 --serial N0042 --module hd44780-16x2 --customer Acme --complaint 'lines missing'",
        .operand = "RETURN_NUMBER",
        .required = { TAKES(CUSTOMER), TAKES(COMPLAINT) },
        .optional = { OPENING, TAKES(BY), TAKES(DB) },
        .help = { BY_HELP },
        .run = open_repair,
    },
    {
        .name = "repair photo",
        .summary = "Keep the customer's photograph with a job, and read its dots",
        .example = "repair photo R-17 --photo customer.jpg",
        .operand = "REPAIR",
        .required = { TAKES(PHOTO) },
        .optional = { TAKES(CORNERS), TAKES(MODULE), TAKES(BY), TAKES(DB) },
        .help = { BY_HELP, [OPTION_MODULE] = "the file of the job's profile, if that is not built in" },
        .run = add_photo,
    },
    {
        .name = "repair work",
        .summary = "Record work on a job; only a later run can then close it",
        .example = "repair work R-17 --done 'Cleaned the contacts of the glass'",
        .operand = "REPAIR",
        .required = { TAKES(DONE) },
        .optional = { TAKES(REPLACEMENT), TAKES(BY), TAKES(DB) },
        .help = { BY_HELP },
        .run = add_work,
    },
    {
        .name = "repair close",
        .summary = "Close a job with its outcome, which the runs must bear out",
        .example = "repair close R-17 --outcome repaired --by Mei",
        .operand = "REPAIR",
        .required = { TAKES(OUTCOME) },
        .optional = { TAKES(REASON), TAKES(BY), TAKES(DB) },
        .help = { BY_HELP, [OPTION_REASON] = "a remark for the customer" },
        .run = close_repair,
    },
    {
        .name = "repair report",
        .summary = "Print the customer's page; on a terminal, a summary",
        .example = "repair report R-17 --output R-17.pdf",
        .operand = "REPAIR",
        .optional = { TAKES(FORMAT), TAKES(LANG), TAKES(SHOP), TAKES(OUTPUT), TAKES(DB) },
        .help = { FORMAT_HELP },
        .run = report,
    },
    { 0 },
};

const struct command command_repair = {
    .name = "repair",
    .summary = "Take a returned module from complaint to customer's page; each action has its own --help",
    .example = "repair close R-17 --outcome repaired --by Mei",
    .operand = "open|photo|work|close|report",
    .optional = { OPENING, TAKES(CUSTOMER), TAKES(COMPLAINT), TAKES(DONE), TAKES(REPLACEMENT), TAKES(OUTCOME),
                  TAKES(BY), TAKES(REASON), TAKES(FORMAT), TAKES(LANG), TAKES(OUTPUT), TAKES(DB) },
    .help = { BY_HELP, FORMAT_HELP },
    .actions = actions,
};
