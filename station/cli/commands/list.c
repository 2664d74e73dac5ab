/* `lcdstation list`: what is built in, and what is stored. Each list is made as JSON, and its lines from that. */
#include <string.h>

#include "patterns/pattern.h"
#include "station/base/alloc.h"
#include "station/base/assets.h"
#include "station/base/text.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"
#include "station/plan/plan.h"
#include "station/record/json.h"
#include "station/record/knowledge.h"
#include "station/record/printable.h"
#include "station/runner/lot/lots.h"
#include "station/runner/repair/repairs.h"
#include "station/store/references.h"

#define PLAN_FOLDER "patterns/plans/"
#define RUN_FILTERS                                                                                                    \
    TAKES(SERIAL), TAKES(LOT), TAKES(VERDICT), TAKES(FAULT), TAKES(MODULE), TAKES(SOCKET), TAKES(STATION),             \
        TAKES(FROM), TAKES(TO), TAKES(LIMIT)

enum { DEFAULT_RUNS = 100, MAX_RUNS = 1000000, LINE_SIZE = 1024 };
enum { THREE_BYTE_LEAD = 0xE0, CHINESE_NAME_COLUMNS = 18, CHINESE_PART_COLUMNS = 11 };

static const char *text_of(const cJSON *item, const char *key, const char *otherwise)
{
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItem(item, key));
    return text ? text : otherwise;
}

static cJSON *add_entry(cJSON *list, const char *name, const char *description)
{
    cJSON *entry = json_append_object(list);
    json_add_text(entry, "name", name);
    json_add_text(entry, "description", description);
    return entry;
}

static bool gather_modules(cJSON **list, const struct arguments *arguments, struct error *error)
{
    (void)arguments;
    (void)error;
    struct module module;
    *list = cJSON_CreateArray();
    for (size_t i = 0; module_builtin(i, &module); i++) {
        cJSON *entry = add_entry(*list, module.name, module.description);
        json_add_text(entry, "controller", module.controller);
        cJSON_AddNumberToObject(entry, "width", module.geometry.width);
        cJSON_AddNumberToObject(entry, "height", module.geometry.height);
        cJSON *interfaces = cJSON_AddArrayToObject(entry, "interfaces");
        for (enum interface each = INTERFACE_8BIT; each < INTERFACE_COUNT; each++)
            if (module.interfaces & 1U << each)
                cJSON_AddItemToArray(interfaces, cJSON_CreateString(interface_names[each]));
    }
    return true;
}

static bool gather_plans(cJSON **list, const struct arguments *arguments, struct error *error)
{
    (void)arguments;
    *list = cJSON_CreateArray();
    for (const struct asset *asset = assets; asset->path; asset++) {
        if (strncmp(asset->path, PLAN_FOLDER, strlen(PLAN_FOLDER)) != 0)
            continue;
        const char *file = asset->path + strlen(PLAN_FOLDER);
        char name[64];
        TEXT_SET(name, "%.*s", (int)strcspn(file, "."), file);
        struct plan *plan = plan_load(name, error);
        if (!plan)
            return false;
        add_entry(*list, name, plan_description(plan));
        plan_free(plan);
    }
    return true;
}

static bool gather_patterns(cJSON **list, const struct arguments *arguments, struct error *error)
{
    (void)arguments;
    (void)error;
    *list = cJSON_CreateArray();
    for (size_t i = 0; pattern_info(i); i++) {
        const struct pattern_info *info = pattern_info(i);
        json_add_text(add_entry(*list, info->name, info->description), "argument", info->argument);
    }
    return true;
}

static void add_texts(cJSON *entry, const char *key, const char *const texts[LANGUAGE_MAX])
{
    json_add_text(entry, key, texts[LANGUAGE_ENGLISH]);
    for (size_t i = LANGUAGE_ENGLISH + 1; i < language_count(); i++) {
        char other_key[32];
        TEXT_SET(other_key, "%s_%s", key, language_keys()[i]);
        json_add_text(entry, other_key, texts[i]);
    }
}

static bool gather_faults(cJSON **list, const struct arguments *arguments, struct error *error)
{
    (void)arguments;
    (void)error;
    *list = cJSON_CreateArray();
    for (size_t i = 0; service_at(i); i++) {
        const struct service_entry *service = service_at(i);
        cJSON *entry = json_append_object(*list);
        json_add_text(entry, "id", service->id);
        add_texts(entry, "name", service->name);
        add_texts(entry, "part", service->part);
        json_add_text(entry, "severity", severity_name(service->severity));
        cJSON_AddBoolToObject(entry, "repairable", service->repairable);
        add_texts(entry, "repair", service->repair);
        cJSON *means = cJSON_AddArrayToObject(entry, "detected_by");
        for (size_t each = 0; each < DETECTION_COUNT; each++)
            if (service->detected_by[each])
                cJSON_AddItemToArray(means, cJSON_CreateString(detection_names[each]));
    }
    return true;
}

static bool gather_runs(cJSON **list, const struct arguments *arguments, struct error *error)
{
    double limit = DEFAULT_RUNS;
    if (!arguments_count(arguments, OPTION_LIMIT, 1, MAX_RUNS, &limit, error))
        return false;
    if (arguments->fault_count > 1)
        return error_set(error, ERROR_INPUT, "`list runs` takes one --fault");
    const char *const *values = arguments->values;
    const struct run_filter filter = {
        .serial = values[OPTION_SERIAL],
        .lot = values[OPTION_LOT],
        .verdict = values[OPTION_VERDICT],
        .fault = values[OPTION_FAULT],
        .module = values[OPTION_MODULE],
        .socket = values[OPTION_SOCKET],
        .station = values[OPTION_STATION],
        .from = values[OPTION_FROM],
        .to = values[OPTION_TO],
        .limit = (int)limit,
    };
    if (filter.limit != limit)
        return error_set(error, ERROR_INPUT, "--limit must be a whole number, not \"%s\"",
                         arguments->values[OPTION_LIMIT]);
    struct store *store = output_store(arguments, STORE_READ, error);
    *list = store ? store_list(store, &filter, error) : NULL;
    store_close(store);
    if (*list && !arguments->values[OPTION_LIMIT] && cJSON_GetArraySize(*list) == DEFAULT_RUNS)
        terminal_complain("only the newest runs are listed; raise --limit for more");
    return *list != NULL;
}

static bool gather_lots(cJSON **list, const struct arguments *arguments, struct error *error)
{
    struct store *store = output_store(arguments, STORE_READ, error);
    *list = store ? lot_list(store, error) : NULL;
    store_close(store);
    return *list != NULL;
}

static bool gather_repairs(cJSON **list, const struct arguments *arguments, struct error *error)
{
    struct store *store = output_store(arguments, STORE_READ, error);
    *list = store ? repair_list(store, error) : NULL;
    store_close(store);
    return *list != NULL;
}

static void describe_repair(const cJSON *repair, char line[LINE_SIZE])
{
    text_format(line, LINE_SIZE, "%.8s  %.10s  %-14s %-9s  %-16s %s  %s  %s", text_of(repair, "id", ""),
                text_of(repair, "opened", ""), text_of(repair, "state", ""),
                cJSON_IsTrue(cJSON_GetObjectItem(repair, "simulated")) ? "SIMULATED" : "",
                text_of(repair, "module", ""), text_of(repair, "return_number", ""), text_of(repair, "serial", ""),
                text_of(repair, "customer", ""));
}

static bool gather_references(cJSON **list, const struct arguments *arguments, struct error *error)
{
    struct store *store = output_store(arguments, STORE_READ, error);
    *list = store ? store_references(store, error) : NULL;
    store_close(store);
    return *list != NULL;
}

static void describe_reference(const cJSON *reference, char line[LINE_SIZE])
{
    const cJSON *units = cJSON_GetObjectItem(reference, "units"), *unit;
    text_format(line, LINE_SIZE, "%s  %-9s  %-16s socket %s of %s; units:", text_of(reference, "id", ""),
                cJSON_IsTrue(cJSON_GetObjectItem(reference, "simulated")) ? "SIMULATED" : "",
                text_of(reference, "module", ""), text_of(reference, "socket", ""), text_of(reference, "station", ""));
    cJSON_ArrayForEach(unit, units) {
        text_append(line, LINE_SIZE, " %.8s (%.10s)", text_of(unit, "run_id", ""), text_of(unit, "learned", ""));
    }
}

static void describe_lot(const cJSON *lot, char line[LINE_SIZE])
{
    const cJSON *dispositions = cJSON_GetObjectItem(lot, "dispositions");
    const char *disposed =
        text_of(cJSON_GetArrayItem(dispositions, cJSON_GetArraySize(dispositions) - 1), "decision", NULL);
    const char *held = cJSON_HasObjectItem(lot, "hold") ? "held" : text_of(lot, "decision", "");
    char state[32];
    TEXT_SET(state, "%s%s%s", cJSON_HasObjectItem(lot, "cancelled") ? "cancelled" : held, disposed ? ", " : "",
             disposed ? disposed : "");
    text_format(line, LINE_SIZE, "%.10s  %-18s %-9s  %-16s %6.0f of %-6.0f %s  %s", text_of(lot, "opened", ""), state,
                cJSON_IsTrue(cJSON_GetObjectItem(lot, "simulated")) ? "SIMULATED" : "", text_of(lot, "module", ""),
                cJSON_GetNumberValue(cJSON_GetObjectItem(cJSON_GetObjectItem(lot, "counts"), "units")),
                cJSON_GetNumberValue(cJSON_GetObjectItem(lot, "size")), text_of(lot, "lot", ""),
                text_of(lot, "supplier", ""));
}

static void describe_entry(const cJSON *entry, char line[LINE_SIZE])
{
    const char *argument = text_of(entry, "argument", "");
    char name[128];
    TEXT_SET(name, "%s%s%s", text_of(entry, "name", ""), argument[0] ? ":" : "", argument);
    text_format(line, LINE_SIZE, "%-30s %s", name, text_of(entry, "description", ""));
}

/* The serial is last, because its width on the screen is not known. */
static void describe_run(const cJSON *run, char line[LINE_SIZE])
{
    bool simulated = cJSON_IsTrue(cJSON_GetObjectItem(run, "simulated"));
    text_format(line, LINE_SIZE, "%s  %.19sZ  %-10s %-9s  %-16s %-10s %s", text_of(run, "id", ""),
                text_of(run, "started", ""), text_of(run, "verdict", "running"), simulated ? "SIMULATED" : "",
                text_of(run, "module", ""), text_of(run, "plan", ""), text_of(run, "serial", "-"));
}

/* The width in bytes that pads `text` to `columns`. A Chinese character takes three bytes and two columns. */
static int padded(const char *text, int columns)
{
    for (; *text; text++)
        columns += (unsigned char)*text >= THREE_BYTE_LEAD;
    return columns;
}

static void describe_fault(const cJSON *entry, char line[LINE_SIZE])
{
    char means[64] = "";
    const cJSON *each;
    cJSON_ArrayForEach(each, cJSON_GetObjectItem(entry, "detected_by")) {
        TEXT_ADD(means, "%s%s", means[0] ? ", " : "", each->valuestring);
    }
    const char *name = text_of(entry, "name_zh", ""), *part = text_of(entry, "part_zh", "");
    text_format(line, LINE_SIZE, "%-24s %-25s %-*s %-12s %-*s %-6s %s\n    %s: %s %s", text_of(entry, "id", ""),
                text_of(entry, "name", ""), padded(name, CHINESE_NAME_COLUMNS), name, text_of(entry, "part", ""),
                padded(part, CHINESE_PART_COLUMNS), part, text_of(entry, "severity", ""), means,
                cJSON_IsTrue(cJSON_GetObjectItem(entry, "repairable")) ? "Repairable" : "Not repairable",
                text_of(entry, "repair", ""), text_of(entry, "repair_zh", ""));
}

static const struct subject {
    const char *name;
    bool (*gather)(cJSON **list, const struct arguments *arguments, struct error *error);
    void (*describe)(const cJSON *item, char line[LINE_SIZE]);
    bool filters[OPTION_COUNT];
    bool multiline; /* only where no user's text is listed */
} subjects[] = {
    { "modules", gather_modules, describe_entry },
    { "plans", gather_plans, describe_entry },
    { "patterns", gather_patterns, describe_entry },
    { "faults", gather_faults, describe_fault, .multiline = true },
    { "runs", gather_runs, describe_run, { RUN_FILTERS } },
    { "lots", gather_lots, describe_lot },
    { "repairs", gather_repairs, describe_repair },
    { "references", gather_references, describe_reference },
};

static const struct subject *find_subject(const struct arguments *arguments, struct error *error)
{
    static const bool filters[OPTION_COUNT] = { RUN_FILTERS };
    const char *names[COUNT_OF(subjects)];
    for (size_t i = 0; i < COUNT_OF(subjects); i++)
        names[i] = subjects[i].name;
    size_t index = 0;
    if (!suggest_choose("list", arguments->operand, names, COUNT_OF(names), &index, error))
        return NULL;
    for (enum option option = OPTION_FIXTURE; option < OPTION_COUNT; option++) {
        if (arguments->values[option] && filters[option] && !subjects[index].filters[option]) {
            error_format(error, ERROR_INPUT, "`list %s` does not take %s", names[index], option_infos[option].name);
            return NULL;
        }
    }
    return &subjects[index];
}

/* Like json_finish(), in lines. */
static char *lines_finish(const struct subject *subject, cJSON *items)
{
    struct buffer lines = { 0 };
    const cJSON *item;
    cJSON_ArrayForEach(item, items) {
        char line[LINE_SIZE];
        subject->describe(item, line);
        printable_add(&lines, line, subject->multiline ? "\n" : "");
        buffer_printf(&lines, "\n");
    }
    cJSON_Delete(items);
    if (lines.data)
        return lines.data;
    terminal_complain("nothing to list");
    return alloc_text("");
}

static enum status list(const struct arguments *arguments, struct error *error)
{
    const struct subject *subject = find_subject(arguments, error);
    cJSON *items = NULL;
    if (!subject || !subject->gather(&items, arguments, error)) {
        cJSON_Delete(items);
        return STATUS_ERROR;
    }
    char *text = arguments->values[OPTION_JSON] ? json_finish(items) : lines_finish(subject, items);
    bool ok = output_text(arguments, text, error);
    free(text);
    return ok ? STATUS_DONE : STATUS_ERROR;
}

const struct command command_list = {
    .name = "list",
    .summary = "List the built-in modules, plans, patterns or faults, or the stored runs, lots, repairs or references",
    .example = "list runs --verdict fail --limit 10",
    .operand = "modules|plans|patterns|faults|runs|lots|repairs|references",
    .optional = { RUN_FILTERS, TAKES(DB), TAKES(OUTPUT) },
    .help = {
        [OPTION_SERIAL] = "only runs of this unit",
        [OPTION_LOT] = "only runs of this lot",
        [OPTION_FAULT] = "only runs that found this fault code, such as line_short",
        [OPTION_MODULE] = "only runs of this profile",
        [OPTION_SOCKET] = "only runs in this socket",
    },
    .run = list,
};
