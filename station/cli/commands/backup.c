/* `lcdstation backup`: copies the store while the station goes on testing. */
#include "station/store/backup.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"

static enum status backup(const struct arguments *arguments, struct error *error)
{
    struct store *store = output_store(arguments, STORE_READ, error);
    bool ok = store && store_backup(store, arguments->operand, error);
    store_close(store);
    if (!ok)
        return STATUS_ERROR;
    if (arguments->values[OPTION_JSON]) {
        cJSON *document = cJSON_CreateObject();
        cJSON_AddStringToObject(document, "backup", arguments->operand);
        output_json(document);
    } else {
        say_line(STYLE_PLAIN, "Copied the store to %s, and checked the copy.", arguments->operand);
    }
    return STATUS_DONE;
}

const struct command command_backup = {
    .name = "backup",
    .summary = "Copy the store to a new file, even while it is in use",
    .example = "backup /media/usb/monday.db",
    .operand = "FILE",
    .optional = { TAKES(DB) },
    .run = backup,
};
