"""`setup` on the simulator, and the files that it writes for real benches. No step here touches a real one."""
import json
import os
import pty
import re
import select
import shlex
import signal
import subprocess

from harness import ROOT, TIMEOUT_S, StationTest
from test_schemas import validate

MODULE = "hd44780-8x1"
ANSWERS = {"station": "desk", "bus": "sim", "module": MODULE, "camera": "none", "supply": "none", "output": "bench.json",
           "steps": "none"}


def flags(**changes):
    return [word for name, value in {**ANSWERS, **changes}.items() if value for word in (f"--{name}", value)]


class SetupTest(StationTest):
    def setUp(self):
        super().setUp()
        self.env["TMPDIR"] = str(self.folder)
        self.file = self.folder / "bench.json"
        self.absent = str(self.folder / "absent")

    def setup(self, *words, answers="", status=0):
        process = self.start("setup", *words, "--json", stdin=subprocess.PIPE)
        out, self.said = process.communicate(answers, timeout=TIMEOUT_S)
        self.assertEqual(process.returncode, status, self.said)
        document = json.loads(out)
        validate("setup", document)
        return document

    def socket(self, **changes):
        self.setup(*flags(**changes), "--overwrite")
        fixture = json.loads(self.file.read_text())
        validate("fixture", fixture)
        return fixture["sockets"][0]

    def results(self, document):
        return {step["name"]: step["result"] for step in document["steps"] if step["result"] != "skipped"}


class Questions(SetupTest):
    def test_each_missing_answer_names_its_flag(self):
        for name in ANSWERS:
            with self.subTest(name):
                self.assertIn(f"give --{name} ", self.setup(*flags(**{name: None}), status=2)["error"])

    def test_a_bad_answer_is_asked_again(self):
        self.setup("--steps", "none", answers="x" * 99 + "\n  工位 1\r\n9\nusb\n4\nhd4478-8x1\n1\nweb\n\n\ny\nno/a.json\n\n")
        self.assertEqual(self.said.count("Not taken"), 7)
        self.assertIn('did you mean "hd44780-8x1"', self.said)
        self.assertEqual(json.loads(self.file.read_text())["name"], "工位 1")

    def test_a_pipe_of_nonsense_comes_to_an_end(self):
        self.assertIn("--bus", self.setup(answers="y\n" * 50, status=2)["error"])
        self.assertIn("too long", self.setup(answers="y" * 5000, status=2)["error"])

    def test_the_answers_so_far_can_be_taken_up(self):
        resume = self.setup(answers="Li's desk\nsim\n1\n", status=2)["resume"]
        self.assertFalse(self.file.exists())
        self.setup(*shlex.split(resume)[2:], "--steps", "none", answers="\n\n\n")
        self.assertEqual(json.loads(self.file.read_text())["name"], "Li's desk")

    def test_ctrl_c_at_a_question_loses_nothing(self):
        near, far = pty.openpty()
        self.addCleanup(os.close, near)
        self.addCleanup(os.close, far)
        process = self.start("setup", stdin=far)
        os.write(near, b"desk\n")
        next(line for line in process.stdout if "the simulator" in line)
        process.send_signal(signal.SIGINT)
        self.assertIn("lcdstation setup --station desk\n", process.stdout.read())
        self.assertEqual(process.wait(TIMEOUT_S), 3)

    def test_a_file_is_replaced_only_when_told(self):
        self.file.write_text("mine")
        self.assertIn("--overwrite", self.setup(*flags(), status=2)["error"])
        self.assertEqual(self.setup(*flags(output=None), answers="\n\nother.json\n")["fixture"], "other.json")
        self.assertEqual(self.file.read_text(), "mine")
        self.setup(*flags(), answers="y\n")
        self.assertIn("sockets", self.file.read_text())

    def test_bad_flags_write_nothing(self):
        for changes, saying in (({"steps": "flsh"}, "did you mean flash"), ({"bus": "usb"}, "--bus"),
                                ({"device": self.absent}, "--device does not go"), ({"plan": "nope"}, "nope"),
                                ({"fixture": "sim"}, "for a new fixture file"), ({"preset": "rigol-dp832"}, "--preset"),
                                ({"bus": "pod", "device": "net:pod"}, "full path"),
                                ({"bus": "pod", "device": self.absent, "supply": "nonee"}, "--supply")):
            with self.subTest(**changes):
                self.refused("setup", *flags(**changes), saying=saying)
                self.assertFalse(self.file.exists())


class Files(SetupTest):
    def test_a_pi_gets_the_lines_of_the_example(self):
        example = json.loads((ROOT / "fixtures/examples/raspberry-pi.json").read_text())["sockets"][0]["bus"]
        socket = self.socket(bus="gpio", device="pinctrl-rp1", module="ks0108-128x64")
        self.assertEqual((socket["bus"], socket["pinout"]), ({**example, "chip": "pinctrl-rp1"}, "ks0108-20pin"))

    def test_a_5_v_socket_refuses_a_3_3_v_module_afterwards(self):
        for bus in "pod", "gpio":
            self.assertNotIn("pinout", self.socket(bus=bus, device=self.absent, module="sed1520-122x32"))
            self.refused("run", "--fixture", "bench.json", "--module", "st7565-128x64", saying="a fixed 5 V")

    def test_a_3_3_v_socket_is_written_only_on_the_users_word(self):
        low = {"bus": "gpio", "device": self.absent, "module": "st7565-128x64"}
        self.refused("setup", *flags(**low), saying="give --vdd")
        self.refused("setup", *flags(**low, vdd="5"), saying="a fixed 5 V")
        self.refused("setup", *flags(**{**low, "bus": "pod"}, vdd="3.3"), saying="level shifter")
        self.assertFalse(self.file.exists())
        self.assertEqual(self.socket(**low, vdd="3,3 V")["vdd_v"], 3.3)
        self.assertEqual(self.socket(**low, supply=self.absent, preset="korad-ka3005p")["supply"]["vdd_max_v"], 3.3)

    def test_a_backpack_takes_only_character_modules(self):
        self.assertEqual(self.socket(bus="i2c", device=self.absent)["bus"], {"driver": "i2c", "device": self.absent})
        self.refused("setup", *flags(bus="i2c", device=self.absent, module="ks0108-128x64"), saying="backpack")

    def test_a_pinout_of_ones_own_is_written_in_full(self):
        for name in {}, {"name": "hd44780-16pin"}:
            pinout = {"extends": "hd44780-16pin", "VSS": 2, "VDD": 1, **name}
            module = self.write("mine.json", {"extends": MODULE, "pinout": pinout})
            self.assertEqual(self.socket(module=module)["pinout"]["VDD"], 1)

    def test_the_profile_is_never_replaced(self):
        module = self.write("mine.json", {"extends": MODULE})
        self.refused("setup", *flags(module=module, output=module), "--overwrite", saying="would replace")


class Steps(SetupTest):
    def test_enter_leads_through_the_simulator_to_a_stored_pass(self):
        document = self.setup("--serial", "N1", answers=f"\nsim\n{MODULE}\n" + "\n" * 10)
        self.assertEqual(self.results(document),
                         dict.fromkeys(("selftest", "golden", "contrast", "aim", "reference", "verdict"), "done"))
        record = self.record("report", document["run"])
        self.assertEqual((record["verdict"], record["serial"], record["simulated"]), ("pass", "N1", True))
        self.assertEqual(len(self.document("list", "references")), 1)
        self.assertEqual([path.read_bytes()[:2] for path in self.folder.glob("*.jpg")], [b"\xff\xd8"])

    def test_the_exit_status_is_that_of_the_verdict(self):
        for words, status, verdict in ((("--plan", "electrical"), 0, "pass"), (("--fault", "line_open:DB3"), 1, "fail"),
                                       ((), 3, "incomplete")):
            self.assertEqual(self.setup(*flags(steps="verdict"), *words, status=status)["verdict"], verdict)

    def test_ctrl_c_at_the_operators_question_stores_an_aborted_run(self):
        near, far = pty.openpty()
        self.addCleanup(os.close, near)
        self.addCleanup(os.close, far)
        process = self.start("setup", *flags(steps="verdict"), "--json", stdin=far, stderr=far)
        said = b""
        while not re.search(rb"\[(y or n|a letter|0 for none)", said):
            self.assertTrue(select.select([near], [], [], TIMEOUT_S)[0], said)
            said += os.read(near, 4096)
        process.send_signal(signal.SIGINT)
        document = json.loads(process.communicate(timeout=TIMEOUT_S)[0])
        self.assertEqual((process.returncode, document["verdict"], document["kind"]), (3, "aborted", "aborted"))
        self.assertIn("--fixture bench.json", document["resume"])

    def test_a_failed_step_can_be_tried_again_or_skipped(self):
        bus = {"driver": "sim", "module": "ks0108-128x64"}
        words = ("--fixture", self.write("own.json", {"sockets": [{"name": "A", "bus": bus}]}), "--module", MODULE)
        document = self.setup(*words, answers="n\ny\nretry\nskip\nn\nn\nn\n", status=3)
        self.assertEqual(self.said.count("has the controller ks0108"), 2)
        self.assertIn("Check", self.said)
        self.assertEqual(self.results(document), {"golden": "failed"})
        document = self.setup(*words, answers="y\nquit\n", status=3)
        self.assertEqual(self.results(document)["verdict"], "not_reached")

    def test_a_bad_view_fails_the_aim_and_leaves_its_photograph(self):
        socket = {"name": "A", "bus": {"driver": "sim"}, "camera": {"driver": "sim", "width": 96, "height": 64}}
        document = self.setup("--fixture", self.write("own.json", {"sockets": [socket]}), "--module", "ks0108-128x64",
                              "--steps", "aim", status=3)
        self.assertEqual(self.results(document)["aim"], "failed")
        self.assertEqual(len(list(self.folder.glob("*.jpg"))), 1)
