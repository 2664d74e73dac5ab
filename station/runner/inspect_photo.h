/* The steps of inspecting one photograph, before and after it is judged. `option` is the name that an error gives. */
#pragma once

#include <cJSON.h>

#include "patterns/pattern.h"
#include "patterns/photo.h"
#include "station/runner/inspect.h"

bool inspect_parse_corners(const char *option, const char *text, struct point corners[4], struct error *error);

/* Refuses a pattern that one photograph cannot be held against. */
bool inspect_check_expected(const char *option, const char *name, const struct pattern *pattern, struct error *error);

/* How much smaller the photograph may be decoded. `corners` may be NULL. */
struct photo_reduction inspect_reduction(const struct point *corners, const struct geometry *geometry);

/* photo_read() of a photograph that was reduced by `factor`. The corners and the reading are in the whole one's pixels.
 */
bool inspect_read(struct photo_reading *reading, const struct photo *photo, int factor, const struct geometry *geometry,
                  const struct point *corners, const struct bitmap *expected, struct error *error);

cJSON *inspect_json(const struct record *record, const struct photo_reading *reading, struct inspection inspection);
