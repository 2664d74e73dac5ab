"""The package on a booted Debian in QEMU: dpkg installs it, and systemd runs its service on a real /dev/gpiochip0.

tests/kernel/service.sh is what happens in the guest, in one boot. test_kernel.py explains the chip and the seat.
"""
import json
import os
import pathlib
import subprocess
import sys
import tempfile
import unittest

from daemon import PROGRAM, ROOT

sys.path.append(str(ROOT / "tests/kernel"))
from guest import KERNEL
from systemd_guest import SystemdGuest

NO_VIOLATIONS = {"contention": 0, "timing": 0, "power": 0}


class ServiceTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        guest = SystemdGuest(cls.enterClassContext(tempfile.TemporaryDirectory()))
        guest.add_file(os.environ["PACKAGE"], "/lcdstation.deb")
        guest.add_libraries(PROGRAM)
        guest.add_program(pathlib.Path(PROGRAM).parent / "seat")
        for file in (ROOT / "tests/kernel/service.sh", ROOT / "tests/kernel/probe.sh", *KERNEL.glob("module/*.ko")):
            guest.add_file(file, file.name)
        release = (KERNEL / "arch").readlink().name.removeprefix("linux-headers-")
        for file in (*KERNEL.glob("i2c-dev/*.ko"), *KERNEL.glob("vivid/*.ko")):  # for the unit to load
            guest.add_file(file, f"/lib/modules/{release}/{file.name}")
        fixture = json.loads((ROOT / "tests/kernel/fixture.json").read_text())
        del fixture["sockets"][0]["camera"]
        guest.place("fixture.json").write_text(json.dumps(fixture))
        cls.out = guest.run("/service.sh")

    def text(self, name):
        return (self.out / name).read_text()

    def document(self, name):
        return json.loads(self.text(name))

    def pairs(self, name, separator):
        return {key: value.strip() for key, value in (line.split(separator, 1) for line in self.text(name).splitlines())}

    def assert_state(self, name, **expected):
        state = self.pairs(f"{name}.state", "=")
        self.assertEqual({key: state[key] for key in expected}, expected)

    def assert_left_off(self, name):
        seat = self.document(f"{name}.seat")
        self.assertGreater(seat["senses"], 0)
        self.assertEqual((seat["powered"], seat["violations"]), (False, NO_VIOLATIONS), seat["first_violation"])

    def test_a_good_module_passes(self):
        record = self.document("good.json")
        self.assertEqual((record["verdict"], record["simulated"]), ("pass", False), record["reason"])
        self.assertEqual(record["coverage"]["memory"], "checked")
        self.assert_left_off("good")

    def test_a_profile_from_the_page_is_saved_used_and_outlives_the_package(self):
        self.assertEqual(self.document("profile.json")["path"], "/etc/lcdstation/modules/ours.json")
        self.assertEqual([run["module"] for run in self.document("runs.json") if run["serial"] == "good"], ["ours"])
        self.assertIn("/etc/lcdstation/modules/ours.json", self.text("kept").split())

    def test_a_faulty_module_fails_and_gets_a_pdf(self):
        record = self.document("bad.json")
        self.assertEqual((record["verdict"], record["reason"]), ("fail", "DB3 (pin 10) is stuck low"))
        self.assertIn(record["reason"], subprocess.check_output(["pdftotext", self.out / "bad.pdf", "-"], text=True))

    def test_a_member_of_the_group_finds_the_runs_of_setup_and_of_the_service_in_one_store(self):
        self.assertEqual({run["serial"]: run["verdict"] for run in self.document("runs.json")},
                         {"first": "pass", "good": "pass", "bad": "fail", "crashed": "aborted", "stopped": "aborted"})

    def test_a_command_is_told_that_the_service_holds_the_socket(self):
        self.assertIn("socket A is in use by the daemon", self.text("busy"))

    def test_stopping_the_service_powers_the_module_off_in_order(self):
        self.assert_state("stopped", ActiveState="inactive", Result="success")
        self.assert_left_off("stopped")

    def test_a_killed_service_comes_back_and_powers_the_module_off(self):
        self.assert_state("crashed", ActiveState="active", NRestarts="1")
        self.assert_left_off("crashed")

    def test_the_daemon_has_no_privileges(self):
        process = self.pairs("process", ":")
        self.assertEqual(process["Name"], "lcdstation")
        self.assertNotIn("0", " ".join(process[key] for key in ("Uid", "Gid", "Groups")).split())
        self.assertEqual([int(process[key], 16) for key in ("CapEff", "CapBnd", "NoNewPrivs", "Seccomp")], [0, 0, 1, 2])

    def test_the_service_is_refused_what_an_ordinary_user_is_allowed(self):
        self.assertEqual(set(self.pairs("outside", " ").values()), {"yes"})
        self.assertEqual(self.pairs("inside", " "), {
            "/var/lib/lcdstation": "yes", "/run/lock": "yes", "/dev/gpiochip0": "yes", "/dev/i2c-1": "yes",
            "/dev/video0": "yes", "/etc/lcdstation/modules": "yes", "/etc/open": "no", "/usr/open": "no",
            "/home/open": "no", "/dev/lcd-socket": "no", "/tmp/outside": "no", "/proc/1": "no"})

    def test_udev_gives_old_and_new_devices_to_their_groups(self):
        self.assertEqual(self.pairs("devices", " "),
                         {"/dev/gpiochip0": "gpio 660", "/dev/i2c-1": "i2c 660", "/dev/video0": "video 660"})

    def test_the_service_waits_for_the_clock_and_then_tests_anyway(self):
        self.assertIn("for the clock to be synchronised", self.document("early.json")["stopped"])
        self.assertIn("the clock is not synchronised after 60 s", self.text("journal"))

    def test_the_service_may_ask_the_kernel_about_the_clock(self):
        self.assertIn("the clock is synchronised, and testing starts", self.text("journal"))

    def test_a_missing_or_bad_fixture_file_stops_the_service_for_good(self):
        self.assert_state("no-fixture", ActiveState="inactive", AssertResult="no")
        self.assert_state("bad-fixture", ActiveState="failed", ExecMainStatus="2", NRestarts="0")
        self.assertIn("/etc/lcdstation/fixture.json:2: ", self.text("journal"))

    def test_purging_stops_the_service_and_keeps_the_users_files(self):
        self.assert_state("purged", ActiveState="inactive", Result="success")
        kept = self.text("kept").split()
        self.assertLessEqual({"/etc/lcdstation/fixture.json", "/var/lib/lcdstation/lcdstation.db"}, set(kept))
        self.assertEqual([path for path in kept if path.endswith(("serve.conf", "lcdstation.service"))], [])

    def test_the_journal_has_no_false_news_and_no_complaint_of_the_unit(self):
        self.assertNotRegex(self.text("journal"), "stored again|timed out|Unknown|ignoring")
