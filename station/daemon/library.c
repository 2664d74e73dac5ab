/* Looks names up, and lists them. The folders are read anew each time, so installing a file needs no restart. */
#include "station/daemon/library.h"

#include <glib.h>
#include <string.h>

#include "fixtures/profile/source.h"
#include "station/base/alloc.h"
#include "station/base/assets.h"
#include "station/base/encoding.h"
#include "station/base/file.h"
#include "station/base/suggest.h"
#include "station/base/text.h"
#include "station/daemon/state.h"
#include "station/record/json.h"
#include "station/record/value.h"

#define EXTENSION ".json"

static const struct source_kind source_plans = { "patterns/plans", "plan" };

/* Built-in names come first, and win. */
struct shelf {
    char **names;
    size_t count, builtin_count;
    char folder[PATH_MAX];
};

static size_t shelf_find(const struct shelf *shelf, const char *name)
{
    size_t index = 0;
    while (index < shelf->count && strcasecmp(shelf->names[index], name) != 0)
        index++;
    return index;
}

static void shelf_add(struct shelf *shelf, const char *path)
{
    char name[NAME_MAX];
    source_name(path, name, sizeof name);
    if (shelf_find(shelf, name) == shelf->count)
        *ARRAY_APPEND(shelf->names, shelf->count) = alloc_text(name);
}

static bool is_plain_name(const char *name)
{
    return name[0] != '.' && !strpbrk(name, "/\\") && !strstr(name, "..") && encoding_is_utf8(name, strlen(name));
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void shelf_add_installed(struct shelf *shelf)
{
    g_autoptr(GDir) folder = g_dir_open(shelf->folder, 0, NULL);
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_free);
    for (const char *name; folder && (name = g_dir_read_name(folder));)
        if (g_str_has_suffix(name, EXTENSION) && is_plain_name(name))
            g_ptr_array_add(files, g_strdup(name));
    g_ptr_array_sort(files, compare_names);
    for (guint i = 0; i < files->len; i++)
        shelf_add(shelf, files->pdata[i]);
}

static void shelf_open(struct shelf *shelf, const char *library, const struct source_kind *kind)
{
    *shelf = (struct shelf){ 0 };
    size_t length = strlen(kind->folder);
    for (const struct asset *asset = assets; asset->path; asset++)
        if (strncmp(asset->path, kind->folder, length) == 0 && asset->path[length] == '/')
            shelf_add(shelf, asset->path);
    shelf->builtin_count = shelf->count;
    if (!library)
        return;
    TEXT_SET(shelf->folder, "%s/%ss", library, kind->noun);
    shelf_add_installed(shelf);
}

static void shelf_close(struct shelf *shelf)
{
    for (size_t i = 0; i < shelf->count; i++)
        free(shelf->names[i]);
    free(shelf->names);
}

static void shelf_place(const struct shelf *shelf, size_t index, char place[PATH_MAX])
{
    if (index < shelf->builtin_count)
        text_format(place, PATH_MAX, "%s", shelf->names[index]);
    else
        text_format(place, PATH_MAX, "%s/%s" EXTENSION, shelf->folder, shelf->names[index]);
}

static bool locate(const char *library, const struct source_kind *kind, const char *name, char place[PATH_MAX],
                   struct error *error)
{
    if (!is_plain_name(name))
        return error_set(error, ERROR_INPUT, "give the name of a built-in or installed %s, not a path", kind->noun);
    struct shelf shelf;
    shelf_open(&shelf, library, kind);
    size_t index = shelf_find(&shelf, name);
    bool found = index < shelf.count;
    if (found) {
        shelf_place(&shelf, index, place);
    } else {
        const char *nearest = suggest_nearest(name, (const char *const *)shelf.names, shelf.count);
        error_format(error, ERROR_INPUT, "unknown %s \"%.64s\": it is neither built in nor installed", kind->noun,
                     name);
        if (nearest)
            TEXT_ADD(error->message, "; did you mean \"%s\"?", nearest);
    }
    shelf_close(&shelf);
    return found;
}

bool library_find_module(const char *library, const char *name, char place[PATH_MAX], struct error *error)
{
    return locate(library, &source_modules, name, place, error);
}

bool library_module(const char *library, const char *name, struct module *module, struct error *error)
{
    char place[PATH_MAX];
    return library_find_module(library, name, place, error) && module_load(module, place, error);
}

/* It must do as a file's name and as a word on a command line. */
static bool check_new_name(const char *name, struct error *error)
{
    enum { MOST_BYTES = sizeof((struct module *)0)->name - 1 };
    bool ok = name[0] && strlen(name) <= MOST_BYTES && is_plain_name(name);
    for (const char *at = name; ok && *at; at = g_utf8_next_char(at))
        ok = g_unichar_isalnum(g_utf8_get_char(at)) || (at > name && strchr("-_.+", *at));
    const char *dot = strrchr(name, '.');
    if (ok && dot && strcasecmp(dot, EXTENSION) == 0)
        return error_set(error, ERROR_INPUT, "a name must not end with " EXTENSION);
    return ok ||
           error_set(error, ERROR_INPUT,
                     "a name has 1 to %d bytes: letters and digits, and after the first also - _ + or single dots",
                     MOST_BYTES);
}

static bool check_name_is_free(const struct shelf *shelf, const char *name, struct error *error)
{
    size_t index = shelf_find(shelf, name);
    if (index < shelf->builtin_count)
        return error_set(error, ERROR_BUSY, "%s is a built-in profile; choose another name", shelf->names[index]);
    return index == shelf->count ||
           error_set(error, ERROR_BUSY, "the library already has %s; choose another name", shelf->names[index]);
}

/* The base is named as a neighbour in the folder, so that the library can be moved. */
static bool add_to_shelf(const struct shelf *shelf, const cJSON *form, const char *base, char path[PATH_MAX],
                         struct profile_problem *problem)
{
    const char *name = value_text(form, "name"), *slash = strrchr(base, '/');
    if (!check_new_name(name, &problem->error) || !check_name_is_free(shelf, name, &problem->error))
        return profile_blame(problem, "name");
    g_autofree char *folder = g_canonicalize_filename(shelf->folder, NULL);
    text_format(path, PATH_MAX, "%s/%s" EXTENSION, folder, name);
    cJSON *keys = cJSON_Duplicate(form, true);
    cJSON_ReplaceItemInObjectCaseSensitive(keys, "extends", cJSON_CreateString(slash ? slash + 1 : base));
    struct buffer text = { 0 };
    bool ok = profile_draft(keys, path, &text, problem) && file_make_folders(folder, &problem->error) &&
              file_create(path, text.data, text.size, &problem->error);
    buffer_free(&text);
    cJSON_Delete(keys);
    return ok;
}

bool library_add_module(const char *library, const cJSON *form, char path[PATH_MAX], struct profile_problem *problem)
{
    static pthread_mutex_t adding = PTHREAD_MUTEX_INITIALIZER; /* the disk would take names that differ only in case */
    char base[PATH_MAX];
    if (!library)
        return error_set(&problem->error, ERROR_STATION, "this station has no library");
    if (!library_find_module(library, value_text(form, "extends"), base, &problem->error))
        return profile_blame(problem, "extends");
    struct shelf shelf;
    pthread_mutex_lock(&adding);
    shelf_open(&shelf, library, &source_modules);
    bool ok = add_to_shelf(&shelf, form, base, path, problem);
    shelf_close(&shelf);
    pthread_mutex_unlock(&adding);
    return ok;
}

struct plan *library_plan(const char *library, const char *name, struct error *error)
{
    char place[PATH_MAX];
    return locate(library, &source_plans, name, place, error) ? plan_load(place, error) : NULL;
}

static bool starts_with_word(const char *text, size_t length, const char *word)
{
    return strlen(word) == length && strncasecmp(text, word, length) == 0;
}

bool library_pattern(const char *name, const struct geometry *geometry, struct pattern *pattern, struct error *error)
{
    for (size_t i = 0; pattern_info(i); i++)
        if (starts_with_word(name, strcspn(name, ":"), pattern_info(i)->name))
            return pattern_load(pattern, name, geometry, error);
    return error_set(error, ERROR_INPUT, "unknown pattern \"%.64s\": give the name of a built-in one", name);
}

char *library_fault(const char *library, const char *fault, struct error *error)
{
    const char *code = fault + strspn(fault, " "), *argument = strpbrk(code, ":,");
    if (!argument || !starts_with_word(code, strcspn(code, " :,"), fault_names[FAULT_WRONG_MODULE]))
        return alloc_text(fault);
    const char *equals = strchr(argument, '='), *value = (equals ? equals : argument) + 1;
    value += strspn(value, " ");
    int length = (int)strlen(value);
    while (length && value[length - 1] == ' ')
        length--;
    char name[NAME_MAX], place[PATH_MAX];
    TEXT_SET(name, "%.*s", length, value);
    if (!locate(library, &source_modules, name, place, error))
        return NULL;
    struct buffer resolved = { 0 };
    buffer_printf(&resolved, "%s:module=%s", fault_names[FAULT_WRONG_MODULE], place);
    return resolved.data;
}

static cJSON *add_entry(cJSON *list, const char *name, const char *description)
{
    cJSON *entry = json_append_object(list);
    json_add_text(entry, "name", name);
    json_add_text(entry, "description", description);
    return entry;
}

static bool list_module(cJSON *list, const char *name, const char *place, struct error *error)
{
    struct module module;
    if (!module_load(&module, place, error))
        return false;
    cJSON *entry = add_entry(list, name, module.description), *interfaces = cJSON_AddArrayToObject(entry, "interfaces");
    for (int each = 0; each < INTERFACE_COUNT; each++)
        if (module.interfaces & 1U << each)
            cJSON_AddItemToArray(interfaces, cJSON_CreateString(interface_names[each]));
    json_add_text(entry, "controller", module.controller);
    cJSON_AddBoolToObject(entry, "generic", strcmp(place, module.base) == 0);
    return true;
}

static bool list_plan(cJSON *list, const char *name, const char *place, struct error *error)
{
    struct plan *plan = plan_load(place, error);
    if (!plan)
        return false;
    add_entry(list, name, plan_description(plan));
    plan_free(plan);
    return true;
}

static void list_shelf(const struct station *station, const struct source_kind *kind, cJSON *list,
                       bool (*add)(cJSON *, const char *, const char *, struct error *))
{
    struct shelf shelf;
    shelf_open(&shelf, station->config.library, kind);
    for (size_t i = 0; i < shelf.count; i++) {
        char place[PATH_MAX];
        struct error error;
        shelf_place(&shelf, i, place);
        if (!add(list, shelf.names[i], place, &error))
            station_log(station, LOG_LEVEL_WARNING, "the %s %s is not offered: %s", kind->noun, shelf.names[i],
                        error.message);
    }
    shelf_close(&shelf);
}

cJSON *station_catalog(struct station *station)
{
    cJSON *catalog = cJSON_CreateObject();
    list_shelf(station, &source_modules, cJSON_AddArrayToObject(catalog, "modules"), list_module);
    list_shelf(station, &source_plans, cJSON_AddArrayToObject(catalog, "plans"), list_plan);
    cJSON *patterns = cJSON_AddArrayToObject(catalog, "patterns");
    for (size_t i = 0; pattern_info(i); i++) {
        const struct pattern_info *info = pattern_info(i);
        json_add_text(add_entry(patterns, info->name, info->description), "argument", info->argument);
    }
    return catalog;
}
