/* Publishes a task's progress, questions, simulated glass and camera frames. */
#include "station/daemon/sockets/watch.h"

#include <math.h>

#include "fixtures/rig/peek.h"
#include "station/base/alloc.h"
#include "station/base/clock.h"
#include "station/base/text.h"
#include "station/daemon/phrase.h"
#include "station/daemon/picture.h"
#include "station/record/json.h"

#define PROGRESS_STEP 0.02 /* a smaller change is not worth waking anyone for */

enum { LOOK_INTERVAL_MS = 250, FRAME_QUALITY = 80 };

bool worker_should_abort(const struct worker *worker)
{
    return worker->abort || worker->station->stopping;
}

static bool should_abort(void *context)
{
    const struct task_watch *watch = context;
    return worker_should_abort(watch->worker);
}

static void show_progress(void *context, const struct progress *progress)
{
    struct worker *worker = ((struct task_watch *)context)->worker;
    const struct record *record = progress->record;
    if (!record || !record->step_count || !progress->planned_steps)
        return;
    size_t index = record->step_count - 1;
    double done = fmin(1, ((double)index + progress->fraction) / (double)progress->planned_steps);
    state_lock(worker->station);
    if (worker->step[0] && index == worker->step_index && done < worker->progress + PROGRESS_STEP) {
        state_unlock(worker->station);
        return;
    }
    TEXT_SET(worker->step, "%s", record->steps[index].check);
    worker->step_index = index;
    worker->step_count = progress->planned_steps;
    worker->progress = fmax(done, worker->progress);
    state_publish(worker->station);
}

/* NULL on a real socket. */
static cJSON *glass_json(const struct task_watch *watch)
{
    if (!watch->rig->sim)
        return NULL;
    const struct geometry *geometry = &watch->task->module.geometry;
    struct bitmap *dots;
    uint8_t *codes;
    peek_glass(watch->rig, &(struct geometry){ 0 }, &dots, &codes);
    cJSON *picture = dots ? picture_json(geometry, dots->width, dots->height, dots->dots) : NULL;
    free(dots);
    free(codes);
    return picture;
}

static cJSON *question_json(const struct task *task, const struct question *question)
{
    static const char *const kinds[] = {
        [QUESTION_YES_NO] = "yes_no", [QUESTION_CHOICE] = "choice", [QUESTION_CHOICES] = "choices",
        [QUESTION_NUMBER] = "number", [QUESTION_POINT] = "point",
    };
    cJSON *json = cJSON_CreateObject();
    cJSON_AddNumberToObject(json, "id", question->id);
    json_add_text(json, "run_id", task->record->id);
    json_add_text(json, "kind", kinds[question->kind]);
    cJSON_AddItemToObject(json, "text", phrase_question(question->key));
    cJSON_AddItemToObject(json, "note", question->known_faults ? phrase_question("known_faults") : cJSON_CreateNull());
    cJSON *choices = cJSON_AddArrayToObject(json, "choices");
    for (int i = 0; i < question->choice_count; i++)
        cJSON_AddItemToArray(choices, phrase_question(question->choices[i]));
    cJSON_AddNumberToObject(json, "min", question->min);
    cJSON_AddNumberToObject(json, "max", question->max);
    cJSON_AddNumberToObject(json, "cursor", question->cursor);
    cJSON_AddItemToObject(json, "picture",
                          question->dots
                              ? picture_json(&task->module.geometry, question->width, question->height, question->dots)
                              : cJSON_CreateNull());
    return json;
}

static bool ask(void *context, const struct question *question, struct answer *answer)
{
    const struct task_watch *watch = context;
    struct worker *worker = watch->worker;
    struct station *station = worker->station;
    cJSON *json = question_json(watch->task, question), *glass = watch->rig->powered ? glass_json(watch) : NULL;
    int64_t until_ms = monotonic_ms() + (int64_t)question->timeout_s * MS_PER_S;
    state_lock(station);
    worker->asked = question;
    worker->answer = *answer;
    worker->question = json;
    worker->glass = glass;
    state_publish(station);

    state_lock(station);
    while (worker->asked && !worker_should_abort(worker) && monotonic_ms() < until_ms)
        state_wait(station, &worker->wake, until_ms);
    *answer = worker->answer;
    worker->asked = NULL;
    state_replace(&worker->question, NULL);
    state_replace(&worker->glass, NULL);
    state_publish(station);
    return !worker_should_abort(worker);
}

static void look(struct task_watch *watch)
{
    struct worker *worker = watch->worker;
    struct buffer frame = { 0 };
    if (watch->task->kind == TASK_AIM) {
        struct photo *photo = camera_capture(watch->rig->camera, &watch->camera_error);
        watch->camera_failed = !photo;
        if (photo)
            photo_encode_jpeg(photo, FRAME_QUALITY, &frame);
        free(photo);
    }
    cJSON *glass = glass_json(watch);
    state_lock(worker->station);
    buffer_free(&worker->frame);
    worker->frame = frame;
    state_replace(&worker->glass, glass);
    worker->progress = fmin(1, (double)(monotonic_ms() - watch->start_ms) / MS_PER_S / watch->task->seconds);
    state_publish(worker->station);
    watch->next_look_ms = monotonic_ms() + LOOK_INTERVAL_MS;
}

/* A simulated clock runs ahead, and the picture would be gone before anyone saw it. */
static void keep_real_time(const struct task_watch *watch)
{
    struct worker *worker = watch->worker;
    int64_t until_ms = watch->start_ms + (int64_t)((bus_now_ns(watch->rig->bus) - watch->start_ns) / NS_PER_MS);
    state_lock(worker->station);
    while (!worker_should_abort(worker) && monotonic_ms() < until_ms)
        state_wait(worker->station, &worker->wake, until_ms);
    state_unlock(worker->station);
}

/* The time is kept here, because waiting for a camera adds to the pauses that are asked of the bus. */
static bool look_and_should_abort(void *context)
{
    struct task_watch *watch = context;
    if (watch->rig->sim)
        keep_real_time(watch);
    if (watch->rig->powered && !watch->camera_failed && monotonic_ms() >= watch->next_look_ms)
        look(watch);
    bool overdue =
        watch->task->kind == TASK_AIM && (double)(monotonic_ms() - watch->start_ms) > watch->task->seconds * MS_PER_S;
    return overdue || watch->camera_failed || worker_should_abort(watch->worker);
}

struct hooks watch_start(struct task_watch *watch, struct worker *worker, const struct task *task, struct rig *rig)
{
    *watch = (struct task_watch){
        .worker = worker, .task = task, .rig = rig, .start_ms = monotonic_ms(), .start_ns = bus_now_ns(rig->bus)
    };
    watch->next_look_ms = watch->start_ms + LOOK_INTERVAL_MS;
    if (task->kind == TASK_SHOW || task->kind == TASK_AIM)
        return (struct hooks){ .context = watch, .should_abort = look_and_should_abort };
    return (struct hooks){ .context = watch, .progress = show_progress, .should_abort = should_abort, .ask = ask };
}
