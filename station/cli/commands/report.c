/* `lcdstation report`: a stored run as a document. As JSON it is byte for byte what its run printed. */
#include "station/cli/commands/report.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "station/base/file.h"
#include "station/cli/output.h"
#include "station/runner/sheet.h"

static const char *format_name(const struct arguments *arguments)
{
    const char *path = arguments->values[OPTION_OUTPUT];
    if (arguments->values[OPTION_FORMAT])
        return arguments->values[OPTION_FORMAT];
    const struct report_format *implied = path ? report_format_of_file(path) : NULL;
    return implied ? implied->name : "json";
}

static bool check_deliverable(const struct arguments *arguments, const struct report_format *format,
                              struct error *error)
{
    if (arguments->values[OPTION_JSON] && strcmp(format->extension, "json") != 0)
        return error_set(error, ERROR_INPUT, "%s is not JSON; leave out --json, or choose another format",
                         format->name);
    if (format->binary && !arguments->values[OPTION_OUTPUT] && isatty(STDOUT_FILENO))
        return error_set(error, ERROR_INPUT, "a terminal cannot show %s; add --output FILE.%s", format->name,
                         format->extension);
    return true;
}

bool report_language(const struct arguments *arguments, enum language *language, struct error *error)
{
    const char *key = arguments->values[OPTION_LANG];
    size_t index = LANGUAGE_ENGLISH;
    bool known = !key || suggest_choose("language", key, language_keys(), language_count(), &index, error);
    *language = (enum language)index;
    return known;
}

const struct report_format *report_choose(const struct arguments *arguments, bool for_lot, enum language *language,
                                          struct error *error)
{
    if (!report_language(arguments, language, error))
        return NULL;
    const struct report_format *format = report_format_find(format_name(arguments), for_lot, error);
    return format && check_deliverable(arguments, format, error) ? format : NULL;
}

bool report_deliver(const struct arguments *arguments, const struct buffer *document, struct error *error)
{
    const char *path = arguments->values[OPTION_OUTPUT];
    if (path && !file_write(path, document->data, document->size, error))
        return false;
    if ((!path || arguments->values[OPTION_JSON]) &&
        fwrite(document->data, 1, document->size, stdout) != document->size)
        return error_set(error, ERROR_STATION, "cannot write the report to standard output");
    return true;
}

static enum status report(const struct arguments *arguments, struct error *error)
{
    enum language language;
    const struct report_format *format = report_choose(arguments, false, &language, error);
    struct store *store = format ? output_store(arguments, STORE_READ, error) : NULL;
    struct buffer document = { 0 };
    bool ok = store && sheet_render_run(store, arguments->operand, format, language, &document, error) &&
              report_deliver(arguments, &document, error);
    buffer_free(&document);
    store_close(store);
    return ok ? STATUS_DONE : STATUS_ERROR;
}

const struct command command_report = {
    .name = "report",
    .summary = "Print the report of a stored run; the start of its id is enough",
    .example = "report 3f2a9c1e --output unit.pdf",
    .operand = "RUN_ID",
    .optional = { TAKES(FORMAT), TAKES(LANG), TAKES(DB), TAKES(OUTPUT) },
    .help = { [OPTION_FORMAT] = "json, html, pdf, junit, openhtf, jpeg or first-jpeg (default: by --output)" },
    .run = report,
};
