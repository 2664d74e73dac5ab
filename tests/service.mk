# `make test-service`: the package, installed by dpkg and run by a booted systemd in QEMU. It shares kernel.mk's parts.

.PHONY: test-service
ifeq ($(shell uname -m),x86_64)
test-service: deb $(BUILD)/seat $(KERNEL)/module/lcd_socket.ko $(KERNEL)/i2c-dev/order $(KERNEL)/vivid/order
	PACKAGE=$(BUILD)/lcdstation_$(VERSION)_amd64.deb $(UNITTEST) -s tests/system -p test_service.py
else
test-service:
	@echo "Skipped: the service test runs this machine's programs in an amd64 guest, so it needs an amd64 host."
endif

SYSTEM_TESTS += test-service
