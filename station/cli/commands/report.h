/* What `report` and `lot report` share: which document is wanted, and where it goes. */
#pragma once

#include "reports/format.h"
#include "station/cli/command.h"

bool report_language(const struct arguments *arguments, enum language *language, struct error *error); /* --lang */

/* By --format, else by --output's extension, else JSON. *language is by --lang, else English. Refuses what cannot be
 * delivered: a binary format to a terminal, or another than JSON with --json. */
const struct report_format *report_choose(const struct arguments *arguments, bool for_lot, enum language *language,
                                          struct error *error);

/* To the --output file, or else to standard output; with --json, to both. */
bool report_deliver(const struct arguments *arguments, const struct buffer *document, struct error *error);
