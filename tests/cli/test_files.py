"""Fixtures, profiles and plans as people save and type them."""
import json
import re

import jsonschema

from harness import NO_CAMERA, ROOT, StationTest

PLAN_SCHEMA = json.loads((ROOT / "reports/schemas/plan.schema.json").read_text())
NAME = "来料"
LINES = ["RS", "RW", "E", "CS1", "CS2", "RST", "POWER", *(f"DB{bit}" for bit in range(8))]
FILES = {
    "fixture": {"name": NAME, "sockets": [{"name": NAME, "bus": {"driver": "sim", "seed": 12, "lines": LINES}}]},
    "module": {"name": NAME, "extends": "ks0108-128x64", "selects": [{"CS1": 1, "CS2": 0}, {"CS1": 0, "CS2": 1}],
               "limits": {"t_as_ns": 150, "vdd_min_v": 4.75}},
    "plan": {"name": NAME, "on_failure": "continue", "timeout_s": 90.5, "severities": {"dead_dot": "minor"}, "steps": [
        {"check": "init", "repeat": 2, "optional": False},
        {"check": "bus", "chip": 0, "operations": [{"command": [184, 64]}, {"write": 170}, {"command": 64},
                                                   {"dummy_read": 1}, {"read": 170, "mask": 254}]}]},
}
MANUALS = {"RS": "D/I", "RW": "R/W", "RST": "/RST", "DB0": "D0", "CS1": "CSA", "CS2": "CSB"}
NUMBER = r"(?<= )\d+(?=,?\n)"
FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "GBK": lambda text: text.replace("\n", "\r\n").encode("gbk"),
    "comments": lambda text: ("# 注释\n/* a\nb */" + text.replace("\n", " // c\n")).encode(),
    "trailing commas": lambda text: re.sub(r"\n( *[]}])", r",\n\1", text).encode(),
    "capitals": lambda text: text.upper().encode(),
    "quoted": lambda text: re.sub(r"(?<= )([\d.]+|false)(?=,?\n)", r'"\1"', text).encode(),
    "hex": lambda text: re.sub(NUMBER, lambda number: hex(int(number[0])), text).encode(),
    "the manuals' names": lambda text: re.sub(r'"(\w+)"', lambda word: f'"{MANUALS.get(word[1], word[1])}"', text).encode(),
    "the manuals' bytes": lambda text: text.replace("184", "0B8H").replace("170", '"AAh"').encode(),
    "spaces round a choice": lambda text: re.sub('"(sim|init)"', r'" \1 "', text).encode(),
    "null": lambda text: text.replace('"init",', '"init", "name": null,').encode(),
}
GPIO = '{"sockets": [{"name": "A", "bus": {"driver": "gpio", "chip": "absent", "lines": {\n"RW": 1,\n%s}}}]}'
MISTAKES = (
    ("fixture", GPIO % '"R/W": 2', ':3: RW is given twice, as "RW" and as "R/W"; keep one'),
    ("fixture", GPIO % '"rw": 2', ':3: the key "rw" is repeated (first on line 2); keep one'),
    ("fixture", GPIO % '"E": 1', ':3: line 1 of absent is used twice: for E here and for RW of socket "A"; give each'),
    ("fixture", GPIO % '"POWR": 2', ':3: unknown key "POWR"; did you mean "POWER"?'),
    ("module", '{"extends": "ks0108-128x64", "limits": {\n"t_as_n": 1}}', ':2: unknown key "t_as_n"; did you mean "t_as_ns"?'),
    ("module", '{"extends": "ks0108-128x64",\n"limts": null}', ':2: unknown key "limts"; did you mean "limits"?'),
    ("plan", '{\n"name": "a"，"steps": []}', ":2: found a full-width comma (，); type a plain , instead"),
    ("plan", '{"steps": [{"check": "glass",\n"contrast_min_precent": 5}]}', ':2: unknown key "contrast_min_precent"; did you'),
    ("plan", '{"steps": [{"check": "soak",\n"seconds": 24h}]}', ':2: "seconds" must be a number'),
    ("plan", '{"steps": [{"check": "bus", "operations": [\n{"write": 100H}]}]}', ':2: "write" must be a whole number from 0'),
)


class FilesTest(StationTest):
    def save(self, form=str.encode):
        for kind, document in FILES.items():
            (self.folder / f"{kind}.json").write_bytes(form(json.dumps(document, indent=1, ensure_ascii=False)))
        return ["run", *(word for kind in FILES for word in (f"--{kind}", f"{kind}.json"))]

    def result(self, form):
        record = self.record(*self.save(form))
        return {key: record[key] for key in ("verdict", "station", "socket", "profile_used", "plan_used", "steps")}

    def test_every_form_gives_the_clean_result(self):
        clean = self.result(str.encode)
        self.assertEqual(clean["plan_used"], FILES["plan"])
        jsonschema.validate(clean["plan_used"], PLAN_SCHEMA)
        for name, form in FORMS.items():
            with self.subTest(name):
                self.assertEqual(self.result(form), clean)

    def test_a_mistake_is_named_with_its_line_and_mend(self):
        for kind, text, message in MISTAKES:
            with self.subTest(message):
                words = self.save()
                (self.folder / f"{kind}.json").write_bytes(text.replace("\n", "\r\n").encode("gbk"))
                self.refused(*words, saying=f"{kind}.json{message}")

    def test_a_western_code_page_is_not_taken_for_gbk(self):
        words = self.save()
        (self.folder / "plan.json").write_bytes('{"steps": [{"check": "init"}],\n"name": "Prüfung"}'.encode("cp1252"))
        self.refused(*words, saying="plan.json:2: this is not UTF-8, UTF-16 or GBK text")

    def save_plan(self, text, page):
        (self.folder / "plan.json").write_bytes(('{"steps": [{"check": "init"}],\n' + text + "\n}").encode(page))
        return ("run", *NO_CAMERA, "--plan", "plan.json")

    def test_another_code_page_is_refused_or_noted(self):
        for name, page, called in (("Проверка", "cp1251", "Windows-1251"), ("Проверка", "koi8_r", "KOI8"),
                                   ("Проверка", "cp866", "CP866"), ("受入検査", "cp932", "Shift-JIS"),
                                   ("液晶の受入検査", "euc_jp", "EUC-JP"), ("수입 검사", "cp949", "EUC-KR"),
                                   ("進料檢驗", "big5", "Big5"), ("Größe", "cp1252", "Windows-125")):
            with self.subTest(page):
                _, told = self.start(*self.save_plan(f'"name": "{name}"', page)).communicate()
                self.assertRegex(told, f"plan.json:2: the encoding is unclear: .*{called}.*; save the file as UTF-8")
        self.refused(*self.save_plan('"name": "Контроль качества"', "cp1251"), saying="less like GBK")

    def test_gbk_is_read_and_a_doubt_is_told_once(self):
        for name, notes in ("液晶模块来料检验", 0), ("深圳市鑫洪泰电子", 0), ("液晶顯示模組", 0), ("电流", 1):
            with self.subTest(name):
                result = self.station(*self.save_plan(f'"name": "{name}"', "gbk"), "--json")
                self.assertEqual(json.loads(result.stdout)["plan"], name)
                self.assertEqual(result.stderr.count("plan.json:2: the encoding is unclear: this was read as GBK"), notes)

    def test_comments_may_be_in_any_code_page(self):
        for comment, page in ("Проверка", "cp1251"), ("тест 1 шт.", "koi8_r"), ("一覧表", "cp932"), ("Prüfung", "cp1252"):
            with self.subTest(page):
                result = self.station(*self.save_plan(f'// {comment}\n"name": "quick"', page), "--json")
                self.assertEqual((json.loads(result.stdout)["plan"], result.stderr), ("quick", ""))

    def test_a_plan_with_an_empty_name_takes_its_files(self):
        plan = self.write("quick.json", {"name": "", "steps": [{"check": "init"}]})
        self.assertEqual(self.record("run", *NO_CAMERA, "--plan", plan)["plan"], "quick")

    def test_a_picture_is_found_beside_its_plan(self):
        (self.folder / "plans").mkdir()
        (self.folder / "logo.pbm").write_text("not the plan's picture")
        self.station("picture", "--module", "ks0108-128x64", "--output", "plans/logo.pbm", "border")
        steps = [{"check": "pattern", "pattern": name} for name in ("logo.pbm", "Text:1.5/2")]
        plan = self.write("plans/logo.json", {"steps": steps})
        record = self.record("run", *NO_CAMERA[:2], "--module", "ks0108-128x64", "--plan", plan)
        self.assertEqual(record["plan_used"]["steps"], steps)
