"""The unmodified program, through the real libserialport, against the real firmware in simavr.

`make test-pod` takes the first of each pair of counts, and `make campaign-pod` the second.
"""
import os
import pathlib
import random
import signal
import subprocess
import sys
import unittest

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "pod"))
from podbench import BUILD, WIRINGS, on_pod, on_pods, profile

IN_FULL = bool(os.environ.get("POD_CAMPAIGN"))
GOOD_PARTS, TIMED_PARTS, FAULTS_A_SUITE, POINTS = (25, 120, 100, 40) if IN_FULL else (5, 10, 8, 4)
NO_VIOLATIONS = {"contention": 0, "timing": 0, "power": 0}
EXIT_PASS, EXIT_FAIL, EXIT_NO_VERDICT = 0, 1, 3
STEP_NS, EXECUTION_WIDTH = 62.5, 0.1
NO_DELAY = {"edge_delay_ns": 0, "read_delay_ns": 0}
LEADS = {"e_rise_ns": 18, "e_fall_ns": 27, "line_ns": 27, "return_ns": 88}  # the most that ngspice gives
SEARCHED = ("t_pweh", "t_pwel", "t_cyc", "t_as", "t_dsw", "t_ddr", "t_reset")
EXECUTION = ("t_exec", "t_clear")


def wired(index, **settings):
    module, interface = WIRINGS[index % len(WIRINGS)]
    return {"module": module, "interface": interface, **settings}


def limits_of(module):
    return {key.removesuffix("_ns"): ns for key, ns in profile(module)["limits"].items() if key.startswith("t_")}


class PodTest(unittest.TestCase):
    def check_each(self, cases, check):
        for case, outcome in on_pods(cases):
            with self.subTest(**case):
                self.assertEqual(outcome.summary["active"], [], "lines were left high")
                if not outcome.summary["damaged"]:  # a damaged frame can put the two ends out of turn
                    self.assertEqual(outcome.summary["overruns"], 0)
                check(case, outcome)

    def assert_verdict(self, outcome, verdict):
        self.assertEqual(outcome.record["verdict"], verdict, outcome.record["reason"])

    def assert_unharmed(self, outcome):
        violations = outcome.summary["violations"]
        self.assertEqual((violations["contention"], violations["power"]), (0, 0), outcome.summary["first_violation"])


class Modules(PodTest):
    def test_good_modules_pass_within_every_limit(self):
        def check(_, outcome):
            self.assert_verdict(outcome, "pass")
            self.assertEqual(outcome.summary["violations"], NO_VIOLATIONS, outcome.summary["first_violation"])
            self.assertFalse(outcome.summary["powered_at_exit"])

        others = [{"module": module} for module in ("hd44780-40x4", "ks0108-192x64", "ks0108-192x64-encoded")]
        others += [{"module": "sed1520-122x32"}]
        self.check_each([wired(seed, seed=seed) for seed in range(GOOD_PARTS)] + others, check)

    def test_the_boot_loader_is_waited_for(self):
        self.assert_verdict(on_pod("hd44780-8x1", boot_ms=2000), "pass")

    def test_the_negative_supply_is_judged_through_the_converter(self):
        self.assert_verdict(on_pod("HS12864-1", divider=5), "pass")
        record = on_pod("HS12864-1", divider=5, faults=["drive_voltage:-1"]).record
        self.assertEqual([finding["code"] for finding in record["findings"]], ["drive_voltage"])

    def test_a_picture_reaches_the_glass(self):
        def check(_, outcome):
            self.assertEqual(outcome.status, EXIT_PASS, outcome.complaint)
            rows = outcome.summary["glass"]
            first = int(rows[0][0])
            self.assertEqual(rows, ["".join(str((x + y + first) % 2) for x in range(len(row)))
                                    for y, row in enumerate(rows)])

        show = ("show", "--seconds", "0.05", "checkerboard")
        self.check_each([wired(0, command=show), wired(3, command=show),
                         {"module": "st7920-128x64", "interface": "serial", "command": show}], check)

    def test_an_st7565_works_on_a_pod_whose_signals_are_at_3_3_v(self):
        low = {"module": "st7565-128x64", "bus": {"logic_v": 3.3}}
        tested, measured, shown = (outcome for _, outcome in on_pods([
            low, dict(low, plan="margins"), dict(low, interface="spi", command=("show", "--seconds", "0.05", "border"))]))
        self.assert_verdict(tested, "pass")
        self.assert_verdict(measured, "pass")
        self.assertIn(("t_pweh", "ok"), [(entry["parameter"], entry["status"]) for entry in measured.record["timing"]])
        self.assertEqual(shown.summary["glass"], ["1" * 128] + ["1" + "0" * 126 + "1"] * 62 + ["1" * 128])
        for outcome in (tested, shown):
            self.assertEqual(outcome.summary["violations"], NO_VIOLATIONS, outcome.summary["first_violation"])

    def test_text_shows_on_libsimavrparts_model(self):
        def check(_, outcome):
            self.assertEqual(outcome.status, EXIT_PASS, outcome.complaint)
            self.assertEqual(outcome.summary["text"], ["Hello, pod      ", "0123456789abcdef"])
            self.assertTrue(outcome.summary["display_on"])

        show = ("show", "--seconds", "0.05", "text:Hello, pod\n0123456789abcdef")
        self.check_each([wired(index, command=show, part=True) for index in (1, 2)], check)

    def test_a_shorted_module_fails_for_its_supply(self):
        outcome = on_pod("ks0108-128x64", faults=["supply_current:ma=short"])
        self.assert_verdict(outcome, "fail")
        self.assertEqual([finding["code"] for finding in outcome.record["findings"]], ["supply_current"])

    def test_no_line_or_chip_fault_of_the_campaign_escapes(self):
        listed = subprocess.run([BUILD / "pod/cases"], capture_output=True, text=True, check=True).stdout
        rows = [line.split() for line in listed.splitlines()]
        cases = [{"module": module, "interface": interface, "plan": plan, "seed": seed, "faults": [fault],
                  **({"bus": {"logic_v": 3.3}} if module.startswith("st7565") else {})}
                 for suite in ("lines-direct", "chips-direct")
                 for _, module, interface, plan, seed, fault
                 in random.Random(1).sample([row for row in rows if row[0] == suite], FAULTS_A_SUITE)]
        self.check_each(cases, lambda _, outcome: self.assert_verdict(outcome, "fail"))


class Margins(PodTest):
    @staticmethod
    def draw_part(seed):
        """The seed draws every time within its limit. Every other part then has one time beyond it."""
        case, chance = wired(seed, plan="margins", seed=seed + 1, bus=NO_DELAY), random.Random(seed)
        if seed % 2:
            limits = limits_of(case["module"])
            parameter = chance.choice([name for name in SEARCHED + EXECUTION if name in limits])
            ns = limits[parameter] * chance.uniform(1.01, 1.8) + chance.uniform(0, 2 * STEP_NS)
            chip = chance.randrange(len(profile(case["module"]).get("selects", [{}])))
            case["faults"] = [f"timing:{parameter},ns={ns:.1f},chip={chip}"]
        return case

    def assert_brackets(self, entry, true_ns, late_ns):
        """BUSY is known no better than data takes to appear, so data that is late by `late_ns` adds to that bracket."""
        low, high = entry["low_ns"], entry["high_ns"]
        told = f"{entry} for a true {true_ns} ns"
        self.assertTrue(low is None or low <= true_ns, told)
        self.assertTrue(high is None or true_ns <= high, told)
        if entry["parameter"] in SEARCHED + EXECUTION:
            self.assertIsNotNone(high, told)
        if low is not None and high is not None:
            widest_ns = true_ns * EXECUTION_WIDTH + late_ns if entry["parameter"] in EXECUTION else STEP_NS
            self.assertLessEqual(high - low, widest_ns, told)

    def check_part(self, case, outcome):
        record, chips, limits = outcome.record, outcome.summary["timings"], limits_of(case["module"])
        measured, late_ns = set(), max(0, *(chip["t_ddr"] - limits["t_ddr"] for chip in chips))
        for entry in record["timing"]:
            reached = [entry["chip"]] if "chip" in entry else range(len(chips))
            self.assert_brackets(entry, max(chips[chip][entry["parameter"]] for chip in reached), late_ns)
            measured |= {(entry["parameter"], chip) for chip in reached}
        wanted = {(name, chip) for name in SEARCHED + EXECUTION if name in limits for chip in range(len(chips))}
        self.assertEqual(wanted - measured, set(), record["reason"])
        beyond = {entry["parameter"] for entry in record["timing"]
                  if entry["parameter"] != "t_dhr" and (entry["low_ns"] or 0) >= entry["limit_ns"]}
        named = {(finding["code"], finding["where"].get("parameter")) for finding in record["findings"]}
        self.assertEqual(named, {("timing", parameter) for parameter in beyond}, record["reason"])
        self.assert_verdict(outcome, "fail" if beyond and "faults" in case else "pass")
        self.assert_unharmed(outcome)

    def test_brackets_hold_the_true_times(self):
        quickest = wired(0, plan="margins", seed=21, bus=NO_DELAY)  # busy for 7.5 us, of which a tenth is twelve steps
        self.check_each([quickest, *map(self.draw_part, range(TIMED_PARTS))], self.check_part)

    def test_an_st7920_of_32_rows_is_measured_too(self):
        self.check_each([{"module": "st7920-192x32", "plan": "margins", "bus": NO_DELAY}], self.check_part)


class Intel8080(PodTest):
    MODULE = "t6963c-240x64"
    RELEASED = os.environ.get("POD_RELEASED", BUILD / "pod/released.elf")

    def test_the_margins_of_a_t6963c_are_bracketed(self):
        def check(case, outcome):
            self.assert_verdict(outcome, "fail" if "faults" in case else "pass")
            self.assert_unharmed(outcome)
            entries = {entry["parameter"]: entry for entry in outcome.record["timing"]}
            for name in ("t_pweh", "t_as", "t_dsw", "t_ddr", "t_exec"):
                self.assertLessEqual(entries[name]["low_ns"] or 0, outcome.summary["timings"][0][name], name)
                self.assertGreaterEqual(entries[name]["high_ns"], outcome.summary["timings"][0][name], name)

        part = {"module": self.MODULE, "plan": "margins", "bus": NO_DELAY}
        self.check_each([{**part, "seed": 3}, {**part, "faults": ["timing:t_dsw,ns=200"]}], check)

    def test_a_picture_is_shown_with_no_violation(self):
        outcome = on_pod(self.MODULE, command=("show", "--seconds", "0.05", "checkerboard"))
        self.assertEqual(outcome.summary["violations"], NO_VIOLATIONS, outcome.summary["first_violation"])
        rows = outcome.summary["glass"]
        self.assertEqual(rows, ["".join(str((x + y + int(rows[0][0])) % 2) for x in range(240)) for y in range(64)])

    def test_the_released_firmware_tests_old_modules_and_is_told_to_flash_for_this_one(self):
        self.assert_verdict(on_pod("hd44780-8x1", firmware=self.RELEASED), "pass")
        wrong = on_pod("hd44780-8x1", firmware=self.RELEASED, faults=["wrong_module:ks0108-128x32"]).record
        self.assertEqual([finding["code"] for finding in wrong["findings"]], ["wrong_module"])
        outcome = on_pod(self.MODULE, firmware=self.RELEASED)
        self.assertEqual(outcome.status, EXIT_NO_VERDICT)
        self.assertIn("make flash", outcome.record["reason"])
        self.assertEqual((outcome.summary["writes"], outcome.summary["active"]), (0, []))
        self.assertEqual(outcome.summary["violations"], NO_VIOLATIONS)


class RealBoards(PodTest):
    def test_a_reset_capacitor_fails_no_module(self):
        def check(_, outcome):
            self.assert_verdict(outcome, "pass")
            self.assertIn("reset_pulse", [measurement["name"] for step in outcome.record["steps"]
                                          for measurement in step.get("measurements", [])])

        self.check_each([{"module": "HS12864-1", "plan": plan, "board": {"reset_uf": uf}}
                         for plan, uf in (("margins", 0.1), ("electrical", 0.1), ("electrical", 10))], check)

    def test_the_leads_are_allowed_for_and_a_slow_part_still_fails(self):
        def part(t_ddr, **settings):
            return {"module": "st7920-128x64", "plan": "margins", "board": LEADS,
                    "faults": [f"timing:t_ddr,ns={t_ddr}"], **settings}

        outcomes = on_pods([part(100), part(100, bus=NO_DELAY), part(200)])
        self.assertEqual([outcome.record["verdict"] for _, outcome in outcomes], ["pass", "fail", "fail"])


class Link(PodTest):
    """Each mishap strikes a good and a faulty module, at bytes spread from the first to the last."""

    PARTS = ({"module": "hd44780-8x1", "interface": "4bit"},
             {"module": "hd44780-8x1", "faults": ["instruction:0,name=home"]})

    @classmethod
    def setUpClass(cls):
        cls.clean = [outcome for _, outcome in on_pods(cls.PARTS)]

    def undisturbed(self, case):
        return self.clean["faults" in case]

    def at_many_points(self, mishap):
        chance = random.Random(mishap)
        for part, clean in zip(self.PARTS, self.clean):
            last = clean.summary["bytes"]
            ends = [chance.randint(1, 20), last - chance.randint(0, 20)]
            for point in ends + chance.sample(range(1, last), POINTS - len(ends)):
                yield {**part, mishap: point}

    def assert_same_verdict(self, case, outcome):
        clean = self.undisturbed(case).record
        self.assert_verdict(outcome, clean["verdict"])
        self.assertEqual([(finding["code"], finding["where"]) for finding in outcome.record["findings"]],
                         [(finding["code"], finding["where"]) for finding in clean["findings"]])

    def assert_true_or_no_verdict(self, case, outcome):
        if outcome.status == EXIT_NO_VERDICT:
            self.assert_verdict(outcome, "error")
        else:
            self.assert_same_verdict(case, outcome)

    def test_the_undisturbed_verdicts_are_true(self):
        self.assertEqual([outcome.status for outcome in self.clean], [EXIT_PASS, EXIT_FAIL])

    def test_one_bad_byte_is_retried_and_no_strobe_repeated(self):
        def check(case, outcome):
            self.assertEqual(outcome.summary["damaged"], 1)
            self.assert_same_verdict(case, outcome)
            self.assertEqual(outcome.summary["writes"], self.undisturbed(case).summary["writes"])
            self.assert_unharmed(outcome)

        self.check_each([*self.at_many_points("drop"), *self.at_many_points("corrupt")], check)

    def test_a_noisy_line_gives_no_wrong_verdict(self):
        def check(case, outcome):
            self.assert_true_or_no_verdict(case, outcome)
            self.assert_unharmed(outcome)

        self.check_each([{**part, "damage": rate} for part in self.PARTS for rate in (0.0003, 0.03)], check)

    def test_a_pulled_cable_gives_no_wrong_verdict_and_power_goes_in_order(self):
        def check(case, outcome):
            self.assert_true_or_no_verdict(case, outcome)
            self.assert_unharmed(outcome)

        self.check_each([*self.at_many_points("pull"), *self.at_many_points("cut")], check)

    def test_a_reset_gives_no_wrong_verdict(self):
        """A reset lets go of every pin at once, so it cannot keep 50 ms between V0 and the logic supply."""
        cases = [{**case, "boot_ms": index % 2 * 900} for index, case in enumerate(self.at_many_points("reset"))]
        self.check_each(cases, self.assert_true_or_no_verdict)

    def test_the_pod_powers_down_in_order_after_a_killed_station(self):
        def check(_, outcome):
            self.assertEqual(outcome.status, -signal.SIGKILL)
            self.assert_unharmed(outcome)

        self.check_each(list(self.at_many_points("kill")), check)
