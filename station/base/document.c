/* Finds a JSON document, built in or on disk, and places errors in it. */
#include "station/base/document.h"

#include <errno.h>
#include <glib.h>
#include <string.h>
#include <sys/stat.h>

#include "station/base/alloc.h"
#include "station/base/assets.h"
#include "station/base/encoding.h"
#include "station/base/file.h"
#include "station/base/json.h"
#include "station/base/suggest.h"
#include "station/base/text.h"

/* An unknown code page does no harm while it is only in comments. */
static cJSON *parse_if_ascii(const char *name, const void *bytes, size_t size)
{
    struct buffer text = { 0 };
    struct error ignored;
    encoding_guess(bytes, size, &text);
    cJSON *root = json_parse(name, &text, &ignored);
    buffer_free(&text);
    char *kept = root ? cJSON_PrintUnformatted(root) : NULL;
    bool is_ascii = kept && g_str_is_ascii(kept);
    free(kept);
    if (is_ascii)
        return root;
    cJSON_Delete(root);
    return NULL;
}

bool document_parse(struct document *document, const char *name, const void *bytes, size_t size, struct error *error)
{
    *document = (struct document){ 0 };
    if (size > DOCUMENT_MAX_SIZE)
        return error_set(error, ERROR_INPUT, "%s is too large: the limit is %d bytes", name, DOCUMENT_MAX_SIZE);
    struct buffer text = { 0 };
    if (!encoding_is_utf8(bytes, size))
        document->root = parse_if_ascii(name, bytes, size);
    if (!document->root && encoding_decode(name, bytes, size, &text, error))
        document->root = json_parse(name, &text, error);
    buffer_free(&text);
    if (!document->root)
        return false;
    document->name = alloc_text(name);
    return true;
}

/* The name of an asset that is `<folder>/<name>.json`, or NULL. free() it. */
static char *built_in_name(const struct asset *asset, const char *folder)
{
    size_t length = strlen(folder);
    if (strncmp(asset->path, folder, length) != 0 || asset->path[length] != '/')
        return NULL;
    const char *file = asset->path + length + 1, *extension = strrchr(file, '.');
    if (strchr(file, '/') || !extension || strcmp(extension, ".json") != 0)
        return NULL;
    char *name = alloc_text(file);
    name[extension - file] = '\0';
    return name;
}

static void complain_of_name(const char *folder, const char *noun, const char *name, struct error *error)
{
    char **names = NULL;
    size_t count = 0;
    for (const struct asset *asset = assets; asset->path; asset++) {
        char *known = built_in_name(asset, folder);
        if (known)
            *ARRAY_APPEND(names, count) = known;
    }
    const char *nearest = suggest_nearest(name, (const char *const *)names, count);
    error_format(error, ERROR_INPUT, "unknown %s \"%s\": it is neither built in nor a file", noun, name);
    if (nearest)
        TEXT_ADD(error->message, "; did you mean \"%s\"?", nearest);
    for (size_t i = 0; i < count; i++) {
        if (!nearest)
            TEXT_ADD(error->message, "%s%s", i ? ", " : "; built in are ", names[i]);
        free(names[i]);
    }
    free(names);
}

bool document_load(struct document *document, const char *folder, const char *noun, const char *name,
                   struct error *error)
{
    *document = (struct document){ 0 };
    for (const struct asset *asset = assets; asset->path; asset++) {
        char *known = built_in_name(asset, folder);
        bool found = known && strcasecmp(known, name) == 0;
        free(known);
        if (found)
            return document_parse(document, asset->path, asset->data, asset->size, error);
    }
    struct stat status;
    if (!strchr(name, '/') && stat(name, &status) != 0 && errno == ENOENT) {
        complain_of_name(folder, noun, name, error);
        return false;
    }
    struct buffer bytes = { 0 };
    bool ok = file_read(name, DOCUMENT_MAX_SIZE, &bytes, error) &&
              document_parse(document, name, bytes.data, bytes.size, error);
    buffer_free(&bytes);
    return ok;
}

void document_free(struct document *document)
{
    free(document->name);
    cJSON_Delete(document->root);
    *document = (struct document){ 0 };
}

void document_complain(const struct document *document, const cJSON *value, struct error *error, const char *format,
                       ...)
{
    char text[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    const cJSON *place = value ? value : document->root;
    error_format(error, ERROR_INPUT, "%s:%d: %s", document->name, place ? place->valueint : 1, text);
}
