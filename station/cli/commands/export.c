/* `lcdstation export`: writes the store, or one lot, as JSON Lines. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "station/cli/output.h"
#include "station/store/export.h"

static bool cannot_write(const char *path, struct error *error)
{
    return error_set(error, ERROR_STATION, "cannot write %s: %s", path, strerror(errno));
}

/* A regular file is replaced in one step, so that a failure leaves the old one. Anything else is written through. */
static bool export_to(struct store *store, const char *lot, const char *path, struct line_counts *counts,
                      struct error *error)
{
    struct stat old;
    bool exists = lstat(path, &old) == 0;
    struct buffer draft = { 0 };
    if (!exists || S_ISREG(old.st_mode))
        buffer_printf(&draft, "%s.%d.tmp", path, (int)getpid());
    FILE *file = draft.data ? fopen(draft.data, "wxe") : fopen(path, "we");
    bool ok = file ? store_export(store, lot, file, path, counts, error) : cannot_write(path, error);
    if (ok && draft.data && exists)
        (void)fchmod(fileno(file), old.st_mode & ACCESSPERMS); /* FAT drives have no modes to keep */
    if (ok && draft.data && (fsync(fileno(file)) != 0 || rename(draft.data, path) != 0))
        ok = cannot_write(path, error);
    if (file && fclose(file) != 0 && ok)
        ok = cannot_write(path, error);
    if (file && !ok && draft.data)
        (void)unlink(draft.data);
    buffer_free(&draft);
    return ok;
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    const char *path = arguments->values[OPTION_OUTPUT];
    const char *lot = arguments->values[OPTION_LOT];
    if (arguments->values[OPTION_JSON] && !path) {
        error_format(error, ERROR_INPUT, "an export is many JSON documents; leave out --json, or add --output FILE");
        return STATUS_ERROR;
    }
    struct line_counts counts = { 0 };
    struct store *store = output_store(arguments, STORE_READ, error);
    bool ok = store && (path ? export_to(store, lot, path, &counts, error)
                             : store_export(store, lot, stdout, "standard output", &counts, error));
    store_close(store);
    if (ok && arguments->values[OPTION_JSON]) {
        cJSON *document = cJSON_CreateObject();
        cJSON_AddItemToObject(document, "exported", line_counts_json(&counts));
        output_json(document);
    }
    return ok ? STATUS_DONE : STATUS_ERROR;
}

const struct command command_export = {
    .name = "export",
    .summary = "Write lots and runs, with their evidence, as JSON Lines",
    .example = "export --lot L2407 --output bench-2.jsonl",
    .optional = { TAKES(LOT), TAKES(DB), TAKES(OUTPUT) },
    .help = { [OPTION_LOT] = "only this lot and its runs" },
    .run = run,
};
