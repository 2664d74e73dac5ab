/* The questions that make a fixture file. */
#include <glib.h>
#include <string.h>
#include <sys/stat.h>

#include "fixtures/profile/source.h"
#include "station/base/alloc.h"
#include "station/base/file.h"
#include "station/base/number.h"
#include "station/base/text.h"
#include "station/cli/named_module.h"
#include "station/cli/output.h"
#include "station/cli/setup/dialogue.h"
#include "station/cli/setup/query.h"
#include "station/cli/terminal/terminal.h"
#include "station/record/json.h"

#define NONE "none"
#define SIMULATED "sim"
#define KIND(name) (1U << DEVICE_##name)

static const struct source_kind presets = { "fixtures/supplies", "preset" };

static const struct bus_choice {
    const char *name, *description, *question;
    unsigned kinds; /* of the devices that it may use */
} buses[] = {
    { "pod", "the pod: an Arduino Mega 2560 on USB", "Which port is the pod on?", KIND(POD) | KIND(SERIAL) },
    { "gpio", "the pins of a Raspberry Pi, with level shifters", "Which GPIO chip has the header's pins?", KIND(GPIO) },
    { "i2c", "an I2C bus, for character modules with a backpack", "Which I2C bus is the socket on?", KIND(I2C) },
    { SIMULATED, "the simulator, which needs no hardware" },
};

static void rewrite(char **answer, const char *text)
{
    char *copy = alloc_text(text);
    free(*answer);
    *answer = copy;
}

static void offer_devices(struct query *query, const struct setup_state *setup, unsigned kinds)
{
    for (size_t i = 0; i < setup->seen.count; i++) {
        const struct seen_device *device = &setup->seen.devices[i];
        if (!(kinds & 1U << device->kind) || g_strcmp0(device->name, setup->draft.device) == 0)
            continue;
        char text[sizeof query->offers->description];
        devices_describe(device, text, sizeof text);
        query_offer(query, device->name, text);
    }
}

static const struct bus_choice *find_bus(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(buses); i++)
        if (g_ascii_strcasecmp(buses[i].name, name) == 0)
            return &buses[i];
    return NULL;
}

static bool is_simulated(const struct setup_state *setup)
{
    return strcmp(setup->draft.bus, SIMULATED) == 0;
}

static bool is_none(const char *answer)
{
    return g_ascii_strcasecmp(answer, NONE) == 0 || g_ascii_strcasecmp(answer, "no") == 0;
}

/* A device that was seen gets its lasting name. One that was not may be plugged in later. */
static bool name_device(const struct setup_state *setup, unsigned kinds, char **answer, struct error *error)
{
    const struct seen_device *device = discovery_find(&setup->seen, *answer);
    if (device && !(kinds & 1U << device->kind))
        return error_set(error, ERROR_INPUT, "%s is another kind of device", *answer);
    if (device)
        rewrite(answer, device->name);
    else if (**answer != '/' && !(kinds == KIND(GPIO) && strpbrk(*answer, "-:." G_CSET_DIGITS)))
        return error_set(error, ERROR_INPUT, "\"%s\" is no device: give its full path, which starts with /dev/",
                         *answer);
    else if (**answer == '/' && !g_file_test(*answer, G_FILE_TEST_EXISTS))
        say_line(STYLE_WARNING, "%s is not there now. Plug it in before it is used.", *answer);
    return true;
}

static bool take_station(struct setup_state *setup, char **answer, struct error *error)
{
    (void)error;
    setup->draft.station = *answer;
    return true;
}

static bool ask_station(struct setup_state *setup, struct error *error)
{
    return query_settle(
        setup, (struct query){ OPTION_STATION, "What is this station's name?", "bench-1", .take = take_station },
        error);
}

static bool take_bus(struct setup_state *setup, char **answer, struct error *error)
{
    const struct bus_choice *bus = find_bus(*answer);
    if (!bus)
        return error_set(error, ERROR_INPUT, "there is no bus \"%s\": choose pod, gpio, i2c or sim", *answer);
    setup->draft.bus = bus->name;
    return true;
}

static bool ask_bus(struct setup_state *setup, struct error *error)
{
    struct query query = { OPTION_BUS, "What drives the module?", .take = take_bus };
    for (size_t i = 0; i < COUNT_OF(buses); i++)
        query_offer(&query, buses[i].name, buses[i].description);
    return query_settle(setup, query, error);
}

static bool take_device(struct setup_state *setup, char **answer, struct error *error)
{
    unsigned kinds = find_bus(setup->draft.bus)->kinds;
    if (!name_device(setup, kinds, answer, error))
        return false;
    if (kinds == KIND(GPIO) && !discovery_is_pi_header(*answer))
        say_line(
            STYLE_WARNING,
            "The file gets the line numbers of a Raspberry Pi's header. If %s is another chip, correct \"lines\" in "
            "the file before you take any step.",
            *answer);
    setup->draft.device = *answer;
    return true;
}

/* There is no usual answer: a port is only ever the user's own choice. */
static bool ask_device(struct setup_state *setup, struct error *error)
{
    if (is_simulated(setup))
        return true;
    const struct bus_choice *bus = find_bus(setup->draft.bus);
    struct query query = { OPTION_DEVICE, .take = take_device };
    offer_devices(&query, setup, bus->kinds);
    g_autofree char *text =
        g_strconcat(bus->question, query.offer_count ? "" : " None was seen, so type its path.", NULL);
    query.text = text;
    return query_settle(setup, query, error);
}

static bool take_module(struct setup_state *setup, char **answer, struct error *error)
{
    struct bench *bench = &setup->bench;
    setup->draft.module = &setup->module;
    setup->draft.interface = setup->arguments->values[OPTION_INTERFACE];
    return named_module_load(&setup->module, *answer, setup->arguments, error) &&
           (!setup->file ||
            socket_accepts(bench->socket, &setup->module, setup->draft.interface, &bench->rig.interface, error));
}

bool interview_module(struct setup_state *setup, struct error *error)
{
    struct query query = { OPTION_MODULE,
                           "Which module? Give a number, a name from `lcdstation list modules`, or a file.",
                           .take = take_module };
    static const char *const common[] = { "hd44780-16x2", "hd44780-20x4", "ks0108-128x64", "st7920-128x64" };
    for (size_t i = 0; i < COUNT_OF(common); i++) {
        struct module module;
        char text[sizeof query.offers->description];
        if (!module_load(&module, common[i], error))
            continue;
        TEXT_SET(text, "%s: %s", module.name, module.description);
        query_offer(&query, module.name, text);
    }
    return query_settle(setup, query, error);
}

/* For a camera or a supply, which a socket may lack. `*part` stays NULL for none. */
static bool take_simulated(char **answer, const char **part, struct error *error)
{
    *part = *answer;
    return strcmp(*answer, SIMULATED) == 0 ||
           error_set(error, ERROR_INPUT, "on the simulator, choose " SIMULATED " or " NONE);
}

static bool take_camera(struct setup_state *setup, char **answer, struct error *error)
{
    if (is_none(*answer))
        return true;
    if (is_simulated(setup))
        return take_simulated(answer, &setup->draft.camera, error);
    bool ok = name_device(setup, KIND(CAMERA), answer, error);
    setup->draft.camera = *answer;
    return ok;
}

static bool ask_camera(struct setup_state *setup, struct error *error)
{
    struct query query = { OPTION_CAMERA, "Which camera looks at the glass?", "1", .take = take_camera };
    if (is_simulated(setup))
        query_offer(&query, SIMULATED, "a simulated camera");
    query_offer(&query, NONE, "none: the station asks you what you see");
    offer_devices(&query, setup, is_simulated(setup) ? 0 : KIND(CAMERA));
    return query_settle(setup, query, error);
}

/* A bare word is more likely a slip than the name of a host, and nothing is sent to a slip. */
static bool take_supply(struct setup_state *setup, char **answer, struct error *error)
{
    if (is_none(*answer))
        return true;
    if (is_simulated(setup))
        return take_simulated(answer, &setup->draft.supply, error);
    double number = 0;
    bool on_lan = **answer != '/' && strpbrk(*answer, ".:") && !number_parse(*answer, &number);
    if (!on_lan && !name_device(setup, KIND(SERIAL) | KIND(INSTRUMENT), answer, error)) {
        TEXT_ADD(error->message, "; or give an address such as supply.example:5025, or " NONE);
        return false;
    }
    setup->draft.supply = *answer;
    return true;
}

static bool ask_supply(struct setup_state *setup, struct error *error)
{
    struct query query = { OPTION_SUPPLY, "Which programmable bench supply feeds the module?", "1",
                           .take = take_supply };
    if (is_simulated(setup))
        query_offer(&query, SIMULATED, "a simulated supply");
    else
        query.text = "Which programmable bench supply feeds the module? For one on the LAN, type its address.";
    query_offer(&query, NONE, "none: the voltage is fixed, and no current is measured");
    offer_devices(&query, setup, is_simulated(setup) ? 0 : KIND(SERIAL) | KIND(INSTRUMENT));
    return query_settle(setup, query, error);
}

/* A path in a fixture file starts at that file, so the user's is made a full one. */
static bool take_preset(struct setup_state *setup, char **answer, struct error *error)
{
    struct source source;
    if (!source_open(&source, &presets, *answer, NULL, error))
        return false;
    g_autofree char *path = g_canonicalize_filename(*answer, NULL);
    rewrite(answer, source.builtin ? source.name : path);
    document_free(&source.document);
    setup->draft.preset = *answer;
    return true;
}

static bool ask_preset(struct setup_state *setup, struct error *error)
{
    if (!setup->draft.supply || is_simulated(setup))
        return true;
    struct query query = { OPTION_PRESET, "Which model is the supply?", .take = take_preset };
    const char *path;
    for (size_t i = 0; (path = source_builtin(&presets, i)); i++) {
        char name[DEVICE_TEXT_BYTES];
        source_name(path, name, sizeof name);
        query_offer(&query, name, name);
    }
    return query_settle(setup, query, error);
}

static bool take_number(const char *answer, double *number, struct error *error)
{
    bool ambiguous = false;
    return (number_parse_typed(answer, number, &ambiguous) && *number > 0) ||
           error_set(error, ERROR_INPUT, "\"%s\" is not a number above 0", answer);
}

static bool take_channel(struct setup_state *setup, char **answer, struct error *error)
{
    return take_number(*answer, &setup->draft.channel, error);
}

/* Another output may feed something else, so none is usual. */
static bool ask_channel(struct setup_state *setup, struct error *error)
{
    struct source source;
    if (!setup->draft.preset)
        return true;
    if (!source_open(&source, &presets, setup->draft.preset, NULL, error))
        return false;
    bool several = cJSON_GetNumberValue(cJSON_GetObjectItem(source.document.root, "channels")) > 1;
    document_free(&source.document);
    return !(several || setup->arguments->values[OPTION_CHANNEL]) ||
           query_settle(setup,
                        (struct query){ OPTION_CHANNEL, "Which of its outputs, by number?", .take = take_channel },
                        error);
}

static bool take_vdd(struct setup_state *setup, char **answer, struct error *error)
{
    size_t length = strlen(*answer);
    if (g_ascii_toupper((*answer)[length - 1]) == 'V')
        (*answer)[length - 1] = '\0';
    return take_number(g_strstrip(*answer), &setup->draft.vdd_v, error);
}

/* The station cannot see a fixed VDD. It takes 5 V for granted, which harms no module that is made for it; less is only
 * written down on the user's word. */
static bool ask_vdd(struct setup_state *setup, struct error *error)
{
    bool usual = setup->module.vdd_v >= DRAFT_USUAL_VDD_V || is_simulated(setup);
    if (setup->draft.supply || (usual && !setup->arguments->values[OPTION_VDD]))
        return true;
    char text[DEVICE_TEXT_BYTES];
    TEXT_SET(text, "This module stands %g V at most. How many volts feed the socket's VDD?", setup->module.vdd_max_v);
    return query_settle(setup, (struct query){ OPTION_VDD, text, .take = take_vdd }, error);
}

static bool check_all_used(struct setup_state *setup, struct error *error)
{
    static const enum option sometimes[] = { OPTION_DEVICE, OPTION_PRESET, OPTION_CHANNEL, OPTION_VDD };
    for (size_t i = 0; i < COUNT_OF(sometimes); i++)
        if (setup->arguments->values[sometimes[i]] && !setup->answers[sometimes[i]])
            return error_set(error, ERROR_INPUT, "%s does not go with this bus and supply; leave it out",
                             option_infos[sometimes[i]].name);
    return true;
}

static bool holds(const char *path, const char *text)
{
    struct buffer old = { 0 };
    struct error ignored;
    bool same = file_read(path, strlen(text), &old, &ignored) && g_strcmp0(old.data, text) == 0;
    buffer_free(&old);
    return same;
}

static bool may_write(const struct setup_state *setup, const char *path, const char *text, struct error *error)
{
    struct stat status;
    if (lstat(path, &status) != 0)
        return true;
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return error_set(error, ERROR_INPUT, "%s is not a plain file", path);
    if (setup->arguments->values[OPTION_OVERWRITE] || holds(path, text))
        return true;
    bool yes = false;
    g_autofree char *question = g_strdup_printf("%s exists. Replace it?", path);
    return dialogue_yes(question, "no", OPTION_OVERWRITE, &yes, error) &&
           (yes || error_set(error, ERROR_INPUT, "%s is kept; name another file, or give --overwrite", path));
}

/* The file is written here, so that a place where it cannot be written is asked for again. */
static bool take_output(struct setup_state *setup, char **answer, struct error *error)
{
    struct arguments named = *setup->arguments;
    named.values[OPTION_OUTPUT] = *answer;
    named.values[OPTION_MODULE] = setup->answers[OPTION_MODULE];
    if (!g_str_has_suffix(*answer, ".json")) /* nor can it then be taken for a built-in fixture, or be a stray "y" */
        return error_set(error, ERROR_INPUT, "a fixture file's name ends with .json, and \"%s\" does not", *answer);
    cJSON *document = output_check(&named, error) ? draft_to_json(&setup->draft, error) : NULL;
    if (!document)
        return false;
    char *text = json_finish(document);
    bool ok = may_write(setup, *answer, text, error) && file_write(*answer, text, strlen(text), error);
    free(text);
    setup->file = ok ? *answer : NULL;
    return ok;
}

static bool ask_output(struct setup_state *setup, struct error *error)
{
    return query_settle(
        setup, (struct query){ OPTION_OUTPUT, "Where shall the fixture file go?", "bench.json", .take = take_output },
        error);
}

bool interview_all(struct setup_state *setup, struct error *error)
{
    static bool (*const questions[])(struct setup_state *, struct error *) = {
        ask_station, ask_bus,     ask_device, interview_module, ask_camera, ask_supply,
        ask_preset,  ask_channel, ask_vdd,    check_all_used,   ask_output,
    };
    for (size_t i = 0; i < COUNT_OF(questions); i++)
        if (!questions[i](setup, error))
            return false;
    return true;
}
