"""A unit with several faults is headlined by what its owner would see."""
from harness import StationTest

RUN = ("run", "--fixture", "sim", "--module", "hd44780-16x2", "--plan", "repair")
SLOW, COLUMNS = ("--fault", "timing:t_pweh,ns=520"), ("--fault", "missing_column:20-23")


class HeadlineTest(StationTest):
    def test_missing_columns_lead_and_the_timing_fault_is_counted(self):
        record = self.record(*RUN, *SLOW, *COLUMNS, status=1)
        self.assertEqual([finding["code"] for finding in record["findings"]], ["timing", "missing_column"])
        self.assertEqual(record["reason"], record["findings"][1]["summary"] + " (and 1 more fault)")
        self.assertIn(record["reason"], self.station("report", record["id"], "--format", "html").stdout)
        self.assertIn("列缺失（另有 1 项故障）", self.station("report", record["id"], "--format", "html", "--lang", "zh").stdout)

    def test_one_fault_has_no_count(self):
        record = self.record(*RUN, *SLOW, status=1)
        self.assertEqual(record["reason"], record["findings"][0]["summary"])
