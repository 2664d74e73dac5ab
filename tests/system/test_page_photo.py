"""A customer's photograph in Chromium: dropped, searched, and read at corners that are moved by hand."""
import base64
import unittest

from browser import Browser
from daemon import Daemon
from photographs import BOTTOM, CORNERS, MARGIN, MODULE, RIGHT, as_a_phone_saves, checkerboard, encoded, panel
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select

DROP = """
const [encoded, padding] = arguments, dataTransfer = new DataTransfer();
dataTransfer.items.add(new File([Uint8Array.from(atob(encoded), (each) => each.charCodeAt(0)), new Uint8Array(padding)], 'customer.jpg'));
document.querySelector('.drop-zone').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
"""


def two_blocks(x, y):
    """Drawn without gaps, this shows too little of the lattice for the search."""
    return (x < 8 and y < 8) or (x >= 120 and y >= 24)


class PhotoTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.daemon = cls.enterClassContext(Daemon(fixture="sim"))
        cls.page = Browser()
        cls.addClassCleanup(cls.page.driver.quit)

    def setUp(self):
        self.page.driver.get("about:blank")
        self.page.driver.get(f"{self.daemon.url}#/photo")
        self.choose("module", MODULE)

    def tearDown(self):
        self.assertEqual(self.page.errors(), [])

    def choose(self, name, value):
        Select(self.page.find(f"[name={name}]")).select_by_value(value)

    def drop(self, photo, padding=0):
        self.page.script(DROP, base64.b64encode(photo).decode(), padding)

    def on_screen(self, x, y):
        box = self.page.script("return document.querySelector('.corner-picker > svg').getBoundingClientRect().toJSON()")
        return {"x": box["x"] + x * box["width"] / (RIGHT + MARGIN), "y": box["y"] + y * box["height"] / (BOTTOM + MARGIN)}

    def corners(self):
        return [float(each) for each in self.page.find(".corner-picker polygon").get_attribute("points").split()]

    def drag(self, index, kind):
        start, end = (self.on_screen(*each[2 * index:2 * index + 2]) for each in (self.corners(), CORNERS))
        send = self.page.driver.execute_cdp_cmd
        if kind == "touch":
            for step, points in (("touchStart", [start]), ("touchMove", [end]), ("touchEnd", [])):
                send("Input.dispatchTouchEvent", {"type": step, "touchPoints": points})
        else:
            for step, point in (("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)):
                send("Input.dispatchMouseEvent", {"type": step, "button": "left", "clickCount": 1, **point})
        self.page.until(lambda: abs(self.corners()[2 * index] - CORNERS[2 * index]) < 1, f"the {kind} moved no corner")

    def test_a_photograph_that_is_not_found_is_read_at_dragged_corners(self):
        self.drop(as_a_phone_saves(panel(two_blocks, gap=0)))
        self.page.read(".reader-verdict", "were not found")
        for index, kind in enumerate(("mouse", "touch", "mouse", "mouse")):
            self.drag(index, kind)
        before = self.corners()
        ActionChains(self.page.driver).send_keys(Keys.RIGHT, Keys.UP).perform()
        self.assertEqual(self.corners(), [*before[:6], round(before[6] + 1, 1), round(before[7] - 1, 1)])
        self.page.find("[name=read]").click()
        dots = self.page.find(".reader-result .lcd-on").get_attribute("d")
        self.assertEqual((dots.count("M"), dots[:5]), (128, "M3 3h"))
        self.assertEqual(self.page.all(".reader-result .pass"), [])

    def test_a_fault_is_marked_and_a_match_is_no_pass(self):
        path = self.daemon.folder / "photo.png"
        path.write_bytes(encoded(panel(lambda x, y: checkerboard(x, y) and x != 40)))
        self.page.find("[name=photo]").send_keys(str(path))
        self.page.read(".reader-verdict", "Nothing was judged")
        self.choose("expect", "checkerboard")
        self.page.read(".finding", "40")
        self.assertEqual(self.page.find(".reader-faulty").get_attribute("d"), "M43 3H44V35H43z")
        self.page.find("#language").click()
        self.page.read(".reader-verdict", "1 处故障")
        self.page.find("#language").click()
        self.page.read(".reader-verdict", "Faults in")
        self.drop(encoded(panel()))
        self.page.read(".reader-verdict", "not a test of the module")
        self.assertNotIn("PASS", self.page.text("main"))

    def test_the_limit_is_stated_and_a_larger_file_is_not_sent(self):
        self.page.read(".drop-zone", "up to 32 MiB")
        self.drop(b"x", padding=32 << 20)
        self.page.read(".reader-result", "too large. The limit is 32 MiB")


if __name__ == "__main__":
    unittest.main()
