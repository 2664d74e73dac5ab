/* Runs a command against the real firmware in simavr, and writes down what happened:
 *
 *   harness --firmware ELF --port LINK --summary FILE --module M [OPTION]... -- COMMAND...
 *
 *   --interface I, --seed N, --fault SPEC   the module; `timing:t_as,ns=90,chip=1` sets a true timing
 *   --board FILE                            a fixture file whose first socket is simulated: its "board" is used
 *   --part                                  libsimavrparts' HD44780 stands in the socket instead
 *   --divider N                             ADC0 sits 1/N of the way from 5 V down to the negative supply
 *   --boot-loader HEX                       a real boot loader, which runs after each reset
 *   --blank                                 with it: a new board, which holds no firmware until it is flashed
 *   --insert-at N                           the socket is empty until the port is opened for the Nth time
 *   --boot-ms N                             only a boot loader's time
 *   --commands N, --pause-ms N              run the command N times, each after a pause with the port closed
 *   --hupcl 0|1                             whether closing the port lowers DTR, whatever the command has set
 *   --drop N, --corrupt N, --damage RATE    harm the Nth byte, counting both directions, or bytes at random
 *   --reset N, --kill N                     at that byte, reset the pod or kill the command
 *   --pull N, --cut N                       the port goes away, or only falls silent; the pod keeps its own power
 *
 * Simulated time passes while the command waits (see lockstep.c), and once it has really been silent for a while. */
#include "tests/pod/harness.h"

#include <avr_adc.h>
#include <fcntl.h>
#include <getopt.h>
#include <libgen.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <sim_elf.h>
#include <sim_hex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fixtures/sim/supply.h"
#include "station/base/number.h"
#include "station/base/text.h"
#include "tests/pod/lockstep.h"

enum {
    EXIT_BAD_BENCH = 99,
    MOST_FAULTS = 64,
    SLICE_CYCLES = 400,
    SILENCE_MS = 250,
    AFTERMATH_MS = 30000,
    VCC_MV = 5000,
    MV_PER_V = 1000
};
enum {
    FIRMWARE = MISHAP_COUNT,
    PORT,
    SUMMARY,
    MODULE,
    INTERFACE,
    SEED,
    FAULT,
    PART,
    BOOT_MS,
    BOOT_LOADER,
    COMMANDS,
    PAUSE_MS,
    HUPCL_SET,
    DAMAGE,
    DIVIDER,
    BOARD,
    BLANK,
    INSERT_AT,
    OPTION_COUNT
};

static const struct option options[] = {
    { "drop", required_argument, NULL, MISHAP_DROP },
    { "corrupt", required_argument, NULL, MISHAP_CORRUPT },
    { "reset", required_argument, NULL, MISHAP_RESET },
    { "pull", required_argument, NULL, MISHAP_PULL },
    { "cut", required_argument, NULL, MISHAP_CUT },
    { "kill", required_argument, NULL, MISHAP_KILL },
    { "firmware", required_argument, NULL, FIRMWARE },
    { "port", required_argument, NULL, PORT },
    { "summary", required_argument, NULL, SUMMARY },
    { "module", required_argument, NULL, MODULE },
    { "interface", required_argument, NULL, INTERFACE },
    { "seed", required_argument, NULL, SEED },
    { "fault", required_argument, NULL, FAULT },
    { "part", no_argument, NULL, PART },
    { "boot-ms", required_argument, NULL, BOOT_MS },
    { "damage", required_argument, NULL, DAMAGE },
    { "divider", required_argument, NULL, DIVIDER },
    { "boot-loader", required_argument, NULL, BOOT_LOADER },
    { "commands", required_argument, NULL, COMMANDS },
    { "pause-ms", required_argument, NULL, PAUSE_MS },
    { "hupcl", required_argument, NULL, HUPCL_SET },
    { "board", required_argument, NULL, BOARD },
    { "blank", no_argument, NULL, BLANK },
    { "insert-at", required_argument, NULL, INSERT_AT },
    { 0 },
};

struct bench {
    avr_io_t io; /* first, for simavr hands it back at a reset */
    const char *settings[OPTION_COUNT], *faults[MOST_FAULTS];
    size_t fault_count;
    avr_t *avr;
    avr_cycle_count_t booted;
    struct module module;
    hd44780_t part;
    struct socket socket;
    struct sim *waiting; /* the module, until it is inserted */
    struct cable cable;
    struct bridge bridge;
    pid_t command;
    avr_cycle_count_t started, greeted; /* the command, and its first byte */
    uint64_t into_boot_loader;          /* frames */
};

static void require(bool done, const char *complaint)
{
    if (done)
        return;
    fprintf(stderr, "pod harness: %s\n", complaint);
    _Exit(EXIT_BAD_BENCH);
}

static void read_options(struct bench *bench, int count, char **words)
{
    for (int option = 0; (option = getopt_long(count, words, "+", options, NULL)) >= 0;) {
        require(option < OPTION_COUNT && bench->fault_count < MOST_FAULTS, "see tests/pod/harness.c for the options");
        bench->settings[option] = optarg ? optarg : "";
        if (option == FAULT)
            bench->faults[bench->fault_count++] = optarg;
    }
    for (int option = FIRMWARE; option <= MODULE; option++)
        require(bench->settings[option], "give --firmware, --port, --summary and --module");
    require(optind < count, "give a command to run");
}

static double number(const struct bench *bench, int option)
{
    double value = 0;
    require(!bench->settings[option] || (number_parse(bench->settings[option], &value) && value >= 0),
            "an option needs a number from 0");
    return value;
}

static void fit_module(struct bench *bench)
{
    struct error error = { 0 };
    enum interface interface = INTERFACE_8BIT;
    require(module_load(&bench->module, bench->settings[MODULE], &error), error.message);
    require(!bench->settings[INTERFACE] || interface_from_name(bench->settings[INTERFACE], &interface),
            "no such interface");
    if (bench->settings[PART]) {
        hd44780_init(bench->avr, &bench->part, bench->module.geometry.text_columns, bench->module.geometry.text_rows);
        bench->socket.part = &bench->part;
        return;
    }
    bench->socket.sim = sim_new(&bench->module, interface, LINE(START) - 1, (uint64_t)number(bench, SEED));
    if (bench->settings[BOARD]) {
        struct fixture fixture = { 0 };
        require(fixture_load(&fixture, bench->settings[BOARD], &error), error.message);
        sim_fit_board(bench->socket.sim, &fixture.sockets[0].sim.board);
        fixture_free(&fixture);
    }
    require(sim_add_faults(bench->socket.sim, bench->faults, bench->fault_count, &error), error.message);
    if (bench->settings[INSERT_AT]) {
        bench->waiting = bench->socket.sim;
        bench->socket.sim = sim_new(NULL, interface, LINE(START) - 1, 0);
    }
}

static void insert_when_due(struct bench *bench)
{
    if (!bench->waiting || (double)bench->bridge.openings < number(bench, INSERT_AT))
        return;
    require(!(bench->socket.high & LINE(POWER)), "the module would be plugged into a live socket");
    sim_free(bench->socket.sim);
    bench->socket.sim = bench->waiting;
    bench->waiting = NULL;
    socket_follow(&bench->socket);
}

static void was_reset(avr_io_t *io)
{
    struct bench *bench = (struct bench *)io;
    bench->avr->run_cycle_limit = SLICE_CYCLES;
    bench->booted = bench->avr->cycle + (avr_cycle_count_t)(number(bench, BOOT_MS) * CYCLES_PER_MS);
    socket_follow(&bench->socket);
    cable_reset(&bench->cable);
}

static void sleep_for_nothing(avr_t *avr, avr_cycle_count_t cycles)
{
    (void)avr, (void)cycles;
}

static void feed_converter(avr_irq_t *trigger, uint32_t channel, void *context)
{
    const struct bench *bench = context;
    (void)trigger, (void)channel;
    double drop_mv = (VCC_MV - sim_vee_v(bench->socket.sim) * MV_PER_V) / number(bench, DIVIDER);
    avr_raise_irq(avr_io_getirq(bench->avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0), (uint32_t)fmax(VCC_MV - drop_mv, 0));
}

static void load_boot_loader(avr_t *avr, const char *path)
{
    uint32_t size = 0, address = 0;
    uint8_t *code = read_ihex_file(path, &size, &address);
    require(code && address + size <= avr->flashend, "cannot read the boot loader");
    avr_loadcode(avr, code, size, address);
    free(code);
    avr->codeend = avr->flashend;
    avr->pc = avr->reset_pc = address;
}

static void build(struct bench *bench)
{
    static elf_firmware_t firmware;
    require(access(bench->settings[FIRMWARE], R_OK) == 0 &&
                elf_read_firmware(bench->settings[FIRMWARE], &firmware) == 0,
            "cannot read the firmware");
    avr_t *avr = bench->avr = bench->socket.avr = bench->cable.avr = avr_make_mcu_by_name("atmega2560");
    avr_init(avr);
    avr_load_firmware(avr, &firmware);
    if (bench->settings[BLANK])
        memset(avr->flash, UINT8_MAX, avr->flashend + 1);
    if (bench->settings[BOOT_LOADER])
        load_boot_loader(avr, bench->settings[BOOT_LOADER]);
    avr->frequency = CPU_HZ;
    avr->vcc = avr->avcc = avr->aref = VCC_MV;
    avr->sleep = sleep_for_nothing;
    fit_module(bench);
    for (enum mishap mishap = MISHAP_DROP; mishap < MISHAP_COUNT; mishap++)
        bench->cable.at[mishap] = (uint64_t)number(bench, mishap);
    bench->cable.damage_rate = number(bench, DAMAGE);
    bench->cable.random.state = (uint64_t)number(bench, SEED);
    if (number(bench, DIVIDER) > 0 && bench->socket.sim)
        avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER), feed_converter, bench);
    socket_attach(&bench->socket);
    cable_attach(&bench->cable);
    bench->io = (avr_io_t){ .kind = "bench", .reset = was_reset };
    avr_register_io(avr, &bench->io);
    was_reset(&bench->io);
}

static void export_number(const char *name, uintmax_t value)
{
    char text[NAME_MAX];
    TEXT_SET(text, "%ju", value);
    setenv(name, text, true);
}

/* The far end stays open here, so that the port outlives the command. */
static void open_port(struct bench *bench)
{
    int far_end = -1;
    struct termios raw = { 0 };
    struct stat status;
    cfmakeraw(&raw);
    raw.c_cflag |= HUPCL;
    require(openpty(&bench->cable.master, &far_end, NULL, &raw, NULL) == 0 && fstat(far_end, &status) == 0,
            "no pseudo-terminal");
    fcntl(bench->cable.master, F_SETFL, O_NONBLOCK);
    fcntl(bench->cable.master, F_SETFD, FD_CLOEXEC);
    fcntl(far_end, F_SETFD, FD_CLOEXEC);
    bench->bridge =
        (struct bridge){ &bench->cable, .hupcl = bench->settings[HUPCL_SET] ? (int)number(bench, HUPCL_SET) : -1 };
    require(bridge_watch(&bench->bridge, ttyname(far_end)), "cannot watch the pseudo-terminal");
    require(symlink(ttyname(far_end), bench->settings[PORT]) == 0, "cannot make the link that --port names");
    export_number(LOCKSTEP_PORT, status.st_rdev);
}

/* Returns the socket on which the command tells of its waits. */
static int start(struct bench *bench, char **command, int output)
{
    int ends[2];
    char self[PATH_MAX];
    char preload[2 * PATH_MAX];
    require(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends) == 0 && realpath("/proc/self/exe", self), "cannot start");
    const char *folder = dirname(self);
    TEXT_SET(preload, "%s/pty.so:%s/lockstep.so", folder, folder);
    setenv("LD_PRELOAD", preload, true);
    export_number(LOCKSTEP_SOCKET, (uintmax_t)ends[1]);
    bench->command = fork();
    require(bench->command >= 0, "cannot fork");
    if (bench->command == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        close(ends[0]);
        dup2(output, STDOUT_FILENO);
        execvp(command[0], command);
        require(false, "cannot run the command");
    }
    close(ends[1]);
    return ends[0];
}

static void run_slice(struct bench *bench)
{
    avr_t *avr = bench->avr;
    avr_cycle_count_t until = avr->cycle + SLICE_CYCLES;
    if (avr->cycle < bench->booted) {
        avr->cycle = until;
        avr_cycle_timer_process(avr);
    }
    while (avr->cycle < until) {
        avr->run(avr);
        require(avr->state == cpu_Running || avr->state == cpu_Sleeping, "the firmware has crashed");
    }
    socket_catch_up(&bench->socket);
    if (bench->cable.struck[MISHAP_RESET])
        avr_reset(avr);
    if (bench->cable.struck[MISHAP_KILL])
        kill(bench->command, SIGKILL);
    bench->cable.struck[MISHAP_RESET] = bench->cable.struck[MISHAP_KILL] = false;
}

static void run(struct bench *bench, avr_cycle_count_t cycles, bool for_input)
{
    struct cable *cable = &bench->cable;
    uint64_t written = cable->to_pod.tail;
    bridge_follow(&bench->bridge);
    insert_when_due(bench);
    cable_collect(cable);
    if (bench->avr->reset_pc && bench->avr->pc >= bench->avr->reset_pc)
        bench->into_boot_loader += cable->to_pod.tail > written;
    if (!bench->greeted && cable->to_pod.tail > written)
        bench->greeted = bench->avr->cycle;
    for (avr_cycle_count_t until = bench->avr->cycle + cycles; bench->avr->cycle < until;) {
        run_slice(bench);
        if (cable_deliver(cable) && for_input)
            return;
    }
}

static void serve(struct bench *bench, int waits)
{
    for (;;) {
        struct lockstep_wait wait;
        if (poll(&(struct pollfd){ waits, POLLIN }, 1, SILENCE_MS) == 0) {
            run(bench, (avr_cycle_count_t)SILENCE_MS * CYCLES_PER_MS, false);
            continue;
        }
        if (recv(waits, &wait, sizeof wait, 0) != sizeof wait)
            return;
        run(bench, wait.duration_ns * PS_PER_NS / CYCLE_PS + 1, wait.for_input);
        uint64_t now_ns = (bench->avr->cycle - bench->started) * CYCLE_PS / PS_PER_NS;
        send(waits, &now_ns, sizeof now_ns, MSG_NOSIGNAL);
    }
}

/* Runs the command once, and says how that went. */
static cJSON *play(struct bench *bench, char **command, int output)
{
    run(bench, (avr_cycle_count_t)(number(bench, PAUSE_MS) * CYCLES_PER_MS), false);
    uint64_t resets = bench->bridge.resets;
    bench->started = bench->avr->cycle;
    bench->greeted = bench->into_boot_loader = 0;
    int waits = start(bench, command, output), status = 0;
    serve(bench, waits);
    close(waits);
    waitpid(bench->command, &status, 0);
    bench->cable.at[MISHAP_KILL] = 0;
    cJSON *outcome = cJSON_CreateObject();
    cJSON_AddNumberToObject(outcome, "status", WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status));
    cJSON_AddNumberToObject(outcome, "resets", (double)(bench->bridge.resets - resets));
    cJSON_AddNumberToObject(outcome, "frames_into_boot_loader", (double)bench->into_boot_loader);
    if (bench->greeted)
        cJSON_AddNumberToObject(outcome, "greeted_ms", (double)(bench->greeted - bench->started) / CYCLES_PER_MS);
    return outcome;
}

/* The pod is left to itself until it has switched the module off, or plainly will not. */
static void finish(struct bench *bench, cJSON *commands)
{
    bool left_on = bench->socket.high & LINE(POWER);
    for (int ms = 0; ms < AFTERMATH_MS && (ms < 2 || bench->socket.high & LINE(POWER)); ms++)
        run(bench, CYCLES_PER_MS, false);
    cJSON *summary = summary_new(&bench->socket, &bench->cable, &bench->module);
    cJSON_AddBoolToObject(summary, "powered_at_exit", left_on);
    cJSON_AddItemToObject(summary, "commands", commands);
    char *text = cJSON_Print(summary);
    FILE *file = fopen(bench->settings[SUMMARY], "w");
    require(file && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write the summary");
    free(text);
    cJSON_Delete(summary);
}

int main(int count, char **words)
{
    static struct bench bench;
    read_options(&bench, count, words);
    int output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0); /* kept for the command: simavr chatters on its own */
    require(freopen("/dev/null", "w", stdout), "cannot silence simavr");
    build(&bench);
    open_port(&bench);
    cJSON *commands = cJSON_CreateArray();
    do
        cJSON_AddItemToArray(commands, play(&bench, words + optind, output));
    while (cJSON_GetArraySize(commands) < number(&bench, COMMANDS));
    finish(&bench, commands);
    unlink(bench.settings[PORT]);
    return 0;
}
