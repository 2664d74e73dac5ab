/* Recognises how text was saved, and converts it with iconv. */
#include "station/base/encoding.h"

#include <ctype.h>
#include <errno.h>
#include <glib.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/letters.h"

enum { CHUNK_SIZE = 4096 };

/* Two or three characters are often good words in two code pages. Between these leads, GBK is read and the doubt told.
 */
enum { SURE_LEAD_BITS = 16, REFUSING_LEAD_BITS = 16 };

static void (*tell_doubt)(const char *message);

enum { GB2312_FIRST_BYTE = 0xA1, GB2312_RARE_ROW = 0xD8, RARE_ROW_BITS = 4, BEYOND_GB2312_BITS = 7 };

#define GBK "GB18030" /* which holds it */

/* Short text in any of these is often valid GBK too. Only GBK is read: the rest are here to be told from it. Each
 * starts with a handicap, so that Chinese is not refused for a slight likeness. */
static const struct code_page {
    const char *charset, *name;
    struct script script;
    int handicap_bits;
} code_pages[] = {
    { GBK, "GBK", { "simplified", false, 16 }, 0 },
    { GBK, "GBK", { "traditional", false, 19 }, 3 },
    { "CP950", "Big5", { "traditional", false, 19 }, 3 },
    { "CP932", "Shift-JIS", { "japanese", false, 19 }, 2 },
    { "EUC-JP", "EUC-JP", { "japanese", false, 19 }, 3 },
    { "CP949", "EUC-KR", { "korean", false, 17 }, 1 },
    { "CP1251", "Windows-1251", { "cyrillic", true, 12 }, 4 },
    { "KOI8-U", "KOI8", { "cyrillic", true, 12 }, 4 },
    { "CP866", "CP866", { "cyrillic", true, 12 }, 4 },
    { "CP1253", "Windows-1253", { "greek", true, 12 }, 4 },
    { "CP1252", "Windows-1252", { "latin", true, 12 }, 2 },
    { "CP1250", "Windows-1250", { "latin", true, 12 }, 2 },
};

/* UTF-32LE's mark begins with UTF-16LE's, so it comes first. */
static const struct mark {
    const char *bytes;
    size_t size;
    const char *charset;
} marks[] = {
    { "\xFF\xFE\0\0", 4, "UTF-32LE" }, { "\0\0\xFE\xFF", 4, "UTF-32BE" }, { "\xFF\xFE", 2, "UTF-16LE" },
    { "\xFE\xFF", 2, "UTF-16BE" },     { "\xEF\xBB\xBF", 3, "UTF-8" },    { "\x84\x31\x95\x33", 4, "GB18030" },
};

size_t encoding_character_size(const char *text, size_t size)
{
    if (size && !*text)
        return 1;
    return g_unichar_validate(g_utf8_get_char_validated(text, (gssize)size)) ? (size_t)(g_utf8_next_char(text) - text)
                                                                             : 0;
}

/* GLib stops at a NUL, which is a character like any other here. */
bool encoding_is_utf8(const char *text, size_t size)
{
    for (const char *stop; size && !g_utf8_validate_len(text, size, &stop); text = stop + 1) {
        if (*stop)
            return false;
        size -= (size_t)(stop + 1 - text);
    }
    return true;
}

/* Converts as far as it can. `*size` is then the bytes left over. */
static bool convert(const char *from, const char *to, const char *bytes, size_t *size, struct buffer *out,
                    struct error *error)
{
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1)
        return error_set(error, ERROR_STATION,
                         "this system cannot convert %s to %s: install the C library's gconv modules", from, to);
    char *next = (char *)bytes;
    buffer_add(out, "", 0);
    for (bool more = *size > 0; more;) {
        char chunk[CHUNK_SIZE], *end = chunk;
        size_t room = sizeof chunk;
        more = iconv(converter, &next, size, &end, &room) == (size_t)-1 && errno == E2BIG;
        buffer_add(out, chunk, sizeof chunk - room);
    }
    iconv_close(converter);
    return true;
}

/* Chinese text has two high bytes in a row somewhere. An accent in a Western code page stands alone, and with the
 * letter after it would pass for a GBK character. */
static bool may_be_gbk(const char *bytes, size_t size)
{
    for (size_t i = 1; i < size; i++)
        if (!isascii(bytes[i - 1]) && !isascii(bytes[i]))
            return !encoding_is_utf8(bytes, size);
    return false;
}

static struct mark recognise(const char *bytes, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (size >= marks[i].size && memcmp(bytes, marks[i].bytes, marks[i].size) == 0)
            return marks[i];
    /* In UTF-16 each ASCII character has a zero byte, always on the same side. */
    size_t zeros[2] = { 0 };
    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += bytes[i] == '\0';
    for (size_t side = 0; side < 2 && size % 2 == 0; side++)
        if (zeros[side] > size / 8 && zeros[side] > 2 * zeros[1 - side])
            return (struct mark){ .charset = side ? "UTF-16LE" : "UTF-16BE" };
    return (struct mark){ .charset = may_be_gbk(bytes, size) ? GBK : "UTF-8" };
}

/* Returns the number of the last line. */
static int add_lines(struct buffer *out, const struct buffer *text)
{
    int line = 1;
    buffer_add(out, "", 0);
    for (size_t i = 0; i < text->size; i++) {
        const char *next = &text->data[i];
        if (next[0] == '\r' && next[1] == '\n')
            continue;
        bool ends_line = *next == '\r' || *next == '\n';
        buffer_add(out, ends_line ? "\n" : next, 1);
        line += ends_line;
    }
    return line;
}

/* GBK's bytes tell how rare a character is: GB2312 has the common ones, and the commonest in its first rows. */
static long rarity_bits(const uint8_t *bytes, size_t size)
{
    long bits = 0;
    for (size_t i = 0; i + 1 < size; i++) {
        if (isascii(bytes[i]))
            continue;
        if (MIN(bytes[i], bytes[i + 1]) < GB2312_FIRST_BYTE)
            bits += BEYOND_GB2312_BITS;
        else if (bytes[i] >= GB2312_RARE_ROW)
            bits += RARE_ROW_BITS;
        i++;
    }
    return bits;
}

struct page_reading {
    const struct code_page *page; /* NULL when the bytes fit none */
    long bits;
    struct buffer text;
};

/* The most ordinary text that all the bytes make. With `gbk`, the bytes as GBK, only that text counts if `same`, and
 * only others if not: kana and full-width digits are alike in several code pages. Free the text. */
static struct page_reading likeliest(const char *bytes, size_t size, const char *gbk, bool same)
{
    struct page_reading best = { 0 };
    for (const struct code_page *page = code_pages; page < code_pages + COUNT_OF(code_pages); page++) {
        struct page_reading tried = { page };
        struct error ignored;
        size_t left = size;
        if (convert(page->charset, "UTF-8", bytes, &left, &tried.text, &ignored) && !left &&
            (!gbk || (strcmp(gbk, tried.text.data) == 0) == same)) {
            tried.bits = page->handicap_bits + letters_cost_bits(&page->script, tried.text.data) +
                         (page == code_pages ? rarity_bits((const uint8_t *)bytes, size) : 0);
            if (!best.page || tried.bits < best.bits) {
                struct page_reading beaten = best;
                best = tried;
                tried = beaten;
            }
        }
        buffer_free(&tried.text);
    }
    return best;
}

void encoding_on_doubt(void (*tell)(const char *message))
{
    tell_doubt = tell;
}

/* `text` is the bytes read as GBK. No message quotes it, since it may be a PIN. */
static bool check_gbk(const char *name, const char *bytes, size_t size, const struct buffer *text, struct error *error)
{
    struct page_reading ours = likeliest(bytes, size, text->data, true),
                        rival = likeliest(bytes, size, text->data, false);
    long lead_bits = rival.page ? rival.bits - ours.bits : SURE_LEAD_BITS;
    bool refused = lead_bits <= -REFUSING_LEAD_BITS;
    if (lead_bits < SURE_LEAD_BITS) {
        struct buffer before = { 0 };
        struct error doubt;
        size_t same = 0;
        while (rival.text.data[same] == text->data[same])
            same++;
        error_format(
            refused ? error : &doubt, ERROR_INPUT, "%s:%d: the encoding is unclear: %s %s; save the file as UTF-8",
            name, add_lines(&before, &(struct buffer){ text->data, same }),
            refused ? "this looks less like GBK than like" : "this was read as GBK, but may be", rival.page->name);
        buffer_free(&before);
        if (!refused && tell_doubt)
            tell_doubt(doubt.message);
    }
    buffer_free(&ours.text);
    buffer_free(&rival.text);
    return !refused;
}

static bool is_guessed_gbk(const struct mark *mark)
{
    return !mark->size && strcmp(mark->charset, GBK) == 0;
}

bool encoding_decode(const char *name, const void *bytes, size_t size, struct buffer *out, struct error *error)
{
    struct mark mark = recognise(bytes, size);
    struct buffer text = { 0 };
    size_t left = size - mark.size;
    if (!convert(mark.charset, "UTF-8", size ? (const char *)bytes + mark.size : "", &left, &text, error))
        return false;
    int line = add_lines(out, &text);
    bool ok = left ? error_set(error, ERROR_INPUT,
                               "%s:%d: this is not UTF-8, UTF-16 or GBK text; save the file as UTF-8", name, line)
                   : !is_guessed_gbk(&mark) || check_gbk(name, bytes, size, &text, error);
    buffer_free(&text);
    return ok;
}

static void add_valid_utf8(struct buffer *out, const char *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        size_t length = encoding_character_size(bytes + at, size - at);
        buffer_add(out, length ? bytes + at : "\uFFFD", length ? length : strlen("\uFFFD"));
        at += length ? length : 1;
    }
}

void encoding_guess(const void *bytes, size_t size, struct buffer *out)
{
    struct mark mark = recognise(bytes, size);
    struct error ignored;
    if (!is_guessed_gbk(&mark) && encoding_decode("", bytes, size, out, &ignored))
        return;
    struct page_reading best = mark.size ? (struct page_reading){ 0 } : likeliest(bytes, size, NULL, false);
    /* Any bytes fit some alphabet, even UTF-8 with one comment in another code page. */
    if (!best.page || best.page->script.in_pairs) {
        best.text.size = 0;
        add_valid_utf8(&best.text, (const char *)bytes + mark.size, size - mark.size);
    }
    out->size = 0;
    add_lines(out, &best.text);
    buffer_free(&best.text);
}

bool encoding_convert(const char *text, const char *charset, struct buffer *out, struct error *error)
{
    size_t size = strlen(text), left = size;
    if (!encoding_is_utf8(text, size))
        return error_set(error, ERROR_INPUT, "the text is not valid UTF-8");
    if (!convert("UTF-8", charset, text, &left, out, error))
        return false;
    const char *rest = text + size - left;
    if (left)
        return error_set(error, ERROR_INPUT, "%s has no character \"%.*s\"", charset,
                         (int)encoding_character_size(rest, left), rest);
    return true;
}
