/* Builds the model of a document. All text passes through keep(), so the back ends see only printable UTF-8. */
#include "reports/paper/model.h"

#include <math.h>
#include <string.h>

#include "patterns/photo.h"
#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/record/translation.h"

enum { TEXT_CHUNK_BYTES = 4096, MAX_PHOTO_HEIGHT = 230, JPEG_QUALITY = 90, KEY_SIZE = 128 };

struct paper *paper_new(enum language language, const char *group)
{
    struct paper *paper = alloc_zeroed(1, sizeof *paper);
    paper->language = language;
    paper->group = group;
    paper->texts = g_string_chunk_new(TEXT_CHUNK_BYTES);
    paper->title = paper->subtitle = "";
    paper->pango = type_open(language);
    return paper;
}

void paper_free(struct paper *paper)
{
    for (struct block *block = paper->blocks; block != paper->blocks + paper->count; block++) {
        for (size_t i = 0; i < block->count; i++)
            cairo_surface_destroy(block->items[i].picture);
        free(block->items);
    }
    free(paper->blocks);

    cJSON_Delete(paper->translations);
    g_string_chunk_free(paper->texts);
    g_object_unref(paper->pango);
    free(paper);
}

static const char *keep(struct paper *paper, const char *text)
{
    char *clean = paper_clean(text, "\n");
    const char *kept = g_string_chunk_insert(paper->texts, clean);
    g_free(clean);
    return kept;
}

const char *paper_pick(const struct paper *paper, const cJSON *text)
{
    if (cJSON_IsObject(text))
        text = cJSON_GetObjectItemCaseSensitive(text, language_keys()[paper->language]);
    return cJSON_IsString(text) ? text->valuestring : "";
}

const char *paper_word(const struct paper *paper, const char *key)
{
    const char *word = words_of(paper->language, paper->group, key);
    if (!word)
        word = words_find(paper->language, key);
    return word ? word : key;
}

const char *paper_say(struct paper *paper, const char *key, const struct word_values *values)
{
    char own[KEY_SIZE];
    TEXT_SET(own, "%s.%s", paper->group, key);
    char *text = words_fill(paper->language, words_find(paper->language, own) ? own : key, values);
    const char *kept = keep(paper, text);
    free(text);
    return kept;
}

void paper_translate(struct paper *paper, const cJSON *record)
{
    cJSON_Delete(paper->translations);
    paper->translations = record_translations(record, paper->language);
}

const char *paper_translated(const struct paper *paper, const char *english)
{
    return translation_in(paper->translations, english);
}

const char *paper_recorded(const struct paper *paper, const cJSON *object, const char *key)
{
    return paper_translated(paper, paper_pick(paper, cJSON_GetObjectItemCaseSensitive(object, key)));
}

const char *paper_format(struct paper *paper, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    const char *kept = keep(paper, text);
    g_free(text);
    return kept;
}

/* The zone is its offset, as a name such as CST stands for several. */
const char *paper_time(struct paper *paper, const char *iso)
{
    GDateTime *given = iso ? g_date_time_new_from_iso8601(iso, NULL) : NULL;
    GDateTime *local = given ? g_date_time_to_local(given) : NULL;
    char *text = NULL;
    if (local)
        text = g_date_time_format(local, g_date_time_get_utc_offset(local) ? "%F %T UTC%:z" : "%F %T UTC");
    const char *kept = keep(paper, text ? text : iso);
    g_free(text);
    g_clear_pointer(&local, g_date_time_unref);
    g_clear_pointer(&given, g_date_time_unref);
    return kept;
}

static struct block *begin(struct paper *paper, enum block_kind kind)
{
    struct block *block = ARRAY_APPEND(paper->blocks, paper->count);
    block->kind = kind;
    return block;
}

static struct block *resume(struct paper *paper, enum block_kind kind)
{
    bool open = paper->count && paper->blocks[paper->count - 1].kind == kind;
    return open ? &paper->blocks[paper->count - 1] : begin(paper, kind);
}

static struct item *add(struct paper *paper, struct block *block, enum paper_tone tone, const char *text,
                        const char *label)
{
    struct item *item = ARRAY_APPEND(block->items, block->count);
    *item = (struct item){ .tone = tone, .text = keep(paper, text), .label = keep(paper, label) };
    return item;
}

void paper_title(struct paper *paper, const char *title, const char *subtitle)
{
    const struct item *item = add(paper, begin(paper, BLOCK_TITLE), PAPER_ACCENT, title, subtitle);
    paper->title = item->text;
    paper->subtitle = item->label;
}

void paper_simulated(struct paper *paper)
{
    paper->simulated = true;
}

void paper_banner(struct paper *paper, enum paper_tone tone, const char *word, const char *reason)
{
    add(paper, begin(paper, BLOCK_BANNER), tone, word, reason);
}

void paper_heading(struct paper *paper, const char *text)
{
    add(paper, begin(paper, BLOCK_HEADING), PAPER_ACCENT, text, NULL);
}

void paper_paragraph(struct paper *paper, enum paper_tone tone, const char *text)
{
    add(paper, begin(paper, BLOCK_PARAGRAPH), tone, text, NULL);
}

void paper_tile(struct paper *paper, enum paper_tone tone, const char *value, const char *label)
{
    add(paper, resume(paper, BLOCK_TILES), tone, value, label);
}

void paper_fact(struct paper *paper, const char *label, const char *value)
{
    add(paper, resume(paper, BLOCK_FACTS), PAPER_PLAIN, value, label);
}

void paper_signature(struct paper *paper, const char *role)
{
    add(paper, resume(paper, BLOCK_SIGNATURES), PAPER_PLAIN, role, paper_word(paper, "paper.sign_here"));
}

void paper_table(struct paper *paper, const struct paper_column *columns, size_t count)
{
    struct block *block = begin(paper, BLOCK_TABLE);
    double total = 0;
    block->column_count = MIN(count, PAPER_MAX_COLUMNS);
    for (size_t i = 0; i < block->column_count; i++) {
        total += columns[i].weight;
        block->headed |= columns[i].title != NULL;
    }
    for (size_t i = 0; i < block->column_count; i++) {
        block->columns[i] = (struct paper_column){ .weight = columns[i].weight / total, .align = columns[i].align };
        if (block->headed)
            paper_cell(paper, PAPER_MUTED, columns[i].title ? paper_word(paper, columns[i].title) : NULL);
    }
}

void paper_cell(struct paper *paper, enum paper_tone tone, const char *text)
{
    add(paper, &paper->blocks[paper->count - 1], tone, text, NULL);
}

const struct item *block_cell(const struct block *block, size_t index)
{
    static const struct item empty = { .text = "", .label = "" };
    return index < block->count ? &block->items[index] : &empty;
}

static struct item *add_picture(struct paper *paper, const char *caption, const char *alt, bool half)
{
    struct block *block = resume(paper, BLOCK_FIGURES);
    if (block->count && !(block->count == 1 && half && block->items[0].half))
        block = begin(paper, BLOCK_FIGURES);
    struct item *item = add(paper, block, PAPER_PLAIN, caption, alt ? alt : caption);
    item->half = half;
    item->width = half ? PAPER_HALF_WIDTH : PAPER_WIDTH;
    return item;
}

void paper_figure(struct paper *paper, const struct paper_figure *figure)
{
    struct item *item = add_picture(paper, figure->caption, figure->alt, figure->half);
    item->height = ceil(figure->height);
    item->picture = cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA,
                                                   &(cairo_rectangle_t){ 0, 0, item->width, item->height });
    cairo_t *cr = cairo_create(item->picture);
    type_attach(paper, cr);
    paper_ink(cr, PAPER_PLAIN);
    figure->draw(cr, item->width, figure->height, figure->data);
    cairo_destroy(cr);
}

/* Both back ends embed the JPEG, so the surface's own pixels are never looked at. It is encoded afresh because a
 * camera's may lack the tables that viewers need. */
void paper_photo(struct paper *paper, const char *caption, const struct buffer *jpeg, bool half)
{
    struct error error;
    struct photo *photo = photo_decode("photograph", jpeg->data, jpeg->size, &error);
    if (!photo) {
        paper_paragraph(paper, PAPER_WARN, paper_word(paper, "paper.photo_unreadable"));
        return;
    }
    struct item *item = add_picture(paper, caption, NULL, half);
    item->height = fmin(MAX_PHOTO_HEIGHT, item->width * photo->height / photo->width);
    item->width = item->height * photo->width / photo->height;
    item->picture = cairo_image_surface_create(CAIRO_FORMAT_RGB24, photo->width, photo->height);
    struct buffer bytes = { 0 };
    photo_encode_jpeg(photo, JPEG_QUALITY, &bytes);
    if (cairo_surface_set_mime_data(item->picture, CAIRO_MIME_TYPE_JPEG, (unsigned char *)bytes.data, bytes.size, free,
                                    bytes.data) != CAIRO_STATUS_SUCCESS)
        buffer_free(&bytes);
    free(photo);
}

cairo_status_t paper_collect(void *buffer, const unsigned char *bytes, unsigned size)
{
    buffer_add(buffer, bytes, size);
    return CAIRO_STATUS_SUCCESS;
}
