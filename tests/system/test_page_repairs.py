"""A repair in Chromium, from the customer's photograph to the customer's page. Every reply of the API is held against
the OpenAPI file."""
import base64
import unittest

from browser import Browser
from photographs import MODULE, as_a_phone_saves, checkerboard, panel
from selenium.webdriver.support.ui import Select
from test_api import SIM, DescribedDaemon
from test_page_photo import DROP

FIXTURE = {"name": "bench", "sockets": [{"name": "A", "bus": SIM, "camera": SIM}]}


class RepairTest(unittest.TestCase):
    def setUp(self):
        self.daemon = self.enterContext(DescribedDaemon(FIXTURE))
        self.page = Browser()
        self.addCleanup(self.page.driver.quit)

    def tearDown(self):
        self.assertEqual(self.page.errors(), [])

    def run_unit(self, *faults, plan="incoming"):
        asked = {"socket": "A", "module": MODULE, "plan": plan, "serial": "N7", "faults": list(faults)}
        return self.daemon.wait_run(self.daemon.post("runs", asked)["id"])

    def fill_in(self, button, **values):
        self.page.find(f"button[name={button}]").click()
        for name, value in values.items():
            control = self.page.find(f"dialog [name={name}]")
            if control.tag_name == "select":
                Select(control).select_by_visible_text(value)
            else:
                control.send_keys(value)
        self.page.find("dialog .primary").click()
        self.page.gone("dialog")

    def customers_page(self):
        return self.daemon.get(self.page.find(".downloads a[href*='format=html']").get_dom_attribute("href")).decode()

    def test_from_a_photograph_to_the_customers_page(self):
        self.page.driver.get(f"{self.daemon.url}#/repairs")
        self.fill_in("shop", name="Mei's Displays")
        self.page.read(".repair-shop", "Mei's Displays")
        self.fill_in("open", serial="N7", module=MODULE, return_number="R 7/2", customer="Acme", complaint="<b>A gap</b>", by="Mei")
        self.page.read(".panel-complaint", "<b>A gap</b>")

        Select(self.page.find("[name=expect]")).select_by_value("checkerboard")
        photo = as_a_phone_saves(panel(lambda x, y: checkerboard(x, y) and x != 40))
        self.page.script(DROP, base64.b64encode(photo).decode(), 0)
        self.page.find("[name=keep]:not([hidden])").click()
        self.page.find(".panel-complaint svg.lcd")
        self.page.until(lambda: self.page.find(".panel-complaint img").get_property("naturalWidth"), "no photograph")
        reading = self.daemon.get("repairs/R%207%2F2")["photo"]["reading"]
        self.assertEqual([finding["where"]["columns"] for finding in reading["findings"]], [[40]])
        self.assertIn("Your photograph", self.customers_page())

        self.run_unit("missing_column:40")
        self.page.read(".panel-found", "Vertical lines were missing")
        self.fill_in("work", text="Pressed the heat seal", by="Mei")
        self.run_unit(plan="electrical")
        self.page.read(".repair-test", "did not see the whole picture")
        refusal = self.daemon.request("POST", "repairs/R%207%2F2/close", {"outcome": "repaired"})
        self.assertEqual(refusal.status, 400)
        self.run_unit()
        self.page.read(".repair-test", "passed its latest test")
        self.fill_in("close", outcome="Repaired", by="Mei")
        self.page.read(".repair-state", "Repaired")
        self.assertRegex(self.customers_page(), "(?s)Displays.*&lt;b&gt;A gap.*Vertical lines.*<img.*heat seal.*passed its")

        self.page.find("#language").click()
        self.page.read(".repair-state", "已修复")
        self.assertIn("画面缺少竖线", self.customers_page())
        self.assertEqual([each["state"] for each in self.daemon.get("repairs")["repairs"]], ["repaired"])

    def test_a_run_opens_a_job_for_its_unit(self):
        run = self.run_unit("dead_dot:3,3", "missing_column:20-23")
        self.assertRegex(self.daemon.socket("A")["last"]["reason"]["zh"], "列缺失（另有 1 项故障）")
        self.page.driver.get(f"{self.daemon.url}#/run/{run['id']}")
        self.page.read(".run-reason", "columns 20-23 are missing (and 1 more fault)")
        self.fill_in("repair", return_number="R-8", customer="Acme", complaint="Lines", by="Mei")
        self.page.read(".panel-found", "Lines affected: 4")
        self.page.read(".repair-test", "has not been tested")


if __name__ == "__main__":
    unittest.main()
