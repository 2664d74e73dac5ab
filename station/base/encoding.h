/* Text as people save it, to and from UTF-8. */
#pragma once

#include "station/base/buffer.h"

/* Adds the text to `out` as UTF-8 with LF line ends. Takes UTF-8, UTF-16 and GBK, with or without a byte-order mark.
 * Refuses text that is far likelier to be in another code page than in GBK. `name` is the file's, for errors. */
bool encoding_decode(const char *name, const void *bytes, size_t size, struct buffer *out, struct error *error);

/* `tell` hears of text that was read as GBK and may be something else. Set it before any thread starts. */
void encoding_on_doubt(void (*tell)(const char *message));

/* Fills an empty `out`, for text of which only the ASCII will be used. It takes the likeliest code page, so that the
 * second byte of a character is not mistaken for a backslash or a brace. Other bytes become U+FFFD. */
void encoding_guess(const void *bytes, size_t size, struct buffer *out);

/* Adds UTF-8 `text` to `out` in the iconv `charset`. The error names the first character that the charset lacks. */
bool encoding_convert(const char *text, const char *charset, struct buffer *out, struct error *error);

bool encoding_is_utf8(const char *text, size_t size);

/* The bytes in the UTF-8 character that starts `text`, which has `size` left; 0 when it is not a valid one. */
size_t encoding_character_size(const char *text, size_t size);
