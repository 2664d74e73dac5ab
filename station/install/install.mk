# `make install`, `make uninstall` and `make deb`.

PREFIX ?= /usr/local
SYSCONFDIR ?= /etc

# The firmware needs a compiler of its own, so `make install` takes it only where `make firmware` has been run.
INSTALLED := $(BUILD)/lcdstation $(BUILD)/lcdstation.1 $(if $(filter firmware deb,$(MAKECMDGOALS))$(wildcard $(BUILD)/pod.hex),$(BUILD)/pod.hex)

$(BUILD)/lcdstation.1: station/install/manual.sh station/install/lcdstation.1.in $(BUILD)/lcdstation
	@$< $(BUILD)/lcdstation > $@

.PHONY: install uninstall deb
install: $(INSTALLED)
install uninstall:
	@station/install/files.sh $@ '$(BUILD)' '$(DESTDIR)' '$(PREFIX)' '$(SYSCONFDIR)'

deb: $(INSTALLED) $(BUILD)/pod.hex
	@.ci/setup deb
	@station/install/deb.sh '$(BUILD)' '$(VERSION)'
