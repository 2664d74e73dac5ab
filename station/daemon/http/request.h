/* A request as its handler sees it, and the ways to answer it. A handler answers exactly once. */
#pragma once

#include <cJSON.h>
#include <microhttpd.h>

#include "station/base/buffer.h"
#include "station/daemon/api/sign_in.h"

enum { HTTP_MAX_BODY_BYTES = 64 * 1024, HTTP_NAME_SIZE = 1024 };

struct request {
    struct MHD_Connection *connection;
    const struct http_guard *guard;
    struct api *api;
    struct buffer upload;      /* the body as it came */
    char name[HTTP_NAME_SIZE]; /* what stands in the path where its route has {braces} */
    cJSON *body;               /* checked against the route's members */
    struct store *store;       /* for a route that asks for it */
    struct caller caller;      /* for a route that changes something */
    unsigned status;
    struct MHD_Response *response;
};

int request_socket(const struct request *request);
const char *request_header(const struct request *request, const char *name); /* NULL when absent */
const char *request_query(const struct request *request, const char *name);  /* NULL when absent or empty */

enum member_type { MEMBER_TEXT, MEMBER_TEXTS, MEMBER_BOOL, MEMBER_NUMBER, MEMBER_WHOLE, MEMBER_OBJECT, MEMBER_ANY };

/* Of a body. One that is null counts as absent. A list of them ends with a NULL key. */
struct member {
    const char *key;
    enum member_type type;
    bool required;
};

/* These three have answered the request when they return false. Either list may be NULL; the second ends with NULL. */
bool request_read_body(struct request *request);
bool request_check_body(struct request *request, const struct member *members);
bool request_check_query(struct request *request, const char *const *parameters);

const cJSON *request_member(const struct request *request, const char *key); /* NULL when absent */
const char *request_text(const struct request *request, const char *key);    /* NULL when absent */
double request_quantity(const struct request *request, const char *key);     /* 0 when absent */
void request_set_text(struct request *request, const char *key, const char *text);

void reply_with(struct request *request, unsigned status, const char *media_type, struct MHD_Response *response);
void reply_bytes(struct request *request, const char *media_type, const void *bytes, size_t size); /* copies them */
void reply_json(struct request *request, unsigned status, cJSON *document);                        /* deletes it */
void reply_member(struct request *request, unsigned status, const char *key, cJSON *value);        /* { key: value } */
void reply_header(struct request *request, const char *name, const char *value); /* after one of those */

/* Each is false, so that it can end a check. */
bool reply_refuse(struct request *request, unsigned status, const char *format, ...) PRINTF_LIKE(3, 4);
/* `needs` is "token", "user" or "supervisor". */
bool reply_lacking(struct request *request, unsigned status, const char *needs, const char *message);
bool reply_error(struct request *request, const struct error *error); /* with the status of its kind */
/* The same, with the key of the body that is to blame, or NULL. */
bool reply_field_error(struct request *request, const struct error *error, const char *field);
bool reply_missing(struct request *request,
                   const struct error *error); /* reply_error(), but bad input is "not found" */
