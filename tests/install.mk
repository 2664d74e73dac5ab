# `make test-install`: `make install` and `make deb`, with the program and the firmware that are already built.

.PHONY: test-install
test-install: $(BUILD)/lcdstation $(BUILD)/pod.hex
	$(UNITTEST) -s tests/system -p test_install.py

SYSTEM_TESTS += test-install
