"""`wiring` against the fixture files and the profiles that it is made from."""
import json
import re
import subprocess
import xml.etree.ElementTree as ET

from harness import ROOT, StationTest
from test_schemas import validate

EXAMPLES = ROOT / "fixtures/examples"
PI = json.loads((EXAMPLES / "raspberry-pi.json").read_text())["sockets"][0]
POD = {"name": "A", "bus": {"driver": "pod", "port": "/dev/ttyACM0"}}
DATA = [f"DB{bit}" for bit in range(8)]
POD_PINS = dict(zip(DATA + "RS RW E E2 CS1 CS2 CS3 RST PSB POWER DRIVE BACKLIGHT START PASS FAIL".split(),
                    [*range(22, 30), *range(37, 29, -1), *range(49, 42, -1)]))
SUPPLY_PINS = {"VSS", "VDD", "V0", "VEE", "LEDA", "LEDK"}
USB_MA = 500


def resolved(folder, name):
    """A built-in file, with what it extends."""
    own = json.loads((ROOT / "fixtures" / folder / f"{name}.json").read_text())
    return {**(resolved(folder, own["extends"]) if "extends" in own else {}), **own}


def pins_of(profile):
    pinout = profile.get("pinout", "unknown")
    if isinstance(pinout, str):
        return {} if pinout == "unknown" else resolved("pinouts", pinout)
    return {**(resolved("pinouts", pinout["extends"]) if "extends" in pinout else {}), **pinout}


def texts(svg):
    return [each.text for each in ET.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


class WiringTest(StationTest):
    def words(self, socket, module):
        return "wiring", "--fixture", self.write("bench.json", {"sockets": [socket]}), "--module", module

    def wiring(self, socket, module, *more):
        document = self.document(*self.words(socket, module), "--output", "out.svg", *more)
        validate("wiring", document)
        self.drawn = texts((self.folder / "out.svg").read_bytes())
        self.wires = {wire["signal"]: wire for wire in document["wires"]}
        return document

    def hold(self, socket, name, host_pins):
        profile = resolved("modules", name)
        pins, document = pins_of(profile), self.wiring(socket, name)
        self.assertEqual(len(self.wires), len(document["wires"]))
        selects = {line for chip in profile.get("selects", []) for line in chip}
        self.assertLessEqual({*DATA, "RS", "RW", "E", "VSS", "VDD", "POWER", *selects}, set(self.wires))
        self.assertLessEqual({line for line, pin in pins.items() if isinstance(pin, int)} - {"V0", "VEE"}, set(self.wires))
        self.assertEqual(bool(document["warnings"]), not pins)
        for signal, wire in self.wires.items():
            self.assertEqual(wire["host_pin"], None if wire["net"] else host_pins[signal], signal)
            self.assertEqual(wire["module_pin"], pins.get(signal), signal)
            self.assertTrue(wire["through"] or signal in SUPPLY_PINS | {"DIR", "OE"} or wire["net"], signal)
        references = [reference for part in document["parts"] for reference in part["references"]]
        diagram = " ".join(self.drawn[:self.drawn.index("Parts")])
        self.assertEqual(sorted(set(re.findall(r"\b(?:R|RV|C|S|SW|U|J)\d+\b", diagram))),
                         sorted(each for each in references if each[0] not in "AD"))
        self.assertEqual([part["references"] for part in document["parts"] if not part["part_number"]],
                         [["J1"], *([["SW1"]] if "START" in self.wires else [])])
        return document

    def test_every_profile_on_the_pod_and_the_pi(self):
        lines = {name: line["line"] if isinstance(line, dict) else line for name, line in PI["bus"]["lines"].items()}
        for name in (each["name"] for each in self.document("list", "modules")):
            with self.subTest(name):
                if resolved("modules", name)["controller"] == "st7565":
                    self.refused(*self.words(POD, name), saying="use a level shifter")
                    self.assertEqual(self.wiring({**PI, "vdd_v": 3.3}, name)["vdd_v"], 3.3)
                    for signal, wire in self.wires.items():
                        self.assertEqual((wire["host_pin"], wire["module_pin"]),
                                         (None if wire["net"] else lines[signal], pins_of(resolved("modules", name)).get(signal)))
                else:
                    self.assertLessEqual(self.hold(POD, name, POD_PINS)["usb_most_ma"], USB_MA)
                    self.hold(PI, name, lines)

    def test_it_follows_the_fixture_file(self):
        lines = {"DB4": 17, "DB5": 27, "DB6": 22, "DB7": 2, "RS": 3, "RW": 14, "E": 15, "POWER": {"line": 21, "active_low": True}}
        document = self.wiring({"name": "A", "bus": {"driver": "gpio", "chip": "pinctrl-rp1", "lines": lines}}, "st7920-128x64")
        self.assertEqual((document["interface"], document["vdd_v"], document["warnings"]), ("4bit", 3.3, []))
        self.assertEqual({signal: wire["header_pin"] for signal, wire in self.wires.items() if not wire["net"]},
                         {"DB4": 11, "DB5": 13, "DB6": 15, "DB7": 3, "RS": 5, "RW": 8, "E": 10, "POWER": 40})
        self.assertEqual([self.wires[tied]["net"] for tied in ("PSB", "RST")], ["VDD", "VDD"])
        self.assertIn("The host does not drive RST", " ".join(document["notes"]))
        self.assertIn("S1 · TPS2552", self.drawn)
        self.wiring(POD, "st7920-128x64", "--interface", "serial")
        self.assertFalse(set(DATA) & set(self.wires))

    def test_a_circuit_that_would_do_harm_says_so(self):
        lines = {name: line for name, line in PI["bus"]["lines"].items() if name not in ("DIR", "OE")}
        bare = {"name": "A", "bus": {**PI["bus"], "lines": lines}}
        self.assertIn("Do not build", self.wiring(bare, "ks0108-128x64")["warnings"][0])
        self.assertIn("Do not build", " ".join(self.drawn))
        self.assertIn("Do not build", self.station(*self.words(bare, "ks0108-128x64"), "--output", "out.pdf").stdout)
        turned = {"name": "A", "bus": {**PI["bus"], "lines": {**PI["bus"]["lines"], "OE": {"line": 27, "active_low": False}}}}
        self.assertIn("inverter", self.wiring(turned, "ks0108-128x64")["warnings"][0])
        self.refused(*self.words({**POD, "pinout": "hd44780-16pin"}, "ks0108-128x64"), saying="wrong wiring burns modules")
        self.refused(*self.words(POD, "ks0108-128x64"), "--output", "out.png", saying="must end in .svg, .pdf or .json")

    def test_a_strong_backlight_does_not_run_from_usb(self):
        profile = {"extends": "hd44780-20x4", "limits": {"backlight_current_min_ma": 200, "backlight_current_max_ma": 300}}
        document = self.wiring(POD, self.write("bright.json", profile))
        self.assertLessEqual({"GST18A05-P1J", "FMP200JR-52-4R7", "MFR-25FBF52-66K5"}, {part["part_number"] for part in document["parts"]})
        self.assertIn("ADAPTER+", self.drawn)
        self.assertLessEqual(document["usb_most_ma"], USB_MA)

    def test_a_bench_supply_reaches_its_limit_before_the_switch(self):
        self.wiring(json.loads((EXAMPLES / "pod.json").read_text())["sockets"][0], "hd44780-16x2")
        self.assertIn("Logic supply. The switch limits it to 544–674 mA.", self.drawn)
        self.assertIn("SUPPLY+", self.drawn)

    def test_a_backpack(self):
        self.wiring({"name": "A", "bus": {"driver": "i2c", "device": "/dev/i2c-1"}}, "hd44780-16x2")
        self.assertEqual(set(self.wires), {"SDA", "SCL", "GND", "VCC"})

    def test_names_stay_text_in_either_language(self):
        socket = {**POD, "name": "<A>&"}
        self.wiring(socket, "hd44780-16x2", "--lang", "zh")
        self.assertIn("工位 <A>&", " ".join(self.drawn))
        self.station(*self.words(socket, "hd44780-16x2"), "--output", "out.pdf")
        printed = subprocess.check_output(["pdftotext", self.folder / "out.pdf", "-"], text=True)
        self.assertIn("Socket <A>&", printed)
        self.assertIn("TPS2553DBVR", printed)

    def test_the_manual_shows_what_it_draws(self):
        for name, fixture, module in ("pod", "pod-plain", "ks0108-128x64"), ("pi", "raspberry-pi", "hd44780-16x2"):
            words = ("wiring", "--fixture", EXAMPLES / f"{fixture}.json", "--module", module, "--output")
            self.station(*words, "out.svg")
            self.assertTrue((self.folder / "out.svg").read_text() == (ROOT / f"docs/wiring-{name}.svg").read_text(),
                            f"draw it again: lcdstation {' '.join(map(str, words))} docs/wiring-{name}.svg")

    def test_a_shorted_module_gets_a_verdict_with_no_line_driven_high(self):
        for module in "hd44780-16x2", "ks0108-128x64", "t6963c-240x64", "sed1520-122x32":
            run = ("run", "--fixture", self.write("bench.json", {"sockets": [{"name": "A", "bus": {"driver": "sim"}}]}),
                   "--module", module, "--plan", "electrical")
            self.record(*run)
            record = self.record(*run, "--fault", "supply_current:ma=short", "--trace", "short.vcd", status=1)
            self.assertEqual([finding["code"] for finding in record["findings"]], ["supply_current"])
            self.assertEqual(record["reason"], "VDD is shorted, or does not reach the module")
            trace = (self.folder / "short.vcd").read_text()
            raised = {name for code, name in re.findall(r"\$var wire 1 (\S+) (\w+)", trace) if f"\n1{code}\n" in trace}
            self.assertEqual(raised, {"POWER"})
