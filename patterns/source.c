/* Reads C arrays and `DB` tables. Comments and strings are blanked first, so that nothing in them is taken for data. */
#include "patterns/source.h"

#include <ctype.h>
#include <limits.h>
#include <stdint.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/encoding.h"
#include "station/base/text.h"

enum { BINARY = 2, OCTAL = 8, DECIMAL = 10, HEX = 16 };

static const char BLANKS[] = " \t\f\v\x1A"; /* DOS editors end a file with Ctrl-Z */
static const char SEPARATORS[] = " \t\f\v\x1A\n,{}\\";
static const char NAME_LETTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

struct source_reader {
    struct array_source *source;
    const char *counted; /* the place that is on `line` */
    int line;
};

/* Comments may be in any code page, or in several. */
static char *decode_text(const struct buffer *file)
{
    static const char *const wide_spaces[] = { "\u00A0", "\u3000", "\uFEFF" };
    struct buffer text = { 0 };
    encoding_guess(file->data, file->size, &text);
    for (char *at = text.data; at < text.data + text.size; at++) {
        if (!*at)
            *at = ' ';
        for (size_t i = 0; !isascii(*at) && i < COUNT_OF(wide_spaces); i++)
            if (strncmp(at, wide_spaces[i], strlen(wide_spaces[i])) == 0)
                memset(at, ' ', strlen(wide_spaces[i]));
    }
    return text.data;
}

static char *end_of_comment(char *at, bool assembler)
{
    if (strncmp(at, "//", 2) == 0 || (assembler && *at == ';'))
        return strchrnul(at, '\n');
    if (strncmp(at, "/*", 2) != 0)
        return at;
    for (at += 2; *at; at++)
        if (at[0] == '*' && at[1] == '/')
            return at + 2;
    return at;
}

/* A string keeps its opening quote, so that a table with one is seen to hold something else than numbers. */
static void blank_comments(char *at, bool assembler)
{
    while (*at) {
        char *end = end_of_comment(at, assembler);
        if (end == at) {
            char quote = *at++;
            if (quote != '"' && quote != '\'')
                continue;
            for (end = at; *end && *end != quote && *end != '\n'; end++)
                end += !assembler && *end == '\\' && end[1];
            end += *end == quote;
        }
        for (; at < end; at++)
            *at = *at == '\n' ? '\n' : ' ';
    }
}

static bool parse_digits(const char *digits, size_t length, int base, long *value)
{
    char *stop;
    *value = strtol(digits, &stop, base);
    return length && isxdigit((unsigned char)*digits) && stop == digits + length;
}

/* `word` is in lower case. The H comes first: 0B1H is not binary. */
static bool parse_number(const char *word, bool assembler, long *value)
{
    static const struct {
        const char *prefix, *suffix;
        int base;
    } forms[] = { { "", "h", HEX },     { "0x", "", HEX },   { "0x", "u", HEX },  { "$", "", HEX },
                  { "0b", "", BINARY }, { "b", "", BINARY }, { "", "b", BINARY }, { "%", "", BINARY },
                  { "", "d", DECIMAL }, { "", "", 0 },       { "", "u", 0 } };
    size_t length = strlen(word);
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        size_t head = strlen(forms[i].prefix), tail = strlen(forms[i].suffix);
        int plain_base = *word == '0' && !assembler ? OCTAL : DECIMAL;
        if (length > head + tail && strncmp(word, forms[i].prefix, head) == 0 &&
            strcmp(word + length - tail, forms[i].suffix) == 0 &&
            parse_digits(word + head, length - head - tail, forms[i].base ? forms[i].base : plain_base, value))
            return true;
    }
    return false;
}

static int line_of(struct source_reader *reader, const char *at)
{
    for (; reader->counted < at; reader->counted++)
        reader->line += *reader->counted == '\n';
    return reader->line;
}

static void add_item(struct source_reader *reader, struct table *table, const char *at, size_t length)
{
    char word[SOURCE_MAX_WORD] = "";
    for (size_t i = 0; length < sizeof word && i < length; i++)
        word[i] = (char)tolower((unsigned char)at[i]);
    bool negative = *word == '-'; /* as a signed char holds it */
    long value = 0, most = table->in_words ? UINT16_MAX : UINT8_MAX;
    if ((!parse_number(word + negative, reader->source->assembler, &value) || value > (negative ? -INT8_MIN : most)) &&
        !table->bad_line) {
        table->bad_line = line_of(reader, at);
        TEXT_SET(table->bad_word, "%.*s", (int)length, at);
    }
    unsigned long bits = (unsigned long)(negative ? -value : value);
    uint8_t bytes[] = { (uint8_t)bits, (uint8_t)(bits >> CHAR_BIT) };
    buffer_add(&table->bytes, bytes, table->in_words ? 2 : 1);
}

static void add_items(struct source_reader *reader, struct table *table, const char *at, const char *end)
{
    if (!table->bytes.size)
        table->start = (size_t)(at - reader->source->code);
    table->end = (size_t)(end - reader->source->code);
    while (at < end) {
        size_t length = strcspn(at, SEPARATORS);
        if (length)
            add_item(reader, table, at, length);
        at += length ? length : 1;
    }
}

static struct table *add_table(struct array_source *source, const char *name, size_t length)
{
    struct table *table = ARRAY_APPEND(source->tables, source->count);
    TEXT_SET(table->name, "%.*s", (int)length, name);
    return table;
}

/* What follows the directive, if one for bytes starts at `at`. */
static const char *after_directive(const char *at)
{
    static const char *const directives[] = { "db", ".db", ".byte", "defb", "dcb", "fcb" };
    size_t length = strcspn(at, " \t\n");
    const char *rest = at + length + strspn(at + length, BLANKS);
    for (size_t i = 0; i < COUNT_OF(directives); i++)
        if (length == strlen(directives[i]) && strncasecmp(at, directives[i], length) == 0 && !strchr("=[", *rest))
            return rest;
    return NULL;
}

static void read_assembler(struct source_reader *reader, const char *at)
{
    struct array_source *source = reader->source;
    const char *label = "";
    size_t label_length = 0;
    for (const char *end; *at && source->count <= SOURCE_MAX_TABLES; at = end + (*end != '\0')) {
        end = strchrnul(at, '\n');
        at += strspn(at, BLANKS);
        const char *items = after_directive(at);
        if (!items) {
            size_t length = strcspn(at, ": \t\n");
            const char *rest = at + length + strspn(at + length, BLANKS);
            items = after_directive(rest + strspn(rest, ": \t"));
            if (items || *rest == ':') {
                label = at;
                label_length = length;
            }
        }
        if (!items)
            continue;
        if (label_length || !source->count)
            add_table(source, label, label_length);
        label_length = 0;
        add_items(reader, &source->tables[source->count - 1], items, end);
    }
}

/* An XBM is NAME_bits, after the definitions of NAME_width and NAME_height. */
static int xbm_side(const char *declaration, const char *name, const char *side)
{
    size_t length = strlen(name), tail = strlen("bits");
    if (length < tail || strcmp(name + length - tail, "bits") != 0)
        return 0;
    char macro[2 * SOURCE_MAX_NAME];
    TEXT_SET(macro, "%.*s%s", (int)(length - tail), name, side);
    const char *found = strstr(declaration, macro);
    long value = found ? strtol(found + strlen(macro), NULL, 0) : 0;
    return value > 0 && value <= INT16_MAX ? (int)value : 0;
}

/* `text` is all that lies between the last array and this one's brace. */
static struct table *declare(struct array_source *source, const char *text)
{
    const char *statement = strrchr(text, ';') ? strrchr(text, ';') : text;
    for (const char *line = statement; (line = strchr(line, '#')) && strchr(line, '\n');)
        statement = line = strchr(line, '\n'); /* `#if A == 1` declares nothing */
    const char *end = statement + strcspn(statement, "[=");
    while (end > statement && isspace((unsigned char)end[-1]))
        end--;
    const char *name = end;
    while (name > statement && strchr(NAME_LETTERS, name[-1]))
        name--;
    struct table *table = add_table(source, name, (size_t)(end - name));
    table->height = xbm_side(text, table->name, "height");
    table->width = table->height ? xbm_side(text, table->name, "width") : 0;
    table->in_words = table->width && strstr(statement, " short ");
    return table;
}

static char *closing_brace(char *at)
{
    for (int depth = 0; *at; at++) {
        depth += (*at == '{') - (*at == '}');
        if (!depth)
            break;
    }
    return at;
}

static bool read_c(struct source_reader *reader, char *text, struct error *error)
{
    struct array_source *source = reader->source;
    char *last = text;
    for (char *at = strchr(text, '='); at && source->count <= SOURCE_MAX_TABLES; at = strchr(at, '=')) {
        at += 1 + strspn(at + 1, " \t\n\\");
        if (*at != '{')
            continue;
        char *end = closing_brace(at);
        if (!*end)
            return error_set(error, ERROR_INPUT, "line %d: the array is cut short: its brace is never closed",
                             line_of(reader, at));
        *at = '\0';
        struct table *table = declare(source, last);
        *at = '{';
        add_items(reader, table, at + 1, end);
        at = last = end;
    }
    /* Converters also give the numbers alone, to be pasted between braces. */
    const char *first = text + strspn(text, SEPARATORS);
    if (!source->count && isdigit((unsigned char)*first))
        add_items(reader, add_table(source, "", 0), first, strchrnul(first, ';'));
    return true;
}

bool source_parse(struct array_source *source, const struct buffer *file, struct error *error)
{
    *source = (struct array_source){ .assembler = true };
    if (file->size > SOURCE_MAX_SIZE)
        return error_set(error, ERROR_INPUT, "unknown format, and too large for source text: the limit is %d bytes",
                         SOURCE_MAX_SIZE);
    source->text = decode_text(file);
    source->code = alloc_text(source->text);
    blank_comments(source->code, true);
    read_assembler(&(struct source_reader){ source, source->code, 1 }, source->code);
    source->assembler = source->count > 0;
    if (!source->assembler) {
        memcpy(source->code, source->text, strlen(source->text) + 1);
        blank_comments(source->code, false);
    }
    bool ok = source->assembler || read_c(&(struct source_reader){ source, source->code, 1 }, source->code, error);
    return ok && (source->count <= SOURCE_MAX_TABLES ||
                  error_set(error, ERROR_INPUT, "it holds too many arrays: the limit is %d", SOURCE_MAX_TABLES));
}

void source_free(struct array_source *source)
{
    for (size_t i = 0; i < source->count; i++)
        buffer_free(&source->tables[i].bytes);
    free(source->tables);
    free(source->text);
    free(source->code);
    *source = (struct array_source){ 0 };
}
