"""Every list of names in the schemas, the API's description and the shell's completion is one of the program's tables."""
import json
import re

from harness import ROOT, StationTest

DOCUMENTS = [*sorted((ROOT / "reports/schemas").glob("*.json")), ROOT / "station/daemon/openapi.json"]
CODE = "".join(path.read_text() for folder in ("station", "fixtures", "reports") for path in (ROOT / folder).rglob("*.c"))
TABLES = [set(re.findall(r'"([^"]*)"', body)) for body in re.findall(r"\bchar \*const \w+\[\w*\] = \{([^}]*)\}", CODE)]

# These have no table, as the code writes each word where it applies. Each word must at least be in the code.
WITHOUT_TABLE = ("rules choice", "closed cancelled", "jpeg first-jpeg", "token user supervisor", "check_fixture",
                 "clock_doubtful other_plan other_test after_closing too_many_units", "CS1 CS2 CS3", "work photo outcome",
                 "PASS FAIL ERROR ABORTED", "PASS FAIL SKIP ERROR", "PASS FAIL UNSET", "CONTINUE FAIL_AND_CONTINUE SKIP STOP")


def table(*known):
    """The names in the smallest table of texts that holds all of these."""
    found = [names for names in TABLES if names >= set(known)]
    if not found:
        raise LookupError(f"no table holds {known}")
    return min(found, key=len)


def enums(node, place):
    if isinstance(node, dict) and isinstance(node.get("enum"), list):
        yield place, set(node["enum"]) - {None}
    for key, member in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
        yield from enums(member, f"{place}/{key}")


class NamesTest(StationTest):
    def choices(self, *words):
        """The names that the program offers in place of a wrong one."""
        said = self.station(*words, status=2).stderr
        return set(re.search(r"must be one of (.*), not ", said)[1].split(", "))

    def drivers(self, part):
        socket = {"name": "a", "bus": {"driver": "sim"}, part: {"driver": "?"}}
        return self.choices("identify", "--fixture", self.write("fixture.json", {"sockets": [socket]}))

    def lists(self):
        """What a list may be. Where it is not a whole table, the difference is stated, so that a new name is noticed."""
        verdicts, coverage, inspections = table("pass", "incomplete"), table("not_checked"), table("discontinued")
        aqls = re.search(r"aql_hundredths\[\] = \{(.*?)\}", CODE)[1]
        return [
            *(table(*known.split()) for known in (
                "station busy", "aql zero", "S-1", "concession return", "open accept", "major minor", "bus camera",
                "DB0 OE", "shown ones", "yuyv", "hex byte", "crlf", "continue stop", "colour font", "quick search",
                "8bit 4bit", "plain folded", "not_learned", "unavailable", "t_cyc", "no_response", "marginal violated",
                "up right", "inspector", "given draft", "idle asking", "yes_no", "mjkdz", "pnp", "sda", "registers",
                "assumed found")),
            table("usbtmc", "pod"), table("not_reached"),  # of setup
            table("auto", "low"), table("auto", "low") - {"auto"}, table("mjkdz") | {"custom"},  # a backpack, asked and found
            table("identify", "aim") | {"reference"},  # a run that learns one
            verdicts, verdicts - {"pass"}, verdicts | {"voided", "running"},
            {"pass", "fail"}, {"fail", "error"}, {"aborted", "error"},  # conditions on a verdict or an outcome
            coverage, coverage - {"blocked"},
            table("repaired"), table("repaired") | {"open", "in_doubt"}, table("glass_unseen"),
            {path.stem for path in (ROOT / "station/words").glob("*.json")},  # the languages
            inspections, inspections - {"discontinued"}, inspections - {"discontinued"} | {"auto"},
            table("cosmetic", "backlight"), table("bus", "camera") - {"bus"}, table("unseen") - {"good"},
            table("glare", "none") - {"none"}, table("closing", "trailer") - {"note", "header", "trailer"},
            set(re.findall(r'const struct check \w+ = \{\s*\.name = "(\w+)"', CODE)),
            {int(aql) / 100 for aql in aqls.split(",")}, {0, 1}, {50, 60}, self.drivers("bus"),
            *(set(words.split()) for words in WITHOUT_TABLE)]

    def test_every_enum_is_a_table(self):
        lists = self.lists()
        for path in DOCUMENTS:
            for place, names in enums(json.loads(path.read_text()), path.name):
                nearest = max(lists, key=lambda each, names=names: len(each & names) / len(each | names))
                with self.subTest(place):
                    self.assertEqual(names, nearest)

    def test_the_words_without_a_table_are_the_codes(self):
        self.assertEqual([word for words in WITHOUT_TABLE for word in words.split() if f'"{word}"' not in CODE], [])

    def test_the_fixtures_schema_has_every_driver(self):
        socket = json.loads((ROOT / "reports/schemas/fixture.schema.json").read_text())["properties"]["sockets"]["items"]
        for part in ("bus", "camera", "supply"):
            forms = socket["properties"][part]["oneOf"]
            self.assertEqual({form["properties"]["driver"]["const"] for form in forms}, self.drivers(part))

    def test_the_completion_offers_the_tables(self):
        offered = re.findall(r"^ +(--\w+)\) echo (.*) ;;$", (ROOT / "station/install/completion.sh").read_text(), re.M)
        self.assertEqual({option: set(words.split()) for option, words in offered}, {
            "--fixture": {path.stem for path in (ROOT / "fixtures/builtin").glob("*.json")},
            "--interface": table("8bit", "4bit"), "--role": table("inspector"), "--verdict": table("pass", "incomplete")})

    def test_no_schema_or_help_lists_the_controllers(self):
        controllers = {module["controller"] for module in self.document("list", "modules")}
        for text in (*(path.read_text() for path in DOCUMENTS), self.station("--help").stdout):
            self.assertEqual([name for name in controllers if re.search(rf"\b{name}\b(?!-)", text, re.I)], [])
