/* The one page that a customer gets with a returned module. */
#pragma once

#include "reports/paper/paper.h"

struct repair_sheet {
    const cJSON *repair; /* the document that repair.schema.json describes */
    const char *shop;    /* may be NULL */
    struct buffer jpeg;  /* of `photo_run_id` if there is one, else the customer's; may be empty */
};

/* `print` is paper_pdf or paper_html. Text that does not fit the page is shortened, and the page says so. */
bool repair_page(const struct repair_sheet *sheet, enum language language,
                 bool (*print)(struct paper *, struct buffer *, struct error *), struct buffer *out,
                 struct error *error);

/* One of the document's `faults`, in the owner's words. Adds to the text in `out`. */
void repair_word_fault(const cJSON *fault, enum language language, char *out, size_t size);
