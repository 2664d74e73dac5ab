"""A socket's wiring in Chromium, and the pod's pins in it against Arduino's own table of the board."""
import pathlib
import re
import unittest

from browser import Browser
from daemon import Daemon

FIXTURE = {"name": "bench", "sockets": [{"name": "A", "pinout": "hd44780-16pin", "bus": {"driver": "sim"}}]}
MEGA = pathlib.Path("/usr/share/arduino/hardware/arduino/avr/variants/mega/pins_arduino.h")
PORTS = {"A": [f"DB{bit}" for bit in range(8)], "C": "RS RW E E2 CS1 CS2 CS3 RST".split(),
         "L": "PSB POWER DRIVE BACKLIGHT START PASS FAIL".split()}


class WiringTest(unittest.TestCase):
    def test_the_pods_pins_are_those_of_its_ports(self):
        board = {(port, int(bit)): int(pin) for port, bit, pin in re.findall(r"// P([A-L]) (\d) \*\* (\d+) \*\*", MEGA.read_text())}
        pins = {}
        with Daemon(fixture="sim") as daemon:
            for module in "ks0108-192x64", "hd44780-40x4", "st7920-128x64":
                wires = daemon.get(f"sockets/A/wiring?module={module}")["wires"]
                pins.update({wire["signal"]: wire["host_pin"] for wire in wires if wire["host_pin"]})
        self.assertEqual(pins, {name: board[port, bit] for port, names in PORTS.items() for bit, name in enumerate(names)})

    def test_the_page_shows_the_drawing_or_why_there_is_none(self):
        daemon = self.enterContext(Daemon(fixture=FIXTURE))
        daemon.put("sockets/A/selection", {"module": "hd44780-16x2"})
        page = Browser()
        self.addCleanup(page.driver.quit)
        page.driver.get(f"{daemon.url}#/tools/A")
        page.find("a[href='#/wiring/A']").click()
        page.until(lambda: page.script("return document.querySelector('img.wiring')?.naturalWidth"), "no drawing")
        self.assertEqual(page.errors(), [])
        self.assertEqual(daemon.get(page.find("a[download$='.pdf']").get_dom_attribute("href"))[:5], b"%PDF-")
        page.find("option[value=ks0108-128x64]").click()
        page.read(".view-wiring", "wrong wiring burns modules")
        self.assertEqual(page.all("img.wiring"), [])


if __name__ == "__main__":
    unittest.main()
