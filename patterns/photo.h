/* A photograph, in and out of its file formats. */
#pragma once

#include <stdint.h>

#include "station/base/buffer.h"

/* A file that claims more is refused before any room is made for it. */
enum { PHOTO_MAX_SIDE = 16384, PHOTO_MAX_PIXELS = 64 << 20, PHOTO_MAX_FILE_SIZE = 128 << 20 };

enum { PHOTO_CHANNELS = 3, PHOTO_MAX_SCANS = 64 }; /* a progressive JPEG has about ten scans */

struct photo {
    int width, height;
    uint8_t rgb[]; /* row by row, three bytes a pixel; a grey picture has them equal */
};

struct photo *photo_new(int width, int height); /* black; free() it */

/* JPEG (also a webcam's, without Huffman tables; turned as its EXIF says), PNG, BMP or PNM, told by its content. `name`
 * is for errors. Data that is cut short or damaged is an error, never part of a picture. What is transparent becomes
 * white. */
struct photo *photo_decode(const char *name, const void *bytes, size_t size, struct error *error);

/* Lets a large JPEG be decoded at a half, a quarter or an eighth of its size. */
struct photo_reduction {
    double most;          /* the factor that the caller can bear */
    double right, bottom; /* a picture that does not reach this pixel is left whole */
    int factor;           /* the result */
};

/* `reduction` may be NULL. */
struct photo *photo_load(const char *path, struct photo_reduction *reduction, struct error *error);
/* The same from memory. An error names no file. */
struct photo *photo_parse(const void *bytes, size_t size, struct photo_reduction *reduction, struct error *error);

/* A copy in which each pixel is the mean of `factor` by `factor`. Pixels left over at the far edges are dropped. */
struct photo *photo_shrink(const struct photo *photo, int factor);

void photo_encode_jpeg(const struct photo *photo, int quality, struct buffer *out);
