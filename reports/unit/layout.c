/* Lays out the unit report: the verdict and what it rests on first, then the faults, the figures and the unit's past.
 */
#include "reports/unit/documents.h"

#include <string.h>

#include "reports/unit/parts.h"
#include "station/base/alloc.h"
#include "station/record/headline.h"

enum { MAX_HISTORY = 12, MS_PER_S = 1000 };

static const char *verdict_of(const cJSON *run)
{
    return *value_text(run, "verdict") ? value_text(run, "verdict") : "running";
}

static void add_verdict(struct paper *paper, const struct run_sheet *sheet)
{
    char headline[HEADLINE_SIZE];
    headline_word(sheet->record, NULL, LANGUAGE_ENGLISH, headline, sizeof headline);
    const char *verdict = verdict_of(sheet->record), *reason = unit_word(paper, "meaning", verdict);
    if (headline[0] && strcmp(verdict, "fail") == 0)
        reason = paper_translated(paper, headline);
    else if (strcmp(verdict, "pass") != 0)
        reason = unit_join(paper, reason, "\n", paper_recorded(paper, sheet->record, "reason"));
    const cJSON *unfinished = value_at(sheet->record, "unfinished");
    if (unfinished)
        reason = unit_join(paper, reason, "\n", paper_recorded(paper, unfinished, "reason"));
    if (sheet->voided)
        paper_banner(
            paper, PAPER_WARN, paper_word(paper, "voided"),
            paper_say(paper, "voided.by",
                      VALUES(value_text(sheet->voided, "by"), paper_time(paper, value_text(sheet->voided, "time")),
                             value_text(sheet->voided, "reason"))));
    paper_banner(paper, sheet->voided ? PAPER_MUTED : unit_tone(verdict), unit_word(paper, "verdict", verdict), reason);
}

static void add_fact(struct paper *paper, const char *name, const char *value)
{
    paper_fact(paper, unit_word(paper, "column", name), *value ? value : UNIT_NOTHING);
}

static void add_identity(struct paper *paper, const cJSON *record)
{
    static const char *const plain[] = { "serial", "module", "lot", "plan", "station", "socket", "operator" };
    for (size_t i = 0; i < COUNT_OF(plain); i++) {
        bool by_eye = value_at(record, "adds_to") && strcmp(plain[i], "socket") == 0;
        add_fact(paper, plain[i], by_eye ? paper_word(paper, "defect.by_eye") : value_text(record, plain[i]));
    }
    add_fact(paper, "interface", unit_word(paper, "interface", value_text(record, "interface")));
    const cJSON *backpack = value_at(record, "backpack");
    if (value_at(backpack, "address"))
        add_fact(paper, "backpack",
                 paper_format(paper, "%s, %s", value_text(backpack, "address"), value_text(backpack, "map")));
    add_fact(paper, "started", paper_time(paper, value_text(record, "started")));
    add_fact(paper, "duration", paper_format(paper, "%.2f s", value_number(record, "duration_ms") / MS_PER_S));
    add_fact(paper, "version", paper_format(paper, "lcdstation %s", value_text(record, "version")));
    add_fact(paper, "id", value_text(record, "id"));
}

static const char *who_judged(struct paper *paper, const cJSON *glass)
{
    if (strcmp(value_text(glass, "judged_by"), "camera") == 0)
        return paper_say(paper, "module.camera", VALUES(unit_index(value_at(glass, "photographs"))));
    return paper_word(paper, glass ? "module.operator" : "module.unjudged");
}

static void add_coverage(struct paper *paper, const cJSON *record)
{
    static const char *const areas[] = { "bus", "memory", "timing", "supply", "glass", "backlight", "cosmetic" };
    struct paper_column columns[COUNT_OF(areas)];
    for (size_t i = 0; i < COUNT_OF(areas); i++)
        columns[i] = (struct paper_column){ unit_word(paper, "area", areas[i]), 1, PAPER_CENTRE };
    paper_heading(paper, paper_word(paper, "coverage.title"));
    paper_table(paper, columns, COUNT_OF(columns));
    const char *gaps = "";
    for (size_t i = 0; i < COUNT_OF(areas); i++) {
        const char *state = value_text(value_at(record, "coverage"), areas[i]);
        unit_state_cell(paper, "coverage", *state ? state : "not_checked");
        if (strcmp(state, "checked") != 0 && strcmp(state, "partial") != 0)
            gaps = unit_join(paper, gaps, paper_word(paper, "comma"), columns[i].title);
    }
    paper_paragraph(paper, PAPER_PLAIN,
                    unit_join(paper, who_judged(paper, value_at(record, "glass")), " ",
                              *gaps ? paper_say(paper, "coverage.gaps", VALUES(gaps)) : ""));
}

static const char *fault_titles(struct paper *paper, const cJSON *codes, enum language language)
{
    const char *titles = "";
    const cJSON *code;
    cJSON_ArrayForEach(code, codes) {
        const char *title = paper_pick(paper, code);
        for (enum fault_code known = 0; known < FAULT_COUNT; known++)
            if (strcmp(paper_pick(paper, code), fault_names[known]) == 0)
                title = fault_info(known)->title[language];
        titles = unit_join(paper, titles, paper_word(paper, "comma"), title);
    }
    return *titles ? titles : UNIT_NOTHING;
}

static void add_history(struct paper *paper, const cJSON *history, enum language language)
{
    static const struct paper_column columns[] = {
        { "column.started", 27 }, { "column.id", 11 },      { "column.station", 14 },
        { "column.plan", 12 },    { "column.verdict", 15 }, { "column.fault", 21 },
    };
    int count = cJSON_GetArraySize(history);
    if (!count)
        return;
    paper_heading(paper, paper_word(paper, "history.title"));
    paper_table(paper, columns, COUNT_OF(columns));
    for (int i = 0; i < count && i < MAX_HISTORY; i++) {
        const cJSON *run = cJSON_GetArrayItem(history, i);
        const char *simulated = cJSON_IsTrue(value_at(run, "simulated")) ? paper_word(paper, "simulated") : "";
        paper_cell(paper, PAPER_PLAIN, paper_time(paper, value_text(run, "started")));
        paper_cell(paper, PAPER_PLAIN, paper_format(paper, "%.8s", value_text(run, "id")));
        paper_cell(paper, PAPER_PLAIN, unit_join(paper, value_text(run, "station"), " · ", simulated));
        paper_cell(paper, PAPER_PLAIN, value_text(run, "plan"));
        unit_state_cell(paper, "verdict", verdict_of(run));
        paper_cell(paper, PAPER_PLAIN, fault_titles(paper, value_at(run, "faults"), language));
    }
    if (count > MAX_HISTORY)
        paper_paragraph(paper, PAPER_MUTED, paper_say(paper, "history.more", VALUES(count - MAX_HISTORY)));
}

static void add_notes(struct paper *paper, const cJSON *notes)
{
    static const struct paper_column columns[] = { { "column.time", 27 }, { "notes.by", 15 }, { "notes.text", 58 } };
    if (!cJSON_GetArraySize(notes))
        return;
    paper_heading(paper, paper_word(paper, "notes.title"));
    paper_table(paper, columns, COUNT_OF(columns));
    const cJSON *note;
    cJSON_ArrayForEach(note, notes) {
        paper_cell(paper, PAPER_PLAIN, paper_time(paper, value_text(note, "time")));
        paper_cell(paper, PAPER_PLAIN, value_text(note, "by"));
        paper_cell(paper, PAPER_PLAIN, value_text(note, "text"));
    }
}

static struct paper *lay_out(const struct run_sheet *sheet, enum language language)
{
    const cJSON *record = sheet->record;
    struct paper *paper = paper_new(language, "unit_report");
    paper_translate(paper, record);
    const char *serial =
        *value_text(record, "serial") ? value_text(record, "serial") : paper_word(paper, "run.no_serial");
    paper_title(paper, paper_word(paper, "title"), unit_join(paper, serial, " · ", value_text(record, "module")));
    if (!cJSON_IsFalse(value_at(record, "simulated")))
        paper_simulated(paper);
    add_verdict(paper, sheet);
    add_identity(paper, record);
    add_coverage(paper, record);
    unit_add_reference(paper, record, language);
    unit_add_places(paper, sheet);
    unit_add_findings(paper, record, language);
    unit_add_remarks(paper, sheet);
    unit_add_timing(paper, record);
    unit_add_steps(paper, record);
    add_history(paper, sheet->history, language);
    add_notes(paper, sheet->notes);
    return paper;
}

bool unit_html(const struct run_sheet *sheet, enum language language, struct buffer *out, struct error *error)
{
    struct paper *paper = lay_out(sheet, language);
    bool ok = paper_html(paper, out, error);
    paper_free(paper);
    return ok;
}

bool unit_pdf(const struct run_sheet *sheet, enum language language, struct buffer *out, struct error *error)
{
    struct paper *paper = lay_out(sheet, language);
    bool ok = paper_pdf(paper, out, error);
    paper_free(paper);
    return ok;
}
