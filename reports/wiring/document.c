/* A circuit as JSON. */
#include <stdlib.h>
#include <string.h>

#include "reports/wiring/wiring.h"
#include "station/record/json.h"

static void add_pin(cJSON *object, const char *key, int pin, bool known)
{
    cJSON_AddItemToObject(object, key, known ? cJSON_CreateNumber(pin) : cJSON_CreateNull());
}

static void add_wire(cJSON *wires, const struct wire *wire)
{
    cJSON *object = json_append_object(wires);
    json_add_text(object, "signal", wire->name);
    add_pin(object, "host_pin", wire->host.number, wire->host.number >= 0);
    add_pin(object, "header_pin", wire->host.header, wire->host.header);
    add_pin(object, "module_pin", wire->module_pin, wire->module_pin);
    json_add_text(object, "net", wire->net);
    cJSON *through = cJSON_AddArrayToObject(object, "through");
    struct wire_parts parts = wire_parts(wire);
    for (const struct part **part = parts.each; *part; part++)
        cJSON_AddItemToArray(through, cJSON_CreateString((*part)->reference));
    json_add_text(object, "pull", wire->pull ? wire->pull->reference : NULL);
}

static bool are_alike(const struct part *a, const struct part *b)
{
    return strcmp(a->number, b->number) == 0 && strcmp(a->purpose, b->purpose) == 0;
}

/* One line for the parts that are alike, where the first of them stands. */
static void add_part(cJSON *list, const struct parts *parts, const struct part *part, enum language language)
{
    for (const struct part *earlier = parts->each; earlier < part; earlier++)
        if (are_alike(earlier, part))
            return;
    cJSON *object = json_append_object(list), *references = cJSON_CreateArray();
    for (const struct part *each = part; each < parts->each + parts->count; each++)
        if (are_alike(each, part))
            cJSON_AddItemToArray(references, cJSON_CreateString(each->reference));
    cJSON_AddNumberToObject(object, "quantity", cJSON_GetArraySize(references));
    cJSON_AddItemToObject(object, "references", references);
    json_add_text(object, "value", part->value[0] ? part->value : NULL);
    json_add_text(object, "maker", part->maker[0] ? part->maker : NULL);
    json_add_text(object, "part_number", part->number[0] ? part->number : NULL);
    json_add_text(object, "purpose", words_of(language, "wiring.part", part->purpose));
}

static void add_notes(cJSON *document, const struct circuit *circuit, enum language language)
{
    cJSON *warnings = cJSON_AddArrayToObject(document, "warnings"), *notes = cJSON_AddArrayToObject(document, "notes");
    for (const struct circuit_note *note = circuit->notes; note < circuit->notes + circuit->note_count; note++) {
        struct buffer key = { 0 };
        buffer_printf(&key, "wiring.note.%s", note->key);
        char *text = words_fill(language, key.data, &note->values);
        cJSON_AddItemToArray(note->warning ? warnings : notes, cJSON_CreateString(text));
        free(text);
        buffer_free(&key);
    }
}

cJSON *wiring_document(const struct circuit *circuit, enum language language)
{
    const char *pinout = circuit->module->pinout.name;
    cJSON *document = cJSON_CreateObject();
    json_add_text(document, "station", circuit->station);
    json_add_text(document, "socket", circuit->socket->name);
    json_add_text(document, "host", circuit->host.name);
    json_add_text(document, "module", circuit->module->name);
    json_add_text(document, "pinout", pinout[0] ? pinout : NULL);
    json_add_text(document, "interface", interface_names[circuit->interface]);
    cJSON_AddNumberToObject(document, "vdd_v", circuit->vdd_v);
    add_pin(document, "usb_most_ma", (int)circuit->usb_ma, circuit->usb_ma > 0);
    cJSON *wires = cJSON_AddArrayToObject(document, "wires"), *parts = cJSON_AddArrayToObject(document, "parts");
    for (const struct wire *wire = circuit->wires; wire < circuit->wires + circuit->wire_count; wire++)
        if (wire->from_host || wire->net)
            add_wire(wires, wire);
    for (size_t i = 0; i < circuit->parts.count; i++)
        add_part(parts, &circuit->parts, &circuit->parts.each[i], language);
    add_notes(document, circuit, language);
    return document;
}
