"""The technician's views in Chromium, against the real daemon on simulated sockets."""
import contextlib
import datetime
import unittest

from selenium.webdriver.common.keys import Keys

from browser import Browser
from daemon import Daemon

MARKUP = "<img src=x onerror=alert(1)>"
FIXTURE = {"name": "bench", "sockets": [{"name": "A", "bus": {"driver": "sim"}, "camera": {"driver": "sim"},
                                         "supply": {"driver": "sim", "vdd_min_v": 4.5, "vdd_max_v": 5.5}},
                                        {"name": "B", "bus": {"driver": "sim"}}]}
PAGE_RUNS = 25


class TechnicianTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        stack = contextlib.ExitStack()
        cls.addClassCleanup(stack.close)
        cls.daemon = stack.enter_context(Daemon(fixture=FIXTURE))
        cls.page = Browser()
        stack.callback(cls.page.driver.quit)

    def visit(self, address):
        self.page.driver.get("about:blank")
        self.page.driver.get(f"{self.daemon.url}#/{address}")

    def run_module(self, *faults, module="ks0108-128x64", plan="electrical", **unit):
        started = self.daemon.post("runs", {"socket": "A", "module": module, "plan": plan, "faults": faults, **unit})
        return self.daemon.wait_run(started["id"])

    def view_run(self, *faults, **options):
        record = self.run_module(*faults, **options)
        self.visit(f"run/{record['id']}")
        self.page.find(".run-verdict")
        return record

    def switch_language(self):
        self.page.script("return import('/page/words.js').then(w => w.setLanguage(w.language() === 'en' ? 'zh' : 'en'))")

    def test_a_short_is_bridged_on_the_connector_and_the_unjudged_glass_is_not_drawn_good(self):
        self.view_run("line_short:DB2,DB3")
        self.assertIn("FAIL", self.page.text(".run-verdict"))
        self.assertIn("SIMULATED", self.page.text(".run-heading"))
        self.assertEqual([pin.get_attribute("data-pin") for pin in self.page.all(".pin.bad")], ["9", "10"])
        self.assertEqual(len(self.page.all(".bridge")), 1)
        self.assertIn("Not checked", self.page.text("[data-area=glass]"))
        self.assertIn("8192", self.page.text("[data-state=unseen]"))
        self.assertEqual(self.page.all(".dots-good"), [])
        self.assertTrue(self.page.all(".causes li"))

    def test_evidence_details_and_a_self_test_are_in_chinese(self):
        self.view_run("line_open:DB4")
        self.switch_language()
        self.addCleanup(self.switch_language)
        self.page.read(".finding", "慢速探测")
        self.assertIn("此步骤没有意义", self.page.text("main"))
        self.assertNotRegex(self.page.text("main"), r"\b[a-z]{2,} [a-z]{2,} [a-z]{2,}\b")
        self.visit("tools/B")
        self.page.find("button[name=selftest]").click()
        self.page.read("main", "各开关和指示灯")
        self.assertNotRegex(self.page.text("main"), r"\b[a-z]{2,} [a-z]{2,} [a-z]{2,}\b")

    def test_the_pins_of_a_bus_fault_are_only_suspects(self):
        record = self.view_run("line_open:DB7,rate=0.5", "line_open:RS,rate=0.5")
        self.assertEqual([finding["code"] for finding in record["findings"]], ["bus_fault"])
        self.assertEqual(self.page.all(".pin.bad"), [])
        suspects = {int(pin.get_attribute("data-pin")) for pin in self.page.all(".pin.suspect")}
        self.assertLessEqual(set(record["findings"][0]["where"]["pins"]), suspects)
        self.assertTrue(suspects)

    def test_an_unknown_pinout_gives_signals_and_no_pins(self):
        self.view_run("line_short:DB2,DB3", module="ks0108-192x64")
        self.assertIn("pinout is unknown", self.page.text(".panel-connector"))
        self.assertIn("DB2, DB3", self.page.text(".panel-connector"))
        self.assertEqual(self.page.all(".pin"), [])

    def test_missing_rows_are_drawn_where_they_are_beside_the_photograph(self):
        self.view_run("missing_row:17-20", plan="incoming")
        box = self.page.script("const b = document.querySelector('.module .dots-dead').getBBox(); return [b.x, b.y, b.width, b.height]")
        self.assertEqual([round(edge) for edge in box], [0, 17, 128, 4])
        self.page.until(lambda: self.page.find(".panel-photo img").get_property("naturalWidth"), "no photograph")

    def test_a_memory_fault_marks_its_chip_and_dot(self):
        self.view_run("ram_cell:chip=1,address=70,bit=2")
        self.assertEqual(self.page.find(".chip-area.bad").get_attribute("x"), "64")
        self.assertEqual(self.page.text("[data-state=memory] strong"), "1")

    def test_timing_shows_the_violation_and_claims_no_margin_where_unresolved(self):
        self.view_run("timing:t_pweh,ns=600", module="hd44780-16x2", plan="margins")
        self.assertIn("562.5 ns … 625 ns", self.page.text("[data-parameter=t_pweh][data-status=violated]"))
        self.assertEqual(self.page.text("[data-status=unresolved] td:nth-child(6)"), "–")
        self.assertEqual([group.text for group in self.page.all(".group")],
                         ["VDD 4.5 V", "VDD 5 V", "VDD 5.5 V", "At the usual supply"])

    def test_a_note_stays_text_outlives_a_change_of_language_and_follows_the_serial(self):
        self.view_run("line_short:DB2,DB3", serial=MARKUP)
        self.page.find("[name=text]").send_keys(MARKUP)
        self.switch_language()
        self.addCleanup(self.switch_language)
        self.page.read(".finding h2", "短路")
        self.page.find("[name=by]").send_keys("王工" + Keys.ENTER)
        self.page.read(".note", MARKUP)
        self.view_run(serial=MARKUP)
        self.page.read(".note", MARKUP)
        self.page.read(".panel-runs", "短路")
        self.assertEqual(self.page.text("h1"), MARKUP)
        self.assertEqual(self.page.all("main img"), [])

    def test_an_unknown_run_or_socket_and_a_bad_filter_are_explained(self):
        for address, word in (("run/ffffffff", "ffffffff"), ("tools/Z", "no socket Z"), ("history?verdict=splendid", "splendid")):
            self.visit(address)
            self.page.read("main [role=alert]", word)

    def test_each_scan_searches_afresh_and_the_keyboard_opens_the_run(self):
        record = self.run_module("line_open:DB5", serial="H&1 #2")
        self.visit("history")
        self.page.find("tbody tr")
        self.page.scan("nobody")
        self.page.read(".nothing", "No run fits")
        self.page.scan("H&1 #2")
        self.page.read("tbody", "H&1 #2")
        self.page.driver.refresh()
        self.page.read("tbody", "H&1 #2")
        self.assertEqual(len(self.page.all("tbody tr")), 1)
        self.page.press(Keys.ARROW_DOWN)
        self.page.press(Keys.ENTER)
        self.page.read("main", record["id"])

    def test_history_pages_through_a_lot_and_filters_it(self):
        self.daemon.post("lots", {"lot": "L7", "module": "hd44780-8x1", "plan": "electrical", "size": 100})
        self.run_module("line_open:DB5", module="hd44780-8x1", serial="oldest", lot="L7")
        for number in range(PAGE_RUNS):
            self.run_module(module="hd44780-8x1", serial=f"P{number}", lot="L7")
        self.visit("history?lot=L7")
        self.page.find("[name=older]").click()
        self.page.read("tbody", "oldest")
        self.assertEqual(len(self.page.all("tbody tr")), 1)
        self.page.find("[name=newer]").click()
        self.page.read("tbody", "P0")
        self.assertEqual(len(self.page.all("tbody tr")), PAGE_RUNS)
        today, day = datetime.date.today(), datetime.timedelta(days=1)
        self.visit(f"history?lot=L7&verdict=fail&fault=line_open&from={today - day}&to={today}")
        self.page.read("tbody tr", "oldest")
        self.visit(f"history?from={today + day + day}")
        self.page.find(".nothing")

    def open_tools(self, socket):
        self.visit(f"tools/{socket}")
        self.page.find("option[value=hd44780-16x2]").click()
        self.page.until(lambda: self.selected(socket) == "hd44780-16x2", "the module was not chosen")

    def selected(self, socket):
        return self.daemon.socket(socket)["selection"]["module"]

    def start(self, tool):
        self.page.find(f"[name={tool}]:enabled").click()

    def test_a_candidate_becomes_the_sockets_module_in_one_press(self):
        self.open_tools("B")
        self.assertIn("no camera", self.page.text(".panel-aim"))
        self.start("identify")
        self.page.find(".candidates [value=hd44780-20x4]").click()
        self.page.find("[value=hd44780-20x4][aria-pressed=true]")
        self.assertEqual(self.selected("B"), "hd44780-20x4")

    def test_selftest_pattern_and_camera(self):
        self.open_tools("A")
        self.start("selftest")
        self.page.read(".panel-selftest", "No fault was found")
        self.start("show")
        self.page.find(".panel-show .lcd")
        self.page.find(".panel-show [name=stop]").click()
        self.page.gone(".panel-show .lcd")
        self.start("aim")
        self.page.until(lambda: self.page.find(".viewfinder img").get_property("naturalWidth"), "no frame")
        self.page.find(".panel-aim [name=stop]").click()
        self.page.gone(".viewfinder")
        self.page.find("[name=aim]:enabled")


if __name__ == "__main__":
    unittest.main()
