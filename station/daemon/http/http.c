/* Joins libmicrohttpd to the guards and the routes, and holds each connection to its limits. */
#include "station/daemon/http/http.h"

#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "station/base/alloc.h"
#include "station/base/clock.h"
#include "station/base/text.h"
#include "station/daemon/api/api.h"
#include "station/daemon/http/clients.h"
#include "station/daemon/http/guard.h"

#define TLS_VERSIONS "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"

enum { THREAD_STACK_BYTES = 1 << 20, LINGER_MS = 1000, CONTENT_TOO_LARGE = 413, BYTES_PER_MIB = 1 << 20 };

struct http {
    struct http_config config;
    struct http_guard guard;
    struct http_clients clients;
    int listener; /* -1 once the daemon has it */
    char url[HTTP_HOST_SIZE + sizeof "https://:65535/"];
    struct api *api;
    struct MHD_Daemon *daemon;
    atomic_int uploads;
};

struct exchange {
    struct request request;
    struct http_client *client;
    struct buffer path;  /* as it was sent */
    size_t upload_limit; /* 0 unless the route takes a file */
    bool has_nul, admitted, too_large;
    bool counted; /* among the uploads */
};

static void on_connection(void *context, struct MHD_Connection *connection, void **client,
                          enum MHD_ConnectionNotificationCode code)
{
    struct http *http = context;
    if (code == MHD_CONNECTION_NOTIFY_STARTED)
        *client = http_clients_add(&http->clients, request_socket(&(struct request){ .connection = connection }));
    else if (*client)
        http_clients_remove(&http->clients, *client);
}

static void *on_first_line(void *context, const char *target, struct MHD_Connection *connection)
{
    struct http *http = context;
    struct http_client *client =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    if (!client || !http_clients_enter(&http->clients, client, HTTP_RECEIVING))
        return NULL;
    struct exchange *exchange = alloc_zeroed(1, sizeof *exchange);
    exchange->request = (struct request){ .connection = connection, .guard = &http->guard, .api = http->api };
    exchange->client = client;
    exchange->has_nul = target && strstr(target, "%00"); /* once decoded, it would silently cut the text short */
    buffer_printf(&exchange->path, "%.*s", target ? (int)strcspn(target, "?") : 0, target ? target : "");
    return exchange;
}

static size_t body_limit(const struct exchange *exchange)
{
    return exchange->upload_limit ? exchange->upload_limit : HTTP_MAX_BODY_BYTES;
}

static bool refuse_size(struct exchange *exchange)
{
    if (exchange->upload_limit)
        return reply_refuse(&exchange->request, CONTENT_TOO_LARGE, "the file is too large: the limit is %zu MiB",
                            exchange->upload_limit / BYTES_PER_MIB);
    return reply_refuse(&exchange->request, CONTENT_TOO_LARGE, "the body is too large: the limit is %d bytes",
                        HTTP_MAX_BODY_BYTES);
}

static bool count_upload(struct http *http, struct exchange *exchange)
{
    exchange->counted = atomic_fetch_add(&http->uploads, 1) < HTTP_MAX_UPLOADS;
    if (exchange->counted)
        return true;
    atomic_fetch_sub(&http->uploads, 1);
    return reply_refuse(&exchange->request, MHD_HTTP_SERVICE_UNAVAILABLE,
                        "too many uploads at once: the limit is %d; try again in a moment", HTTP_MAX_UPLOADS);
}

static void end_upload(struct http *http, struct exchange *exchange)
{
    buffer_free(&exchange->request.upload);
    if (exchange->counted)
        atomic_fetch_sub(&http->uploads, 1);
    exchange->counted = false;
}

/* What can be refused from the headers is refused before the body is read. */
static bool admit(struct http *http, struct exchange *exchange, const char *method)
{
    struct request *request = &exchange->request;
    const char *length = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    if (exchange->client->surplus)
        return reply_refuse(request, MHD_HTTP_SERVICE_UNAVAILABLE, "too many connections: the limit is %d",
                            HTTP_MAX_CLIENTS);
    if (!http_guard_source(request))
        return false;
    if (exchange->has_nul)
        return reply_refuse(request, MHD_HTTP_BAD_REQUEST, "an address cannot hold a NUL (%%00)");
    if (!api_admit_upload(request, method, exchange->path.data, &exchange->upload_limit))
        return false;
    if (length && strtoull(length, NULL, 10) > body_limit(exchange))
        return refuse_size(exchange);
    return !exchange->upload_limit || count_upload(http, exchange);
}

static void receive(struct http *http, struct exchange *exchange, const char *bytes, size_t size)
{
    struct buffer *body = &exchange->request.upload;
    exchange->too_large = exchange->too_large || body->size + size > body_limit(exchange);
    if (exchange->too_large) {
        end_upload(http, exchange);
        return;
    }
    if ((body->size + size) / HTTP_UPLOAD_STEP_BYTES > body->size / HTTP_UPLOAD_STEP_BYTES)
        http_clients_enter(&http->clients, exchange->client, HTTP_RECEIVING);
    buffer_add(body, bytes, size);
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *upload, size_t *upload_size,
                                  void **state)
{
    (void)version, (void)path;
    struct http *http = context;
    struct exchange *exchange = *state;
    if (!exchange)
        return MHD_NO;
    struct request *request = &exchange->request;
    if (!exchange->admitted && admit(http, exchange, method)) {
        exchange->admitted = true;
        return MHD_YES;
    }
    if (exchange->admitted && *upload_size) {
        receive(http, exchange, upload, *upload_size);
        *upload_size = 0;
        return MHD_YES;
    }
    if (!http_clients_enter(&http->clients, exchange->client, HTTP_ANSWERING))
        return MHD_NO;
    if (exchange->too_large)
        refuse_size(exchange);
    else if (exchange->admitted)
        api_answer(request, method, exchange->path.data);
    end_upload(http, exchange);
    enum MHD_Result result = MHD_queue_response(connection, request->status, request->response);
    MHD_destroy_response(request->response);
    return result;
}

/* Closing on a body that was not read would reset the connection, and the client might never see its refusal. */
static void linger(int socket)
{
    char discarded[4096];
    struct pollfd waiting = { .fd = socket, .events = POLLIN };
    int64_t end_ms = monotonic_ms() + LINGER_MS;
    shutdown(socket, SHUT_WR);
    for (int64_t left_ms = LINGER_MS; left_ms > 0; left_ms = end_ms - monotonic_ms())
        if (poll(&waiting, 1, (int)left_ms) <= 0 || recv(socket, discarded, sizeof discarded, MSG_DONTWAIT) <= 0)
            return;
}

static void on_completed(void *context, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode code)
{
    (void)connection;
    struct http *http = context;
    struct exchange *exchange = *state;
    if (!exchange)
        return;
    if (!exchange->admitted && code == MHD_REQUEST_TERMINATED_COMPLETED_OK)
        linger(request_socket(&exchange->request));
    http_clients_enter(&http->clients, exchange->client, HTTP_WAITING);
    end_upload(http, exchange);
    buffer_free(&exchange->path);
    cJSON_Delete(exchange->request.body);
    free(exchange);
    *state = NULL;
}

struct http *http_open(const struct http_config *config, struct error *error)
{
    struct http *http = alloc_zeroed(1, sizeof *http);
    struct http_address *address = &http->guard.address;
    bool tls = config->certificate != NULL;
    http->config = *config;
    pthread_mutex_init(&http->clients.mutex, NULL);
    http->listener = http_guard_init(&http->guard, config->listen, config->token, tls, error)
                         ? http_address_listen(address, error)
                         : -1;
    if (http->listener < 0) {
        http_close(http);
        return NULL;
    }
    TEXT_SET(http->url, "%s://%s:%d/", tls ? "https" : "http", address->host, address->port);
    return http;
}

bool http_start(struct http *http, struct station *station, struct error *error)
{
    http->api = api_open(station, error);
    if (!http->api)
        return false;
    bool tls = http->guard.tls;
    struct MHD_OptionItem limits[] = {
        { MHD_OPTION_LISTEN_SOCKET, http->listener },
        { MHD_OPTION_CONNECTION_LIMIT, HTTP_MAX_CONNECTIONS },
        { MHD_OPTION_CONNECTION_TIMEOUT, HTTP_REQUEST_SECONDS + 1 }, /* for a client that stops reading */
        { MHD_OPTION_THREAD_STACK_SIZE, THREAD_STACK_BYTES },
        { tls ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0, (void *)http->config.certificate },
        { MHD_OPTION_HTTPS_MEM_KEY, 0, (void *)http->config.key },
        { MHD_OPTION_HTTPS_PRIORITIES, 0, TLS_VERSIONS },
        { MHD_OPTION_END },
    };
    unsigned flags =
        MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC | (tls ? MHD_USE_TLS : 0);
    http->listener = -1;
    http->daemon =
        MHD_start_daemon(flags, 0, NULL, NULL, on_request, http, MHD_OPTION_ARRAY, limits, MHD_OPTION_NOTIFY_CONNECTION,
                         on_connection, http, MHD_OPTION_URI_LOG_CALLBACK, on_first_line, http,
                         MHD_OPTION_NOTIFY_COMPLETED, on_completed, http, MHD_OPTION_END);
    if (!http->daemon && tls)
        return error_set(error, ERROR_INPUT,
                         "cannot start TLS: --tls-cert and --tls-key must be a certificate and its own key, in PEM, "
                         "with no passphrase");
    return http->daemon || error_set(error, ERROR_STATION, "cannot start the HTTP server on %s", http->url);
}

const char *http_url(const struct http *http)
{
    return http->url;
}

void http_sweep(struct http *http)
{
    http_clients_sweep(&http->clients, !http->guard.tls);
}

void http_close(struct http *http)
{
    if (!http)
        return;
    if (http->daemon)
        MHD_stop_daemon(http->daemon);
    if (http->listener >= 0)
        close(http->listener);
    api_close(http->api);
    pthread_mutex_destroy(&http->clients.mutex);
    free(http);
}
