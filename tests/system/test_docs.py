"""The manual is true: its commands run, its JSON loads, and what it points to exists."""
import json
import pathlib
import re
import shlex
import sys

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "cli"))
from harness import ROOT, TIMEOUT_S, StationTest

README = ROOT / "README.md"
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.M | re.S)
COMMAND = re.compile(r"(?:^|\s)(?:build/)?lcdstation +([a-z].*)")
LINK = re.compile(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)")
SOURCE_PATH = re.compile(r"`((?:station|fixtures|reports|tests|\.ci)/[a-z0-9_./-]*|patterns/[a-z0-9_./-]+)`")
FILE_NAME = re.compile(r"[\w./-]+\.[a-z]\w*")
MODULE = "hd44780-16x2"
BENCH = "bench.json"  # the reader's own fixture, for which a simulated one stands in
SIMULATED = {"sim", "sim-no-camera", "sim-i2c", "demo", BENCH}
WRITES_NEXT_WORD = {"--output", "--db", "--dots", "--trace", "backup"}
NEEDS_NETWORK = {"sync", "--sync", "--listen"}


def pages():
    """The README, then the pages in the order of its table."""
    table = README.read_text().partition("## The manual")[2]
    return [README, *dict.fromkeys(ROOT / path for path, _ in LINK.findall(table))]


def blocks(*languages):
    for page in pages():
        for language, body in FENCE.findall(page.read_text()):
            if language in languages:
                yield page.name, body


def prose(page):
    return FENCE.sub("", page.read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def commands():
    """Each as its page, its whole line, and its words without the shell's redirection."""
    for page, body in blocks("sh", ""):
        for line in body.replace("\\\n", " ").splitlines():
            if found := COMMAND.search(line):
                yield page, line, shlex.split(re.split(r" [>|&]", found[1])[0], comments=True)


class Commands(StationTest):
    def can_run(self, words):
        """Whether it needs no hardware, no network and no file of the reader's."""
        words = [part for word in words for part in word.split("=")]
        for before, word in zip(["", *words], words):
            if before == "--fixture":
                if word not in SIMULATED:
                    return False
            elif word in NEEDS_NETWORK:
                return False
            elif FILE_NAME.fullmatch(word) and before not in WRITES_NEXT_WORD and not (self.folder / word).exists():
                return False
        return True

    def serve(self, words):
        daemon = self.start(*words, "--listen", "127.0.0.1:0", "--json")
        ready = next((line for line in daemon.stdout if "url" in line), "")
        daemon.terminate()
        _, log = daemon.communicate(timeout=TIMEOUT_S)
        self.assertIn("http://127.0.0.1:", ready, log)
        self.assertEqual(daemon.returncode, 0, log)

    def follow(self, line, words):
        bus = {"driver": "sim", "module": "empty" if "# socket empty" in line else MODULE}
        self.write(BENCH, {"sockets": [{"name": "A", "bus": bus, "camera": {"driver": "sim"}}]})
        if "RUN_ID" in words:
            words[words.index("RUN_ID")] = self.document("list", "runs")[0]["id"]
        if words[0] == "serve":
            self.serve(words)
        else:
            status = re.search(r"# exits with (\d)", line)
            self.station(*words, status=int(status[1]) if status else 0)

    def test_the_examples_run_in_order(self):
        (self.folder / "build").mkdir()
        ran = set()
        for page, line, words in commands():
            with self.subTest(page=page, line=line):
                if self.can_run(words):
                    self.follow(line, words)
                    ran.add(words[0])
                else:
                    self.station(*words, "--help")
        self.assertLessEqual({"run", "show", "identify", "selftest", "report", "lot", "serve", "import"}, ran)

    def test_the_readme_shows_the_verdict_that_its_first_run_prints(self):
        _, _, words = next(commands())
        _, shown = next(blocks("text"))
        self.assertEqual(self.station(*words, status=1).stdout.splitlines()[-1], shown.strip())

    def test_the_synopsis_has_only_options_that_exist(self):
        synopsis = next(body for page, body in blocks("text") if page == "commands.md")
        for usage in synopsis.split("lcdstation ")[1:]:
            words = usage.split()
            text = self.station(*words[:2 if words[0] in ("lot", "repair", "user") else 1], "--help").stdout
            for option in re.findall(r"--[a-z-]+", usage):
                self.assertIn(f"  {option} ", text, usage)


class Examples(StationTest):
    def load_fixture(self, fixture):
        """Asking for a socket that is not there reads the whole file, and opens no hardware."""
        self.refused("selftest", "--fixture", self.write("fixture.json", fixture), "--socket", "nowhere", saying="nowhere")

    def load(self, example, name):
        if "sockets" in example:
            self.load_fixture(example)
        elif "camera" in example or "supply" in example:
            self.load_fixture({"sockets": [{"name": "A", "bus": {"driver": "pod", "port": "/dev/null"}, **example}]})
        elif "steps" in example:
            self.station("lot", "open", name, "--module", MODULE, "--size", "9", "--plan", self.write("plan.json", example))
        elif "check" in example:
            plan = self.write("plan.json", {"steps": [example]})
            self.station("run", "--fixture", "sim", "--module", "ks0108-128x64", "--plan", plan)
        else:
            self.station("run", "--fixture", "sim", "--module", self.write("profile.json", example))

    def test_the_json_loads(self):
        examples = list(blocks("json"))
        self.assertTrue(examples)
        for number, (page, body) in enumerate(examples):
            members = body.lstrip().startswith('"')  # of a socket, one a line
            for text in [f"{{{line}}}" for line in body.splitlines()] if members else [body]:
                with self.subTest(page=page, text=text):
                    self.load(json.loads(text), f"L{number}")

    def test_the_pi_camera_gets_time_to_focus_and_leaves_nothing_automatic(self):
        line = next(line for _, body in blocks("json") for line in body.splitlines() if "rpicam-still" in line)
        camera = json.loads(f"{{{line}}}")["camera"]
        self.assertNotIn("--immediate", camera["argv"])
        self.assertLessEqual({"--timeout", "--lens-position", "--shutter", "--gain", "--awbgains"}, set(camera["argv"]))


class References(StationTest):
    def test_the_readme_lists_every_page(self):
        self.assertEqual(set(pages()), {README, *ROOT.glob("docs/*.md")})

    def test_links_and_anchors_exist(self):
        for page in pages():
            for path, anchor in LINK.findall(prose(page)):
                with self.subTest(page=page.name, path=path, anchor=anchor):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))

    def test_named_sources_exist(self):
        for page in pages():
            self.assertEqual([path for path in SOURCE_PATH.findall(prose(page)) if not (ROOT / path).exists()], [], page)

    def test_every_built_in_plan_is_described(self):
        for plan in self.document("list", "plans"):
            self.assertIn(f"| `{plan['name']}` |", (ROOT / "docs/plans.md").read_text())

    def test_the_stores_version_is_as_stated(self):
        self.station("lot", "open", "L1", "--module", MODULE, "--size", "9")
        version = self.sql("PRAGMA user_version")[0][0]
        self.assertIn(f"#the-store) | {version} |", (ROOT / "docs/architecture.md").read_text())
