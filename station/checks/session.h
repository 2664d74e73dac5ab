/* One module under test: what the checks share while it is powered. */
#pragma once

#include "fixtures/rig/rig.h"
#include "station/controllers/image.h"
#include "station/controllers/pace.h"
#include "station/record/evidence.h"

/* How the glass as a whole looked to the camera. */
struct glass_appearance {
    bool seen;
    double contrast;             /* as a share of the brighter colour: the median over the sound dots */
    float off_rgb[3], on_rgb[3]; /* pixel values, 0 to 255 */
    bool has_lamp;
    float lamp_rgb[3];   /* the linear light that the backlight adds, 0 to 1 */
    double lamp_share;   /* the backlight's share of all the light from the lit glass */
    struct bitmap *font; /* owned: the dots read in the photograph of `font_frame`, or NULL */
};

struct session {
    struct rig *rig;
    const struct module *module;
    struct controller *controller;
    struct record *record;
    size_t planned_steps;

    struct busy_times busy;                 /* measured at the start */
    bool cautious;                          /* the measured pace has proved too fast, so every transfer is polled */
    bool keeps_timing;                      /* the bus timing in force was chosen, and no check may change it */
    struct bus_timing settled;              /* what a search for margins left in force; zeros until then */
    uint32_t least_exec_ns, least_clear_ns; /* a floor under the measured pace */

    const struct frame *font_frame;     /* unless NULL, the glass step shows it and reads it into `appearance.font` */
    struct glass_appearance appearance; /* filled in by the glass step */
    bool backlight_current_follows;     /* the supply step saw it rise when the backlight was switched on */

    /* Of the step in hand. */
    struct step *step;
    struct evidence evidence;
    bool partial; /* it left something out, and says what in the step's detail */
};

/* Applies power, with the lines idle. */
bool session_power_off(struct session *session, struct error *error); /* also after an error or a stop */
bool session_power_on(struct session *session, struct error *error);

/* Starts the chips, measures their busy times and paces by them. */
bool session_start(struct session *session, struct error *error);

/* The usual timing sets lines up long before it must. Under this one, a bus that can place its edges exactly moves RS
 * and the data as late as the usual times allow, and never later than the module's limits. */
struct bus_timing session_late_timing(const struct session *session);

void session_set_timing(struct session *session, struct bus_timing timing); /* unless it keeps its timing */

bool session_can_switch_backlight(const struct session *session); /* false too where the module has none */

void session_progress(const struct session *session, double fraction);

/* Judges cells read from `cell` on. */
void session_compare(struct session *session, int chip, int memory, int cell, const uint8_t *want, const uint8_t *got,
                     int cells);

/* Gives each chip data of its own, then reads each alone. So neither a floating bus, which repeats the last byte on it,
 * nor a chip that answers to another's select can pass. It overwrites the first cells of the first memory. */
bool session_prove_chips(struct session *session, struct error *error);

/* The same, after a check that gave several chips like data in turns, where one can pass on another's answers. */
bool session_confirm_turns(struct session *session, struct error *error);

/* Flushes a read of every cell that the image uses, and judges them. */
bool session_verify(struct session *session, const struct image *image, struct error *error);

/* Runs the actions on a set of chips and judges their reads; `name` says what was tried. */
bool session_script(struct session *session, unsigned chips, const char *name, const struct action *actions,
                    size_t count, struct error *error);

/* Runs the controller's own trials on one topic, as far as the first that fails. */
bool session_trials(struct session *session, enum topic topic, struct error *error);

/* Reports, and never judges, that the connector needs a pulse on RST of more than `low_ns` and at most `high_ns`. */
void session_report_reset(struct session *session, int chip, double low_ns, double high_ns);

/* Fails the step on any wrong observation or failed measurement, and passes it only if something was judged. */
bool session_conclude(struct session *session);

/* Ends the step without a judgement, for this reason. Both are true, to end a check with. */
bool session_pass_over(struct session *session, enum outcome outcome, const char *reason);
