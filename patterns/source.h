/* Finds the tables of numbers in C or assembler source. */
#pragma once

#include "station/base/buffer.h"

enum { SOURCE_MAX_SIZE = 8 << 20, SOURCE_MAX_TABLES = 16384, SOURCE_MAX_NAME = 128, SOURCE_MAX_WORD = 24 };

struct table {
    char name[SOURCE_MAX_NAME];
    struct buffer bytes;
    size_t start, end;              /* of its numbers in the text */
    int width, height;              /* of an XBM, else 0 */
    bool in_words;                  /* an X10 XBM: each number gave two bytes, the low one first */
    int bad_line;                   /* of the first item that is no byte, else 0. It still counts in `bytes` */
    char bad_word[SOURCE_MAX_WORD]; /* that item */
};

struct array_source {
    struct table *tables;
    size_t count;
    bool assembler;
    char *text, *code; /* the file, and the same with its comments and strings blanked */
};

/* Finding no table is no error. Free the source whatever the result. */
bool source_parse(struct array_source *source, const struct buffer *file, struct error *error);
void source_free(struct array_source *source);
