/* Pictures in source text: XBM, C arrays and assembler tables. */
#pragma once

#include "patterns/picture.h"
#include "station/base/buffer.h"

/* The picture comes at its own size, which may not be the module's. NULL after an error. */
struct bitmap *array_decode(const struct buffer *file, const struct geometry *geometry,
                            const struct picture_choice *choice, struct picture_origin *origin, struct error *error);
