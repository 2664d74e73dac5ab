/* The form is printed as a file and read by module_parse(). The line that an error names leads back to its field. */
#include "station/daemon/profile_draft.h"

#include <stdlib.h>
#include <string.h>

#include "fixtures/profile/pinout.h"
#include "station/base/alloc.h"
#include "station/base/text.h"

/* The bus cannot show these, so a profile states them even where its base has the same. */
static const char *const stated[] = { "extends", "pinout", "width", "height", "columns", "rows" };

bool profile_blame(struct profile_problem *problem, const char *field)
{
    TEXT_SET(problem->field, "%s", field);
    return false;
}

static bool is_contact(const char *name)
{
    for (size_t i = 0; pinout_contact(i); i++)
        if (strcmp(pinout_contact(i), name) == 0)
            return true;
    return false;
}

static bool check_pinout(const cJSON *value, struct error *error)
{
    if (cJSON_IsObject(value)) {
        for (const cJSON *pin = value->child; pin; pin = pin->next)
            if (!is_contact(pin->string))
                return error_set(error, ERROR_INPUT, "\"%.64s\" is not the name of a pin", pin->string);
        return true;
    }
    const char *name = cJSON_IsString(value) ? value->valuestring : "";
    struct pinout pinout;
    for (size_t i = 0; pinout_builtin(i, &pinout); i++)
        if (strcmp(pinout.name, name) == 0)
            return true;
    return strcmp(name, "unknown") == 0 ||
           error_set(error, ERROR_INPUT, "\"pinout\" must be a built-in name, an object of pins, or \"unknown\"");
}

static bool check_size_is_stated(const cJSON *form, const struct module *module, struct profile_problem *problem)
{
    const char *const sides[2][2] = { { "width", "height" }, { "columns", "rows" } };
    for (size_t i = 0; i < COUNT_OF(sides[0]); i++) {
        const char *key = sides[module->geometry.cell_width != 0][i];
        if (!cJSON_IsNumber(cJSON_GetObjectItemCaseSensitive(form, key)))
            return error_set(&problem->error, ERROR_INPUT, "\"%s\" is missing: the bus cannot show the size", key) ||
                   profile_blame(problem, key);
    }
    return true;
}

/* The last member that starts at or before the line. */
static const cJSON *member_at(const cJSON *object, long line)
{
    const cJSON *found = NULL;
    for (const cJSON *each = cJSON_IsObject(object) ? object->child : NULL; each; each = each->next)
        found = each->valueint <= line ? each : found;
    return found;
}

/* Turns "PATH:LINE: text" into the text and a field. */
static void locate_problem(const char *path, const char *text, struct profile_problem *problem)
{
    const struct error whole = problem->error;
    size_t length = strlen(path);
    if (strncmp(whole.message, path, length) != 0 || whole.message[length] != ':')
        return;
    char *rest = NULL;
    long line = strtol(whole.message + length + 1, &rest, 10);
    TEXT_SET(problem->error.message, "%s", rest + strspn(rest, ": "));
    struct document document = { 0 };
    struct error ignored;
    const cJSON *outer =
        document_parse(&document, path, text, strlen(text), &ignored) ? member_at(document.root, line) : NULL;
    const cJSON *inner = outer ? member_at(outer, line) : NULL;
    if (outer)
        TEXT_SET(problem->field, "%s%s%s", outer->string, inner ? "." : "", inner ? inner->string : "");
    document_free(&document);
}

static bool parse(const cJSON *form, const char *path, struct module *module, struct profile_problem *problem)
{
    char *text = cJSON_Print(form);
    bool ok = module_parse(module, path, text, &problem->error);
    if (!ok)
        locate_problem(path, text, problem);
    free(text);
    return ok;
}

static bool gives(const cJSON *form, const char *path, const cJSON *wanted)
{
    struct module module;
    struct profile_problem ignored;
    cJSON *whole = parse(form, path, &module, &ignored) ? module_to_json(&module) : NULL;
    bool same = cJSON_Compare(whole, wanted, true);
    cJSON_Delete(whole);
    return same;
}

static bool is_stated(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(stated); i++)
        if (strcmp(stated[i], key) == 0)
            return true;
    return false;
}

/* Takes out of `object`, a part of the form, each member without which the form still gives the same module. */
static void shorten(cJSON *object, const cJSON *form, const char *path, const cJSON *wanted)
{
    for (int left = cJSON_GetArraySize(object); left > 0; left--) {
        cJSON *member = cJSON_DetachItemViaPointer(object, object->child);
        if (!is_stated(member->string) && gives(form, path, wanted))
            cJSON_Delete(member);
        else
            cJSON_AddItemToArray(object, member); /* it keeps its key, and a whole round keeps the order */
    }
}

static void print_file(const cJSON *form, struct buffer *text)
{
    for (const cJSON *member = form->child; member; member = member->next) {
        char *value = cJSON_PrintUnformatted(member);
        buffer_printf(text, "%s  \"%s\": %s%s", member == form->child ? "{\n" : "", member->string, value,
                      member->next ? ",\n" : "\n}\n");
        free(value);
    }
}

bool profile_draft(const cJSON *form, const char *path, struct buffer *text, struct profile_problem *problem)
{
    struct module module;
    if (!check_pinout(cJSON_GetObjectItemCaseSensitive(form, "pinout"), &problem->error))
        return profile_blame(problem, "pinout");
    if (!parse(form, path, &module, problem) || !check_size_is_stated(form, &module, problem))
        return false;
    cJSON *wanted = module_to_json(&module), *file = cJSON_Duplicate(form, true);
    shorten(cJSON_GetObjectItemCaseSensitive(file, "limits"), file, path, wanted);
    shorten(file, file, path, wanted);
    print_file(file, text);
    cJSON_Delete(file);
    cJSON_Delete(wanted);
    return true;
}
