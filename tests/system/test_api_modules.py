"""Profiles that are made through the API: checked as a file is, saved in the library, and usable at once."""
import concurrent.futures
import json
import os
import pathlib
import subprocess
import unittest

from daemon import PROGRAM, Daemon
from test_api import ApiTest

FORM = {"name": "Acme-1", "extends": "ks0108-128x64", "width": 128, "height": 64, "pinout": "ks0108-20pin"}
LOW = [{"CS1": 0, "CS2": 1}, {"CS1": 1, "CS2": 0}]


class Modules(ApiTest):
    def files(self):
        return sorted(str(path.relative_to(self.daemon.folder)) for path in self.daemon.folder.rglob("*.json*") if path.name != "fixture.json")

    def save(self, **changes):
        return json.loads(pathlib.Path(self.daemon.post("modules", {**FORM, **changes})["path"]).read_text())

    def blamed(self, field, saying, status=400, **changes):
        self.assertEqual(self.refused(status, saying, "POST", "modules", {**FORM, **changes}).body["field"], field, changes)

    def test_the_file_is_short_and_is_used_by_the_daemon_and_the_commands(self):
        saved = self.save(selects=LOW, description="", layout="plain", backlight=True, dot_pitch_mm=[0.52, 0.52],
                          limits={"t_cyc_ns": 1000, "logic_current_max_ma": 60})
        self.assertEqual(saved, {**FORM, "selects": LOW, "limits": {"logic_current_max_ma": 60}})
        self.assertEqual(self.files(), ["library/modules/Acme-1.json"])
        self.assertIn("Acme-1", [each["name"] for each in self.daemon.get("catalog")["modules"]])
        record = self.finish_run(module="Acme-1")
        self.assertEqual((record["verdict"], record["profile_used"]["selects"]), ("pass", LOW))
        printed = subprocess.run([PROGRAM, "run", "--fixture", "sim", "--module", "Acme-1", "--plan", "electrical", "--json", "--db", self.daemon.db],
                                 env={**os.environ, "LCDSTATION_LOCK_DIR": str(self.daemon.folder)}, capture_output=True, check=True).stdout
        self.assertEqual(json.loads(printed)["profile_used"], record["profile_used"])

    def test_a_saved_profile_can_be_the_base_of_another(self):
        self.save(selects=LOW)
        saved = self.save(name="液晶.2", extends="acme-1", pinout="unknown", dot_pitch_mm=None)
        self.assertEqual((saved["extends"], saved["dot_pitch_mm"]), ("Acme-1.json", None))
        profile = self.daemon.get("modules/%E6%B6%B2%E6%99%B6.2")["profile"]
        self.assertEqual((profile["selects"], profile["pinout"], "dot_pitch_mm" in profile), (LOW, "unknown", False))

    def test_every_generic_profile_passes_through_the_form_unchanged(self):
        keys = ("width", "height", "columns", "rows", "layout", "dot_pitch_mm", "backlight", "interfaces", "selects", "limits")
        for base in (each["name"] for each in self.daemon.get("catalog")["modules"] if each["generic"]):
            profile = self.daemon.get(f"modules/{base}")["profile"]
            pinout = profile["pinout"] if profile["pinout"] == "unknown" else profile["pinout"]["name"]
            path = self.daemon.post("modules", {"name": f"my-{base}", "extends": base, "pinout": pinout,
                                                **{key: profile[key] for key in keys if key in profile}})["path"]
            self.assertEqual(len(json.loads(pathlib.Path(path).read_text())), 5, base)
            self.assertEqual(self.daemon.get(f"modules/my-{base}")["profile"], {**profile, "name": f"my-{base}", "description": ""})

    def test_an_error_names_its_field_and_saves_nothing(self):
        self.blamed("width", "cannot drive 100x64", width=100)
        self.blamed("height", "the bus cannot show the size", height=None)
        self.blamed("selects", "one entry a chip", width=192, selects=LOW, pinout="unknown")
        self.blamed("selects", "the same levels", selects=[LOW[0], LOW[0]], limits={"vdd_v": 5})
        self.blamed("pinout.VDD", "pin 1 is both", pinout={"VSS": 1, "VDD": 1, "E": 3})
        self.blamed("pinout", "has no pin for CS1", pinout="hd44780-16pin")
        self.blamed("limits.vdd_max_v", "5.5", limits={"vdd_v": 5, "vdd_max_v": 12, "t_as_ns": 1})
        self.blamed("limits", "rising order", limits={"vdd_v": 3})
        self.blamed("dot_pitch_mm", "0.05", dot_pitch_mm=[0.5, 52])
        self.blamed("extends", "did you mean", extends="ks0108-128x65")
        self.refused(400, '"pinout" is missing', "POST", "modules", {**FORM, "pinout": None})
        self.assertEqual(self.files(), [])

    def test_no_text_becomes_a_path(self):
        for name in ("../up", "a/b", "a\\b", ".hidden", "a..b", "", "-flag", "two words", "x.JSON", "x" * 64, "a\nb"):
            self.blamed("name", "a name", name=name)
        self.blamed("extends", "not a path", extends="../fixture.json")
        self.blamed("pinout", "a built-in name", pinout="../../fixture.json")
        self.blamed("pinout", "not the name of a pin", pinout={"extends": "../../fixture.json"})
        self.assertEqual(self.files(), [])

    def test_nothing_is_shadowed_or_replaced(self):
        self.blamed("name", "built-in", 409, name="HD44780-16X2")
        with concurrent.futures.ThreadPoolExecutor() as pool:
            replies = pool.map(lambda name: self.daemon.request("POST", "modules", {**FORM, "name": name}), ["same", "SAME", "Same", "same"])
            self.assertEqual(sorted(reply.status for reply in replies), [201, 409, 409, 409])
        broken = self.daemon.folder / "library/modules/broken.json"
        broken.write_text("{")
        self.blamed("name", "already has", 409, name="broken")
        self.assertEqual((broken.read_text(), len(self.files())), ("{", 2))

    def test_a_library_that_cannot_be_written_is_named(self):
        (self.daemon.folder / "library").write_text("")
        self.blamed(None, "library: a file has that name", 503)

    def test_the_library_that_was_named_is_used(self):
        with Daemon(args=("--library", "ours")) as daemon:
            self.assertEqual(daemon.post("modules", FORM)["path"], str(daemon.folder.resolve() / "ours/modules/Acme-1.json"))


if __name__ == "__main__":
    unittest.main()
