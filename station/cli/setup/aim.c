/* Tries the camera's view with the check that will judge the glass, and saves a photograph. Nothing is stored. */
#include <glib.h>
#include <unistd.h>

#include "station/base/file.h"
#include "station/cli/setup/setup.h"
#include "station/cli/terminal/terminal.h"
#include "station/cli/view/view.h"
#include "station/plan/plan.h"

#define PLAN "{\"name\": \"aim\", \"steps\": [{\"check\": \"init\"}, {\"check\": \"glass\"}]}"

enum { JPEG_QUALITY = 90 };

/* Stands in for the rig's camera, and keeps the first photograph: a record has none of a view that was refused. */
struct viewfinder {
    struct camera camera;
    struct camera *real;
    struct buffer jpeg;
};

static struct photo *capture_and_keep(struct camera *camera, struct error *error)
{
    struct viewfinder *finder = (struct viewfinder *)camera;
    finder->real->hooks = camera->hooks;
    struct photo *photo = camera_capture(finder->real, error);
    finder->real->hooks = NULL;
    camera->top = finder->real->top;
    if (photo && !finder->jpeg.size)
        photo_encode_jpeg(photo, JPEG_QUALITY, &finder->jpeg);
    return photo;
}

static bool hold(struct camera *camera, struct error *error)
{
    struct viewfinder *finder = (struct viewfinder *)camera;
    finder->real->hooks = camera->hooks;
    bool ok = camera_hold(finder->real, error);
    finder->real->hooks = NULL;
    return ok;
}

static void save(const struct buffer *jpeg)
{
    struct error error;
    g_autofree char *path = NULL;
    int descriptor = jpeg->size ? g_file_open_tmp("lcdstation-view-XXXXXX.jpg", &path, NULL) : -1;
    if (descriptor < 0)
        return;
    close(descriptor);
    if (file_write(path, jpeg->data, jpeg->size, &error))
        say_line(STYLE_PLAIN, "Open %s to see what the camera sees.", path);
    else
        terminal_complain(error.message);
}

static void look(const struct bench *bench, struct rig *rig, const struct plan *plan, struct record *record)
{
    static const struct camera_driver driver = { .capture = capture_and_keep, .hold = hold };
    const struct hooks hooks = { .should_abort = bench_should_abort };
    struct viewfinder finder = { .camera = { &driver, rig->camera->top }, .real = rig->camera };
    rig->camera = &finder.camera;
    plan_run(plan, &(struct unit){ rig, &bench->module, bench->rig.interface, &hooks }, record);
    rig->camera = finder.real;
    save(&finder.jpeg);
    buffer_free(&finder.jpeg);
}

enum status aim_camera(const struct arguments *arguments, struct error *error)
{
    struct bench bench = { 0 };
    struct record *record = record_new();
    struct plan *plan = plan_parse("aim", PLAN, error);
    bool ok = plan && bench_load(&bench, arguments, error) && bench_claim(&bench, "setup", error);
    struct rig *rig = ok ? rig_open(bench.socket, &bench.rig, error) : NULL;
    if (rig)
        look(&bench, rig, plan, record);
    for (size_t i = 0; i < record->finding_count; i++)
        view_finding(&record->findings[i]);
    ok = rig && (record->verdict == VERDICT_PASS || error_set(error, ERROR_STATION, "%s", record->reason));
    if (ok)
        say_line(STYLE_GOOD, "The camera finds the dots, and can judge them.");
    rig_close(rig);
    record_free(record);
    plan_free(plan);
    bench_free(&bench);
    return ok ? STATUS_DONE : STATUS_ERROR;
}
