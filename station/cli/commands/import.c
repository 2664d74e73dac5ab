/* `lcdstation import`: adds another station's export to the store. */
#include <errno.h>
#include <string.h>

#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"
#include "station/store/import/import.h"

static void tell(const struct import_counts *counts, bool json)
{
    if (json) {
        cJSON *document = cJSON_CreateObject();
        cJSON_AddItemToObject(document, "added", line_counts_json(&counts->added));
        cJSON_AddItemToObject(document, "known", line_counts_json(&counts->known));
        output_json(document);
        return;
    }
    for (size_t type = 0; type < LINE_DATA_TYPES; type++)
        if (type == LINE_RUN || counts->added.of[type] || counts->known.of[type])
            say_line(STYLE_PLAIN, "%ss: %zu added, %zu already here", line_type_names[type], counts->added.of[type],
                     counts->known.of[type]);
}

static enum status import(const struct arguments *arguments, struct error *error)
{
    bool piped = strcmp(arguments->operand, "-") == 0;
    const char *name = piped ? "standard input" : arguments->operand;
    FILE *file = piped ? stdin : fopen(name, "rbe");
    if (!file) {
        error_format(error, ERROR_INPUT, "cannot read %s: %s", name, strerror(errno));
        return STATUS_ERROR;
    }
    struct import_counts counts = { 0 };
    struct store *store = output_store(arguments, STORE_CREATE, error);
    bool ok = store && store_import(store, file, name, &counts, error);
    store_close(store);
    if (!piped)
        (void)fclose(file);
    if (ok)
        tell(&counts, arguments->values[OPTION_JSON]);
    return ok ? STATUS_DONE : STATUS_ERROR;
}

const struct command command_import = {
    .name = "import",
    .summary = "Add an export to the store: all of it, or nothing",
    .example = "import bench-2.jsonl",
    .operand = "FILE",
    .optional = { TAKES(DB) },
    .run = import,
};
