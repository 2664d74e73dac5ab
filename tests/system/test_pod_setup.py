"""`setup` on a computer of the test's making: its sysfs, its devices, and a Mega in simavr with its real boot loader."""
import ctypes
import json
import os
import pathlib
import pty
import select
import shutil
import subprocess
import sys

sys.path[:0] = [str(pathlib.Path(__file__).resolve().parents[1] / name) for name in ("cli", "pod")]
from harness import PROGRAM, StationTest
from podbench import BUILD
from test_pod_connect import BOOT_LOADER
from test_schemas import validate

MODULE = "hd44780-8x1"
POD = "/dev/serial/by-id/usb-Arduino__www.arduino.cc__0042_8573-if00"
OTHER_MEGA = "/dev/serial/by-id/usb-Arduino__www.arduino.cc__0042_1111-if00"
CAMERA = "/dev/v4l/by-id/usb-046d_C270-video-index0"
FLAGS = ("--station", "desk", "--bus", "pod", "--device", "/dev/ttyACM1", "--module", MODULE, "--camera", "none",
         "--supply", "none", "--output", "bench.json")
QUICK = ("--plan", "electrical", "--seconds", "0.05", "--serial", "N1", "--json")
IN_OPEN = 0x20


class Computer(StationTest):
    """Every node but the pod's is a pseudo-terminal that nothing may open."""

    def setUp(self):
        super().setUp()
        self.root = self.folder.resolve() / "root"
        self.libc = ctypes.CDLL(None)
        self.openings = self.libc.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC)
        self.addCleanup(os.close, self.openings)
        self.watched = [self.openings]
        self.env.update(DEVICE_ROOT=str(self.root), LD_PRELOAD=str(BUILD / "pod/root.so"))
        mega = {"idVendor": "2341", "idProduct": "0042", "manufacturer": "Arduino (www.arduino.cc)"}
        self.usb("1-1", "class/tty", "ttyACM0", OTHER_MEGA, **mega, serial="1111")
        self.usb("1-2", "class/tty", "ttyACM1", POD, **mega, serial="8573")
        (self.root / "dev/ttyACM1").unlink()
        (self.root / "dev/ttyACM1").symlink_to(self.folder / "port")
        for number in 0, 1:
            self.usb(f"1-3.{number}", "class/tty", f"ttyUSB{number}", f"/dev/serial/by-path/usb-0:3.{number}",
                     idVendor="1a86", idProduct="7523", product="USB Serial\x1b[2J")
        self.link("/dev/serial/by-id/usb-1a86_USB_Serial-if00-port0", "dev/ttyUSB1")
        self.device("platform/serial8250/tty", "class/tty", "ttyS0")
        self.usb("1-4", "class/usbmisc", "usbtmc0", None, idVendor="1ab1", idProduct="0e11", manufacturer="Rigol",
                 product="DP800")
        for index in 0, 1:
            self.usb("1-5", "class/video4linux", f"video{index}", CAMERA[:-1] + str(index), idVendor="046d",
                     idProduct="0825", product="C270")
            self.attributes(f"class/video4linux/video{index}", index=index)
        self.device("platform/codec", "class/video4linux", "video10", index=0, name="bcm2835-codec-decode")
        self.device("platform/i2c", "class/i2c-dev", "i2c-1", name="bcm2835 (i2c@7e804000)")
        self.device("platform/gpio", "bus/gpio/devices", "gpiochip0")
        self.attributes("devices/platform/gpio/gpio/gpiochip512", label="pinctrl-bcm2711")
        self.device("platform/expander", "bus/gpio/devices", "gpiochip1")

    def attributes(self, folder, /, **values):
        (self.root / "sys" / folder).mkdir(parents=True, exist_ok=True)
        for name, value in values.items():
            (self.root / "sys" / folder / name).write_text(f"{value}\n")

    def link(self, name, target):
        path = self.root / name.lstrip("/")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.symlink_to(self.root / target)

    def device(self, parent, listing, node, /, **values):
        self.attributes(f"devices/{parent}/{node}", **values)
        self.link(f"sys/{listing}/{node}", f"sys/devices/{parent}/{node}")
        near, far = pty.openpty()
        for descriptor in near, far:
            self.addCleanup(os.close, descriptor)
        self.link(f"dev/{node}", os.ttyname(far))
        self.assertGreater(self.libc.inotify_add_watch(self.openings, os.ttyname(far).encode(), IN_OPEN), 0)
        self.watched.append(near)

    def usb(self, place, listing, node, lasting_name, **values):
        self.attributes(f"devices/usb1/{place}", **values)
        self.device(f"usb1/{place}/{place}:1.0", listing, node)
        if lasting_name:
            self.link(lasting_name, f"dev/{node}")

    def touched(self):
        """Whether a node was opened, or was sent a byte."""
        return bool(select.select(self.watched, [], [], 0)[0])

    def socket(self):
        return json.loads((self.folder / "bench.json").read_text())["sockets"][0]

    def answer(self, *lines):
        done = subprocess.run([PROGRAM, "setup", "--steps", "none"], input="\n".join(lines) + "\n", cwd=self.folder,
                              env=self.env, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        self.assertFalse(self.touched())
        return done.stdout


class Seeing(Computer):
    def test_the_watch_notices_an_opening(self):
        subprocess.run(["sh", "-c", ": < /dev/ttyUSB0"], env=self.env, check=True)
        self.assertTrue(self.touched())

    def test_everything_is_listed_and_nothing_is_opened(self):
        document = self.document("setup", status=2)
        validate("setup", document)
        self.assertEqual([(device["kind"], device["name"]) for device in document["seen"]], [
            ("pod", OTHER_MEGA), ("pod", "/dev/ttyACM1"),  # this one is unplugged: its link leads nowhere
            ("serial", "/dev/serial/by-path/usb-0:3.0"), ("serial", "/dev/serial/by-path/usb-0:3.1"),
            ("gpio", "pinctrl-bcm2711"), ("gpio", "/dev/gpiochip1"), ("i2c", "/dev/i2c-1"), ("camera", CAMERA),
            ("usbtmc", "/dev/usbtmc0")])
        self.assertEqual(document["seen"][-1]["description"], "Rigol DP800")
        self.assertFalse(self.touched())

    def test_a_pi_with_a_camera_and_a_supply(self):
        text = self.answer("", "gpio", "1", "ks0108-128x64", "2", "4", "rigol-dp832", "7", "2", "")
        self.assertNotIn("\x1b", text)
        socket = self.socket()
        self.assertEqual((socket["bus"]["chip"], socket["camera"]["device"]), ("pinctrl-bcm2711", CAMERA))
        self.assertEqual(socket["supply"], {"driver": "scpi", "preset": "rigol-dp832", "port": "/dev/usbtmc0",
                                            "channel": 2, "vdd_min_v": 4.5, "vdd_max_v": 5.5})

    def test_a_port_is_never_chosen_by_enter_nor_for_two_uses(self):
        text = self.answer("", "1", "", "/dev/video0", "3", "1", "", "/dev/ttyUSB0", "2", "korad-ka3005p", "")
        for complaint in "needs an answer", "another kind of device", "used twice":
            self.assertIn(complaint, text)
        self.assertEqual((self.socket()["bus"]["port"], self.socket()["supply"]["port"]),
                         ("/dev/serial/by-path/usb-0:3.0", "/dev/serial/by-path/usb-0:3.1"))


class OnThePod(Computer):
    def setup(self, *words, answers=(), board=(), program=PROGRAM):
        """The document, what was said, and the harness's summary."""
        preload = ":".join(str(BUILD / f"pod/{name}.so") for name in ("pty", "lockstep", "root"))
        done = subprocess.run(
            [BUILD / "pod/harness", "--firmware", BUILD / "pod.elf", "--boot-loader", BOOT_LOADER, "--module", MODULE,
             "--port", self.folder / "port", "--summary", "summary.json", *board, "--",
             shutil.which("env"), f"LD_PRELOAD={preload}", program, "setup", *words, *QUICK],
            input="".join(f"{line}\n" for line in answers), cwd=self.folder, env={**self.env, "LD_PRELOAD": ""},
            capture_output=True, text=True, timeout=600, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        document, summary = json.loads(done.stdout), json.loads((self.folder / "summary.json").read_text())
        validate("setup", document)
        self.assertFalse(self.touched())
        self.assertFalse(summary["powered_at_exit"])
        return {**document, "status": summary["commands"][0]["status"]}, done.stderr, summary

    def results(self, document):
        return {step["name"]: step["result"] for step in document["steps"] if step["result"] != "skipped"}

    def assert_stored_pass(self, document, said, summary):
        self.assertEqual((document["status"], document["verdict"]), (0, "pass"), said)
        record = self.document("report", document["run"])
        self.assertEqual((record["verdict"], record["serial"], record["station"], record["simulated"]),
                         ("pass", "N1", "desk", False))
        self.assertEqual(self.socket(), {"name": "A", "pinout": "hd44780-16pin", "vdd_v": 5,
                                         "bus": {"driver": "pod", "port": POD}})
        self.assertEqual(summary["violations"]["power"], 0, summary["first_violation"])

    def test_questions_lead_from_a_blank_board_to_a_stored_pass(self):
        answers = ("desk", "1", "2", MODULE, "", "", "", "yes", "", "", "", "no", "retry", "yes", "", "")
        document, said, summary = self.setup(answers=answers, board=("--blank", "--insert-at", "3"))
        self.assert_stored_pass(document, said, summary)
        self.assertEqual(self.results(document),
                         dict.fromkeys(("flash", "selftest", "golden", "contrast", "reference", "verdict"), "done"))
        self.assertLess(said.index(f"lcdstation wiring --fixture bench.json --module {MODULE} --output wiring.pdf"),
                        said.index("Do it now?"))
        self.assertEqual(len(self.document("list", "references")), 1)

    def test_flags_do_the_same_from_an_installed_program(self):
        for source, target in (PROGRAM, "usr/bin/lcdstation"), (BUILD / "pod.hex", "usr/share/lcdstation/pod.hex"):
            (self.folder / target).parent.mkdir(parents=True)
            shutil.copy(source, self.folder / target)
        self.assert_stored_pass(*self.setup(*FLAGS, "--steps", "flash,golden,verdict", board=("--blank",),
                                            program=self.folder / "usr/bin/lcdstation"))

    def test_a_blank_board_that_is_not_flashed_gives_no_verdict(self):
        document, said, _ = self.setup(*FLAGS, "--steps", "selftest,verdict", board=("--blank",))
        self.assertEqual((document["status"], document["run"]), (3, None))
        self.assertEqual(self.results(document)["selftest"], "failed")
        self.assertIn("`lcdstation setup` or `make flash`", said)

    def test_a_missing_avrdude_is_named(self):
        self.env["PATH"] = str(self.folder)
        document, said, summary = self.setup(*FLAGS, "--steps", "flash")
        self.assertEqual((document["status"], summary["commands"][0]["resets"]), (3, 0))
        self.assertIn("apt install avrdude", said)

    def stand_in_for_avrdude(self, script):
        (self.folder / "avrdude").write_text(f"#!/bin/sh\n{script}\n")
        (self.folder / "avrdude").chmod(0o755)
        self.env["PATH"] = f"{self.folder}:{self.env['PATH']}"

    def test_a_flash_that_fails_is_not_called_done(self):
        self.stand_in_for_avrdude("echo verification mismatch >&2; exit 1")
        document, said, _ = self.setup(*FLAGS, "--steps", "flash,verdict")
        self.assertEqual((document["status"], self.results(document)["flash"], document["run"]), (3, "failed", None))
        self.assertIn("verification mismatch", said)

    def test_a_signal_ends_an_avrdude_that_hangs(self):
        self.stand_in_for_avrdude("echo $$ > pid; kill $PPID; exec tail -f /dev/null")
        document, _, _ = self.setup(*FLAGS, "--steps", "flash,verdict")
        self.assertEqual((document["status"], document["kind"]), (3, "aborted"))
        self.assertFalse(pathlib.Path("/proc", (self.folder / "pid").read_text().strip()).exists())

    def test_a_broken_wire_is_named_and_nothing_is_learned(self):
        document, said, _ = self.setup(*FLAGS, "--steps", "golden,reference", board=("--fault", "line_open:DB3"))
        self.assertEqual((document["status"], self.results(document)["reference"]), (3, "not_reached"))
        self.assertIn("DB3", said)
        self.assertEqual(self.document("list", "references"), [])
