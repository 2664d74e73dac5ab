/* `lcdstation reference`: learns from a known good unit, and forgets what was learned. */
#include "station/cli/bench.h"
#include "station/cli/commands/run.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"
#include "station/store/references.h"

typedef bool forgetter(struct store *store, const char *id_prefix, struct error *error);

static enum status learn(const struct arguments *arguments, struct error *error)
{
    return run_unit(arguments, &(struct unit_run){ .learning = true }, error);
}

static enum status forget_with(forgetter *forget, const struct arguments *arguments, struct error *error)
{
    struct store *store = output_store(arguments, STORE_READ, error);
    cJSON *left = store && forget(store, arguments->operand, error) ? store_references(store, error) : NULL;
    store_close(store);
    if (!left)
        return STATUS_ERROR;
    if (arguments->values[OPTION_JSON]) {
        output_json(left);
    } else {
        say_line(STYLE_PLAIN, "Forgotten. References still in use: %d", cJSON_GetArraySize(left));
        cJSON_Delete(left);
    }
    return STATUS_DONE;
}

static enum status forget_all(const struct arguments *arguments, struct error *error)
{
    return forget_with(store_forget_reference, arguments, error);
}

static enum status forget_unit(const struct arguments *arguments, struct error *error)
{
    return forget_with(store_forget_unit, arguments, error);
}

static const struct command actions[] = {
    {
        .name = "reference forget",
        .summary = "Forget a reference, with all its units; `list references` gives the id",
        .example = "reference forget 3f2a9c1e",
        .operand = "REFERENCE_ID",
        .optional = { TAKES(DB) },
        .run = forget_all,
    },
    {
        .name = "reference forget-unit",
        .summary = "Forget one unit of a reference, by the run that learned it",
        .example = "reference forget-unit 3f2a9c1e",
        .operand = "RUN_ID",
        .optional = { TAKES(DB) },
        .run = forget_unit,
    },
    { 0 },
};

const struct command command_reference = {
    .name = "reference",
    .summary = "Learn from a known good unit; `reference forget` and `reference forget-unit` undo it",
    .example = "reference --fixture sim --module hd44780-16x2",
    .required = { BENCH_REQUIRED },
    .optional = { BENCH_OPTIONAL, TAKES(PLAN), TAKES(SERIAL), TAKES(OPERATOR), TAKES(DB), TAKES(OUTPUT) },
    .help = { [OPTION_PLAN] = "the plan that the unit must pass (default: incoming)" },
    .run = learn,
    .actions = actions,
};
