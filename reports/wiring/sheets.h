/* The drawings of a circuit. Each leaves its drawing empty where the circuit has nothing for it. */
#pragma once

#include "reports/wiring/circuit.h"
#include "reports/wiring/symbols.h"

void sheet_connectors(struct drawing *drawing, const struct circuit *circuit, enum language language);
void sheet_supplies(struct drawing *drawing, const struct circuit *circuit, enum language language);
void sheet_shifters(struct drawing *drawing, const struct circuit *circuit, enum language language);
void sheet_extras(struct drawing *drawing, const struct circuit *circuit, enum language language);

/* From the document that wiring_document() gives. */
void sheet_notes(struct drawing *drawing, const cJSON *notes, enum paper_tone tone);
void sheet_parts(struct drawing *drawing, const cJSON *parts, enum language language);
