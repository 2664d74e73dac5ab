"""A repair closes only on a test that bears it out, and its customer gets one true page."""
import json
import sqlite3
import subprocess

from harness import StationTest
from test_schemas import validate

MODULE = "hd44780-16x2"
COLUMNS, SLOW, SHORT = "missing_column:20-23", "timing:t_pweh,ns=520", "line_short:DB2,DB3"


class RepairCase(StationTest):
    def run_unit(self, *faults, serial="N1", plan="incoming", module=MODULE):
        return self.document("run", "--fixture", "sim", "--module", module, "--plan", plan, "--serial", serial,
                             *(f"--fault={fault}" for fault in faults), status=1 if faults else 0)

    def repair(self, action, *words, name="R-1"):
        document = self.document("repair", action, name, *words)
        validate("repair", document)
        return document

    def open(self, *words, name="R-1", serial="N1", complaint="Lines are missing"):
        return self.repair("open", "--serial", serial, "--module", MODULE, "--customer", "Acme", "--complaint", complaint,
                           *words, name=name)

    def work(self, *words, text="Cleaned the contacts"):
        return self.repair("work", "--done", text, *words)

    def cannot_close(self, outcome, saying):
        self.refused("repair", "close", "R-1", "--outcome", outcome, saying=saying)

    def close(self, outcome):
        self.assertEqual(self.repair("close", "--outcome", outcome)["state"], outcome)

    def page(self, *words):
        """The text of the PDF, which must be one page."""
        self.station("repair", "report", "R-1", "--output", "page.pdf", *words)
        text = subprocess.check_output(["pdftotext", self.folder / "page.pdf", "-"], encoding="utf-8")
        self.assertEqual(text.count("\f"), 1)
        return " ".join(text.split())

    def photo(self):
        run = self.run_unit("dead_dot:3,3", serial="another")
        self.station("report", run["id"], "--format", "jpeg", "--output", "photo.jpg")
        return "photo.jpg"

    def arrive(self, record, number, **changes):
        """Imports a changed copy of a run that has no photograph."""
        record = {**record, "id": f"{number:08}-0000-4000-8000-000000000000", **changes}
        lines = [{"type": "header", "schema": 1, "version": "test"},
                 {"type": "run", "id": record["id"], "record": json.dumps(record), "photo": None},
                 {"type": "trailer", "counts": {"lot": 0, "run": 1, "void": 0, "disposition": 0, "note": 0}}]
        (self.folder / "run.jsonl").write_text("\n".join(map(json.dumps, lines)))
        self.station("import", "run.jsonl")


class ClosingTest(RepairCase):
    def test_only_a_pass_after_the_last_work_closes_it(self):
        self.run_unit()
        self.open()
        self.cannot_close("no_fault_found", "has not been tested")
        self.run_unit(COLUMNS)
        self.run_unit()
        self.cannot_close("no_fault_found", "found a fault")
        self.cannot_close("repaired", "No work")
        self.work()
        self.cannot_close("repaired", "has not been tested")
        self.run_unit(serial="N2")
        self.run_unit(module="hd44780-8x1")
        self.cannot_close("repaired", "has not been tested")
        self.run_unit()
        self.run_unit(SHORT)
        self.cannot_close("repaired", "FAILED")
        self.assertNotIn("passed", self.page())
        self.run_unit(serial="ｎ1")
        self.close("repaired")
        self.refused("repair", "work", "R-1", "--done", "More", saying="is closed")

    def test_an_easier_retest_clears_nothing(self):
        def run(fault, *words, module=MODULE, status=0):
            self.station("run", "--fixture", "sim", "--module", module, "--serial", serial, "--fault", fault, *words, status=status)

        slow = "timing:t_exec,ns=90000"
        lax = self.write("lax.json", {"steps": [{"check": "busy", "t_exec_ns": 900000}, {"check": "glass"}]})
        unlit = self.write("unlit.json", {"name": MODULE, "extends": MODULE, "backlight": False})
        cases = (("line_open:DB1", ("--interface", "4bit"), MODULE), (slow, ("--plan", lax), MODULE), ("backlight_dead", (), unlit))
        for number, (fault, words, module) in enumerate(cases):
            serial, name = f"N{number}", f"R-{number}"
            self.open(name=name, serial=serial)
            run(fault, status=1)
            self.repair("work", "--done", "Nothing", name=name)
            run(fault, *words, module=module)
            self.refused("repair", "close", name, "--outcome", "repaired", saying="easier settings")
            self.run_unit(serial=serial)
            self.assertEqual(self.repair("close", "--outcome", "repaired", name=name)["state"], "repaired")

    def test_a_more_searching_step_repeats_a_quick_one_but_not_the_reverse(self):
        module = "ks0108-128x64"
        self.repair("open", "--serial", "N1", "--module", module, "--customer", "Acme", "--complaint", "Stray dots")
        self.run_unit("ram_cell:300,bit=3", plan="incoming-quick", module=module)
        self.work()
        self.run_unit(module=module)
        self.assertIn("repaired", self.document("repair", "report", "R-1")["possible_outcomes"])
        self.run_unit("ram_coupling:address=5,aggressor=4,aggressor_bit=3", module=module)
        self.run_unit(plan="incoming-quick", module=module)
        self.cannot_close("repaired", "with a plan that checks: memory")

    def test_a_failure_under_the_part_number_counts(self):
        self.open()
        self.run_unit("supply_current:ma=20", module="HC1621")
        self.run_unit()
        self.cannot_close("no_fault_found", "found a fault")

    def test_one_replacement_goes_to_one_customer(self):
        self.open()
        self.work("--replacement", "N9")
        self.open(name="R-2", serial="N2")
        second = ("repair", "work", "R-2", "--done", "Replaced", "--replacement", "n9")
        self.refused(*second, saying='is already the replacement in repair "R-1"')
        self.close("cancelled")
        self.station(*second)

    def test_a_replacement_brings_its_earlier_failure(self):
        self.run_unit("ram_cell:5", serial="N2")
        self.open()
        self.work("--replacement", "N2")
        self.run_unit(serial="N2", plan=self.write("glass.json", {"steps": [{"check": "glass"}]}))
        self.cannot_close("replaced", "left out a check")

    def test_a_pass_that_did_not_see_the_glass_proves_nothing_of_it(self):
        self.open()
        self.run_unit(plan="electrical")
        self.cannot_close("no_fault_found", "did not see the whole picture")
        self.run_unit(COLUMNS)
        self.work()
        self.run_unit(plan="electrical")
        self.cannot_close("repaired", "did not see the whole picture")
        self.assertNotIn("passed", self.page())

    def test_an_electrical_pass_closes_an_electrical_fault_and_says_what_it_left_out(self):
        self.run_unit(SHORT)
        self.open()
        self.work()
        self.run_unit(plan="electrical")
        self.close("repaired")
        self.assertRegex(self.page(), "Not checked: [^.]*the picture")

    def test_the_check_that_failed_must_be_repeated(self):
        self.open()
        self.run_unit(SLOW, plan="repair")
        self.work()
        self.run_unit(plan=self.write("plan.json", {"steps": [{"check": "init"}, {"check": "memory"}]}))
        self.cannot_close("repaired", "checks: margins")

    def test_a_replacement_needs_its_own_pass(self):
        self.open()
        self.run_unit()
        self.cannot_close("replaced", "No replacement")
        self.refused("repair", "work", "R-1", "--done", "Swapped", "--replacement", "n1", saying="no replacement")
        self.work("--replacement", "N2")
        self.run_unit()
        self.cannot_close("replaced", 'Test "N2"')
        self.run_unit(serial="N2")
        self.cannot_close("repaired", "was replaced")
        self.close("replaced")
        self.assertIn("Serial N2, tested", self.page())

    def test_a_failure_after_the_closing_shows(self):
        self.open()
        self.run_unit()
        self.close("no_fault_found")
        self.run_unit(SHORT)
        self.run_unit()
        self.assertEqual(self.document("list", "repairs")[0]["state"], "in_doubt")
        text = self.page()
        self.assertIn("FAILED a test after this repair was closed", text)
        self.assertNotIn("passed", text)

    def test_a_simulated_pass_does_not_clear_a_real_failure(self):
        self.arrive(self.run_unit(SHORT, serial="other"), 1, serial="N1", simulated=False)
        self.assertFalse(self.open()["simulated"])
        self.work()
        self.run_unit()
        self.cannot_close("repaired", "has not been tested")

    def test_a_clock_that_was_set_back_hides_neither_work_nor_a_failure(self):
        good, bad = self.run_unit(serial="other", plan="electrical"), self.run_unit(SHORT, serial="other")
        self.arrive(bad, 1, serial="N1")
        self.open()
        self.arrive(good, 2, serial="N1", started="2090-01-01T00:00:00.000Z")
        self.assertEqual(self.work()["test"]["state"], "untested")
        self.arrive(good, 3, serial="N1", started="2091-01-01T00:00:00.000Z")
        self.assertEqual(self.repair("report")["test"]["state"], "passed")
        self.arrive(bad, 4, serial="N1", started="2001-01-01T00:00:00.000Z", clock_doubtful=True)
        self.cannot_close("repaired", "FAILED")


class OpeningTest(RepairCase):
    def test_a_run_gives_the_unit_and_must_be_of_it(self):
        run = self.run_unit(SHORT)["id"][:8]
        words = ("repair", "open", "R-1", "--customer", "Acme", "--complaint", "Dead")
        self.refused(*words, saying="needs --serial and --module")
        self.refused(*words, "--run", run, "--serial", "N2", saying="another unit")
        self.refused(*words, "--run", run, "--module", "hd44780-8x1", saying="another unit")
        self.refused(*words, "--run", run, "--photo", "missing.jpg", saying="missing.jpg")
        self.assertEqual(self.document(*words, "--run", run)["faults"][0]["symptom"], "connection")
        self.refused(*words, "--run", run, saying="already has the open repair")

    def test_no_recent_failure_is_lost_by_opening_late(self):
        passed = self.run_unit(plan="electrical")["id"]
        self.run_unit(COLUMNS)
        self.run_unit(plan="electrical")
        self.run_unit(SHORT)
        for name, words in (("R-1", ()), ("R-2", ("--run", passed))):
            self.assertEqual([fault["symptom"] for fault in self.open(*words, name=name)["faults"]], ["connection", "columns"])
            self.repair("close", "--outcome", "not_repairable", name=name)
        self.assertEqual(self.open(name="R-3")["faults"], [])

    def test_one_return_may_hold_several_units(self):
        self.open()
        second = self.open(serial="N2")
        self.refused("repair", "report", "R-1", saying="names several repairs")
        self.refused("repair", "report", second["id"][:2], saying="no repair")
        self.assertEqual(self.repair("report", name=second["id"][:8])["serial"], "N2")

    def test_history_is_never_changed(self):
        self.open()
        self.work()
        for statement in ("DELETE FROM repair_steps", "UPDATE repair_steps SET text = 'x'", "UPDATE repairs SET serial = 'x'"):
            self.assertRaisesRegex(sqlite3.IntegrityError, "never", self.sql, statement)


class PageTest(RepairCase):
    def test_it_is_in_plain_words_in_both_languages(self):
        self.open("--shop", "Mei's <Shop>", complaint="<b>Lines</b> & more")
        self.run_unit(SLOW, COLUMNS, plan="repair")
        self.work()
        self.run_unit(plan="repair")
        self.close("repaired")
        text = self.page()
        self.assertRegex(text, "SIMULATED.*Mei's <Shop>.*<b>Lines</b> & more.*Vertical lines.*affected: 4.*too slow"
                               ".*faults marked.*Cleaned the contacts.*passed its latest test")
        self.assertNotRegex(text, "t_pweh|missing_column|shortened")
        self.assertIn("画面缺少竖线", self.page("--lang", "zh"))
        html = self.station("repair", "report", "R-1", "--format", "html").stdout
        self.assertIn("&lt;b&gt;Lines", html)
        self.assertEqual(html.count("<img"), 1)

    def test_long_text_is_shortened_and_the_page_says_so(self):
        self.open("--shop", "W" * 256, "--photo", self.photo(), complaint="line\n" * 800)
        for number in range(30):
            self.work("--by", "W" * 256, text=f"{number} " + "坏" * 1300)
        self.repair("close", "--outcome", "not_repairable", "--reason", "W" * 4096)
        self.assertRegex(self.page(), "Your photograph.* 29 .*Some text was shortened")


class TravelTest(RepairCase):
    def test_an_export_carries_the_whole_job(self):
        self.run_unit(COLUMNS)
        self.assertIn("found", self.open("--photo", self.photo())["photo"]["reading"])
        self.work()
        self.run_unit()
        self.close("repaired")
        text = self.station("export").stdout
        for line in text.splitlines():
            validate("export", json.loads(line))
        (self.folder / "all.jsonl").write_text(text)
        for key in ("added", "known"):
            counts = self.document("import", "all.jsonl", "--db", "other.db")[key]
            self.assertEqual((counts["repair"], counts["repair_step"]), (1, 3))
        self.assertEqual(self.repair("report", "--db", "other.db"), self.repair("report"))
        self.assertEqual(self.station("export", "--db", "other.db").stdout, text)
        (self.folder / "changed.jsonl").write_text(text.replace("Cleaned the", "Broke the"))
        self.refused("import", "changed.jsonl", saying="conflicts with the one here")

    def test_an_export_without_repairs_names_none(self):
        self.run_unit(plan="electrical")
        self.assertNotIn('"repair', self.station("export").stdout)
