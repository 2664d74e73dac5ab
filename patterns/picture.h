/* Picture files. One pixel is one dot, and black is driven. */
#pragma once

#include "patterns/bitmap.h"
#include "station/base/error.h"

enum { PICTURE_MAX_FILE_SIZE = 64 << 20, PICTURE_MAX_SIDE = 16384 };

enum { PICTURE_MAX_NAME = 128, PICTURE_MAX_PARTS = 32 };

/* What the user says of a picture in source text. NULL leaves it to be worked out. */
struct picture_choice {
    const char *layout; /* see layout.c */
    const char *arrays; /* NAME[:WIDTHxHEIGHT], or several with commas, to be joined */
};

/* What was decided in reading a picture. */
struct picture_origin {
    const char *layout;           /* of an array, else NULL */
    bool worked_out;              /* the layout, from the data */
    int scale;                    /* pixels a dot, each way */
    char array[PICTURE_MAX_NAME]; /* the one taken, when the file has several and the user named none */
    int parts_across, parts_down; /* how arrays were joined */
    struct {
        int left, top, width, height;
    } centred; /* where a picture smaller than the module was put, else zeros */
};

/* The format is told by the content. A picture smaller than `geometry` is centred, and a whole multiple of it
 * is scaled down. NULL after an error; free() it. */
struct bitmap *picture_parse(const void *bytes, size_t size, const struct geometry *geometry,
                             const struct picture_choice *choice, struct picture_origin *origin, struct error *error);
struct bitmap *picture_load(const char *path, const struct geometry *geometry, const struct picture_choice *choice,
                            struct picture_origin *origin, struct error *error);

/* The format is told by the extension: .pbm or .png. */
bool picture_save(const char *path, const struct bitmap *bitmap, struct error *error);
