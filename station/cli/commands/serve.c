/* `lcdstation serve`: runs the station and its HTTP server until a signal asks it to stop. */
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/encoding.h"
#include "station/base/file.h"
#include "station/base/number.h"
#include "station/base/text.h"
#include "station/cli/bench.h"
#include "station/cli/output.h"
#include "station/cli/service.h"
#include "station/cli/terminal/spool.h"
#include "station/cli/terminal/terminal.h"
#include "station/daemon/http/http.h"
#include "station/daemon/syncer.h"
#include "station/store/library_path.h"

#define DEFAULT_LISTEN "127.0.0.1:8108"
#define SPACE " \t\n"

enum { MAX_SECRET_BYTES = 1 << 18, SWEEP_MS = 100, MAX_CLOCK_WAIT_S = 3600 };

struct secrets {
    struct buffer token, certificate, key;
};

/* Leaves `text` empty when there is no path. */
static bool read_text(const char *path, struct buffer *text, struct error *error)
{
    if (!path)
        return true;
    struct buffer bytes = { 0 };
    bool ok = file_read(path, MAX_SECRET_BYTES, &bytes, error) &&
              (bytes.size || error_set(error, ERROR_INPUT, "%s is empty", path)) &&
              encoding_decode(path, bytes.data, bytes.size, text, error);
    buffer_add(text, "", 0);
    buffer_free(&bytes);
    return ok;
}

static const char *trimmed(struct buffer *text)
{
    while (text->size && strchr(SPACE, text->data[text->size - 1]))
        text->data[--text->size] = '\0';
    return text->data ? text->data + strspn(text->data, SPACE) : NULL;
}

static struct http *open_server(const struct arguments *arguments, struct secrets *secrets, struct error *error)
{
    const char *const *values = arguments->values;
    if (!values[OPTION_TLS_CERT] != !values[OPTION_TLS_KEY]) {
        error_format(error, ERROR_INPUT, "TLS needs both --tls-cert and --tls-key");
        return NULL;
    }
    const char *inherited = getenv("LCDSTATION_TOKEN");
    if (inherited && inherited[0] && !values[OPTION_TOKEN_FILE])
        buffer_printf(&secrets->token, "%s", inherited);
    else if (inherited && !values[OPTION_TOKEN_FILE])
        service_log(LOG_LEVEL_WARNING, "$LCDSTATION_TOKEN is set but empty, so no token is asked for");
    unsetenv("LCDSTATION_TOKEN"); /* a camera's command has no need of it */
    if (!read_text(values[OPTION_TOKEN_FILE], &secrets->token, error) ||
        !read_text(values[OPTION_TLS_CERT], &secrets->certificate, error) ||
        !read_text(values[OPTION_TLS_KEY], &secrets->key, error))
        return NULL;
    const struct http_config config = {
        .listen = values[OPTION_LISTEN] ? values[OPTION_LISTEN] : DEFAULT_LISTEN,
        .token = trimmed(&secrets->token),
        .certificate = secrets->certificate.data,
        .key = secrets->key.data,
    };
    return http_open(&config, error);
}

static void serve_until_stopped(struct http *http, bool json)
{
    char line[512];
    TEXT_SET(line, "listening on %s", http_url(http));
    service_log(LOG_LEVEL_INFO, line);
    service_notify("READY=1");
    if (json) {
        cJSON *document = cJSON_CreateObject();
        cJSON_AddStringToObject(document, "url", http_url(http));
        output_json(document);
        terminal_flush();
        spool_allow_loss();
    }
    while (!bench_should_abort(NULL)) {
        poll(NULL, 0, SWEEP_MS);
        http_sweep(http);
        service_tend_log();
    }
    service_notify("STOPPING=1");
    service_log(LOG_LEVEL_INFO, "stopping");
}

/* Leaves *syncer alone when no plant database is named. */
static bool start_sync(const struct arguments *arguments, const struct station_config *config, struct syncer **syncer,
                       struct error *error)
{
    char *inherited = alloc_text(getenv("LCDSTATION_SYNC"));
    unsetenv("LCDSTATION_SYNC"); /* it may hold a password */
    const char *url = arguments->values[OPTION_SYNC] ? arguments->values[OPTION_SYNC] : inherited;
    bool wanted = url && url[0];
    if (wanted)
        *syncer = syncer_start(url, config, error);
    free(inherited);
    return !wanted || *syncer;
}

static bool run_station(const struct arguments *arguments, const struct station_config *config, struct error *error)
{
    struct secrets secrets = { 0 };
    bench_guard_signals();
    struct http *http = open_server(arguments, &secrets, error);
    struct syncer *syncer = NULL;
    struct station *station =
        http && start_sync(arguments, config, &syncer, error) ? station_start(config, error) : NULL;
    bool ok = station && http_start(http, station, error);
    if (ok)
        serve_until_stopped(http, arguments->values[OPTION_JSON]);
    http_close(http);
    station_stop(station);
    syncer_stop(syncer);
    buffer_free(&secrets.token);
    buffer_free(&secrets.certificate);
    buffer_free(&secrets.key);
    return ok;
}

static bool read_clock_wait(int *seconds, struct error *error)
{
    const char *text = getenv("LCDSTATION_CLOCK_WAIT_S");
    double number = 0;
    if (text && text[0] && !(number_parse(text, &number) && number >= 0 && number <= MAX_CLOCK_WAIT_S))
        return error_set(error, ERROR_INPUT, "$LCDSTATION_CLOCK_WAIT_S must be from 0 to %d seconds, not \"%s\"",
                         MAX_CLOCK_WAIT_S, text);
    *seconds = (int)ceil(number);
    return true;
}

static enum status serve(const struct arguments *arguments, struct error *error)
{
    struct fixture fixture = { 0 };
    char *db_path = store_path(arguments->values[OPTION_DB], error);
    char *usual_library = db_path ? store_library_path(db_path) : NULL;
    struct station_config config = {
        .fixture = &fixture,
        .db_path = db_path,
        .library = arguments->values[OPTION_LIBRARY] ? arguments->values[OPTION_LIBRARY] : usual_library,
        .log = service_log,
    };
    bool ok = db_path && read_clock_wait(&config.clock_wait_s, error) &&
              fixture_load(&fixture, arguments->values[OPTION_FIXTURE], error) &&
              run_station(arguments, &config, error);
    fixture_free(&fixture);
    free(usual_library);
    free(db_path);
    return ok ? STATUS_DONE : STATUS_ERROR;
}

const struct command command_serve = {
    .name = "serve",
    .summary = "Run the station, with the operator's page and the HTTP API",
    .example = "serve --fixture demo",
    .required = { TAKES(FIXTURE) },
    .optional = { TAKES(LISTEN), TAKES(DB), TAKES(LIBRARY), TAKES(TOKEN_FILE), TAKES(TLS_CERT), TAKES(TLS_KEY),
                  TAKES(SYNC) },
    .run = serve,
};
