"""Chromium makes a profile from what `identify` found, and tests a module with it."""
import json
import unittest

from browser import Browser
from daemon import Daemon, wait_for
from selenium.webdriver.support.ui import Select
from users import add_staff

FIXTURE = {"name": "bench", "sockets": [{"name": "A", "bus": {"driver": "sim"}}]}


class ProfileTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.page = Browser()
        cls.addClassCleanup(cls.page.driver.quit)

    def setUp(self):
        self.daemon = self.enterContext(Daemon(fixture=FIXTURE))
        self.addCleanup(self.page.driver.get, "about:blank")

    def control(self, name):
        return self.page.find(f"[name='{name}']")

    def type(self, values):
        for name, value in values.items():
            self.control(name).clear()
            self.control(name).send_keys(value)

    def choose(self, name, value):
        self.page.find(f"select[name={name}] option[value='{value}']").click()

    def unanswered(self):
        return [each.get_attribute("name") for each in self.page.all("form :is(input, select):invalid")]

    def saved(self, name):
        self.page.read(".profile-saved", name)
        return json.loads((self.daemon.folder / f"library/modules/{name}.json").read_text())

    def test_from_identify_to_a_pass(self):
        self.daemon.put("sockets/A/selection", {"module": "ks0108-128x64-low", "plan": "electrical"})
        self.page.driver.get(f"{self.daemon.url}#/tools/A")
        self.page.find("[name=identify]:enabled").click()
        self.page.find(".panel-identify .make-profile").click()
        self.type({"name": "Acme-12864", "limits.logic_current_max_ma": "60"})
        self.assertEqual(self.unanswered(), ["size_checked", "pinout", "pinout_checked"])
        self.assertEqual(Select(self.control("selects.0.CS1")).first_selected_option.text, "Low")
        self.choose("pinout", "ks0108-20pin")
        self.page.read(".pin-strip", "1\nVSS")
        self.choose("pinout", "custom")
        self.type({"pinout.VDD": "1"})
        for name in ("size_checked", "pinout_checked", "save"):
            self.control(name).click()
        self.page.read(".panel-pinout #profile-problem", "pin 1 is both VSS and VDD")
        self.assertEqual(self.page.find("[aria-invalid]").get_attribute("name"), "pinout.VDD")
        self.type({"pinout.VSS": "2"})
        self.assertEqual(self.unanswered(), ["pinout_checked"])
        self.control("pinout_checked").click()
        for title in ("新建模块配置", "New module profile"):  # what was typed outlasts a change of language
            self.page.find("#language").click()
            self.page.read("h1", title)
        self.control("save").click()
        saved = self.saved("Acme-12864")
        self.assertEqual(list(saved), ["name", "extends", "width", "height", "pinout", "limits"])

        self.page.script("location.hash = '#/tools/A'")
        self.choose("module", "Acme-12864")
        wait_for(lambda: self.daemon.socket("A")["selection"]["module"] == "Acme-12864", "the selection")
        self.page.script("location.hash = '#/'")
        self.page.read("main", "Acme-12864")
        self.page.scan("N1")
        last = wait_for(lambda: self.daemon.socket("A")["last"], "a verdict")
        record = self.daemon.wait_run(last["id"])
        profile = record["profile_used"]
        self.assertEqual((record["verdict"], profile["name"], profile["pinout"]["VDD"], profile["limits"]["logic_current_max_ma"]),
                         ("pass", "Acme-12864", 1, 60))

    def test_another_size_does_not_keep_the_pitch(self):
        self.page.driver.get(f"{self.daemon.url}#/profile")
        self.choose("extends", "hd44780-16x2")
        self.type({"name": "wide", "columns": "32"})
        self.choose("pinout", "unknown")
        for name in ("size_checked", "save"):
            self.control(name).click()
        self.assertEqual(self.saved("wide"), {"name": "wide", "extends": "hd44780-16x2", "columns": 32, "rows": 2, "pinout": "unknown"})

    def test_it_says_that_it_is_for_a_supervisor(self):
        add_staff(self.daemon)
        self.page.driver.get(f"{self.daemon.url}#/profile/hd44780-16x2")
        self.page.until(lambda: any("supervisor" in each.text for each in self.page.all(".view-profile .banner")), "no warning")


if __name__ == "__main__":
    unittest.main()
