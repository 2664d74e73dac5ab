/* The routes, and what their handlers share. A new route is a handler, a row in routes.c and a path in
 * openapi.json. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "station/daemon/http/request.h"
#include "station/daemon/station.h"
#include "station/record/knowledge.h"
#include "station/store/store.h"

enum { API_STORES = 4, API_PHOTO_BYTES = 32 << 20 };

struct api {
    struct station *station;
    atomic_int streams;
    pthread_mutex_t reading; /* held while a photograph is decoded and read */
    pthread_mutex_t mutex;
    pthread_cond_t returned;
    struct store *stores[API_STORES]; /* the first `idle` are free to borrow */
    size_t idle;
};

struct api *api_open(struct station *station, struct error *error);
void api_close(struct api *api); /* accepts NULL */

struct store *api_borrow_store(struct api *api); /* waits for one */
void api_return_store(struct api *api, struct store *store);

/* The path is still percent-encoded, so that a name in it may hold a slash. */
void api_answer(struct request *request, const char *method, const char *path);

/* Before the body is taken in. For a route that takes a file, sets *limit and makes every check that needs no body; it
 * has answered when it returns false. For any other, *limit is 0. */
bool api_admit_upload(struct request *request, const char *method, const char *path, size_t *limit);

/* The answer of POST inspect, for the request's upload and its `corners` and `expect`. NULL on an error. */
cJSON *api_read_photo(const struct request *request, const char *module, struct error *error);

cJSON *api_find_repair(struct request *request); /* that the path names; NULL once the request has been refused */

bool api_language(const struct request *request, enum language *language, struct error *error); /* its `lang` */

typedef void api_handler(struct request *request);

/* station.c */
api_handler api_status, api_catalog, api_metrics, api_shift, api_start_run, api_abort, api_reply, api_select, api_scan,
    api_identify, api_selftest, api_show, api_aim, api_frame, api_dismiss_alert, api_learn;
/* session.c */
api_handler api_session, api_caller, api_sign_out;
/* history.c */
api_handler api_runs, api_record, api_photo, api_first_photo, api_advice, api_notes, api_add_note, api_faults;
/* lots.c */
api_handler api_lots, api_open_lot, api_lot, api_lot_progress, api_dispose, api_void, api_close_lot, api_cancel_lot,
    api_add_defect, api_defects, api_suppliers, api_supplier;
/* inspect.c */
api_handler api_inspect;
/* modules.c */
api_handler api_module, api_add_module;
/* references.c */
api_handler api_references, api_forget_reference, api_forget_unit;
/* reports.c */
api_handler api_run_report, api_lot_report, api_repair_report;
/* repairs.c */
api_handler api_repairs, api_open_repair, api_repair, api_add_work, api_close_repair, api_repair_photo,
    api_add_repair_photo, api_name_shop;
/* wiring.c */
api_handler api_wiring;
/* events.c */
api_handler api_events;
/* files.c */
api_handler api_page, api_page_file, api_description, api_schema;
