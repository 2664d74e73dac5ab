/* Checks what is asked of a repair job against where it stands, and adds it. */
#include "station/runner/repair/repairs.h"

#include "reports/repair/page.h"
#include "station/base/alloc.h"
#include "station/base/identity.h"
#include "station/base/suggest.h"
#include "station/base/text.h"
#include "station/record/json.h"
#include "station/record/value.h"
#include "station/runner/job.h"
#include "station/runner/repair/standing.h"

#define SHOP_SETTING "shop"

enum { PHOTO_KEPT_SIDE = 2000, PHOTO_KEPT_QUALITY = 88 };

static void word_ambiguous(const cJSON *rows, const char *name, struct error *error)
{
    error_format(error, ERROR_INPUT, "\"%s\" names several repairs; give the id of one:", name);
    for (const cJSON *row = rows->child; row; row = row->next)
        TEXT_ADD(error->message, " %.8s (%s)", value_text(row, "id"), value_text(row, "serial"));
}

cJSON *repair_find(struct store *store, const char *name, struct error *error)
{
    cJSON *rows = store_repairs(store, name, error), *repair = NULL;
    if (rows && !rows->child)
        error_format(error, ERROR_INPUT, "no repair \"%s\"; see `lcdstation list repairs`", name);
    else if (rows && rows->child->next)
        word_ambiguous(rows, name, error);
    else if (rows && repair_add_standing(store, rows->child, error))
        repair = cJSON_DetachItemFromArray(rows, 0);
    cJSON_Delete(rows);
    return repair;
}

cJSON *repair_list(struct store *store, struct error *error)
{
    static const char *const bulky[] = { "runs", "work", "photo" };
    cJSON *rows = store_repairs(store, NULL, error);
    for (cJSON *row = rows ? rows->child : NULL; row; row = row->next) {
        if (!repair_add_standing(store, row, error)) {
            cJSON_Delete(rows);
            return NULL;
        }
        for (size_t i = 0; i < COUNT_OF(bulky); i++)
            cJSON_DeleteItemFromObject(row, bulky[i]);
    }
    return rows;
}

struct new_repair {
    char id[RECORD_ID_SIZE];
    struct repair_opening opening;
};

static bool add_repair(struct store *store, void *data, struct error *error)
{
    const struct new_repair *repair = data;
    return store_add_repair(store, repair->id, &repair->opening, error);
}

static bool take_unit(struct repair_opening *opening, const cJSON *run, struct error *error)
{
    const char *id = value_text(run, "id"), *serial = value_string(run, "serial"), *module = value_text(run, "module");
    if (!value_string(run, "verdict"))
        return error_set(error, ERROR_INPUT, "run %.8s is still running; wait for its verdict", id);
    if (!serial)
        return error_set(error, ERROR_INPUT, "run %.8s has no serial; test the unit again with one", id);
    if ((opening->serial && !identity_same(opening->serial, serial)) ||
        (opening->module && strcmp(opening->module, module) != 0))
        return error_set(error, ERROR_INPUT, "run %.8s is of another unit: \"%s\", a %s", id, serial, module);
    opening->run_id = id;
    opening->serial = serial;
    opening->module = module;
    return true;
}

static bool check_opening(const struct repair_opening *opening, struct error *error)
{
    return job_check_needed("return number", opening->return_number, JOB_MAX_TEXT_BYTES, error) &&
           job_check_needed("serial", opening->serial, JOB_MAX_TEXT_BYTES, error) &&
           job_check_needed("module", opening->module, JOB_MAX_TEXT_BYTES, error) &&
           job_check_needed("customer's name", opening->customer, JOB_MAX_TEXT_BYTES, error) &&
           job_check_needed("complaint", opening->complaint, NOTE_MAX_TEXT_BYTES, error) &&
           job_check_text("technician's name", opening->by, JOB_MAX_TEXT_BYTES, error);
}

cJSON *repair_open(struct store *store, const struct repair_opening *asked, struct error *error)
{
    struct new_repair repair = { .opening = *asked };
    record_make_id(repair.id);
    char *serial = NULL, *text = asked->run_id ? store_record(store, asked->run_id, error) : NULL;
    cJSON *run = cJSON_Parse(text);
    bool ok = (text || !asked->run_id) && job_read_serial(asked->serial, &serial, error);
    repair.opening.serial = serial;
    ok = ok && (!asked->run_id || take_unit(&repair.opening, run, error)) && check_opening(&repair.opening, error) &&
         store_change_repairs(store, add_repair, &repair, error);
    cJSON_Delete(run);
    free(text);
    free(serial);
    return ok ? repair_find(store, repair.id, error) : NULL;
}

struct new_step {
    const char *name;
    struct repair_step step;
    enum repair_outcome outcome;
};

static bool check_outcome(const cJSON *repair, enum repair_outcome outcome, struct error *error)
{
    const char *obstacle = repair_obstacle(repair, outcome);
    if (!obstacle)
        return true;
    const cJSON *test = value_at(repair, "test");
    error_format(error, ERROR_INPUT, "repair \"%s\" cannot close as %s. %s", value_text(repair, "return_number"),
                 repair_outcome_names[outcome], words_find(LANGUAGE_ENGLISH, obstacle));
    if (strcmp(obstacle, "repair.needs.test") == 0) {
        TEXT_ADD(error->message, " %s Test \"%s\" as %s",
                 words_of(LANGUAGE_ENGLISH, "repair.test", value_text(test, "state")), value_text(test, "serial"),
                 value_text(repair, "module"));
        for (const cJSON *first = value_first(test, "missing_checks"), *check = first; check; check = check->next)
            TEXT_ADD(error->message, "%s%s", check == first ? ", with a plan that checks: " : ", ", check->valuestring);
    }
    return false;
}

static bool check_step(const cJSON *repair, const struct new_step *next, struct error *error)
{
    if (!value_is(repair, "state", "open"))
        return error_set(error, ERROR_INPUT, "repair \"%s\" is closed; if the unit came back, open a new one",
                         value_text(repair, "return_number"));
    if (identity_same(next->step.replacement, value_text(repair, "serial")) && !value_string(repair, "replacement"))
        return error_set(error, ERROR_INPUT, "\"%s\" is the returned unit, so it is no replacement",
                         next->step.replacement);
    return !next->step.outcome || check_outcome(repair, next->outcome, error);
}

static bool add_step(struct store *store, void *data, struct error *error)
{
    const struct new_step *next = data;
    struct repair_step step = next->step;
    cJSON *repair = repair_find(store, next->name, error);
    if (step.outcome && next->outcome > REPAIR_NOT_REPAIRABLE)
        step.run_id = value_string(value_at(repair, "test"), "run_id");
    bool ok = repair && check_step(repair, next, error) &&
              store_add_repair_step(store, value_text(repair, "id"), &step, error);
    cJSON_Delete(repair);
    return ok;
}

static cJSON *change(struct store *store, struct new_step next, struct error *error)
{
    bool ok = job_check_text("technician's name", next.step.by, JOB_MAX_TEXT_BYTES, error) &&
              store_change_repairs(store, add_step, &next, error);
    return ok ? repair_find(store, next.name, error) : NULL;
}

cJSON *repair_add_work(struct store *store, const char *name, const char *by, const char *text, const char *replacement,
                       struct error *error)
{
    char *serial = NULL;
    if (!job_check_needed("description of the work", text, NOTE_MAX_TEXT_BYTES, error) ||
        !job_read_serial(replacement, &serial, error))
        return NULL;
    cJSON *repair = change(store, (struct new_step){ name, { "work", by, text, serial } }, error);
    free(serial);
    return repair;
}

cJSON *repair_add_photo(struct store *store, const char *name, const char *by, const struct photo *photo,
                        const cJSON *reading, struct error *error)
{
    static const char *const members[] = { "found", "verdict", "reason", "warning", "findings", "corners", "picture" };
    cJSON *kept = cJSON_CreateObject();
    for (size_t i = 0; i < COUNT_OF(members); i++)
        if (value_at(reading, members[i]))
            json_add_copy(kept, members[i], value_at(reading, members[i]));
    char *text = cJSON_PrintUnformatted(kept);
    cJSON_Delete(kept);
    int side = photo->width > photo->height ? photo->width : photo->height;
    struct photo *small = photo_shrink(photo, (side + PHOTO_KEPT_SIDE - 1) / PHOTO_KEPT_SIDE);
    struct buffer jpeg = { 0 };
    photo_encode_jpeg(small, PHOTO_KEPT_QUALITY, &jpeg);
    free(small);
    cJSON *repair = change(store, (struct new_step){ name, { "photo", by, .reading = text, .jpeg = jpeg } }, error);
    buffer_free(&jpeg);
    cJSON_free(text);
    return repair;
}

cJSON *repair_close(struct store *store, const char *name, const char *by, const char *outcome, const char *remark,
                    struct error *error)
{
    size_t index = 0;
    if (!suggest_choose("outcome", outcome, repair_outcome_names, REPAIR_OUTCOMES, &index, error) ||
        !job_check_text("remark", remark, NOTE_MAX_TEXT_BYTES, error))
        return NULL;
    const struct repair_step step = { "outcome", by, remark, .outcome = repair_outcome_names[index] };
    return change(store, (struct new_step){ name, step, (enum repair_outcome)index }, error);
}

bool repair_shop(struct store *store, char **name, struct error *error)
{
    return store_setting(store, SHOP_SETTING, name, error);
}

bool repair_set_shop(struct store *store, const char *name, struct error *error)
{
    return job_check_needed("shop's name", name, JOB_MAX_TEXT_BYTES, error) &&
           store_set_setting(store, SHOP_SETTING, name, error);
}

static bool load_photo(struct store *store, struct repair_sheet *sheet, struct error *error)
{
    const char *run = value_string(sheet->repair, "photo_run_id");
    if (run)
        return store_photo(store, run, LOOK_LAST, &sheet->jpeg, error);
    return store_repair_photo(store, value_text(value_at(sheet->repair, "photo"), "id"), &sheet->jpeg, error);
}

bool repair_render(struct store *store, const cJSON *repair, const struct report_format *format, enum language language,
                   struct buffer *out, struct error *error)
{
    if (strcmp(format->name, "json") == 0) {
        char *text = json_finish(cJSON_Duplicate(repair, true));
        buffer_add(out, text, strlen(text));
        free(text);
        return true;
    }
    bool pdf = strcmp(format->name, "pdf") == 0;
    if (!pdf && strcmp(format->name, "html") != 0)
        return error_set(error, ERROR_INPUT, "a repair's report is pdf, html or json, not %s", format->name);
    char *shop = NULL;
    struct repair_sheet sheet = { .repair = repair };
    bool ok = repair_shop(store, &shop, error) && load_photo(store, &sheet, error);
    sheet.shop = shop;
    ok = ok && repair_page(&sheet, language, pdf ? paper_pdf : paper_html, out, error);
    buffer_free(&sheet.jpeg);
    free(shop);
    return ok;
}
