/* The glass, which the bus cannot see: by camera, else by the operator, else not at all. */
#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/checks/check.h"
#include "station/checks/findings.h"
#include "station/checks/glass/look.h"
#include "station/checks/operator/ask.h"
#include "station/checks/operator/operator.h"

enum { WIPE_TIMEOUT_S = 120 };

static void parse(struct fields *fields, void *into)
{
    struct glass_options *options = into;
    fields_bool(fields, "thorough", &options->thorough);
    limits_read(&options->limits, fields);
}

static size_t count_spots(const struct record *seen)
{
    size_t count = 0;
    for (size_t i = 0; i < seen->finding_count; i++)
        count += seen->findings[i].code == FAULT_SPOT;
    return count;
}

/* With nobody there to answer, the marks stand. */
static bool ask_to_wipe(struct session *session, bool *wiped, struct error *error)
{
    const struct hooks *hooks = session->controller->hooks;
    struct question question = { .key = "wipe", .kind = QUESTION_YES_NO, .timeout_s = WIPE_TIMEOUT_S };
    struct answer answer = { REPLY_GIVEN, 0 };
    if (hooks && hooks->ask && !operator_ask(session, question, NULL, &answer, error))
        return answer.reply == REPLY_NONE && error->kind == ERROR_STATION;
    *wiped = answer.value;
    return true;
}

/* Moves the spots of the first look, and its photograph, to where the record keeps them. */
static void set_first_look_aside(struct record *record, struct record *first)
{
    struct glass_look *kept = alloc_zeroed(1, sizeof *kept);
    size_t others = 0;
    for (size_t i = 0; i < first->finding_count; i++)
        if (first->findings[i].code == FAULT_SPOT)
            *ARRAY_APPEND(kept->marks, kept->mark_count) = first->findings[i];
        else
            first->findings[others++] = first->findings[i];
    first->finding_count = others;
    buffer_add(&kept->photo, first->glass.photo.data, first->glass.photo.size);
    glass_look_free(record->glass.first_look);
    record->glass.first_look = kept;
}

/* Marks that were neither wiped nor left on purpose may be dust. */
static void doubt_spots(struct record *seen)
{
    size_t others = 0;
    for (size_t i = 0; i < seen->finding_count; i++) {
        struct finding *finding = &seen->findings[i];
        if (finding->code == FAULT_SPOT) {
            TEXT_SET(finding->action,
                     "It may be dust: the run ended before a second look. Wipe the glass and test again.");
            observations_add(seen, *finding);
        } else {
            seen->findings[others++] = *finding;
        }
    }
    seen->finding_count = others;
}

static void take_findings(struct record *record, struct record *seen)
{
    for (size_t i = 0; i < seen->finding_count; i++)
        findings_add(record, seen->findings[i]);
    seen->finding_count = 0;
}

static void take_glass(struct record *record, struct record *seen)
{
    struct glass_record before = record->glass;
    record->glass = seen->glass;
    record->glass.judge = JUDGE_CAMERA;
    record->glass.first_look = before.first_look;
    seen->glass = (struct glass_record){ .map = before.map, .photo = before.photo };
    if (seen->coverage[AREA_BACKLIGHT])
        record->coverage[AREA_BACKLIGHT] = seen->coverage[AREA_BACKLIGHT];
    for (size_t i = 0; i < seen->observation_count; i++)
        observations_add(record, seen->observations[i]);
    seen->observation_count = 0;
}

/* Wiping presses on the glass, and can mend a bad contact for a moment: so a fault other than a mark stands, though the
 * second look does not find it again. Leaves in `seen` the look that counts. */
static bool look_again(struct capture *capture, const struct glass_options *options, struct record **seen,
                       struct error *error)
{
    struct record *first = *seen, *second;
    bool ok = look_at_glass(capture, options, &second, error);
    if (!second) {
        doubt_spots(first);
        return false;
    }
    set_first_look_aside(capture->session->record, first);
    if (first->finding_count && second->finding_count == count_spots(second)) {
        take_findings(first, second);
        record_free(second);
    } else {
        record_free(first);
        *seen = second;
    }
    return ok;
}

static bool judge_by_camera(struct session *session, const struct glass_options *options, struct error *error)
{
    struct record *record = session->record;
    struct capture capture;
    capture_open(&capture, session);
    struct record *seen;
    bool wiped = false;
    bool ok =
        look_at_glass(&capture, options, &seen, error) && (!count_spots(seen) || ask_to_wipe(session, &wiped, error));
    if (!ok && seen)
        doubt_spots(seen);
    ok = ok && (!wiped || look_again(&capture, options, &seen, error));
    if (seen) {
        if (!ok)
            record->coverage[AREA_GLASS] = COVERAGE_PARTIAL;
        if (seen->finding_count)
            evidence_complain(&session->evidence, -1, "%s", seen->findings[0].summary);
        take_findings(record, seen);
        take_glass(record, seen);
        session->evidence.compared = glass_count(&record->glass, DOT_GOOD);
        session->partial |= glass_count(&record->glass, DOT_UNSEEN) + glass_count(&record->glass, DOT_MEMORY) > 0;
    }
    record->glass.photographs = capture.photographs;
    record_free(seen);
    capture_close(&capture);
    return ok && session_conclude(session);
}

static bool run(struct session *session, const void *given, struct error *error)
{
    const struct glass_options *options = given;
    const struct hooks *hooks = session->controller->hooks;
    if (session->rig->camera)
        return judge_by_camera(session, options, error);
    if (hooks && hooks->ask)
        return operator_judge_glass(session, options->thorough, error);
    return session_pass_over(
        session, OUTCOME_UNAVAILABLE,
        "the glass was not seen: there is no camera, and no operator at a terminal. The plan \"electrical\" "
        "gives a verdict on the bus alone");
}

const struct check check_glass = { .name = "glass",
                                   .looks = true,
                                   .needs_light = true,
                                   .area = AREA_GLASS,
                                   .essential = true,
                                   .names_faults = true,
                                   .options_size = sizeof(struct glass_options),
                                   .parse = parse,
                                   .run = run };
