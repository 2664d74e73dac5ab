"""The HTTP API as a client uses it. Every reply is also checked against the OpenAPI file."""
import contextlib
import json
import re
import subprocess
import unittest
import urllib.parse

import jsonschema

from daemon import PROGRAM, ROOT, Daemon, full_path, wait_for

OPENAPI = json.loads((ROOT / "station/daemon/openapi.json").read_text())
RUN_SCHEMA = json.loads((ROOT / "reports/schemas/run.schema.json").read_text())
OPERATIONS = {(method.upper(), path): operation
              for path, methods in OPENAPI["paths"].items() for method, operation in methods.items()}
SIM = {"driver": "sim"}
FIXTURE = {"name": "bench", "sockets": [{"name": "A", "bus": SIM, "camera": SIM}, {"name": "B", "bus": SIM},
                                        {"name": "C", "bus": {**SIM, "realtime": True}, "camera": SIM}]}
MODULE = "hd44780-16x2"
QUICK = {"socket": "A", "module": MODULE, "plan": "electrical"}
SHORT = ["line_short:DB2,DB3"]


def expand(node, root=OPENAPI):
    """The node with every $ref replaced by what it names."""
    if isinstance(node, list):
        return [expand(each, root) for each in node]
    if not isinstance(node, dict):
        return node
    if "$ref" not in node:
        return {key: expand(value, root) for key, value in node.items()}
    file, _, pointer = node["$ref"].partition("#")
    target = root = json.loads((ROOT / "reports/schemas" / file.rpartition("/")[2]).read_text()) if file else root
    for key in pointer.split("/")[1:]:
        target = target[key]
    return expand(target, root)


def validate(document, schema):
    jsonschema.Draft202012Validator(expand(schema)).validate(document)


def body_schema(operation):
    return expand(operation).get("requestBody", {}).get("content", {}).get("application/json", {}).get("schema", {})


class DescribedDaemon(Daemon):
    def request(self, method, path, body=None, headers=None):
        reply = super().request(method, path, body, headers)
        for (known, pattern), operation in OPERATIONS.items():
            if known == method and re.fullmatch(re.sub(r"{\w+}", "[^/]+", pattern), full_path(path).split("?")[0]):
                responses = operation["responses"]
                refusal = reply.status >= 400 and reply.status not in (404, 409)
                content = expand(responses.get(str(reply.status)) or refusal and responses["default"])["content"]
                media = content["*/*" if "*/*" in content else reply.headers.get_content_type()]
                if isinstance(reply.body, dict):
                    validate(reply.body, media["schema"])
                if reply.status < 300 and body and not isinstance(body, bytes):
                    validate(body, body_schema(operation))
        return reply


class ApiTest(unittest.TestCase):
    def setUp(self):
        self.daemon = self.enterContext(DescribedDaemon(FIXTURE))

    def tearDown(self):
        self.assertEqual(self.daemon.stop(), 0, self.daemon.log())

    def finish_run(self, **body):
        return self.daemon.wait_run(self.daemon.post("runs", {**QUICK, **body})["id"])

    def open_lot(self, name, **more):
        return self.daemon.post("lots", {"lot": name, "module": MODULE, "plan": "electrical", "size": 50, **more})

    def refused(self, status, saying, *request):
        reply = self.daemon.request(*request)
        self.assertEqual(reply.status, status, (request, reply.body))
        self.assertIn(saying, reply.body["error"])
        return reply

    def listed(self, **query):
        return [run["id"] for run in self.daemon.get("runs?" + urllib.parse.urlencode(query))["runs"]]


class Description(ApiTest):
    def test_it_has_the_routes_of_the_table_and_no_others(self):
        source = (ROOT / "station/daemon/api/routes.c").read_text()
        rows = re.findall(r'\{\s*"([A-Z]+)",\s*(API )?"(/[^"]*)",(.*?)(?=\{\s*"[A-Z]+",|\n\};)', source, re.S)
        table = {(method, "/api/v1" * bool(api) + path): rest for method, api, path, rest in rows}
        self.assertEqual(set(table), set(OPERATIONS))
        selection = re.search(r"#define SELECTION(.*?)\n\n", source, re.S)[1]
        for route, operation in OPERATIONS.items():
            query = {each["name"] for each in expand(operation).get("parameters", []) if each["in"] == "query"}
            taken = set(re.findall(r'"(\w+)"', table[route].replace("SELECTION", selection)))
            self.assertEqual(taken, query | set(body_schema(operation).get("properties", {})), route)
            self.assertEqual("NO_TOKEN" in table[route], operation.get("security") == [], route)

    def test_the_daemon_allows_just_the_described_methods(self):
        for path, methods in OPENAPI["paths"].items():
            reply = self.refused(405, "does not take PATCH", "PATCH", re.sub(r"{\w+}", "A", path))
            self.assertEqual(set(reply.headers["Allow"].lower().split(", ")), set(methods))

    def test_it_is_served_with_the_schema_that_it_refers_to(self):
        self.assertEqual(self.daemon.get("openapi.json"), OPENAPI)
        link = OPERATIONS["GET", "/api/v1/runs/{id}"]["responses"]["200"]["content"]["application/json"]["schema"]
        self.assertEqual(self.daemon.get(urllib.parse.urljoin("/api/v1/openapi.json", link["$ref"])), RUN_SCHEMA)
        for schema in OPENAPI["components"]["schemas"].values():
            jsonschema.Draft202012Validator.check_schema(schema)


class Runs(ApiTest):
    def test_a_pass_and_a_failure_are_counted(self):
        serial = '<img onerror="x">&序号'
        self.open_lot("L 1")
        record = self.finish_run(serial=serial, lot="L 1", operator="Mei")
        self.assertEqual([record[key] for key in ("verdict", "serial", "lot", "operator")],
                         ["pass", serial, "L 1", "Mei"])
        self.assertEqual(self.finish_run(faults=SHORT)["verdict"], "fail")
        self.assertEqual(self.daemon.get("status")["shift"]["yield"], 0.5)
        self.assertIn(b"# TYPE", self.daemon.get("/metrics"))
        self.daemon.post("shift")
        self.assertEqual(self.daemon.get("status")["shift"]["tested"], 0)

    def test_history_is_filtered_and_paged_as_the_command_lists_it(self):
        self.open_lot("L1")
        self.open_lot("L2")
        first = self.finish_run(serial="N+1 &", lot="L1", faults=SHORT)
        second, third = self.finish_run(serial="N+1 &", lot="L2")["id"], self.finish_run(socket="B", lot="L1")["id"]
        self.assertEqual(self.listed(serial="N+1 &", lot=""), [second, first["id"]])
        self.assertEqual(self.listed(lot="L1", verdict="pass"), [third])
        self.assertEqual(self.listed(fault="line_short", module=MODULE, station="bench"), [first["id"]])
        self.assertEqual(self.listed(socket="A", to=first["started"], **{"from": first["started"][:10]}), [first["id"]])
        page = self.daemon.get("runs?limit=2")
        last = self.daemon.get(f"runs?limit=1&before={page['next']}")
        self.assertEqual(([run["faults"] for run in last["runs"]], last["next"]), ([["line_short"]], None))
        listing = subprocess.check_output([PROGRAM, "list", "runs", "--json", "--db", self.daemon.db])
        self.assertEqual(page["runs"] + last["runs"], json.loads(listing))

    def test_advice_comes_in_both_languages(self):
        record = self.finish_run(faults=SHORT)
        english, chinese = (self.daemon.get(f"runs/{record['id']}/advice?lang={lang}")["findings"][0]
                            for lang in ("en", "zh"))
        self.assertEqual(english["summary"], record["findings"][0]["summary"])
        self.assertRegex(chinese["summary"], "DB2.*DB3.*短路")
        self.assertEqual([cause["id"] for cause in chinese["causes"]], record["findings"][0]["causes"])
        codes = {each["code"]: each["title"] for each in self.daemon.get("faults")["codes"]}
        self.assertEqual(codes["line_short"], {"en": english["title"], "zh": chinese["title"]})

    def test_a_note_follows_its_unit(self):
        first, retest, other = (self.finish_run(serial=serial)["id"] for serial in ("N1", "N1", "N2"))
        note = self.daemon.post(f"runs/{first}/notes", {"by": "Li", "text": "补焊\npin 9"})
        self.assertEqual((note["text"], note["run_id"]), ("补焊\npin 9", first))
        self.assertEqual(self.daemon.get(f"runs/{retest}/notes")["notes"], [note])
        self.assertEqual(self.daemon.get(f"runs/{other}/notes")["notes"], [])
        self.refused(400, "no text", "POST", f"runs/{first}/notes", {"text": " "})
        self.refused(404, "no photograph", "GET", f"runs/{first}/photo")

    def test_a_failed_glass_has_its_photograph(self):
        record = self.finish_run(plan="incoming", faults=["missing_row:3"])
        self.assertEqual(len(self.daemon.get(f"runs/{record['id']}/photo")), record["glass"]["photo"]["bytes"])

    def test_a_question_is_answered_once_and_a_run_is_aborted(self):
        run = self.daemon.post("runs", {"socket": "B", "module": MODULE})["id"]
        question = wait_for(lambda: self.daemon.socket("B")["question"], "a question")
        self.assertIsNone(self.daemon.get(f"runs/{run}")["verdict"])
        self.assertEqual(self.daemon.request("POST", "runs", {**QUICK, "socket": "B"}).status, 409)
        answer = {"question_id": question["id"], "value": question["max"]}
        self.refused(400, '"value" is missing', "POST", f"runs/{run}/answer", {"question_id": question["id"]})
        self.daemon.post(f"runs/{run}/answer", answer)
        self.assertEqual(self.daemon.request("POST", f"runs/{run}/answer", answer).status, 409)
        self.daemon.succeed("POST", f"runs/{run}/abort")
        self.assertEqual(self.daemon.wait_run(run)["verdict"], "aborted")
        self.assertEqual(self.daemon.request("POST", f"runs/{run}/abort").status, 409)

    def test_events_tell_of_every_run_once(self):
        self.finish_run()
        with contextlib.closing(self.daemon.connect()) as connection:
            connection.request("GET", "/api/v1/events")
            stream = connection.getresponse()
            self.assertEqual(stream.headers.get_content_type(), "text/event-stream")
            started = [self.daemon.post("runs", {**QUICK, "socket": "C"})["id"]]
            started += [self.finish_run()["id"] for _ in range(5)]
            told = []
            while len(told) < len(started):
                if (line := next(stream)).startswith(b"event: "):
                    data = json.loads(next(stream).removeprefix(b"data: "))
                    validate(data, {"$ref": "#/components/schemas/" + ("RunEvent" if b"run" in line else "Status")})
                    told += [data["id"]] if b"run" in line else []
            self.assertCountEqual(told, started)
            self.assertEqual(self.daemon.stop(), 0, "an open stream does not hold up the stop")


class Sockets(ApiTest):
    def test_a_run_takes_the_selection(self):
        catalog = self.daemon.get("catalog")
        self.assertIn(MODULE, [each["name"] for each in catalog["modules"]])
        self.assertEqual(catalog["translations"]["zh"]["16x2 characters"], "16x2 字符")
        self.assertLessEqual({plan["description"] for plan in catalog["plans"]}, set(catalog["translations"]["zh"]))
        self.open_lot("L7")
        self.daemon.put("sockets/B/selection", {"module": MODULE, "plan": "electrical", "lot": "L7", "faults": SHORT})
        records = [self.daemon.wait_run(self.daemon.post("runs", {"socket": "B"})["id"]) for _ in range(3)]
        self.assertEqual({(record["lot"], record["verdict"]) for record in records}, {("L7", "fail")})
        self.assertEqual(self.daemon.socket("B")["alert"]["kind"], "check_fixture")
        self.daemon.succeed("DELETE", "sockets/B/alert")
        self.assertIsNone(self.daemon.socket("B")["alert"])
        self.assertEqual(self.finish_run(socket="B", faults=[])["verdict"], "pass")

    def test_tools_give_their_results(self):
        for tool, body, key, value in [("identify", {}, "controller", "hd44780"),
                                       ("selftest", {"golden": True}, "verdict", "pass")]:
            self.daemon.wait_task(self.daemon.post(f"sockets/A/{tool}", {"module": MODULE, **body})["id"])
            self.assertEqual(self.daemon.socket("A")["tool"]["result"][key], value)

    def test_a_pattern_and_the_camera_are_shown(self):
        task = self.daemon.post("sockets/C/show", {"module": MODULE, "pattern": "checkerboard", "seconds": 100})["id"]
        self.assertIn("1", wait_for(lambda: self.daemon.socket("C")["glass"], "the glass")["dots"])
        self.daemon.post(f"runs/{task}/abort")
        self.daemon.wait_task(task)
        self.assertEqual(self.daemon.request("GET", "sockets/C/frame").status, 409)
        self.daemon.post("sockets/C/aim", {"module": MODULE, "seconds": 100})
        wait_for(lambda: self.daemon.request("GET", "sockets/C/frame?at=1").status == 200, "a frame")
        self.assertEqual(self.daemon.get("sockets/C/frame")[:2], b"\xff\xd8")


class References(ApiTest):
    def learn(self, **body):
        return self.daemon.wait_run(self.daemon.post("sockets/A/reference", body)["id"])

    def test_a_reference_is_learned_outside_the_lot_and_the_shift_and_is_forgotten(self):
        clone = ["timing:t_exec,ns=12000,oscillator=1"]
        self.open_lot("L1")
        self.daemon.put("sockets/A/selection", {"lot": "L1"})
        self.assertFalse(self.learn(faults=SHORT)["learning"]["learned"])
        first, second = self.learn(serial="golden"), self.learn(faults=clone)
        self.assertEqual((first["lot"], first["module"], first["plan"]), (None, MODULE, "electrical"))
        self.assertEqual(self.daemon.socket("A")["tool"]["result"]["unlike"], ["speed"])
        self.assertEqual(self.daemon.get(f"runs/{second['id']}/advice?lang=zh")["observations"], ["控制器速度与参考样品不符"])
        self.assertEqual(self.daemon.get("status")["shift"]["tested"], 0)
        self.assertEqual(self.daemon.get("lots/L1")["counts"]["runs"], 0)
        left = self.daemon.succeed("DELETE", f"runs/{second['id']}/reference")["references"]
        self.assertEqual([unit["serial"] for unit in left[0]["units"]], ["golden"])
        record = self.finish_run(faults=clone)
        self.assertEqual((record["findings"][0]["code"], record["reference"]["id"]), ("unlike_reference", first["id"]))
        self.daemon.succeed("DELETE", f"references/{first['id']}")
        self.assertEqual(self.daemon.get("references"), {"references": []})
        self.assertEqual(self.finish_run(faults=clone)["verdict"], "pass")
        self.refused(404, "no reference in use", "DELETE", f"references/{first['id']}")
        self.refused(404, "first look", "GET", f"runs/{first['id']}/first-photo")
        self.refused(400, "lot", "POST", "sockets/A/reference", {"lot": "L1"})

    def test_one_that_a_command_learned_applies_and_is_not_counted_after_a_restart(self):
        self.daemon.stop()
        learned = subprocess.check_output([PROGRAM, "reference", "--fixture", self.daemon.folder / "fixture.json",
                                           "--socket", "A", "--module", MODULE, "--plan", "electrical", "--db",
                                           self.daemon.db, "--json"])
        self.daemon = self.enterContext(DescribedDaemon(FIXTURE, db=self.daemon.db))
        self.assertEqual(self.finish_run()["reference"]["id"], json.loads(learned)["id"])
        self.assertEqual(self.daemon.get("status")["shift"]["tested"], 1)


class BadRequests(ApiTest):
    def test_a_bad_body_is_named_and_starts_nothing(self):
        for body, saying in [
            ({**QUICK, "seral": "1"}, 'unknown key "seral"; did you mean serial?'),
            ({**QUICK, "serial": 7}, '"serial" must be text'),
            ({**QUICK, "faults": [1]}, '"faults" must be a list of texts'),
            ({**QUICK, "serial": "a\0b"}, "NUL"),
            ({**QUICK, "socket": "Z"}, "Z"),
            ({**QUICK, "plan": str(ROOT / "patterns/plans/electrical.json")}, "plan"),
            (b'{"socket": "A", "socket": "B"}', "socket"),
            (b'{"socket": "A",}', "plain JSON"),
            (b'{"serial": "\xff"}', "UTF-8"),
            (b"[]", "one object"),
            (b"{", "the body"),
        ]:
            self.refused(400, saying, "POST", "runs", body)
        self.refused(400, "whole number", "POST", "runs/1/answer", {"question_id": 1.5})
        self.refused(415, "application/json", "POST", "runs", QUICK, {"Content-Type": "text/plain"})
        self.assertEqual(self.listed(), [])

    def test_a_bad_query_is_named(self):
        for query, saying in [("verdict=pas", "did you mean pass"), ("fault=x", "fault code"), ("limit=0", "limit"),
                              ("from=2026-02-30", "neither a date"), ("lots=1", "did you mean lot"),
                              ("lot=1&lot=2", "twice"), ("serial=a%00b", "NUL"), ("before=f", "no run")]:
            self.refused(400, saying, "GET", "runs?" + query)

    def test_what_is_not_there_is_not_found(self):
        for path in ("nothing", "runs/f", "runs/f/advice", "runs/f/notes", "sockets/Z/frame", "/page/../openapi.json"):
            self.assertEqual(self.daemon.request("GET", path).status, 404, path)
        self.refused(404, "no run", "POST", "runs/f/notes", {"text": "x"})
