/* Chooses the format of a picture file. */
#include "patterns/picture.h"

#include <string.h>

#include "patterns/array.h"
#include "patterns/format.h"
#include "patterns/layout.h"
#include "patterns/photo_format.h"
#include "station/base/alloc.h"
#include "station/base/file.h"
#include "station/base/text.h"

static const struct picture_format *const formats[] = { &pbm_format, &png_format };

/* Rec. 601's weights, in thousandths. */
enum { LUMA_RED = 299, LUMA_GREEN = 587, LUMA_BLUE = 114, MID_GREY = 128 * 1000 };

static struct bitmap *dark_pixels(const struct buffer *file, struct error *error)
{
    struct photo *photo = photo_parse(file->data, file->size, NULL, error);
    if (!photo)
        return NULL;
    struct bitmap *bitmap = bitmap_new(photo->width, photo->height);
    const uint8_t *rgb = photo->rgb;
    for (int i = 0; i < photo->width * photo->height; i++, rgb += PHOTO_CHANNELS)
        bitmap->dots[i] = LUMA_RED * rgb[0] + LUMA_GREEN * rgb[1] + LUMA_BLUE * rgb[2] < MID_GREY;
    free(photo);
    return bitmap;
}

static struct bitmap *decode(const struct buffer *file, const struct geometry *geometry,
                             const struct picture_choice *choice, struct picture_origin *origin, struct error *error)
{
    bool is_pbm = pbm_recognise(file);
    if (!is_pbm && !photo_recognise(file->data, file->size))
        return array_decode(file, geometry, choice, origin, error);
    if (!choice->layout && !choice->arrays)
        return is_pbm ? pbm_decode(file, error) : dark_pixels(file, error);
    error_format(error, ERROR_INPUT, "%s is only for arrays, and this is an image; leave it out",
                 choice->layout ? "a layout" : "an array's name");
    return NULL;
}

/* By the middle half of the square, because a screenshot may draw gaps between the dots. */
static bool is_driven(const struct bitmap *large, int left, int top, int scale)
{
    int margin = (scale + 1) / 4, lead = 0;
    for (int y = margin; y < scale - margin; y++)
        for (int x = margin; x < scale - margin; x++)
            lead += bitmap_get(large, left + x, top + y) ? 1 : -1;
    return lead ? lead > 0 : bitmap_get(large, left + margin, top + margin);
}

static struct bitmap *centre(const struct bitmap *picture, const struct geometry *geometry,
                             struct picture_origin *origin)
{
    struct bitmap *dots = bitmap_new(geometry->width, geometry->height);
    origin->scale = 1;
    origin->centred.left = (dots->width - picture->width) / 2;
    origin->centred.top = (dots->height - picture->height) / 2;
    origin->centred.width = picture->width;
    origin->centred.height = picture->height;
    layout_place(dots, picture, origin->centred.left, origin->centred.top);
    return dots;
}

static struct bitmap *fit(const struct bitmap *picture, const struct geometry *geometry, struct picture_origin *origin,
                          struct error *error)
{
    int spare_x = geometry->width - picture->width, spare_y = geometry->height - picture->height;
    if (spare_x >= 0 && spare_y >= 0 && spare_x + spare_y > 0)
        return centre(picture, geometry, origin);
    int scale = origin->scale = picture->width / geometry->width;
    if (picture->width != scale * geometry->width || picture->height != scale * geometry->height) {
        error_format(error, ERROR_INPUT, "the picture is %dx%d but the module is %dx%d; resize or crop it",
                     picture->width, picture->height, geometry->width, geometry->height);
        return NULL;
    }
    struct bitmap *dots = bitmap_new(geometry->width, geometry->height);
    for (int y = 0; y < dots->height; y++)
        for (int x = 0; x < dots->width; x++)
            bitmap_set(dots, x, y, is_driven(picture, x * scale, y * scale, scale));
    return dots;
}

/* The parsers rely on the NUL that ends a buffer. */
static struct bitmap *parse(const struct buffer *file, const struct geometry *geometry,
                            const struct picture_choice *choice, struct picture_origin *origin, struct error *error)
{
    *origin = (struct picture_origin){ 0 };
    if (!file->size) {
        error_format(error, ERROR_INPUT, "the file is empty");
        return NULL;
    }
    struct bitmap *picture = decode(file, geometry, choice, origin, error);
    struct bitmap *dots = picture ? fit(picture, geometry, origin, error) : NULL;
    free(picture);
    return dots;
}

struct bitmap *picture_parse(const void *bytes, size_t size, const struct geometry *geometry,
                             const struct picture_choice *choice, struct picture_origin *origin, struct error *error)
{
    struct buffer file = { 0 };
    if (size)
        buffer_add(&file, bytes, size);
    struct bitmap *dots = parse(&file, geometry, choice, origin, error);
    buffer_free(&file);
    return dots;
}

struct bitmap *picture_load(const char *path, const struct geometry *geometry, const struct picture_choice *choice,
                            struct picture_origin *origin, struct error *error)
{
    struct buffer file = { 0 };
    bool was_read = file_read(path, PICTURE_MAX_FILE_SIZE, &file, error);
    struct bitmap *dots = was_read ? parse(&file, geometry, choice, origin, error) : NULL;
    if (was_read && !dots)
        error_prefix(error, "%s", path);
    buffer_free(&file);
    return dots;
}

bool picture_save(const char *path, const struct bitmap *bitmap, struct error *error)
{
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < COUNT_OF(formats); i++) {
        if (strcasecmp(extension, formats[i]->extension) != 0)
            continue;
        struct buffer file = { 0 };
        bool ok = formats[i]->encode(bitmap, &file, error);
        if (!ok)
            error_prefix(error, "%s", path);
        ok = ok && file_write(path, file.data, file.size, error);
        buffer_free(&file);
        return ok;
    }
    error_format(error, ERROR_INPUT, "cannot write %s: the name must end in one of:", path);
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        TEXT_ADD(error->message, " %s", formats[i]->extension);
    return false;
}
