/* Each answer is checked by loading the fixture file as it would be so far. */
#include "station/cli/setup/query.h"

#include <glib.h>
#include <string.h>

#include "station/base/alloc.h"
#include "station/base/text.h"
#include "station/cli/setup/dialogue.h"
#include "station/cli/terminal/terminal.h"

enum { DECIMAL = 10 };

void query_offer(struct query *query, const char *value, const char *description)
{
    struct offer *added = ARRAY_APPEND(query->offers, query->offer_count);
    TEXT_SET(added->value, "%s", value);
    TEXT_SET(added->description, "%s", description);
}

/* A draft that is refused is put back as it was. */
static bool try_answer(struct setup_state *setup, const struct query *query, const char *text, struct error *error)
{
    struct fixture_draft before = setup->draft;
    char *answer = alloc_text(text);
    bool ok = (*text && g_utf8_validate(text, -1, NULL)) ||
              error_set(error, ERROR_INPUT, *text ? "that is not UTF-8 text" : "this question needs an answer");
    ok = ok && query->take(setup, &answer, error);
    if (ok && !setup->file) {
        cJSON *document = draft_to_json(&setup->draft, error);
        ok = document != NULL;
        cJSON_Delete(document);
    }
    if (!ok) {
        setup->draft = before;
        free(answer);
        return false;
    }
    free(setup->answers[query->option]);
    setup->answers[query->option] = answer;
    return true;
}

static bool try_line(struct setup_state *setup, const struct query *query, const char *line, struct error *error)
{
    guint64 number = 0;
    if (!query->offer_count || !*line || line[strspn(line, G_CSET_DIGITS)])
        return try_answer(setup, query, line, error);
    if (!g_ascii_string_to_unsigned(line, DECIMAL, 1, query->offer_count, &number, NULL))
        return error_set(error, ERROR_INPUT, "the list has no number %s", line);
    return try_answer(setup, query, query->offers[number - 1].value, error);
}

static bool converse(struct setup_state *setup, const struct query *query, struct error *error)
{
    char line[DIALOGUE_LINE_BYTES];
    say_newline();
    for (size_t i = 0; i < query->offer_count; i++) {
        say(STYLE_BOLD, "  %zu  ", i + 1);
        say_line(STYLE_PLAIN, "%s", query->offers[i].description);
    }
    for (int attempts = 0; dialogue_is_patient(attempts); attempts++) {
        if (!dialogue_line(query->text, query->usual, query->option, line, error))
            return false;
        if (try_line(setup, query, line, error))
            return true;
        say_line(STYLE_WARNING, "Not taken: %s", error->message);
    }
    error_prefix(error, "%s", option_infos[query->option].name);
    return false;
}

bool query_settle(struct setup_state *setup, struct query query, struct error *error)
{
    const char *given = setup->arguments->values[query.option];
    bool ok = given ? try_answer(setup, &query, given, error) : converse(setup, &query, error);
    if (!ok && given)
        error_prefix(error, "%s", option_infos[query.option].name);
    free(query.offers);
    return ok;
}
