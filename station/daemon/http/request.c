/* Reads a request strictly: nothing that a client sends is ignored or guessed at. */
#include "station/daemon/http/request.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "station/base/encoding.h"
#include "station/base/json.h"
#include "station/base/suggest.h"

#define JSON_TYPE "application/json"

enum { MAX_KEYS = 32 };

int request_socket(const struct request *request)
{
    return MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

const char *request_header(const struct request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

const char *request_query(const struct request *request, const char *name)
{
    const char *value = MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
    return value && value[0] ? value : NULL;
}

const cJSON *request_member(const struct request *request, const char *key)
{
    const cJSON *value = cJSON_GetObjectItemCaseSensitive(request->body, key);
    return cJSON_IsNull(value) ? NULL : value;
}

const char *request_text(const struct request *request, const char *key)
{
    return cJSON_GetStringValue(request_member(request, key));
}

double request_quantity(const struct request *request, const char *key)
{
    const cJSON *value = request_member(request, key);
    return value ? value->valuedouble : 0;
}

void request_set_text(struct request *request, const char *key, const char *text)
{
    if (!request->body)
        request->body = cJSON_CreateObject();
    cJSON_DeleteItemFromObjectCaseSensitive(request->body, key);
    cJSON_AddStringToObject(request->body, key, text);
}

static cJSON_bool is_texts(const cJSON *value)
{
    const cJSON *each;
    cJSON_ArrayForEach(each, value) {
        if (!cJSON_IsString(each))
            return false;
    }
    return cJSON_IsArray(value);
}

static cJSON_bool is_whole(const cJSON *value)
{
    return cJSON_IsNumber(value) && fabs(value->valuedouble) <= INT_MAX &&
           value->valuedouble == floor(value->valuedouble);
}

static cJSON_bool is_anything(const cJSON *value)
{
    return value != NULL;
}

static const struct {
    cJSON_bool (*fits)(const cJSON *value);
    const char *wanted;
} types[] = {
    [MEMBER_TEXT] = { cJSON_IsString, "text" },
    [MEMBER_TEXTS] = { is_texts, "a list of texts" },
    [MEMBER_BOOL] = { cJSON_IsBool, "true or false" },
    [MEMBER_NUMBER] = { cJSON_IsNumber, "a number" },
    [MEMBER_WHOLE] = { is_whole, "a whole number that fits 32 bits" },
    [MEMBER_OBJECT] = { cJSON_IsObject, "an object" },
    [MEMBER_ANY] = { is_anything, "a value" },
};

static bool find_key(const char *noun, const char *key, const char *const *known, size_t count, size_t *index,
                     struct error *error)
{
    if (!count)
        return error_set(error, ERROR_INPUT, "unknown %s \"%s\"; this request takes none", noun, key);
    return suggest_choose(noun, key, known, count, index, error);
}

static bool check_members(const struct request *request, const struct member *members, struct error *error)
{
    const char *keys[MAX_KEYS];
    size_t count = 0, index;
    for (; members && count < MAX_KEYS && members[count].key; count++)
        keys[count] = members[count].key;
    const cJSON *value;
    cJSON_ArrayForEach(value, request->body) {
        if (!find_key("key", value->string, keys, count, &index, error))
            return false;
    }
    for (size_t i = 0; i < count; i++) {
        value = request_member(request, keys[i]);
        if (!value && members[i].required)
            return error_set(error, ERROR_INPUT, "\"%s\" is missing", keys[i]);
        if (value && !types[members[i].type].fits(value))
            return error_set(error, ERROR_INPUT, "\"%s\" must be %s", keys[i], types[members[i].type].wanted);
    }
    return true;
}

/* json_parse() refuses repeated keys and NULs, which cJSON lets by; cJSON refuses the liberties of a hand-written file.
 */
static bool parse_body(struct request *request, struct error *error)
{
    const struct buffer *text = &request->upload;
    if (!encoding_is_utf8(text->data, text->size))
        return error_set(error, ERROR_INPUT, "the body is not UTF-8 text");
    cJSON *checked = json_parse("the body", text, error);
    if (!checked)
        return false;
    cJSON_Delete(checked);
    request->body = cJSON_ParseWithOpts(text->data, NULL, true);
    return cJSON_IsObject(request->body) || error_set(error, ERROR_INPUT, "the body must be one object in plain JSON");
}

static bool is_json_type(const char *type)
{
    return type && strcspn(type, "; \t") == strlen(JSON_TYPE) && strncasecmp(type, JSON_TYPE, strlen(JSON_TYPE)) == 0;
}

bool request_read_body(struct request *request)
{
    struct error error;
    if (request->upload.size && !is_json_type(request_header(request, MHD_HTTP_HEADER_CONTENT_TYPE)))
        return reply_refuse(request, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE, "a body needs `Content-Type: " JSON_TYPE "`");
    return !request->upload.size || parse_body(request, &error) || reply_error(request, &error);
}

bool request_check_body(struct request *request, const struct member *members)
{
    struct error error;
    return check_members(request, members, &error) || reply_error(request, &error);
}

struct query_check {
    const char *const *known;
    size_t count;
    bool seen[MAX_KEYS], failed;
    struct error error;
};

static bool check_parameter(struct query_check *check, const char *key, const char *value)
{
    size_t index = 0;
    if (!find_key("parameter", key, check->known, check->count, &index, &check->error))
        return false;
    if (check->seen[index])
        return error_set(&check->error, ERROR_INPUT, "the parameter \"%s\" is given twice", key);
    check->seen[index] = true;
    return !value || encoding_is_utf8(value, strlen(value)) ||
           error_set(&check->error, ERROR_INPUT, "the parameter \"%s\" is not UTF-8 text", key);
}

static enum MHD_Result visit_parameter(void *context, enum MHD_ValueKind kind, const char *key, const char *value)
{
    (void)kind;
    struct query_check *check = context;
    check->failed = !check_parameter(check, key, value);
    return check->failed ? MHD_NO : MHD_YES;
}

bool request_check_query(struct request *request, const char *const *parameters)
{
    struct query_check check = { .known = parameters };
    while (parameters && check.count < MAX_KEYS && parameters[check.count])
        check.count++;
    MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, visit_parameter, &check);
    return !check.failed || reply_error(request, &check.error);
}
