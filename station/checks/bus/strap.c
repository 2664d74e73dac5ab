/* In serial only the glass can show that the chip took nothing. In parallel the chip does not answer. */
#include "station/checks/bus/strap.h"

#include "station/checks/bus/lines.h"
#include "station/checks/findings.h"
#include "station/record/advice.h"

static bool may_be(const struct finding *finding, enum fault_code code)
{
    bool found = finding->code == code;
    for (size_t i = 0; i < finding->alternative_count; i++)
        found |= finding->alternatives[i].code == code;
    return found;
}

/* Where PSB can be pulled up and read, the diagnosis has seen its level. */
static bool would_explain(const struct controller *controller, const struct finding *finding)
{
    if (!controller_can_read(controller))
        return may_be(finding, FAULT_BLANK);
    return (may_be(finding, FAULT_CHIP_DEAD) || may_be(finding, FAULT_NO_RESPONSE)) &&
           !(controller_lines(controller) & lines_scannable(controller->bus) & LINE(PSB));
}

void strap_suspect(struct session *session)
{
    const struct module *module = session->module;
    struct record *record = session->record;
    if (!(module->family->port_lines & LINE(PSB)) ||
        (!(module->optional_lines & LINE(PSB)) && !module->pinout.pins[SIGNAL_PSB]))
        return;
    for (struct finding *finding = record->findings; finding < record->findings + record->finding_count; finding++) {
        if (!would_explain(session->controller, finding) || finding_suspects_strap(finding))
            continue;
        struct where where = where_lines(module, LINE(PSB));
        where.level = !controller_can_read(session->controller);
        finding_add_likely_alternative(finding, FAULT_LINE_STUCK, where);
        finding_word_action(finding, LANGUAGE_ENGLISH, finding->action, sizeof finding->action);
    }
}
