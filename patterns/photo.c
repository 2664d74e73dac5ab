/* Makes photographs, and tells their file formats apart. */
#include "patterns/photo.h"

#include <string.h>

#include "patterns/photo_format.h"
#include "station/base/alloc.h"
#include "station/base/file.h"

static const struct format {
    const char *magic;
    struct photo *(*decode)(const uint8_t *bytes, size_t size, struct error *error); /* NULL: JPEG, which can reduce */
} formats[] = {
    { "\xFF\xD8" },
    { "\x89PNG", photo_decode_png },
    { "BM", photo_decode_bmp },
    { "P2", photo_decode_pnm },
    { "P3", photo_decode_pnm },
    { "P5", photo_decode_pnm },
    { "P6", photo_decode_pnm },
};

struct photo *photo_new(int width, int height)
{
    struct photo *photo = alloc_zeroed(1, sizeof *photo + (size_t)width * (size_t)height * PHOTO_CHANNELS);
    photo->width = width;
    photo->height = height;
    return photo;
}

struct photo *photo_shrink(const struct photo *photo, int factor)
{
    int across = photo->width < factor ? photo->width : factor, down = photo->height < factor ? photo->height : factor;
    struct photo *small = photo_new(photo->width / across, photo->height / down);
    uint8_t *out = small->rgb;
    for (int y = 0; y < small->height; y++) {
        for (int x = 0; x < small->width; x++) {
            int sums[PHOTO_CHANNELS] = { 0 };
            for (int row = y * down; row < (y + 1) * down; row++) {
                const uint8_t *in =
                    photo->rgb + ((size_t)row * (size_t)photo->width + (size_t)x * (size_t)across) * PHOTO_CHANNELS;
                for (int i = 0; i < across * PHOTO_CHANNELS; i++)
                    sums[i % PHOTO_CHANNELS] += in[i];
            }
            for (int channel = 0; channel < PHOTO_CHANNELS; channel++)
                *out++ = (uint8_t)(sums[channel] / (across * down));
        }
    }
    return small;
}

bool photo_check_size(unsigned long width, unsigned long height, struct error *error)
{
    if (width && height && width <= PHOTO_MAX_SIDE && height <= PHOTO_MAX_SIDE && width * height <= PHOTO_MAX_PIXELS)
        return true;
    return error_set(error, ERROR_INPUT, "it is %lux%lu pixels, and the limit is 1 to %d a side and %d in all", width,
                     height, PHOTO_MAX_SIDE, PHOTO_MAX_PIXELS);
}

struct photo *photo_new_checked(unsigned long width, unsigned long height, struct error *error)
{
    return photo_check_size(width, height, error) ? photo_new((int)width, (int)height) : NULL;
}

static const struct format *find_format(const void *bytes, size_t size)
{
    for (const struct format *format = formats; format < formats + COUNT_OF(formats); format++)
        if (size >= strlen(format->magic) && memcmp(bytes, format->magic, strlen(format->magic)) == 0)
            return format;
    return NULL;
}

/* Source text may begin with a label such as BMP1: or P2:, where a BMP has zeros and a PNM a blank or a comment. */
bool photo_recognise(const void *bytes, size_t size)
{
    const struct format *format = find_format(bytes, size);
    if (format && format->decode == photo_decode_pnm)
        return size > 2 && strchr(" \t\r\n#", ((const char *)bytes)[2]);
    return format && (format->decode != photo_decode_bmp || memchr(bytes, 0, size));
}

struct photo *photo_parse(const void *bytes, size_t size, struct photo_reduction *reduction, struct error *error)
{
    const struct format *format = find_format(bytes, size);
    if (reduction)
        reduction->factor = 1;
    if (format)
        return format->decode ? format->decode(bytes, size, error) : photo_decode_jpeg(bytes, size, reduction, error);
    error_format(error, ERROR_INPUT, "it is %s", size ? "not a JPEG, PNG, BMP, PGM or PPM picture" : "empty");
    return NULL;
}

struct photo *photo_decode(const char *name, const void *bytes, size_t size, struct error *error)
{
    struct photo *photo = photo_parse(bytes, size, NULL, error);
    if (!photo)
        error_prefix(error, "%s", name);
    return photo;
}

struct photo *photo_load(const char *path, struct photo_reduction *reduction, struct error *error)
{
    struct buffer file = { 0 };
    bool was_read = file_read(path, PHOTO_MAX_FILE_SIZE, &file, error);
    struct photo *photo = was_read ? photo_parse(file.data, file.size, reduction, error) : NULL;
    if (was_read && !photo)
        error_prefix(error, "%s", path);
    buffer_free(&file);
    return photo;
}
