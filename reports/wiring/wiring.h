/* A circuit as a document: reports/schemas/wiring.schema.json, or its drawings. */
#pragma once

#include <cJSON.h>

#include "reports/wiring/circuit.h"
#include "station/base/buffer.h"

enum wiring_format { WIRING_SVG, WIRING_PDF, WIRING_JSON, WIRING_FORMATS };

extern const char *const wiring_format_names[WIRING_FORMATS], *const wiring_media_types[WIRING_FORMATS];

cJSON *wiring_document(const struct circuit *circuit, enum language language);
bool wiring_render(const struct circuit *circuit, enum wiring_format format, enum language language, struct buffer *out,
                   struct error *error);
