"""How a format is chosen, and JUnit, OpenHTF and CSV read back as their importers would."""
import base64
import csv
import datetime
import hashlib
import io
import json
import os
import pty
from xml.etree import ElementTree

import jsonschema
from harness import NO_CAMERA, ROOT, RUN, SIM, StationTest

OPENHTF = jsonschema.Draft202012Validator(json.loads((ROOT / "reports/schemas/openhtf.schema.json").read_text()))


class Choice(StationTest):
    def test_the_extension_chooses_unless_a_format_is_given(self):
        run = self.record(*RUN)["id"]
        for name, start in (("a.PDF", b"%PDF"), ("a.xml", b"<?xml"), ("a.html", b"<!"), ("a.txt", b"{")):
            self.station("report", run, "--output", name)
            self.assertTrue((self.folder / name).read_bytes().startswith(start), name)
        self.station("report", run, "--format", "json", "--output", "b.pdf")
        self.assertEqual(json.loads((self.folder / "b.pdf").read_text())["id"], run)

    def test_what_cannot_be_delivered_is_refused(self):
        run = self.record(*RUN)["id"]
        self.refused("report", run, "--format", "csv", saying="csv")
        self.refused("report", run, "--format", "junit", saying="is not JSON")
        self.refused("report", run, "--lang", "klingon", saying="language")
        ours, terminal = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, terminal)
        self.assertIn("--output", self.station("report", run, "--format", "pdf", status=2, stdout=terminal).stderr)


class JUnit(StationTest):
    def suite(self, record):
        suite = ElementTree.fromstring(self.station("report", record["id"], "--format", "junit").stdout)[0]
        self.assertEqual(len(suite.findall("testcase")), len(record["steps"]) + 1)
        for total, path in (("tests", "testcase"), ("failures", "*/failure"), ("errors", "*/error"),
                            ("skipped", "*/skipped")):
            self.assertEqual(int(suite.get(total)), len(suite.findall(path)))
        return suite

    def test_a_pass_and_its_properties(self):
        record = self.record(*RUN, "--serial", "<a>&\"液晶\x01\uffff]]>")
        suite = self.suite(record)
        self.assertEqual((suite.get("failures"), suite.get("errors")), ("0", "0"))
        self.assertEqual(int(suite.get("skipped")), sum(step["outcome"] != "pass" for step in record["steps"]))
        properties = {each.get("name"): each.get("value") for each in suite.iter("property")}
        self.assertEqual(properties["serial"], "<a>&\"液晶]]>")
        self.assertEqual((properties["simulated"], properties["coverage.glass"]), ("true", "not_checked"))

    def test_a_failure_carries_its_finding(self):
        record = self.record(*RUN, "--fault", "line_short:DB2,DB3", status=1)
        self.assertIn(record["findings"][0]["action"], self.suite(record).find("*[@name='verdict']/failure").text)

    def test_an_incomplete_run_is_not_green(self):
        suite = self.suite(self.record("run", *NO_CAMERA, status=3))
        self.assertEqual(suite.find("*[@name='verdict']/error").get("type"), "incomplete")


class OpenHtf(StationTest):
    def exported(self, record):
        document = self.document("report", record["id"], "--format", "openhtf")
        OPENHTF.validate(document)
        return document

    def test_a_pass_keeps_each_chip_apart(self):
        record = self.record("run", "--fixture", "sim", "--module", "ks0108-128x64", "--plan", "electrical")
        document = self.exported(record)
        self.assertEqual((document["outcome"], document["dut_id"]), ("PASS", record["id"]))
        self.assertIs(document["metadata"]["simulated"], True)
        self.assertEqual(document["start_time_millis"],
                         round(datetime.datetime.fromisoformat(record["started"]).timestamp() * 1000))
        self.assertEqual([[each.get("measured_value") for each in phase["measurements"].values()]
                          for phase in document["phases"]],
                         [[each["value"] for each in step["measurements"]] for step in record["steps"]])

    def test_a_failure_has_its_code_limits_and_photograph(self):
        record = self.record("run", *SIM, "--serial", "N1", "--fault", "missing_row:5", status=1)
        document = self.exported(record)
        phases = {phase["name"]: phase for phase in document["phases"]}
        self.assertEqual((document["outcome"], document["dut_id"]), ("FAIL", "N1"))
        self.assertEqual(document["outcome_details"][0]["code"], "missing_row")
        self.assertEqual([phases[name]["outcome"] for name in ("init", "reset", "glass")], ["PASS", "SKIP", "FAIL"])
        self.assertEqual(phases["memory"]["measurements"]["wrong_reads"]["validators"], ["x <= 0"])
        photo = phases["glass"]["attachments"]["glass.jpg"]
        jpeg = base64.b64decode(photo["data"])
        self.assertEqual(hashlib.sha1(jpeg).hexdigest(), photo["sha1"])
        self.assertEqual(hashlib.sha256(jpeg).hexdigest(), record["glass"]["photo"]["sha256"])

    def test_only_a_pass_at_a_limit_is_marginal(self):
        run, near = ("run", "--fixture", "sim", "--module", "hd44780-16x2"), ("--fault", "timing:t_pweh,ns=480")
        for faults, status, whole, phases in (((), 0, False, []), (near, 0, True, ["margins"]),
                                              ((*near, "--fault", "missing_row:5"), 1, False, ["margins"]),
                                              (("--fault", "timing:t_pweh,ns=600"), 1, False, [])):
            with self.subTest(faults):
                document = self.exported(self.record(*run, *faults, status=status))
                self.assertIs(document["marginal"], whole)
                self.assertEqual([phase["codeinfo"]["name"] for phase in document["phases"] if phase["marginal"]], phases)

    def test_an_incomplete_run_is_an_error(self):
        document = self.exported(self.record("run", *NO_CAMERA, status=3))
        self.assertEqual((document["outcome"], document["outcome_details"][0]["code"]), ("ERROR", "incomplete"))


class Csv(StationTest):
    def rows(self, language):
        self.station("lot", "report", "L", "--lang", language, "--output", "lot.csv")
        data = (self.folder / "lot.csv").read_bytes()
        self.assertTrue(data.startswith(b"\xef\xbb\xbf") and data.endswith(b"\r\n"))
        self.assertEqual(data.count(b"\n"), data.count(b"\r\n"))
        return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))

    def test_no_cell_is_interpreted(self):
        cells = {text: "'" + text for text in ("=1+1", "+A1", "-2", "@SUM(1)", "＝1", " =1", "\u3000＋1", "\u200b=1")}
        cells |= {text: text + "\t" for text in ("000123", "1E5", "3-4", "MAR1", "123456789012", "true")}
        cells |= {text: text for text in ("123", "N0042", "E5", 'a,"b"', "液晶-1")}
        cells |= {"a;=1": "a;'=1", "\t=1": "\\u0009=1", "a\n=1": "a\\u000a=1"}
        self.station("lot", "open", "L", "--module", "hd44780-16x2", "--size", "50", "--plan", "electrical")
        self.assertEqual(self.rows("en"), [])
        for text in cells:
            self.station(*RUN, "--lot", "L", f"--operator={text}")
        self.assertEqual([row["Operator"] for row in self.rows("en")], list(cells.values()))

    def test_the_released_columns_come_first_and_measurements_are_numbers(self):
        self.env["TZ"] = "CST-8"
        self.station("lot", "open", "L", "--module", "hd44780-16x2", "--size", "50", "--plan", "electrical")
        self.station(*RUN, "--lot", "L", "--fault", "line_short:DB2,DB3", status=1)
        record = self.record(*RUN, "--lot", "L")
        dead, good = self.rows("en")
        self.assertEqual(list(good)[:17], [
            "Lot", "Module", "Supplier", "Serial", "First verdict", "Final verdict", "Runs", "Class", "Fault codes",
            "Finding", "Time", "Station", "Socket", "Operator", "First run", "Simulated", "Reference"])
        (busy,) = [each["value"] for step in record["steps"] for each in step["measurements"] if each["name"] == "busy_time"]
        self.assertRegex(good["Busy time, chip 0 (µs)"], r"^[\d.]+$")
        self.assertAlmostEqual(float(good["Busy time, chip 0 (µs)"]), busy)
        self.assertEqual((dead["Busy time, chip 0 (µs)"], good["Time"]), ("", record["started"]))
        self.assertRegex(good["Local time"], r"^[-\d]{10} [:\d]{8} UTC\+08:00$")

    def test_every_void_leaves_a_trace(self):
        self.station("lot", "open", "L", "--module", "hd44780-16x2", "--size", "1", "--order", "=PO")
        run = ("--lot", "L", "--serial")

        def void(by, reason, *words, status):
            self.station("lot", "void", self.record("run", *words, status=status)["id"], "--by", by, "--reason", reason)
        void("Li", "no camera", *NO_CAMERA, *run, "MISFIRE", status=3)
        void("=x", "+loose", *SIM, *run, "N1", "--fault", "line_short:DB2,DB3", status=1)
        void("Mei", "dust", *SIM, *run, "n1", "--fault", "missing_row:5", status=1)
        self.station("run", *SIM, *run, "N1")
        digest = self.document("lot", "close", "L", "--by", "Wang")["digest"]
        unit, misfire = self.rows("en")
        keys = ("Serial", "Final verdict", "Runs", "Voided by", "Void reason")
        self.assertEqual([unit[key] for key in keys], ["N1", "pass", "3", "'=x | Mei", "'+loose | dust"])
        self.assertEqual([misfire[key] for key in keys], ["MISFIRE", "voided", "0", "Li", "no camera"])
        self.assertRegex(unit["Voided finding"], r"shorted \| row 5 is missing")
        for row in unit, misfire:
            self.assertEqual([row[key] for key in ("Lot decision", "Lot decision without voids", "Order", "Digest")],
                             ["ACCEPT", "REJECT", "'=PO", digest])
            self.assertIn("Closed by Wang", row["Sign-off"])

    def test_a_failed_unit_in_chinese(self):
        self.station("lot", "open", "L", "--module", "hd44780-16x2", "--size", "5", "--plan", "electrical",
                     "--supplier", "深圳液晶")
        self.station(*RUN, "--lot", "L", "--serial", "007", "--fault", "line_short:DB2,DB3", status=1)
        (row,) = self.rows("zh")
        self.assertEqual([row[key] for key in ("供应商", "序列号", "首次判定", "故障代码", "模拟数据")],
                         ["深圳液晶", "007\t", "不合格", "line_short", "是"])
        self.assertIn("短路", row["缺陷描述"])
