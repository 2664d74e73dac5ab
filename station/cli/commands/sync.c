/* `lcdstation sync`: brings the plant database up to date, once. */
#include "station/store/plant/sync.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"

static void tell(const struct sync_result *result, bool json)
{
    for (const cJSON *each = result->conflicts->child; each; each = each->next) {
        struct error line;
        sync_word_conflict(each, &line);
        terminal_complain(line.message);
    }
    if (json) {
        cJSON *document = cJSON_CreateObject();
        cJSON_AddNumberToObject(document, "sent", (double)result->sent);
        cJSON_AddNumberToObject(document, "added", (double)result->added);
        cJSON_AddItemReferenceToObject(document, "conflicts", result->conflicts);
        output_json(document);
    } else {
        say_line(STYLE_PLAIN, "Sent to the plant database: %ld, of which new there: %ld.", result->sent, result->added);
    }
}

static enum status sync_plant(const struct arguments *arguments, struct error *error)
{
    struct sync_result result = { 0 };
    struct sync_link *link = sync_link_open(arguments->operand, -1, error);
    struct store *store = link ? output_store(arguments, STORE_READ, error) : NULL;
    bool ok = store && store_sync(store, link, &result, error);
    store_close(store);
    sync_link_close(link);
    if (ok)
        tell(&result, arguments->values[OPTION_JSON]);
    cJSON_Delete(result.conflicts);
    return ok ? STATUS_DONE : STATUS_ERROR;
}

const struct command command_sync = {
    .name = "sync",
    .summary = "Send what is new to the plant's PostgreSQL database",
    .example = "sync postgresql://station@db.example.com/plant",
    .operand = "POSTGRES_URL",
    .optional = { TAKES(DB) },
    .run = sync_plant,
};
