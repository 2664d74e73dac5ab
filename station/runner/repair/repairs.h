/* What the commands and the API do with repair jobs. A job's `name` is its return number, or its id. Every cJSON is the
 * caller's, and unless it is a list, the job's document as it stands afterwards. */
#pragma once

#include "patterns/photo.h"
#include "reports/format.h"
#include "station/store/repairs.h"

cJSON *repair_find(struct store *store, const char *name, struct error *error);
cJSON *repair_list(struct store *store, struct error *error); /* newest first, without `runs`, `work` and `photo` */

/* Takes the serial and the module from the run, if it names one. Any that is given too must be the run's. */
cJSON *repair_open(struct store *store, const struct repair_opening *asked, struct error *error);

/* `replacement` may be NULL. The job's own serial takes a replacement back. */
cJSON *repair_add_work(struct store *store, const char *name, const char *by, const char *text, const char *replacement,
                       struct error *error);
/* Keeps a reduced copy, without the file's EXIF data, and the main members of what inspect_json() said of it. */
cJSON *repair_add_photo(struct store *store, const char *name, const char *by, const struct photo *photo,
                        const cJSON *reading, struct error *error);
cJSON *repair_close(struct store *store, const char *name, const char *by, const char *outcome, const char *remark,
                    struct error *error);

bool repair_shop(struct store *store, char **name, struct error *error); /* NULL until it is set; free() it */
bool repair_set_shop(struct store *store, const char *name, struct error *error);

/* The customer's page as "pdf" or "html", or the document as "json". */
bool repair_render(struct store *store, const cJSON *repair, const struct report_format *format, enum language language,
                   struct buffer *out, struct error *error);
