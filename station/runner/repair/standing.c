/* A passing test is the newest run of the unit that the customer gets, made after the last work, once every step that
 * had failed has been repeated. It must also have seen the glass, unless the station found the fault somewhere else. */
#include "station/runner/repair/standing.h"

#include "station/base/alloc.h"
#include "station/base/identity.h"
#include "station/record/headline.h"
#include "station/record/json.h"
#include "station/record/value.h"
#include "station/runner/repair/repeats.h"
#include "station/store/repairs.h"

const char *const repair_outcome_names[REPAIR_OUTCOMES] = {
    [REPAIR_CANCELLED] = "cancelled",
    [REPAIR_NOT_REPAIRABLE] = "not_repairable",
    [REPAIR_NO_FAULT_FOUND] = "no_fault_found",
    [REPAIR_REPLACED] = "replaced",
    [REPAIR_REPAIRED] = "repaired",
};

enum retest {
    RETEST_NONE,
    RETEST_NO_VERDICT,
    RETEST_FAILED,
    RETEST_FAILED_LATER,
    RETEST_GLASS_UNSEEN,
    RETEST_NARROWER,
    RETEST_PASSED
};

static const char *const retest_names[] = {
    [RETEST_NONE] = "untested",     [RETEST_NO_VERDICT] = "no_verdict",
    [RETEST_FAILED] = "failed",     [RETEST_FAILED_LATER] = "failed_later",
    [RETEST_NARROWER] = "narrower", [RETEST_GLASS_UNSEEN] = "glass_unseen",
    [RETEST_PASSED] = "passed",
};

static void add_picked(cJSON *object, const cJSON *step, const char *const *keys)
{
    for (; *keys; keys++)
        json_add_copy(object, *keys, value_at(step, *keys));
}

static void add_step(cJSON *repair, const char *key, const cJSON *step, const char *const *keys)
{
    if (step)
        add_picked(cJSON_AddObjectToObject(repair, key), step, keys);
    else
        cJSON_AddNullToObject(repair, key);
}

/* Where two stations have closed one job, the first outcome stands. */
static void add_steps(cJSON *repair, const cJSON *steps)
{
    cJSON *work = cJSON_AddArrayToObject(repair, "work");
    const cJSON *photo = NULL, *closing = NULL;
    const char *replacement = NULL;
    for (const cJSON *step = steps->child; step; step = step->next) {
        if (value_is(step, "kind", "photo")) {
            photo = step;
        } else if (value_is(step, "kind", "outcome")) {
            closing = closing ? closing : step;
        } else {
            add_picked(json_append_object(work), step, (const char *[]){ "time", "by", "text", "replacement", NULL });
            replacement = value_string(step, "replacement") ? value_string(step, "replacement") : replacement;
        }
    }
    json_add_text(repair, "replacement", identity_same(replacement, value_text(repair, "serial")) ? NULL : replacement);
    add_step(repair, "photo", photo, (const char *[]){ "id", "time", "by", "reading", NULL });
    add_step(repair, "closed", closing, (const char *[]){ "time", "by", "outcome", "text", "run_id", NULL });
}

static bool take_runs(struct store *store, cJSON *repair, const char *serial, struct error *error)
{
    cJSON *found = store_repair_runs(store, value_text(repair, "id"), serial,
                                     value_string(value_at(repair, "closed"), "time"), error);
    if (!found)
        return false;
    while (found->child)
        cJSON_AddItemToArray(cJSON_GetObjectItem(repair, "runs"), cJSON_DetachItemFromArray(found, 0));
    cJSON_Delete(found);
    return true;
}

/* A simulated run says nothing of a real unit, and a voided one nothing of any. */
static void mark_runs(cJSON *repair)
{
    const cJSON *work = value_at(repair, "work"), *last = cJSON_GetArrayItem(work, cJSON_GetArraySize(work) - 1);
    const char *since = last ? value_text(last, "time") : value_text(repair, "opened");
    cJSON *first = cJSON_GetObjectItem(repair, "runs")->child;
    bool real = false;
    for (const cJSON *run = first; run; run = run->next)
        real |= !value_true(run, "simulated");
    cJSON_AddBoolToObject(repair, "simulated", first && !real);
    for (cJSON *run = first; run; run = run->next) {
        cJSON_AddBoolToObject(run, "counts", !value_true(run, "voided") && !(real && value_true(run, "simulated")));
        cJSON_AddBoolToObject(run, "after_work", strcmp(value_text(run, "started"), since) >= 0);
    }
}

static bool is_of(const cJSON *run, const char *serial)
{
    return value_true(run, "counts") && identity_same(value_text(run, "serial"), serial);
}

static bool is_failure_of(const cJSON *run, const char *serial)
{
    return is_of(run, serial) && value_is(run, "verdict", "fail");
}

/* Such a run is with the job only if it failed. */
static bool is_after_closing(const cJSON *repair, const cJSON *run)
{
    const char *closed = value_string(value_at(repair, "closed"), "time");
    return closed && strcmp(value_text(run, "started"), closed) > 0;
}

static bool holds(const cJSON *texts, const char *text)
{
    for (const cJSON *each = texts ? texts->child : NULL; each; each = each->next)
        if (strcmp(each->valuestring, text) == 0)
            return true;
    return false;
}

/* One entry for each symptom. Only the first run that shows it counts its lines. */
static void add_fault(cJSON *faults, const cJSON *finding, const cJSON *run)
{
    const char *code = value_text(finding, "code"), *symptom = symptom_of(code)->name;
    const char *seen = strcmp(code, fault_names[FAULT_VISUAL]) == 0 ? value_text(finding, "cause") : "";
    cJSON *fault = faults->child;
    while (fault && !(value_is(fault, "symptom", symptom) && value_is(fault, "seen", seen)))
        fault = fault->next;
    if (!fault) {
        fault = json_append_object(faults);
        json_add_text(fault, "symptom", symptom);
        json_add_text(fault, "code", code);
        json_add_text(fault, "seen", *seen ? seen : NULL);
        json_add_text(fault, "run_id", value_text(run, "id"));
        json_add_number(fault, "lines", 0);
    }
    cJSON *lines = cJSON_GetObjectItem(fault, "lines");
    if (finding && value_is(fault, "run_id", value_text(run, "id")))
        cJSON_SetNumberHelper(lines, lines->valuedouble + value_number(finding, "lines"));
}

/* Of every failure of the returned unit, since one fault can hide another until it is mended. A failure after the
 * closing is not what the job dealt with. */
static void add_faults(cJSON *repair)
{
    const char *photo_run = NULL;
    cJSON *found = cJSON_CreateArray(), *faults = cJSON_AddArrayToObject(repair, "faults");
    for (const cJSON *run = value_first(repair, "runs"); run; run = run->next) {
        if (!is_failure_of(run, value_text(repair, "serial")) || is_after_closing(repair, run))
            continue;
        const cJSON *finding = value_first(run, "findings");
        if (!finding)
            add_fault(found, NULL, run);
        for (; finding; finding = finding->next)
            add_fault(found, finding, run);
        if (!photo_run && value_true(run, "has_photo"))
            photo_run = value_text(run, "id");
    }
    while (found->child)
        cJSON_AddItemToArray(faults, cJSON_DetachItemViaPointer(found, (cJSON *)headline_stored_finding(found)));
    cJSON_Delete(found);
    json_add_text(repair, "photo_run_id", photo_run);
}

/* The newest by the clock; but a failure that the same station stored later is newer, whatever its clock said. */
static const cJSON *find_retest(const cJSON *repair, const char *serial)
{
    const cJSON *newest = NULL;
    for (const cJSON *run = value_first(repair, "runs"); run; run = run->next)
        if (is_of(run, serial) && value_true(run, "after_work"))
            newest = run;
    for (const cJSON *run = value_first(repair, "runs"); newest && run; run = run->next)
        if (is_failure_of(run, serial) && value_is(run, "station", value_text(newest, "station")) &&
            value_number(run, "arrival") > value_number(newest, "arrival"))
            newest = run;
    return newest;
}

static bool has_glass(const cJSON *steps)
{
    for (const cJSON *step = steps ? steps->child : NULL; step; step = step->next)
        if (value_is(step, "check", "glass"))
            return true;
    return false;
}

/* Failures under different plans may need a run of each. A pass from before the newest failure shows nothing. */
static bool was_repeated(const cJSON *repair, const char *serial, const cJSON *failure, const cJSON *step)
{
    bool repeated = false;
    for (const cJSON *run = value_first(repair, "runs"); run; run = run->next)
        if (is_failure_of(run, serial))
            repeated = false;
        else if (is_of(run, serial) && value_true(run, "after_work") && value_is(run, "verdict", "pass"))
            repeated |= run_repeats_step(run, failure, step);
    return repeated;
}

static bool needs_glass(const cJSON *repair)
{
    bool needed = !value_first(repair, "faults") || cJSON_IsObject(value_at(repair, "photo"));
    for (const cJSON *run = value_first(repair, "runs"); run; run = run->next)
        needed |= value_true(run, "counts") && has_glass(value_at(run, "failed_steps"));
    return needed;
}

static enum retest judge_retest(const cJSON *repair, const char *serial, const cJSON *retest, cJSON *missing)
{
    if (!retest)
        return RETEST_NONE;
    if (is_after_closing(repair, retest))
        return RETEST_FAILED_LATER;
    if (!value_is(retest, "verdict", "pass"))
        return value_is(retest, "verdict", "fail") ? RETEST_FAILED : RETEST_NO_VERDICT;
    for (const cJSON *run = value_first(repair, "runs"); run; run = run->next)
        for (const cJSON *step = value_first(run, "failed_steps"); step; step = step->next)
            if (is_failure_of(run, serial) && !was_repeated(repair, serial, run, step) &&
                !holds(missing, value_text(step, "check")))
                cJSON_AddItemToArray(missing, cJSON_CreateString(value_text(step, "check")));
    if (needs_glass(repair) && (!has_glass(value_at(retest, "passed_steps")) || value_true(retest, "dots_unseen")))
        return RETEST_GLASS_UNSEEN;
    return missing->child ? RETEST_NARROWER : RETEST_PASSED;
}

static void add_test(cJSON *repair)
{
    const char *serial = value_text(repair, value_string(repair, "replacement") ? "replacement" : "serial");
    const cJSON *retest = find_retest(repair, serial);
    cJSON *test = cJSON_AddObjectToObject(repair, "test"), *missing = cJSON_AddArrayToObject(test, "missing_checks");
    json_add_text(test, "state", retest_names[judge_retest(repair, serial, retest, missing)]);
    json_add_text(test, "serial", serial);
    json_add_text(test, "run_id", value_string(retest, "id"));
}

const char *repair_obstacle(const cJSON *repair, enum repair_outcome outcome)
{
    if (outcome == REPAIR_CANCELLED || outcome == REPAIR_NOT_REPAIRABLE)
        return NULL;
    if ((outcome == REPAIR_REPLACED) != (value_string(repair, "replacement") != NULL))
        return outcome == REPAIR_REPLACED ? "repair.needs.replacement" : "repair.needs.same_unit";
    if (outcome == REPAIR_NO_FAULT_FOUND && value_first(repair, "faults"))
        return "repair.needs.no_fault";
    if (outcome == REPAIR_REPAIRED && !value_first(repair, "work"))
        return "repair.needs.work";
    return value_is(value_at(repair, "test"), "state", retest_names[RETEST_PASSED]) ? NULL : "repair.needs.test";
}

/* An outcome that the runs no longer bear out is never shown as if they did. */
static void add_state(cJSON *repair)
{
    const char *given = value_string(value_at(repair, "closed"), "outcome"), *state = given ? "in_doubt" : "open";
    cJSON *possible = cJSON_AddArrayToObject(repair, "possible_outcomes");
    for (size_t i = REPAIR_OUTCOMES; i-- > 0;) {
        if (repair_obstacle(repair, (enum repair_outcome)i))
            continue;
        if (!given)
            cJSON_AddItemToArray(possible, cJSON_CreateString(repair_outcome_names[i]));
        else if (strcmp(given, repair_outcome_names[i]) == 0)
            state = given;
    }
    json_add_text(repair, "state", state);
}

bool repair_add_standing(struct store *store, cJSON *repair, struct error *error)
{
    cJSON *steps = store_repair_steps(store, value_text(repair, "id"), error);
    if (!steps)
        return false;
    json_add_number(repair, "schema", 1);
    add_steps(repair, steps);
    cJSON_Delete(steps);
    cJSON_AddArrayToObject(repair, "runs");
    const char *replacement = value_string(repair, "replacement");
    if (!take_runs(store, repair, value_text(repair, "serial"), error) ||
        (replacement && !take_runs(store, repair, replacement, error)))
        return false;
    mark_runs(repair);
    add_faults(repair);
    add_test(repair);
    add_state(repair);
    static const char *const inner[] = { "arrival",      "interface", "profile",    "failed_steps",
                                         "passed_steps", "findings",  "dots_unseen" };
    for (cJSON *run = cJSON_GetObjectItem(repair, "runs")->child; run; run = run->next)
        for (size_t i = 0; i < COUNT_OF(inner); i++)
            cJSON_DeleteItemFromObject(run, inner[i]);
    return true;
}
