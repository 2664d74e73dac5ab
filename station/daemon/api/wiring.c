/* The route that gives a socket's wiring for a module. */
#include "reports/wiring/wiring.h"

#include <stdlib.h>

#include "station/base/suggest.h"
#include "station/daemon/api/api.h"
#include "station/daemon/library.h"

static bool render(struct request *request, size_t *format, struct buffer *file, struct error *error)
{
    const struct station_config *config = station_config(request->api->station);
    const struct socket_config *socket = fixture_socket(config->fixture, request->name, error);
    const char *name = request_query(request, "module"), *wanted = request_query(request, "format");
    struct module module;
    enum language language;
    if (!name)
        return error_set(error, ERROR_INPUT, "\"module\" is needed");
    if (!socket || (wanted && !suggest_choose("format", wanted, wiring_format_names, WIRING_FORMATS, format, error)) ||
        !api_language(request, &language, error) || !library_module(config->library, name, &module, error))
        return false;
    struct circuit *circuit =
        circuit_design(config->fixture->name, socket, &module, request_query(request, "interface"), error);
    bool ok = circuit && wiring_render(circuit, (enum wiring_format) * format, language, file, error);
    free(circuit);
    return ok;
}

void api_wiring(struct request *request)
{
    struct error error;
    struct buffer file = { 0 };
    size_t format = WIRING_JSON;
    if (render(request, &format, &file, &error))
        reply_bytes(request, wiring_media_types[format], file.data, file.size);
    else
        reply_error(request, &error);
    buffer_free(&file);
}
