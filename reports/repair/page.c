/* Lays out the customer's page: the complaint, what was wrong, what was done, and the test. It names no code and no
 * parameter. It is laid out again with less of each text until it is one page. */
#include "reports/repair/page.h"

#include <glib.h>

#include "reports/unit/parts.h"
#include "station/base/text.h"
#include "station/record/record.h"

enum { MOST_LETTERS = 4096, LEAST_LETTERS = 24, NAME_LETTERS = 120, LETTERS_A_ROW = 20, SENTENCE_SIZE = 512 };

struct customer_page {
    struct paper *paper;
    enum language language;
    const cJSON *repair;
    long letters; /* the most of one text */
    bool shortened;
};

/* A user's text. Once room is short, its line breaks go first. */
static const char *fit(struct customer_page *page, const char *text)
{
    g_autofree char *copy = g_utf8_make_valid(text, -1);
    g_strdelimit(copy, page->letters < MOST_LETTERS ? "\n\r\t" : "\r\t", ' ');
    if (g_utf8_strlen(copy, -1) <= page->letters)
        return paper_format(page->paper, "%s", copy);
    page->shortened = true;
    *g_utf8_offset_to_pointer(copy, page->letters) = '\0';
    return paper_format(page->paper, "%s […]", copy);
}

static int most_rows(const struct customer_page *page)
{
    return (int)(page->letters / LETTERS_A_ROW) + 1;
}

static const char *day_of(struct paper *paper, const char *time)
{
    return paper_format(paper, "%.10s", paper_time(paper, time));
}

static void add_outcome(struct customer_page *page)
{
    struct paper *paper = page->paper;
    const char *state = value_text(page->repair, "state");
    bool good = value_string(value_at(page->repair, "closed"), "run_id") && strcmp(state, "in_doubt") != 0;
    enum paper_tone tone = good ? PAPER_GOOD : PAPER_WARN;
    paper_banner(paper, strcmp(state, "in_doubt") == 0 ? PAPER_BAD : tone, unit_word(paper, "repair.state", state),
                 unit_word(paper, "repair.meaning", state));
}

static void add_facts(struct customer_page *page)
{
    static const char *const keys[] = { "customer", "return_number", "module", "serial", "replacement" };
    struct paper *paper = page->paper;
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        if (value_string(page->repair, keys[i]))
            paper_fact(paper, unit_word(paper, "column", keys[i]), fit(page, value_text(page->repair, keys[i])));
    paper_fact(paper, paper_word(paper, "column.received"), day_of(paper, value_text(page->repair, "opened")));
    const cJSON *closed = value_at(page->repair, "closed");
    if (value_string(closed, "time"))
        paper_fact(paper, paper_word(paper, "column.finished"), day_of(paper, value_text(closed, "time")));
    if (value_string(closed, "by"))
        paper_fact(paper, paper_word(paper, "column.technician"), fit(page, value_text(closed, "by")));
}

void repair_word_fault(const cJSON *fault, enum language language, char *out, size_t size)
{
    const struct service_entry *seen = service_find(value_text(fault, "seen"));
    if (seen)
        words_add(out, size, language, "repair.seen", VALUES(seen->name[language]));
    else
        text_append(out, size, "%s", words_of(language, "symptom", value_text(fault, "symptom")));
    if (value_number(fault, "lines") > 0)
        words_add(out, size, language, "repair.lines", VALUES(value_number(fault, "lines")));
}

static void add_faults(struct customer_page *page, const struct buffer *jpeg)
{
    struct paper *paper = page->paper;
    const cJSON *first = value_first(page->repair, "faults");
    const char *list = "";
    int rows = 0;
    paper_heading(paper, paper_word(paper, "repair.found"));
    for (const cJSON *fault = first; fault && rows < most_rows(page); fault = fault->next, rows++) {
        char sentence[SENTENCE_SIZE] = "";
        repair_word_fault(fault, page->language, sentence, sizeof sentence);
        list = unit_join(paper, list, "\n", unit_join(paper, first->next ? "•" : "", " ", sentence));
    }
    page->shortened |= rows < cJSON_GetArraySize(value_at(page->repair, "faults"));
    paper_paragraph(paper, PAPER_PLAIN, first ? list : paper_word(paper, "repair.nothing_found"));
    const char *caption = value_string(page->repair, "photo_run_id") ? "repair.our_photo" : "repair.your_photo";
    if (jpeg->size)
        paper_photo(paper, paper_word(paper, caption), jpeg, page->letters < NAME_LETTERS);
}

/* The newest work is what stays when some has to go. */
static void add_work(struct customer_page *page)
{
    static const struct paper_column columns[] = { { NULL, 13 }, { NULL, 87 } };
    struct paper *paper = page->paper;
    const cJSON *work = value_at(page->repair, "work");
    const char *remark = value_string(value_at(page->repair, "closed"), "text");
    int count = cJSON_GetArraySize(work), skipped = MAX(0, count - most_rows(page));
    page->shortened |= skipped > 0;
    paper_heading(paper, paper_word(paper, "repair.done"));
    if (count)
        paper_table(paper, columns, G_N_ELEMENTS(columns));
    else
        paper_paragraph(paper, PAPER_PLAIN, paper_word(paper, "repair.nothing_done"));
    for (const cJSON *each = cJSON_GetArrayItem(work, skipped); each; each = each->next) {
        paper_cell(paper, PAPER_MUTED, day_of(paper, value_text(each, "time")));
        paper_cell(paper, PAPER_PLAIN, fit(page, value_text(each, "text")));
    }
    if (remark)
        paper_paragraph(paper, PAPER_PLAIN, fit(page, remark));
}

static void add_areas(struct paper *paper, const cJSON *run, const char *key, enum coverage least, enum coverage most)
{
    const char *areas = "";
    for (enum area area = AREA_BUS; area < AREA_COUNT; area++)
        for (enum coverage coverage = least; coverage <= most; coverage++)
            if (value_is(value_at(run, "coverage"), area_name(area), coverage_name(coverage)))
                areas = unit_join(paper, areas, paper_word(paper, "comma"),
                                  unit_word(paper, "repair.area", area_name(area)));
    if (*areas)
        paper_paragraph(paper, PAPER_PLAIN, paper_say(paper, key, VALUES(areas)));
}

static void add_test(struct customer_page *page)
{
    struct paper *paper = page->paper;
    const cJSON *test = value_at(page->repair, "test"), *run = value_first(page->repair, "runs");
    while (run && !value_is(run, "id", value_text(test, "run_id")))
        run = run->next;
    bool passed = value_is(test, "state", "passed");
    enum paper_tone tone = value_is(run, "verdict", "fail") ? PAPER_BAD : PAPER_WARN;
    paper_heading(paper, paper_word(paper, "repair.final_test"));
    paper_paragraph(paper, passed ? PAPER_GOOD : tone, unit_word(paper, "repair.test", value_text(test, "state")));
    if (!run)
        return;
    paper_paragraph(
        paper, PAPER_MUTED,
        paper_say(paper, "repair.test_run",
                  VALUES(fit(page, value_text(run, "serial")), paper_time(paper, value_text(run, "started")),
                         paper_format(paper, "%.8s", value_text(run, "id")))));
    if (!passed)
        return;
    add_areas(paper, run, "repair.checked", COVERAGE_CHECKED, COVERAGE_CHECKED);
    add_areas(paper, run, "repair.checked_in_part", COVERAGE_PARTIAL, COVERAGE_PARTIAL);
    add_areas(paper, run, "repair.not_checked", COVERAGE_NOT_CHECKED, COVERAGE_BLOCKED);
}

static struct paper *lay_out(const struct repair_sheet *sheet, enum language language, long letters)
{
    struct paper *paper = paper_new(language, "repair");
    struct customer_page page = { paper, language, sheet->repair, letters };
    const char *title = paper_word(paper, "repair.report");
    const char *number = fit(&page, value_text(sheet->repair, "return_number"));
    if (sheet->shop)
        paper_title(paper, fit(&page, sheet->shop), unit_join(paper, title, " · ", number));
    else
        paper_title(paper, title, number);
    if (value_true(sheet->repair, "simulated"))
        paper_simulated(paper);
    add_outcome(&page);
    add_facts(&page);
    paper_heading(paper, paper_word(paper, "repair.told"));
    paper_paragraph(paper, PAPER_PLAIN, fit(&page, value_text(sheet->repair, "complaint")));
    add_faults(&page, &sheet->jpeg);
    add_work(&page);
    add_test(&page);
    if (page.shortened)
        paper_paragraph(paper, PAPER_WARN, paper_word(paper, "repair.shortened"));
    return paper;
}

bool repair_page(const struct repair_sheet *sheet, enum language language,
                 bool (*print)(struct paper *, struct buffer *, struct error *), struct buffer *out,
                 struct error *error)
{
    long letters = MOST_LETTERS;
    struct paper *paper = lay_out(sheet, language, letters);
    while (letters > LEAST_LETTERS && paper_count_pages(paper) > 1) {
        paper_free(paper);
        letters = letters * 2 / 3;
        paper = lay_out(sheet, language, letters);
    }
    bool ok = print(paper, out, error);
    paper_free(paper);
    return ok;
}
