/* The table of patterns, and the choice between a pattern and a picture file. */
#include "patterns/pattern.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "patterns/generator.h"
#include "patterns/picture.h"
#include "station/base/alloc.h"
#include "station/base/number.h"
#include "station/base/suggest.h"
#include "station/base/text.h"

enum { MAX_NAME = 64 };

static const struct entry {
    struct pattern_info info;
    generator *generate;
    struct pattern_request request;
    bool needs_argument;
} entries[] = {
    { { "all-on", NULL, "every dot driven" }, generate_fill, { .inverse = true } },
    { { "all-off", NULL, "no dot driven" }, generate_fill },
    { { "checkerboard", "SIZE", "squares of SIZE dots (1), the top left one driven" },
      generate_bands,
      { .along_x = true, .along_y = true } },
    { { "checkerboard-inverse", "SIZE", "the other squares" },
      generate_bands,
      { .along_x = true, .along_y = true, .inverse = true } },
    { { "stripes-h", "WIDTH", "horizontal stripes of WIDTH dots (1), the top one driven" },
      generate_bands,
      { .along_y = true } },
    { { "stripes-h-inverse", "WIDTH", "the other horizontal stripes" },
      generate_bands,
      { .along_y = true, .inverse = true } },
    { { "stripes-v", "WIDTH", "vertical stripes of WIDTH dots (1), the left one driven" },
      generate_bands,
      { .along_x = true } },
    { { "stripes-v-inverse", "WIDTH", "the other vertical stripes" },
      generate_bands,
      { .along_x = true, .inverse = true } },
    { { "border", NULL, "the outermost dots" }, generate_border },
    { { "row", "N", "dot row N, from 0 at the top" }, generate_line, { .along_y = true }, true },
    { { "column", "N", "dot column N, from 0 at the left" }, generate_line, { .along_x = true }, true },
    { { "walking-row", NULL, "each dot row in turn" }, generate_line, { .along_y = true } },
    { { "walking-column", NULL, "each dot column in turn" }, generate_line, { .along_x = true } },
    { { "random", "SEED", "random dots, always the same for one SEED (1)" }, generate_random },
    { { "text", "WORDS", "WORDS, where \\n starts a row; without them, a character in every cell" }, generate_text },
    { { "font", "PAGE", "one screenful of the font, from 0; without PAGE, each in turn" }, generate_font },
};

const struct pattern_info *pattern_info(size_t index)
{
    return index < COUNT_OF(entries) ? &entries[index].info : NULL;
}

struct frame *pattern_add_frame(struct pattern *pattern, const struct geometry *geometry)
{
    struct frame *frame = ARRAY_APPEND(pattern->frames, pattern->frame_count);
    frame->dots = bitmap_new(geometry->width, geometry->height);
    return frame;
}

bool request_number(const struct pattern_request *request, int64_t min, int64_t max, int64_t *out, struct error *error)
{
    double number;
    if (!request->argument)
        return true;
    if (!number_parse(request->argument, &number) || number != floor(number) || number < (double)min ||
        number > (double)max)
        return error_set(error, ERROR_INPUT, "expected a whole number from %" PRId64 " to %" PRId64 ", not \"%s\"", min,
                         max, request->argument);
    *out = (int64_t)number;
    return true;
}

static bool generate(struct pattern *pattern, const struct entry *entry, const char *argument,
                     const struct geometry *geometry, struct error *error)
{
    const char *name = entry->info.name;
    if (argument && !entry->info.argument)
        return error_set(error, ERROR_INPUT, "pattern %s takes no argument", name);
    if (!argument && entry->needs_argument)
        return error_set(error, ERROR_INPUT, "pattern %s needs a number, as in %s:0", name, name);
    struct pattern_request request = entry->request;
    request.geometry = geometry;
    request.argument = argument;
    if (!entry->generate(pattern, &request, error)) {
        error_prefix(error, "pattern %s", name);
        pattern_free(pattern);
        return false;
    }
    for (size_t i = 0; request.inverse && i < pattern->frame_count; i++)
        bitmap_invert(pattern->frames[i].dots);
    return true;
}

static bool reject_name(const char *name, struct error *error)
{
    const char *names[COUNT_OF(entries)];
    for (size_t i = 0; i < COUNT_OF(entries); i++)
        names[i] = entries[i].info.name;
    const char *nearest = suggest_nearest(name, names, COUNT_OF(names));
    if (nearest)
        return error_set(error, ERROR_INPUT, "unknown pattern \"%s\"; did you mean \"%s\"?", name, nearest);
    return error_set(error, ERROR_INPUT,
                     "unknown pattern \"%s\"; give a picture file or see `lcdstation list patterns`", name);
}

static const struct entry *find_entry(const char *name)
{
    size_t length = strcspn(name, ":");
    for (size_t i = 0; i < COUNT_OF(entries); i++)
        if (strlen(entries[i].info.name) == length && strncasecmp(name, entries[i].info.name, length) == 0)
            return &entries[i];
    return NULL;
}

bool pattern_is_generated(const char *name_or_path)
{
    return find_entry(name_or_path) != NULL;
}

bool pattern_load(struct pattern *pattern, const char *name_or_path, const struct geometry *geometry,
                  struct error *error)
{
    return pattern_load_as(pattern, name_or_path, &(struct picture_choice){ 0 }, geometry, error);
}

bool pattern_load_as(struct pattern *pattern, const char *name_or_path, const struct picture_choice *choice,
                     const struct geometry *geometry, struct error *error)
{
    *pattern = (struct pattern){ 0 };
    const char *colon = strchr(name_or_path, ':');
    const struct entry *entry = find_entry(name_or_path);
    if (entry && (choice->layout || choice->arrays))
        return error_set(error, ERROR_INPUT, "%s is only for arrays, and %s is a pattern; leave it out",
                         choice->layout ? "a layout" : "an array's name", entry->info.name);
    if (entry)
        return generate(pattern, entry, colon ? colon + 1 : NULL, geometry, error);
    char name[MAX_NAME];
    TEXT_SET(name, "%.*s", (int)strcspn(name_or_path, ":"), name_or_path);
    if (!strpbrk(name_or_path, "./") && access(name_or_path, F_OK) != 0)
        return reject_name(name, error);
    struct bitmap *picture = picture_load(name_or_path, geometry, choice, &pattern->origin, error);
    if (picture)
        ARRAY_APPEND(pattern->frames, pattern->frame_count)->dots = picture;
    return picture != NULL;
}

void pattern_free(struct pattern *pattern)
{
    for (size_t i = 0; i < pattern->frame_count; i++) {
        free(pattern->frames[i].dots);
        free(pattern->frames[i].codes);
    }
    free(pattern->frames);
    *pattern = (struct pattern){ 0 };
}
