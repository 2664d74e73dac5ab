/* `lcdstation user`: adds, changes, removes and lists those who may sign in. Each action ends with the list. */
#include <stdlib.h>

#include "station/cli/output.h"
#include "station/cli/terminal/pin_input.h"
#include "station/cli/terminal/terminal.h"
#include "station/record/json.h"
#include "station/store/users/users.h"

#define DETAILS TAKES(BADGE), TAKES(PIN_FILE), TAKES(DB)

static cJSON *users_json(const struct users *users)
{
    cJSON *list = cJSON_CreateArray();
    for (size_t i = 0; i < users->count; i++) {
        const struct user *user = &users->items[i];
        cJSON *json = json_append_object(list);
        json_add_text(json, "name", user->name);
        json_add_text(json, "role", role_names[user->role]);
        json_add_text(json, "badge", user->badge[0] ? user->badge : NULL);
    }
    return list;
}

static void say_users(const struct users *users)
{
    bool supervised = false;
    for (size_t i = 0; i < users->count; i++) {
        const struct user *user = &users->items[i];
        say(STYLE_PLAIN, "%-12s%s", role_names[user->role], user->name);
        say_line(STYLE_DIM, "%s%s", user->badge[0] ? "  badge " : "", user->badge);
        supervised = supervised || user->role == ROLE_SUPERVISOR;
    }
    if (!users->count)
        say_line(STYLE_PLAIN, "The store has no user, so nobody has to sign in.");
    else if (!supervised)
        say_line(STYLE_WARNING, "No user is a supervisor, so nobody can void a run or close a lot.");
}

/* Lists the users after a change that was `made`, and closes the store. */
static enum status finish(const struct arguments *arguments, struct store *store, bool made, struct error *error)
{
    struct users users = { 0 };
    bool ok = made && users_load(store, &users, error);
    store_close(store);
    if (ok && arguments->values[OPTION_JSON])
        output_json(users_json(&users));
    else if (ok)
        say_users(&users);
    free(users.items);
    return ok ? STATUS_DONE : STATUS_ERROR;
}

static enum status save(const struct arguments *arguments, bool adding, bool with_pin, struct error *error)
{
    const char *const *values = arguments->values;
    struct user_request request = { .name = arguments->operand,
                                    .role = values[OPTION_ROLE],
                                    .badge = values[OPTION_BADGE] };
    struct buffer pin = { 0 };
    struct store *store = output_store(arguments, adding ? STORE_CREATE : STORE_READ, error);
    bool ok = store && users_check(store, &request, adding, error) &&
              (!with_pin || pin_input(values[OPTION_PIN_FILE], &pin, error));
    request.pin = pin.data;
    ok = ok && (adding ? users_add : users_change)(store, &request, error);
    buffer_free(&pin);
    return finish(arguments, store, ok, error);
}

static enum status add_user(const struct arguments *arguments, struct error *error)
{
    return save(arguments, true, true, error);
}

static enum status change_user(const struct arguments *arguments, struct error *error)
{
    const char *const *values = arguments->values;
    if (values[OPTION_ROLE] || values[OPTION_BADGE] || values[OPTION_PIN_FILE])
        return save(arguments, false, values[OPTION_PIN_FILE] != NULL, error);
    error_format(error, ERROR_INPUT, "`user change` needs --role, --badge or --pin-file; `user pin` asks for a PIN");
    return STATUS_ERROR;
}

static enum status change_pin(const struct arguments *arguments, struct error *error)
{
    return save(arguments, false, true, error);
}

static enum status remove_user(const struct arguments *arguments, struct error *error)
{
    struct store *store = output_store(arguments, STORE_READ, error);
    return finish(arguments, store, store && users_remove(store, arguments->operand, error), error);
}

static enum status list_users(const struct arguments *arguments, struct error *error)
{
    struct store *store = output_store(arguments, STORE_READ, error);
    return finish(arguments, store, store != NULL, error);
}

static const struct command actions[] = {
    {
        .name = "user add",
        .summary = "Add a user. Once there is one, people must sign in on the page to change anything",
        .example = "user add Mei --role supervisor --badge E1042",
        .operand = "NAME",
        .required = { TAKES(ROLE) },
        .optional = { DETAILS },
        .run = add_user,
    },
    {
        .name = "user change",
        .summary = "Change a user's role, badge or PIN, which signs that user out",
        .example = "user change Mei --role technician",
        .operand = "NAME",
        .optional = { TAKES(ROLE), DETAILS },
        .help = { [OPTION_PIN_FILE] = "a file that holds a new PIN" },
        .run = change_user,
    },
    {
        .name = "user pin",
        .summary = "Give a user a new PIN, which also ends the wait after wrong ones",
        .example = "user pin Mei",
        .operand = "NAME",
        .optional = { TAKES(PIN_FILE), TAKES(DB) },
        .run = change_pin,
    },
    {
        .name = "user remove",
        .summary = "Remove a user. Records keep the name",
        .example = "user remove Mei",
        .operand = "NAME",
        .optional = { TAKES(DB) },
        .run = remove_user,
    },
    {
        .name = "user list",
        .summary = "List the users, with their roles and badges",
        .example = "user list",
        .optional = { TAKES(DB) },
        .run = list_users,
    },
    { 0 },
};

const struct command command_user = {
    .name = "user",
    .summary = "Add, change, remove or list those who may sign in; each has its own --help",
    .example = "user add Mei --role supervisor",
    .operand = "add|change|pin|remove|list",
    .optional = { TAKES(ROLE), DETAILS },
    .actions = actions,
};
