#include "station/runner/repair/repeats.h"

#include <string.h>

#include "station/base/alloc.h"
#include "station/record/value.h"

static int depth_of(const cJSON *step)
{
    return value_is(step, "depth", "search") ? 2 : value_is(step, "depth", "limit");
}

static bool is_among(const char *key, const char *const *keys)
{
    while (*keys && strcmp(*keys, key) != 0)
        keys++;
    return *keys != NULL;
}

static bool setting_covers(const cJSON *step, const cJSON *failed, const char *key)
{
    const cJSON *now = value_at(step, key), *before = value_at(failed, key);
    if (is_among(key, (const char *[]){ "name", "optional", "on_failure", NULL }) || cJSON_Compare(now, before, true))
        return true;
    if (is_among(key, (const char *[]){ "thorough", "precise", "vdd_sweep", NULL }))
        return !cJSON_IsTrue(before);
    if (strcmp(key, "quick") == 0)
        return !cJSON_IsTrue(now);
    if (strcmp(key, "depth") == 0)
        return now && before && depth_of(step) > depth_of(failed);
    if (strcmp(key, "repeat") == 0 && !before)
        return true;
    return is_among(key, (const char *[]){ "repeat", "seconds", NULL }) && cJSON_IsNumber(now) &&
           cJSON_IsNumber(before) && now->valuedouble > before->valuedouble;
}

static bool step_covers(const cJSON *step, const cJSON *failed)
{
    const cJSON *const both[] = { step, failed };
    for (size_t i = 0; i < COUNT_OF(both); i++)
        for (const cJSON *setting = both[i]->child; setting; setting = setting->next)
            if (!setting_covers(step, failed, setting->string))
                return false;
    return true;
}

bool run_repeats_step(const cJSON *pass, const cJSON *failure, const cJSON *step)
{
    if (!value_is(pass, "interface", value_text(failure, "interface")) ||
        !cJSON_Compare(value_at(pass, "profile"), value_at(failure, "profile"), true))
        return false;
    if (value_is(step, "check", "lines")) /* a bridge that it finds would fail any run on the same lines */
        return true;
    for (const cJSON *passed = value_first(pass, "passed_steps"); passed; passed = passed->next)
        if (step_covers(passed, step))
            return true;
    return false;
}
