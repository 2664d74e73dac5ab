/* Words the daemon's own messages. */
#include "station/daemon/phrase.h"

#include <stdlib.h>
#include <string.h>

#include "station/base/text.h"
#include "station/record/advice.h"
#include "station/record/headline.h"
#include "station/record/json.h"
#include "station/record/question.h"
#include "station/record/translation.h"
#include "station/record/value.h"
#include "station/words/translate.h"

enum { PHRASE_SIZE = 1280 };

cJSON *phrase_question(const char *key)
{
    cJSON *phrase = cJSON_CreateObject();
    for (enum language language = 0; language < language_count(); language++)
        json_add_text(phrase, language_keys()[language], question_text(key, language));
    return phrase;
}

cJSON *phrase_alert(const struct finding *finding)
{
    cJSON *phrase = cJSON_CreateObject();
    for (enum language language = 0; language < language_count(); language++) {
        char summary[PHRASE_SIZE], text[PHRASE_SIZE] = "";
        finding_word_summary(finding, language, summary, sizeof summary);
        words_add(text, sizeof text, language, "daemon.check_fixture", VALUES(summary));
        json_add_text(phrase, language_keys()[language], text);
    }
    return phrase;
}

cJSON *phrase_refusal(const struct error *error)
{
    if (error->kind != ERROR_BUSY)
        return phrase_reason("not_tested", error->message, NULL, 0);
    cJSON *phrase = cJSON_CreateObject();
    for (enum language language = 0; language < language_count(); language++)
        json_add_text(phrase, language_keys()[language], words_find(language, "daemon.was_busy"));
    return phrase;
}

cJSON *phrase_reason(const char *verdict, const char *english, const struct finding *headline, size_t findings)
{
    char key[PHRASE_SIZE];
    TEXT_SET(key, "daemon.reason.%s", verdict);
    cJSON *phrase = cJSON_CreateObject();
    json_add_text(phrase, language_keys()[LANGUAGE_ENGLISH], english);
    for (enum language language = LANGUAGE_ENGLISH + 1; language < language_count(); language++) {
        char text[PHRASE_SIZE] = "", *reason = words_translate(language, english, NULL);
        if (headline && strcmp(verdict, verdict_name(VERDICT_FAIL)) == 0) {
            finding_word_summary(headline, language, text, sizeof text);
            headline_add_count(text, sizeof text, findings, language);
        } else {
            words_add(text, sizeof text, language, key, VALUES(reason ? reason : english));
        }
        free(reason);
        json_add_text(phrase, language_keys()[language], text);
    }
    return phrase;
}

cJSON *phrase_translations(const cJSON *result)
{
    cJSON *all = cJSON_CreateObject();
    for (enum language language = LANGUAGE_ENGLISH + 1; language < language_count(); language++)
        cJSON_AddItemToObject(all, language_keys()[language], record_translations(result, language));
    return all;
}

static void add_descriptions(cJSON *texts, const cJSON *first, enum language language)
{
    for (const cJSON *each = first; each; each = each->next) {
        const char *english = value_text(each, "description");
        char *text = value_at(texts, english) ? NULL : words_translate(language, english, NULL);
        if (text)
            json_add_text(texts, english, text);
        free(text);
    }
}

cJSON *phrase_descriptions(const cJSON *catalog)
{
    cJSON *all = cJSON_CreateObject();
    for (enum language language = LANGUAGE_ENGLISH + 1; language < language_count(); language++) {
        cJSON *texts = cJSON_AddObjectToObject(all, language_keys()[language]);
        add_descriptions(texts, value_first(catalog, "modules"), language);
        add_descriptions(texts, value_first(catalog, "plans"), language);
    }
    return all;
}
