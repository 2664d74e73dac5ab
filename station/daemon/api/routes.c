/* The route table, which says what each route takes and who may follow it, and the checks that come before any handler.
 */
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/daemon/api/api.h"
#include "station/daemon/http/guard.h"

#define API "/api/v1"
#define MEMBERS(...) .members = ((const struct member[]){ __VA_ARGS__, { NULL } })
#define QUERY(...) .query = ((const char *const[]){ __VA_ARGS__, NULL })
#define FOR(who) .access = ACCESS_##who
#define UPLOAD(bytes) .upload_limit = (bytes)
#define SELECTION                                                                                                      \
    { "module" }, { "plan" }, { "interface" }, { "lot" }, { "operator" }, { "ask_if_seated", MEMBER_BOOL },            \
    {                                                                                                                  \
        "faults", MEMBER_TEXTS                                                                                         \
    }

enum need {
    NO_TOKEN = 1 << 0,
    ANY_QUERY = 1 << 1, /* it is the page's own business */
    STORE = 1 << 2,
    SOCKET = 1 << 3, /* the path names one */
};

static const struct route {
    const char *method, *pattern;
    api_handler *handler;
    unsigned needs;
    const struct member *members;
    const char *const *query;
    enum access access;
    size_t upload_limit; /* the body is a file of at most so many bytes, in whole MiB, and not JSON */
} routes[] = {
    { "GET", API "/status", api_status },
    { "GET", API "/events", api_events },
    { "GET", API "/catalog", api_catalog },
    { "GET", API "/faults", api_faults },
    { "GET", API "/session", api_caller },
    { "POST", API "/session", api_session, NO_TOKEN, MEMBERS({ "token" }, { "user" }, { "pin" }), FOR(ANYONE) },
    { "DELETE", API "/session", api_sign_out, FOR(ANYONE) },
    { "POST", API "/shift", api_shift },
    { "POST", API "/runs", api_start_run, MEMBERS({ "socket" }, { "serial" }, SELECTION), FOR(PROGRAM) },
    { "GET", API "/runs", api_runs, STORE,
      QUERY("serial", "lot", "verdict", "fault", "module", "socket", "station", "from", "to", "limit", "before") },
    { "GET", API "/runs/{id}", api_record, STORE },
    { "GET", API "/runs/{id}/photo", api_photo, STORE },
    { "GET", API "/runs/{id}/first-photo", api_first_photo, STORE },
    { "GET", API "/runs/{id}/advice", api_advice, STORE, QUERY("lang") },
    { "GET", API "/runs/{id}/notes", api_notes, STORE },
    { "POST", API "/runs/{id}/notes", api_add_note, STORE, MEMBERS({ "by" }, { "text", MEMBER_TEXT, true }) },
    { "GET", API "/runs/{id}/report", api_run_report, STORE, QUERY("format", "lang") },
    { "POST", API "/runs/{id}/void", api_void, STORE,
      MEMBERS({ "by", MEMBER_TEXT, true }, { "reason", MEMBER_TEXT, true }), FOR(SUPERVISOR) },
    { "POST", API "/runs/{id}/abort", api_abort, FOR(PROGRAM) },
    { "POST", API "/runs/{id}/answer", api_reply,
      MEMBERS({ "question_id", MEMBER_WHOLE, true }, { "value", MEMBER_WHOLE }, { "reply" }), FOR(PROGRAM) },
    { "DELETE", API "/runs/{id}/reference", api_forget_unit, STORE, FOR(SUPERVISOR) },
    { "GET", API "/modules/{name}", api_module },
    { "POST", API "/modules", api_add_module,
      MEMBERS({ "name", MEMBER_TEXT, true }, { "extends", MEMBER_TEXT, true }, { "description" },
              { "width", MEMBER_WHOLE }, { "height", MEMBER_WHOLE }, { "columns", MEMBER_WHOLE },
              { "rows", MEMBER_WHOLE }, { "layout" }, { "dot_pitch_mm", MEMBER_ANY }, { "backlight", MEMBER_BOOL },
              { "pinout", MEMBER_ANY, true }, { "interfaces", MEMBER_TEXTS }, { "selects", MEMBER_ANY },
              { "limits", MEMBER_OBJECT }),
      FOR(SUPERVISOR) },
    { "POST", API "/inspect", api_inspect, QUERY("module", "corners", "expect"), UPLOAD(API_PHOTO_BYTES) },
    { "GET", API "/references", api_references, STORE },
    { "DELETE", API "/references/{id}", api_forget_reference, STORE, FOR(SUPERVISOR) },
    { "GET", API "/lots", api_lots, STORE },
    { "POST", API "/lots", api_open_lot, STORE,
      MEMBERS({ "lot", MEMBER_TEXT, true }, { "module", MEMBER_TEXT, true }, { "size", MEMBER_WHOLE, true }, { "plan" },
              { "level" }, { "aql_major", MEMBER_NUMBER }, { "aql_minor", MEMBER_NUMBER }, { "supplier" }, { "scheme" },
              { "inspection" }, { "interface" }, { "order" }, { "part" }, { "date_code" }, { "serial_pattern" },
              { "resubmits" }) },
    { "GET", API "/lots/{lot}", api_lot, STORE },
    { "GET", API "/lots/{lot}/progress", api_lot_progress, STORE },
    { "GET", API "/lots/{lot}/report", api_lot_report, STORE, QUERY("format", "lang") },
    { "POST", API "/lots/{lot}/disposition", api_dispose, STORE,
      MEMBERS({ "decision", MEMBER_TEXT, true }, { "by", MEMBER_TEXT, true }, { "reason", MEMBER_TEXT, true }),
      FOR(SUPERVISOR) },
    { "POST", API "/lots/{lot}/close", api_close_lot, STORE, MEMBERS({ "by", MEMBER_TEXT, true }, { "reason" }),
      FOR(SUPERVISOR) },
    { "POST", API "/lots/{lot}/cancel", api_cancel_lot, STORE, MEMBERS({ "by", MEMBER_TEXT, true }, { "reason" }),
      FOR(SUPERVISOR) },
    { "POST", API "/runs/{id}/defect", api_add_defect, STORE,
      MEMBERS({ "by", MEMBER_TEXT, true }, { "kind", MEMBER_TEXT, true }, { "severity" }, { "note" }) },
    { "GET", API "/runs/{id}/defects", api_defects, STORE },
    { "GET", API "/repairs", api_repairs, STORE },
    { "POST", API "/repairs", api_open_repair, STORE,
      MEMBERS({ "return_number", MEMBER_TEXT, true }, { "customer", MEMBER_TEXT, true },
              { "complaint", MEMBER_TEXT, true }, { "serial" }, { "module" }, { "run_id" }, { "by" }) },
    { "GET", API "/repairs/{repair}", api_repair, STORE },
    { "POST", API "/repairs/{repair}/work", api_add_work, STORE,
      MEMBERS({ "text", MEMBER_TEXT, true }, { "replacement" }, { "by" }) },
    { "POST", API "/repairs/{repair}/close", api_close_repair, STORE,
      MEMBERS({ "outcome", MEMBER_TEXT, true }, { "text" }, { "by" }) },
    { "GET", API "/repairs/{repair}/photo", api_repair_photo, STORE, QUERY("at") },
    { "POST", API "/repairs/{repair}/photo", api_add_repair_photo, STORE, QUERY("corners", "expect"),
      UPLOAD(API_PHOTO_BYTES) },
    { "GET", API "/repairs/{repair}/report", api_repair_report, STORE, QUERY("format", "lang") },
    { "PUT", API "/shop", api_name_shop, STORE, MEMBERS({ "name", MEMBER_TEXT, true }), FOR(SUPERVISOR) },
    { "GET", API "/suppliers", api_suppliers, STORE },
    { "GET", API "/suppliers/{name}", api_supplier, STORE },
    { "PUT", API "/sockets/{name}/selection", api_select, SOCKET, MEMBERS(SELECTION) },
    { "POST", API "/sockets/{name}/scan", api_scan, SOCKET,
      MEMBERS({ "text" }, { "operator" }, { "unended", MEMBER_BOOL }) },
    { "POST", API "/sockets/{name}/reference", api_learn, SOCKET,
      MEMBERS({ "module" }, { "plan" }, { "interface" }, { "serial" }, { "operator" }, { "faults", MEMBER_TEXTS }),
      FOR(SUPERVISOR) },
    { "GET", API "/sockets/{name}/wiring", api_wiring, SOCKET, QUERY("module", "interface", "format", "lang") },
    { "POST", API "/sockets/{name}/identify", api_identify, SOCKET, MEMBERS({ "module" }) },
    { "POST", API "/sockets/{name}/selftest", api_selftest, SOCKET, MEMBERS({ "module" }, { "golden", MEMBER_BOOL }) },
    { "POST", API "/sockets/{name}/show", api_show, SOCKET,
      MEMBERS({ "module" }, { "pattern", MEMBER_TEXT, true }, { "seconds", MEMBER_NUMBER }) },
    { "POST", API "/sockets/{name}/aim", api_aim, SOCKET, MEMBERS({ "module" }, { "seconds", MEMBER_NUMBER }) },
    { "GET", API "/sockets/{name}/frame", api_frame, SOCKET, QUERY("at") },
    { "DELETE", API "/sockets/{name}/alert", api_dismiss_alert, SOCKET },
    { "GET", API "/openapi.json", api_description },
    { "GET", "/reports/schemas/{file}", api_schema },
    { "GET", "/metrics", api_metrics },
    { "GET", "/", api_page, NO_TOKEN | ANY_QUERY },
    { "GET", "/page/{file}", api_page_file, NO_TOKEN | ANY_QUERY },
};

/* A pattern has at most one {name}, which stands for one part of the path, or for all the rest if it is {file}. */
static bool matches(const char *pattern, const char *path, char name[HTTP_NAME_SIZE])
{
    size_t fixed = strcspn(pattern, "{");
    if (!pattern[fixed] || strncmp(pattern, path, fixed) != 0)
        return strcmp(pattern, path) == 0;
    size_t length = strcspn(path + fixed, strcmp(pattern + fixed, "{file}") == 0 ? "" : "/");
    text_format(name, HTTP_NAME_SIZE, "%.*s", (int)length, path + fixed);
    MHD_http_unescape(name);
    return length && length < HTTP_NAME_SIZE && strcmp(strchr(pattern, '}') + 1, path + fixed + length) == 0;
}

static bool check_socket(struct request *request)
{
    struct error error;
    return fixture_socket(station_config(request->api->station)->fixture, request->name, &error) ||
           reply_missing(request, &error);
}

static bool check_access(const struct route *route, struct request *request)
{
    return (route->access == ACCESS_USUAL && strcmp(route->method, "GET") == 0) ||
           http_guard_access(request, route->access);
}

/* No handler needs to know of users: the members that name a person already hold the right name. */
static bool check_names(const struct route *route, struct request *request)
{
    for (const struct member *member = route->members; member && member->key; member++)
        if ((strcmp(member->key, "by") == 0 || strcmp(member->key, "operator") == 0) &&
            !http_guard_name(request, member->key))
            return false;
    return true;
}

static bool check_head(const struct route *route, struct request *request)
{
    return (route->needs & NO_TOKEN || http_guard_token(request)) && check_access(route, request) &&
           (!(route->needs & SOCKET) || check_socket(request)) &&
           (route->needs & ANY_QUERY || request_check_query(request, route->query));
}

bool api_admit_upload(struct request *request, const char *method, const char *path, size_t *limit)
{
    *limit = 0;
    for (const struct route *route = routes; route < routes + COUNT_OF(routes); route++) {
        if (route->upload_limit && strcmp(route->method, method) == 0 && matches(route->pattern, path, request->name)) {
            *limit = route->upload_limit;
            return check_head(route, request);
        }
    }
    return true;
}

static void follow(const struct route *route, struct request *request)
{
    if (!check_head(route, request) || (!route->upload_limit && !request_read_body(request)) ||
        !check_names(route, request) || !request_check_body(request, route->members))
        return;
    request->store = route->needs & STORE ? api_borrow_store(request->api) : NULL;
    route->handler(request);
    if (request->store)
        api_return_store(request->api, request->store);
}

void api_answer(struct request *request, const char *method, const char *path)
{
    const char *wanted = strcmp(method, "HEAD") == 0 ? "GET" : method;
    char allowed[64] = "";
    for (const struct route *route = routes; route < routes + COUNT_OF(routes); route++) {
        if (!matches(route->pattern, path, request->name))
            continue;
        if (strcmp(route->method, wanted) == 0) {
            follow(route, request);
            return;
        }
        TEXT_ADD(allowed, "%s%s", allowed[0] ? ", " : "", route->method);
    }
    if (!http_guard_token(request))
        return;
    if (!allowed[0]) {
        reply_refuse(request, MHD_HTTP_NOT_FOUND, "there is nothing at %s; " API "/openapi.json lists the routes",
                     path);
        return;
    }
    reply_refuse(request, MHD_HTTP_METHOD_NOT_ALLOWED, "%s does not take %s; use %s", path, method, allowed);
    reply_header(request, MHD_HTTP_HEADER_ALLOW, allowed);
}
