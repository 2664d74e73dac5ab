/* Tells what was decided for the user in reading a picture. */
#pragma once

#include <cJSON.h>

#include "patterns/pattern.h"
#include "station/cli/command.h"

/* pattern_load_as() with --layout and --array. Any decision is told on standard error. */
bool origin_load(struct pattern *pattern, const char *name, const struct arguments *arguments,
                 const struct geometry *geometry, struct error *error);

void origin_add_json(cJSON *document, const struct picture_origin *origin);
