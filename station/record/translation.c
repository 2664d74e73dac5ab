/* Finds the sentences of a record, and translates each. */
#include "station/record/translation.h"

#include <stdlib.h>

#include "station/record/advice.h"
#include "station/record/headline.h"
#include "station/record/json.h"
#include "station/record/read.h"
#include "station/record/value.h"
#include "station/words/translate.h"

struct gathered {
    cJSON *texts;
    enum language language;
};

static void add_once(struct gathered *all, const char *english, const char *text)
{
    if (text && english[0] && !value_at(all->texts, english))
        json_add_text(all->texts, english, text);
}

/* `otherwise` stands in for a text that is not recognised, and may be NULL. */
static void add_known(struct gathered *all, const char *english, const char *otherwise)
{
    char *text = words_translate(all->language, english, all->texts);
    add_once(all, english, text ? text : otherwise);
    free(text);
}

static void add_sentence(struct gathered *all, const cJSON *object, const char *key)
{
    char *text = words_translate_or_quote(all->language, value_text(object, key), all->texts);
    add_once(all, value_text(object, key), text);
    free(text);
}

/* A summary and an action are worded from the code and the place, unless the check had words of its own. */
static void add_standard(struct gathered *all, const struct finding *finding)
{
    char english[sizeof finding->summary], text[2 * sizeof finding->action];
    finding_word_summary(finding, LANGUAGE_ENGLISH, english, sizeof english);
    finding_word_summary(finding, all->language, text, sizeof text);
    add_once(all, english, text);
    add_known(all, finding->summary, text);
    finding_word_action(finding, all->language, text, sizeof text);
    add_known(all, finding->action, text);
}

static void add_findings(struct gathered *all, const cJSON *first)
{
    for (const cJSON *each = first; each; each = each->next) {
        struct finding finding;
        struct error unknown;
        if (finding_from_json(each, &finding, &unknown)) {
            add_standard(all, &finding);
            finding_free(&finding);
        }
        add_sentence(all, each, "summary");
        add_sentence(all, each, "action");
        add_sentence(all, each, "evidence");
    }
}

static void add_headline(struct gathered *all, const cJSON *record)
{
    char english[HEADLINE_SIZE], text[HEADLINE_SIZE];
    headline_word(record, NULL, LANGUAGE_ENGLISH, english, sizeof english);
    headline_word(record, all->texts, all->language, text, sizeof text);
    add_once(all, english, text);
}

/* The findings come first, as details and reasons quote their summaries. */
cJSON *record_translations(const cJSON *record, enum language language)
{
    struct gathered all = { cJSON_CreateObject(), language };
    if (language == LANGUAGE_ENGLISH)
        return all.texts;
    add_findings(&all, value_first(record, "findings"));
    add_headline(&all, record);
    add_findings(&all, value_first(record, "observations"));
    add_findings(&all, value_first(value_at(value_at(record, "glass"), "first_look"), "marks"));
    for (const cJSON *step = value_first(record, "steps"); step; step = step->next) {
        add_known(&all, value_text(step, "name"), NULL);
        add_sentence(&all, step, "detail");
    }
    add_sentence(&all, value_at(record, "unfinished"), "reason");
    add_sentence(&all, record, "reason");
    add_sentence(&all, record, "warning");
    add_sentence(&all, record, "checked");
    add_sentence(&all, record, "not_checked");
    return all.texts;
}

const char *translation_in(const cJSON *translations, const char *english)
{
    const char *text = value_string(translations, english);
    return text ? text : english;
}
