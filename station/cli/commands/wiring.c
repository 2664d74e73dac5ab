/* `lcdstation wiring`: the circuit for one socket and one module. It touches no hardware. */
#include "reports/wiring/wiring.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "station/base/file.h"
#include "station/base/text.h"
#include "station/cli/bench.h"
#include "station/cli/commands/report.h"
#include "station/cli/output.h"
#include "station/cli/terminal/terminal.h"
#include "station/record/value.h"

enum { LINE_SIZE = 400 };

static bool format_of(const char *path, enum wiring_format *format, struct error *error)
{
    const char *dot = strrchr(path, '.');
    for (*format = WIRING_SVG; dot && *format < WIRING_FORMATS; (*format)++)
        if (strcasecmp(dot + 1, wiring_format_names[*format]) == 0)
            return true;
    return error_set(error, ERROR_INPUT, "--output %s: the name must end in .svg, .pdf or .json", path);
}

static bool save(const struct circuit *circuit, const char *path, enum language language, struct error *error)
{
    enum wiring_format format;
    struct buffer file = { 0 };
    bool ok = format_of(path, &format, error) && wiring_render(circuit, format, language, &file, error) &&
              file_write(path, file.data, file.size, error);
    buffer_free(&file);
    return ok;
}

static void print_wire(const struct wire *wire)
{
    char through[LINE_SIZE] = "", pin[16] = "";
    struct wire_parts parts = wire_parts(wire);
    for (const struct part **part = parts.each; *part; part++)
        TEXT_ADD(through, "%s%s %s", through[0] ? ", " : "", (*part)->reference, (*part)->value);
    if (wire->module_pin)
        TEXT_SET(pin, "%d", wire->module_pin);
    else if (wire->to_module)
        TEXT_SET(pin, "?");
    say_line(STYLE_PLAIN, "%-18s %-9s %-11s %s", wire->host.name[0] ? wire->host.name : wire->name, wire->host.label,
             pin, wire->net ? wire->net : through);
}

static void print_circuit(const struct circuit *circuit, const cJSON *document)
{
    const cJSON *each;
    say_line(STYLE_BOLD, "%-18s %-9s %-11s %s", "Signal", "Host pin", "Module pin", "Through, or to");
    for (const struct wire *wire = circuit->wires; wire < circuit->wires + circuit->wire_count; wire++)
        if (wire->from_host || wire->net)
            print_wire(wire);
    say_line(STYLE_BOLD, "Parts");
    cJSON_ArrayForEach(each, cJSON_GetObjectItem(document, "parts"))
        say_line(STYLE_PLAIN, "%3d  %-18s %s", cJSON_GetObjectItem(each, "quantity")->valueint,
                 value_text(each, "part_number"), value_text(each, "purpose"));
    cJSON_ArrayForEach(each, cJSON_GetObjectItem(document, "notes"))
        say_field(STYLE_PLAIN, "Note", each->valuestring);
    say_field(STYLE_BOLD, "Drawing", "The switches and the trimmer are in the drawing: add --output wiring.pdf");
}

static void present(const struct circuit *circuit, const char *path, enum language language)
{
    cJSON *document = wiring_document(circuit, language);
    const cJSON *each;
    if (path)
        say_line(STYLE_PLAIN, "The wiring is in %s.", path);
    else
        print_circuit(circuit, document);
    cJSON_ArrayForEach(each, cJSON_GetObjectItem(document, "warnings"))
        say_field(STYLE_BAD, "Warning", each->valuestring);
    cJSON_Delete(document);
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    const char *path = arguments->values[OPTION_OUTPUT];
    struct bench bench = { 0 };
    struct circuit *circuit = NULL;
    enum language language;
    if (report_language(arguments, &language, error) && bench_load(&bench, arguments, error))
        circuit =
            circuit_design(bench.fixture.name, bench.socket, &bench.module, arguments->values[OPTION_INTERFACE], error);
    bool ok = circuit && (!path || save(circuit, path, language, error));
    if (ok && arguments->values[OPTION_JSON])
        output_json(wiring_document(circuit, language));
    else if (ok)
        present(circuit, path, language);
    free(circuit);
    bench_free(&bench);
    return ok ? STATUS_DONE : STATUS_ERROR;
}

const struct command command_wiring = {
    .name = "wiring",
    .summary = "Draw the wiring of a socket for a module, with its parts list",
    .example = "wiring --fixture sim --module hd44780-16x2 --output wiring.pdf",
    .required = { BENCH_REQUIRED },
    .optional = { TAKES(SOCKET), TAKES(INTERFACE), TAKES(LANG), TAKES(OUTPUT) },
    .help = { [OPTION_OUTPUT] = "the drawing, as .svg or .pdf (default: a table of wires)" },
    .run = run,
};
