/* Dots as the API gives them, for the page to draw. */
#pragma once

#include <cJSON.h>

#include "patterns/bitmap.h"

cJSON *picture_json(const struct geometry *geometry, int width, int height, const uint8_t *dots);
