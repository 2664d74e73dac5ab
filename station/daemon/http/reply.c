/* Makes answers. Every one carries the headers that keep a browser from doing more with it than was meant. */
#include <stdlib.h>

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/daemon/http/request.h"
#include "station/record/json.h"

static const struct {
    const char *name, *value;
} common_headers[] = {
    { "Content-Security-Policy", "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; "
                                 "connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'" },
    { "X-Content-Type-Options", "nosniff" },
    { "X-Frame-Options", "DENY" },
    { "Cross-Origin-Resource-Policy", "same-origin" },
    { "Referrer-Policy", "same-origin" },
    { "Cache-Control", "no-store" },
};

void reply_header(struct request *request, const char *name, const char *value)
{
    /* A second policy would only narrow the first, so a header replaces its namesake. */
    const char *earlier = MHD_get_response_header(request->response, name);
    if (earlier)
        MHD_del_response_header(request->response, name, earlier);
    MHD_add_response_header(request->response, name, value);
}

void reply_with(struct request *request, unsigned status, const char *media_type, struct MHD_Response *response)
{
    if (!response)
        abort(); /* out of memory, as in alloc.h */
    request->status = status;
    request->response = response;
    reply_header(request, MHD_HTTP_HEADER_CONTENT_TYPE, media_type);
    for (size_t i = 0; i < COUNT_OF(common_headers); i++)
        reply_header(request, common_headers[i].name, common_headers[i].value);
}

void reply_bytes(struct request *request, const char *media_type, const void *bytes, size_t size)
{
    reply_with(request, MHD_HTTP_OK, media_type,
               MHD_create_response_from_buffer(size, (void *)bytes, MHD_RESPMEM_MUST_COPY));
}

void reply_json(struct request *request, unsigned status, cJSON *document)
{
    struct buffer text = { 0 };
    json_add_line(&text, document);
    reply_bytes(request, "application/json", text.data, text.size);
    request->status = status;
    buffer_free(&text);
}

void reply_member(struct request *request, unsigned status, const char *key, cJSON *value)
{
    cJSON *document = cJSON_CreateObject();
    cJSON_AddItemToObject(document, key, value);
    reply_json(request, status, document);
}

static cJSON *problem_json(const char *kind, const char *message)
{
    cJSON *document = cJSON_CreateObject();
    cJSON_AddStringToObject(document, "error", message);
    cJSON_AddStringToObject(document, "kind", kind);
    return document;
}

static bool reply_problem(struct request *request, unsigned status, const char *kind, const char *message)
{
    reply_json(request, status, problem_json(kind, message));
    return false;
}

bool reply_lacking(struct request *request, unsigned status, const char *needs, const char *message)
{
    cJSON *document = problem_json("input", message);
    cJSON_AddStringToObject(document, "needs", needs);
    reply_json(request, status, document);
    if (status == MHD_HTTP_UNAUTHORIZED)
        reply_header(request, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer realm=\"lcdstation\"");
    return false;
}

bool reply_refuse(struct request *request, unsigned status, const char *format, ...)
{
    struct error error;
    va_list arguments;
    va_start(arguments, format);
    text_vformat(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    return reply_problem(request, status, status == MHD_HTTP_SERVICE_UNAVAILABLE ? "busy" : "input", error.message);
}

static unsigned status_for(const struct error *error)
{
    static const unsigned statuses[] = {
        [ERROR_STATION] = MHD_HTTP_SERVICE_UNAVAILABLE,
        [ERROR_INPUT] = MHD_HTTP_BAD_REQUEST,
        [ERROR_BUSY] = MHD_HTTP_CONFLICT,
        [ERROR_ABORTED] = MHD_HTTP_CONFLICT,
    };
    return statuses[error->kind];
}

bool reply_error(struct request *request, const struct error *error)
{
    return reply_problem(request, status_for(error), error_kind_name(error->kind), error->message);
}

bool reply_field_error(struct request *request, const struct error *error, const char *field)
{
    cJSON *document = problem_json(error_kind_name(error->kind), error->message);
    json_add_text(document, "field", field);
    reply_json(request, status_for(error), document);
    return false;
}

bool reply_missing(struct request *request, const struct error *error)
{
    return error->kind == ERROR_INPUT ? reply_refuse(request, MHD_HTTP_NOT_FOUND, "%s", error->message)
                                      : reply_error(request, error);
}
