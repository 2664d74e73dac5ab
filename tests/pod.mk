# `make test-pod`: the program, through the real libserialport, against the real firmware in simavr with a simulated
# module on its pins. It samples; `make campaign-pod` runs the same tests in full.

POD_BENCH := $(BUILD)/lcdstation $(BUILD)/pod.elf $(BUILD)/pod/harness
POD_HARNESS_OBJECTS := $(call objects,$(addprefix tests/pod/,harness.c bridge.c cable.c socket.c summary.c))
SOURCE_FLAGS += $(patsubst -I%,-isystem %,$(shell pkg-config --cflags simavr simavrparts 2>/dev/null))

# Preloaded, the first lets libserialport open a pseudo-terminal, and the second shares the harness's time.
$(BUILD)/pod/pty.so: $(BUILD)/obj/tests/pod/pty_shim.o
$(BUILD)/pod/lockstep.so: $(BUILD)/obj/tests/pod/lockstep.o
# This one gives `setup` a sysfs and devices of the test's making.
$(BUILD)/pod/root.so: $(BUILD)/obj/tests/pod/root_shim.o
$(BUILD)/pod/pty.so $(BUILD)/pod/lockstep.so $(BUILD)/pod/root.so:
	@mkdir -p $(@D)
	@$(LINK) -shared -o $@ $^

$(BUILD)/pod/harness: $(POD_HARNESS_OBJECTS) $(ARCHIVE) | $(BUILD)/pod/pty.so $(BUILD)/pod/lockstep.so
	@$(LINK) -o $@ $^ $(LIBS) -lsimavrparts -lsimavr

# The first release's firmware refuses POD_PROTOCOL and the operations after it. This is today's, made to do the same.
$(BUILD)/pod/released.elf: $(BUILD)/pod.elf
	@mkdir -p $(@D)
	@sed 's/opcode >= POD_OPCODE_COUNT/opcode >= POD_PROTOCOL/' fixtures/pod/firmware/interpreter.c > $(@D)/released.c
	@avr-gcc $(FIRMWARE_FLAGS) -O2 -flto -fshort-enums -o $@ $(@D)/released.c $(filter-out %/interpreter.c,$(FIRMWARE_SOURCES))

.PHONY: test-pod campaign-pod
test-pod campaign-pod: $(POD_BENCH) $(BUILD)/pod/cases $(BUILD)/pod/released.elf $(BUILD)/pod/root.so $(BUILD)/pod.hex
	$(if $(filter campaign-pod,$@),POD_CAMPAIGN=1) $(UNITTEST) -s tests/system -p 'test_pod*.py'

bench: $(if $(filter tests/bench/pod.py,$(BENCHES)),$(POD_BENCH))
SYSTEM_TESTS += test-pod
