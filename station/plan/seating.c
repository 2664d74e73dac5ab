/* Asks before the verdict is stored, because nothing may take a stored failure out of a lot's count. */
#include "station/plan/seating.h"

#include <string.h>

#include "station/base/alloc.h"
#include "station/checks/check.h"
#include "station/checks/operator/ask.h"
#include "station/plan/verdict.h"

static bool may_be_silence(const struct finding *finding)
{
    bool silent = finding->code == FAULT_NO_RESPONSE;
    for (size_t i = 0; i < finding->alternative_count; i++)
        silent |= finding->alternatives[i].code == FAULT_NO_RESPONSE;
    return silent;
}

/* An empty socket can pass the checks of its lines and of its supply. */
static bool has_answered(const struct record *record)
{
    for (const struct step *step = record->steps; step < record->steps + record->step_count; step++)
        if (step->outcome == OUTCOME_PASS && strcmp(step->check, check_lines.name) != 0 &&
            strcmp(step->check, check_supply.name) != 0)
            return true;
    return false;
}

/* Where nothing is read back, an empty socket shows only as a lack of current, voltage or picture. */
static bool may_be_empty(const struct record *record)
{
    bool silent = false, blank = false;
    for (const struct finding *each = record->findings; each < record->findings + record->finding_count; each++) {
        if (may_be_silence(each) || (each->code == FAULT_UNDIAGNOSED && !has_answered(record)))
            silent = true;
        else if (each->code == FAULT_BLANK)
            blank = true;
        else if (each->code != FAULT_BACKLIGHT_DEAD && each->code != FAULT_DRIVE_VOLTAGE)
            return false;
    }
    bool unseen = record->glass.judge == JUDGE_NOBODY || (record->glass.judge == JUDGE_OPERATOR && blank);
    return silent || (record->finding_count && unseen && !has_answered(record));
}

bool seating_ask(const struct hooks *hooks, struct record *record)
{
    enum { NOT_SEATED, SEATED };
    static const char *const choices[] = { [NOT_SEATED] = "not_seated", [SEATED] = "is_seated" };
    const struct question question = {
        .key = "seated", .kind = QUESTION_CHOICE, .choices = choices, .choice_count = COUNT_OF(choices)
    };
    if (record->verdict != VERDICT_FAIL || !may_be_empty(record))
        return false;
    struct answer answer;
    struct error error;
    if (!operator_put(hooks, question, &answer, &error)) {
        verdict_withdraw(record, error.kind == ERROR_ABORTED ? VERDICT_ABORTED : VERDICT_INCOMPLETE,
                         "the socket may have been empty, and nobody said that the module was seated");
        return false;
    }
    if (answer.value == NOT_SEATED)
        verdict_withdraw(record, VERDICT_INCOMPLETE,
                         "the module did not answer, and the operator said that it was not seated");
    return answer.value == NOT_SEATED;
}
