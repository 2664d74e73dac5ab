/* The routes that give the report of a run, a lot or a repair as a file to save. */
#include <string.h>

#include "reports/format.h"
#include "station/base/text.h"
#include "station/daemon/api/api.h"
#include "station/record/value.h"
#include "station/runner/lot/lots.h"
#include "station/runner/repair/repairs.h"
#include "station/runner/sheet.h"

#define PLAIN_LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"
#define REPORT_POLICY                                                                                                  \
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; "              \
    "frame-ancestors 'none'; sandbox allow-downloads"

enum { ASCII_END = 0x80 };

struct wanted {
    const struct report_format *format;
    enum language language;
};

/* Has answered the request when it returns false. */
static bool read_wanted(struct request *request, bool for_lot, struct wanted *wanted)
{
    struct error error;
    const char *name = request_query(request, "format");
    wanted->format = report_format_find(name ? name : "json", for_lot, &error);
    if (wanted->format && api_language(request, &wanted->language, &error))
        return true;
    reply_error(request, &error);
    return false;
}

/* Letters beyond ASCII survive only in the encoded form (RFC 8187). Punctuation survives in neither. */
static void add_file_name(struct buffer *out, const char *kind, const char *name, const char *extension, bool encoded)
{
    buffer_printf(out, "%s-", kind);
    for (const unsigned char *byte = (const unsigned char *)name; *byte; byte++) {
        if (encoded && *byte >= ASCII_END)
            buffer_printf(out, "%%%02X", *byte);
        else
            buffer_printf(out, "%c", strchr(PLAIN_LETTERS, *byte) ? *byte : '_');
    }
    buffer_printf(out, ".%s", extension);
}

static void reply_file(struct request *request, const char *kind, const struct report_format *format,
                       const struct buffer *file)
{
    struct buffer disposition = { 0 };
    buffer_printf(&disposition, "attachment; filename=\"");
    add_file_name(&disposition, kind, request->name, format->extension, false);
    buffer_printf(&disposition, "\"; filename*=UTF-8''");
    add_file_name(&disposition, kind, request->name, format->extension, true);
    reply_bytes(request, format->media_type, file->data, file->size);
    reply_header(request, MHD_HTTP_HEADER_CONTENT_DISPOSITION, disposition.data);
    reply_header(request, "Content-Security-Policy", REPORT_POLICY);
    buffer_free(&disposition);
}

void api_run_report(struct request *request)
{
    struct wanted wanted;
    if (!read_wanted(request, false, &wanted))
        return;
    struct error error;
    struct buffer file = { 0 };
    if (sheet_render_run(request->store, request->name, wanted.format, wanted.language, &file, &error))
        reply_file(request, "run", wanted.format, &file);
    else
        reply_missing(request, &error);
    buffer_free(&file);
}

void api_lot_report(struct request *request)
{
    struct wanted wanted;
    if (!read_wanted(request, true, &wanted))
        return;
    struct error error;
    struct buffer file = { 0 };
    cJSON *lot = lot_report(request->store, request->name, &error);
    if (lot && sheet_render_lot(request->store, lot, wanted.format, wanted.language, &file, &error))
        reply_file(request, "lot", wanted.format, &file);
    else
        reply_missing(request, &error);
    cJSON_Delete(lot);
    buffer_free(&file);
}

void api_repair_report(struct request *request)
{
    struct wanted wanted;
    cJSON *repair = read_wanted(request, false, &wanted) ? api_find_repair(request) : NULL;
    if (!repair)
        return;
    struct error error;
    struct buffer file = { 0 };
    TEXT_SET(request->name, "%s", value_text(repair, "return_number")); /* names the file */
    if (repair_render(request->store, repair, wanted.format, wanted.language, &file, &error))
        reply_file(request, "repair", wanted.format, &file);
    else
        reply_error(request, &error);
    cJSON_Delete(repair);
    buffer_free(&file);
}
