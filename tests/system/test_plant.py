"""Stations and a real PostgreSQL, in a scratch cluster on loopback."""
import concurrent.futures
import contextlib
import glob
import hashlib
import itertools
import json
import os
import pathlib
import shutil
import socket
import sqlite3
import subprocess
import tempfile
import threading
import unittest
import uuid

from daemon import PROGRAM, ROOT, TIMEOUT_S, Daemon, wait_for

PASSWORD = "s3cret-word"
RUN = ("run", "--fixture", "sim", "--module", "hd44780-16x2", "--plan", "electrical", "--json")

MIGRATIONS = sorted((ROOT / "station/store/plant/migrations").iterdir())
RELEASED_SCHEMA_SHA256 = "52112bfb7ca9777f7848507510285a28ffdea7ea9e92f3189d7f2d48bb77d3b3"
RELEASED = ROOT.parent / "shared/released/8b265e1"


def url_of(port):
    return f"postgresql://plant:{PASSWORD}@127.0.0.1:{port}/postgres?sslmode=disable&gssencmode=disable"


class Cluster:
    def __init__(self, folder):
        self.folder = folder
        self.programs = pathlib.Path(max(glob.glob("/usr/lib/postgresql/*/bin/initdb"))).parent
        self.user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to be root
        if self.user:
            shutil.chown(folder, self.user)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.url = url_of(self.port)
        self.call("initdb", "-D", "data", "-U", "plant", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")

    def call(self, program, *words, text=None):
        return subprocess.run([self.programs / program, *words], cwd=self.folder, user=self.user, check=True,
                              input=text, stdout=subprocess.PIPE, encoding="utf-8", timeout=TIMEOUT_S).stdout

    def start(self):
        self.call("pg_ctl", "start", "-D", "data", "-l", "log", "-o", f"-h 127.0.0.1 -p {self.port} -k '' -F")

    def crash(self):
        self.call("pg_ctl", "stop", "-D", "data", "-m", "immediate")

    def sql(self, script, url=None):
        """Runs it as one transaction."""
        return self.call("psql", "-XAtq1", "-v", "ON_ERROR_STOP=1", url or self.url, "-f", "-", text=(
            f"SET client_encoding = UTF8; SET client_min_messages = error; SET search_path = lcdstation; {script}"
        )).splitlines()


def lose_reply(listener, port):
    """Relays one connection, and drops it when the server answers the first batch."""
    with listener.accept()[0] as client, socket.create_connection(("127.0.0.1", port)) as server:
        batch_sent = threading.Event()

        def forward():
            while data := client.recv(1 << 16):
                if b"lcdstation.receive(" in data:
                    batch_sent.set()
                server.sendall(data)

        thread = threading.Thread(target=forward)
        thread.start()
        while (data := server.recv(1 << 16)) and not batch_sent.is_set():
            client.sendall(data)
        client.shutdown(socket.SHUT_RDWR)
        thread.join()


def quoted(text):
    return "NULL" if text is None else "'" + text.replace("'", "''") + "'"


def run_line(record):
    return {"type": "run", "id": record["id"], "record": json.dumps(record)}


def setUpModule():
    PlantCase.plant = Cluster(unittest.enterModuleContext(tempfile.TemporaryDirectory()))
    PlantCase.plant.start()
    unittest.addModuleCleanup(PlantCase.plant.crash)


class PlantCase(unittest.TestCase):
    def setUp(self):
        self.folder = pathlib.Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.plant.sql("DROP SCHEMA IF EXISTS lcdstation CASCADE")
        self.good = json.loads(self.station("seed", *RUN).stdout)
        self.bad = json.loads(self.station("seed", *RUN, "--fault", "line_short:DB2,DB3", status=1).stdout)

    def station(self, name, *words, status=0, text=None):
        done = subprocess.run([PROGRAM, *words, "--db", name], cwd=self.folder, input=text, capture_output=True,
                              encoding="utf-8", timeout=TIMEOUT_S,
                              env={**os.environ, "LCDSTATION_LOCK_DIR": str(self.folder)})
        self.assertIn(done.returncode, status if isinstance(status, tuple) else (status,), done.stderr)
        self.assertNotIn(PASSWORD, done.stdout + done.stderr)
        return done

    def sync(self, name):
        return json.loads(self.station(name, "sync", self.plant.url, "--json").stdout)

    def give(self, name, records):
        """Imports copies of the records as a real station's, and gives their ids."""
        records = [{**record, "id": str(uuid.uuid4()), "simulated": False, "station": name} for record in records]
        lines = [{"type": "header", "schema": 1, "version": "test"},
                 *({**run_line(each), "photo": None} for each in records),
                 {"type": "trailer", "counts": {"lot": 0, "run": len(records), "void": 0, "disposition": 0, "note": 0}}]
        self.station(name, "import", "-", text="\n".join(map(json.dumps, lines)))
        return [each["id"] for each in records]

    def open_lot(self, name, size, *words, lot="L", supplier="深圳"):
        self.station(name, "lot", "open", lot, "--module", "hd44780-16x2", "--plan", "electrical", "--size", size,
                     "--supplier", supplier, *words)

    def receive(self, origin, lines, url=None, entry=1, mark=None):
        """Sends one batch as every release does, and gives the number of new rows."""
        self.assertEqual(self.plant.sql("SELECT max(version) FROM version", url), ["1"])
        values = ", ".join(map(quoted, (origin, None, str(entry), mark or uuid.uuid4().hex, json.dumps(lines))))
        return int(*self.plant.sql(f"SELECT receive({values})", url))

    def real(self, record, **changes):
        return run_line({**record, "id": str(uuid.uuid4()), "simulated": False, "station": "a", **changes})

    def make_released_plant(self, url=None):
        self.assertEqual(hashlib.sha256(MIGRATIONS[0].read_bytes()).hexdigest(), RELEASED_SCHEMA_SHA256)
        self.plant.sql(MIGRATIONS[0].read_text(), url)

    def assert_runs(self, ids):
        self.assertCountEqual(self.plant.sql("SELECT id FROM runs"), ids)
        self.assertEqual(self.plant.sql("SELECT count(*) FROM steps"), [str(len(ids) * len(self.good["steps"]))])


class Syncing(PlantCase):
    def test_three_stations_and_a_crash_half_way(self):
        ids = [each for name in "abc" for each in self.give(name, [self.good] * 60)]
        pool = self.enterContext(concurrent.futures.ThreadPoolExecutor())
        with Daemon("sim", db=self.folder / "c", env={"LCDSTATION_SYNC": self.plant.url}) as daemon:
            self.assertEqual([result["added"] for result in pool.map(self.sync, "ab")], [60, 60])
            wait_for(lambda: "up to date" in daemon.log(), "the daemon's first sync")
            ids += self.give("a", [self.good] * 400)
            self.station("b", "import", "-", text=self.station("a", "export").stdout)
            under_way = [pool.submit(self.station, name, "sync", self.plant.url, status=(0, 3)) for name in "ab"]
            wait_for(lambda: int(self.plant.sql("SELECT count(*) FROM runs")[0]) > 180, "a further batch")
            self.plant.crash()
            try:
                for each in under_way:
                    each.result()
                self.station("a", "sync", self.plant.url, status=3)
                ids += self.give("c", [self.good] * 5)
                wait_for(lambda: "testing goes on" in daemon.log(), "the daemon to notice")
            finally:
                self.plant.start()
            list(pool.map(self.sync, "ab"))
            wait_for(lambda: daemon.log().count("up to date") == 2, "the daemon to catch up")
            self.assertEqual(daemon.log().count("testing goes on"), 1)
            self.assertNotIn(PASSWORD, daemon.log())
        self.assert_runs(ids)
        self.assertEqual(self.sync("a"), {"sent": 0, "added": 0, "conflicts": []})

    def test_a_commit_whose_reply_is_lost(self):
        ids = self.give("a", [self.good] * 3)
        with socket.create_server(("127.0.0.1", 0)) as listener:
            relay = threading.Thread(target=lose_reply, args=(listener, self.plant.port), daemon=True)
            relay.start()
            self.station("a", "sync", url_of(listener.getsockname()[1]), status=3)
            relay.join()
        self.assert_runs(ids)
        self.assertEqual(self.sync("a")["sent"], 0)

    def test_either_side_restored_from_a_backup(self):
        ids = self.give("a", [self.good])
        self.sync("a")
        self.station("a", "backup", "restored")
        self.plant.call("pg_dump", self.plant.url, "-Fc", "-n", "lcdstation", "-f", "dump")
        ids += self.give("a", [self.good])
        self.sync("a")
        self.plant.call("pg_restore", "--clean", "-d", self.plant.url, "dump")
        self.assertEqual(self.sync("a")["added"], 1)
        ids += self.give("restored", [self.good])
        self.assertEqual(self.sync("restored")["added"], 1)
        self.assert_runs(ids)
        self.plant.sql("DROP SCHEMA lcdstation CASCADE")
        self.assertEqual(self.sync("a")["added"], 2)

    def test_what_the_plant_cannot_take_holds_up_nothing(self):
        self.open_lot("a", "100")
        self.open_lot("b", "200")
        self.sync("a")
        odd, good = self.give("b", [{**self.good, "started": "2025-02-30T00:00:00.000Z"}, self.good])
        conflicts = {each["key"]: each["cause"] for each in self.sync("b")["conflicts"]}
        self.assertCountEqual(conflicts, ["L", odd])
        self.assertIn("another size", conflicts["L"])
        self.assert_runs([good])

    def test_an_escaped_nul_is_replaced(self):
        self.give("a", [{**self.good, "serial": "NUL \\u0000"}])
        with contextlib.closing(sqlite3.connect(self.folder / "a", isolation_level=None)) as db:
            db.execute(r"UPDATE record_heads SET text = replace(text, 'NUL', '\u0000')")
        self.assertEqual(self.sync("a")["conflicts"], [])
        self.assertEqual(self.plant.sql("SELECT serial FROM runs"), ["\ufffd \\u0000"])

    def test_a_run_that_finishes_after_a_later_one(self):
        with Daemon("sim-no-camera", db=self.folder / "a") as daemon:
            name = daemon.get("status")["sockets"][0]["name"]
            slow = daemon.post("runs", {"socket": name, "module": "hd44780-16x2"})["id"]
            wait_for(lambda: daemon.socket(name)["state"] == "asking", "a question that nobody answers")
            ids = self.give("a", [self.good])
            self.assertEqual(self.sync("a")["added"], 1)
        self.assertEqual(self.sync("a")["added"], 1)
        self.assertCountEqual(self.plant.sql("SELECT id FROM runs"), [*ids, slow])

    def test_the_views_count_real_units_by_their_first_verdict(self):
        def unit(record, serial, day):
            return {**record, "lot": "L", "serial": serial, "started": f"2025-03-0{day}T23:00:00.000Z"}

        self.open_lot("a", "100")
        other = {**self.bad, "findings": [{**self.bad["findings"][0], "causes": []}]}
        voided, *_ = self.give("a", [unit(self.bad, "1", 1), unit(self.good, "1", 2), unit(self.bad, "2", 1)])
        self.give("b", [unit(self.good, "2", 2), unit(self.bad, "3", 2), unit(other, "4", 2)])
        self.station("a", "lot", "void", voided, "--by", "Li", "--reason", "bent pin")
        for name in "seed", "b", "a":
            self.assertEqual(self.sync(name)["conflicts"], [])
        for view, name in ("lot", "L"), ("supplier", "深圳"), ("module", "hd44780-16x2"):
            self.assertEqual(self.plant.sql(f"TABLE yield_by_{view}"), [f"{name}|4|1|0.25|0.5"])
        self.assertCountEqual(self.plant.sql("TABLE yield_by_station"), ["a|2|1|0.5|1", "b|2|0|0|0"])
        self.assertCountEqual(self.plant.sql("SELECT day, units, passed_first FROM yield_by_day"),
                              ["2025-03-01|1|0", "2025-03-02|3|1"])
        self.assertEqual(self.plant.sql("SELECT entry, units, round(cumulative * 100) FROM pareto"),
                         [f"{self.bad['findings'][0]['causes'][0]}|2|67", "line_short|1|100"])

    def test_a_silent_server_holds_up_neither_the_command_nor_the_daemon(self):
        with socket.create_server(("127.0.0.1", 0)) as silent:
            url = url_of(silent.getsockname()[1])
            self.assertIn("no answer", self.station("a", "sync", url + "&connect_timeout=1", status=3).stderr)
            with Daemon("sim", args=("--sync", url + "&connect_timeout=3000")) as daemon:
                self.assertEqual(daemon.stop(), 0)

    def test_a_mistyped_url_does_not_show_its_password(self):
        for password in f"{PASSWORD}%zz", f"a@{PASSWORD}", f"a/{PASSWORD}":
            self.station("a", "sync", self.plant.url.replace(PASSWORD, password), status=2)


def released_lot(name, **changes):
    return {"type": "lot", "name": name, "module": "hd44780-16x2", "plan": "electrical", "size": 100, "scheme": "aql",
            "level": "II", "aql_major": 0.65, "aql_minor": 1.5, "supplier": "深圳", "opened": "2025-03-01T00:00:00.000Z",
            **changes}


class Repairs(PlantCase):
    def test_a_job_and_its_steps_arrive_once(self):
        self.station("a", "repair", "open", "R-1", "--serial", "N1", "--module", "hd44780-16x2", "--customer", "李",
                     "--complaint", "It's dead")
        self.station("a", "repair", "work", "R-1", "--done", "Looked")
        self.station("a", "repair", "close", "R-1", "--outcome", "not_repairable")
        self.station("b", "import", "-", text=self.station("a", "export").stdout)
        self.assertEqual([self.sync(name) for name in "ab"], [{"sent": 3, "added": added, "conflicts": []} for added in (3, 0)])
        self.assertEqual(self.plant.sql("SELECT customer, complaint, text, outcome FROM repairs JOIN repair_steps AS s "
                                        "ON repair_id = repairs.id ORDER BY s.time"),
                         ["李|It's dead|Looked|", "李|It's dead||not_repairable"])


class Lots(PlantCase):
    def test_terms_sign_offs_and_self_tests_arrive_once(self):
        self.open_lot("a", "1", "--order", "PO 9", "--part", "P", "--date-code", "2510", "--serial-pattern", "N#",
                      "--inspection", "tightened", "--interface", "8bit")
        self.station("a", "selftest", "--fixture", "sim")
        self.station("a", *RUN, "--lot", "L", "--serial", "N1")
        digest = json.loads(self.station("a", "lot", "close", "L", "--by", "李", "--json").stdout)["digest"]
        self.station("b", "import", "-", text=self.station("a", "export").stdout)
        self.sync("seed")
        self.receive("released", [released_lot("L", size=1)])
        self.assertEqual([self.sync(name) for name in "ab"],
                         [{"sent": 4, "added": added, "conflicts": []} for added in (3, 0)])
        self.assertEqual(self.plant.sql("SELECT order_number, part, date_code, serial_pattern, inspection, interface, "
                                        "plan_used ->> 'name', profile_used ->> 'name' FROM lots"),
                         ["PO 9|P|2510|N#|tightened|8bit|electrical|hd44780-16x2"])
        self.assertEqual(self.plant.sql("SELECT lot, state, decision, author, digest FROM closings"),
                         [f"L|closed|accept|李|{digest}"])
        self.assertEqual(self.plant.sql("SELECT simulated, verdict = result ->> 'verdict' FROM selftests"), ["t|t"])
        lines = {line["type"]: line for line in map(json.loads, self.station("a", "export").stdout.splitlines())}
        plan = {**json.loads(lines["lot"]["plan_used"]), "description": "other words"}
        self.receive("c", [{**lines["lot"], "plan_used": json.dumps(plan)}])
        self.receive("d", [{**lines["lot"], "plan_used": json.dumps({**plan, "steps": []}), "inspection": None},
                           {**lines["closing"], "text": "{}"}, {**lines["selftest"], "result": "{}"}])
        self.assertEqual(self.plant.sql("SELECT origin, cause FROM conflicts ORDER BY type"),
                         ["d|the sign-off does not match its digest",
                          "d|it has a lot of that name with another inspection, plan_used",
                          "d|it has a self-test of that id with other content"])

    def test_identity_is_the_stores(self):
        spellings = ["N0042", " n0042\r", "Ｎ００４２", "A\u3000 \tb", "a\u200b\u00ad\x02\ufe0f", "1–2−3－4", "Straße ẞ",
                     "ÉE\u0301", "ΣΊΣΥΦΟΣ ς", "ПАРТИЯ", "İIı", "Ǆﬁ㎒", "深圳Ａ", "한글", "\U00010400", "\u2028"]
        ids = self.give("a", [{**self.good, "serial": each} for each in spellings])
        self.sync("a")
        with contextlib.closing(sqlite3.connect(self.folder / "a")) as db:
            keys = dict(db.execute("SELECT id, coalesce(serial_key, '') FROM runs"))
        self.assertCountEqual(self.plant.sql("SELECT id, identity(serial) FROM runs"),
                              [f"{each}|{keys[each]}" for each in ids])

    def test_a_database_that_is_not_utf8_knows_ascii(self):
        self.plant.call("createdb", "--maintenance-db", self.plant.url, "-T", "template0", "-E", "SQL_ASCII", "bytes")
        url = self.plant.url.replace("/postgres?", "/bytes?")
        self.open_lot("a", "1")
        self.assertEqual(json.loads(self.station("a", "sync", url, "--json").stdout)["added"], 1)
        self.assertEqual(self.plant.sql("SELECT identity(E' N  1深Ａ\\r')", url), ["n 1深Ａ"])

    def test_spellings_are_one_in_the_views(self):
        for name, lot, supplier in ("a", "PO 7", "Acme"), ("b", "ｐｏ  7", "ACME"), ("c", "PO 7", "acme"), ("d", "M", "aCME"):
            self.open_lot(name, "100", lot=lot, supplier=supplier)
        self.give("a", [{**self.bad, "lot": "PO 7", "serial": "N1"}])
        self.give("b", [{**self.good, "lot": "ｐｏ  7", "serial": "ｎ１"}])
        self.give("c", [{**self.good, "lot": "po 7", "serial": "n1\r"}])
        self.give("d", [{**self.good, "lot": lot, "serial": "N1"} for lot in ("M", "x", "X")])
        for name in "dbac":  # of one spelling, the plant keeps the row that came first
            self.assertEqual(self.sync(name)["conflicts"], [])
        self.assertCountEqual(self.plant.sql("SELECT lot, supplier, first_verdict, runs FROM units"),
                              ["PO 7|Acme|fail|3", "M|Acme|pass|1", "X||pass|2"])
        self.open_lot("e", "200", lot="Po 7", supplier="Acme")
        self.assertIn("another size", self.sync("e")["conflicts"][0]["cause"])

    def test_lots_that_a_released_store_kept_apart_stay_apart(self):
        self.sync("seed")
        lots = [released_lot("A"), released_lot("a", size=5), released_lot("B"), released_lot("b"),
                released_lot("C"), released_lot("c")]
        runs = [self.real(self.good, lot=lot, serial="1", station=station) for lot, station in zip("AaBbCc", "xyxxxy")]
        self.assertEqual(self.receive("released", lots + runs), 12)
        self.assertCountEqual(self.plant.sql("SELECT lot, runs FROM units"), ["A|1", "a|1", "B|1", "b|1", "C|2"])
        self.receive("released", [released_lot("b "), {
            "type": "closing", "id": str(uuid.uuid4()), "lot": "b ", "state": "cancelled", "decision": "open",
            "time": "2025-03-02T00:00:00.000Z", "author": "Li", "text": "", "digest": hashlib.sha256().hexdigest()}])
        self.assertEqual(self.plant.sql("SELECT count(*) FROM closings; SELECT count(*) FROM units"), ["1", "5"])

    def test_no_clock_and_no_order_hides_a_first_failure(self):
        self.sync("seed")
        batches = {"x": [], "y": [], "z": []}
        cases = itertools.product("123", "ab", ("xy", "yx", "zz"))
        for serial, (day, station, (failure_from, pass_from)) in enumerate(cases):
            batches[failure_from].append(self.real(self.bad, serial=str(serial), started="2025-03-02T00:00:00.000Z"))
            batches[pass_from].append(self.real(self.good, serial=str(serial), station=station,
                                                started=f"2025-03-0{day}T00:00:00.000Z"))
        for origin, lines in batches.items():
            self.receive(origin, lines)
        self.assertEqual(self.plant.sql("SELECT first_verdict, count(*) FROM units GROUP BY 1"), ["fail|18"])
        self.assertEqual(self.plant.sql("SELECT units FROM pareto"), ["18"])

    def test_one_stations_order_gives_the_final_verdict(self):
        def tries(serial, *runs, **changes):
            return [{**record, "serial": serial, "started": f"2025-03-0{day}T00:00:00.000Z", **changes}
                    for record, day in runs]

        self.give("a", tries("mended", (self.bad, 2), (self.good, 1)) + tries("broke", (self.good, 1), (self.bad, 2)) +
                  tries("clock back", (self.good, 2), (self.bad, 1)) +
                  tries("doubtful", (self.good, 1), (self.bad, 2), clock_doubtful=True))
        self.sync("a")
        self.assertCountEqual(self.plant.sql("SELECT serial, first_verdict, final_verdict FROM units"),
                              ["mended|fail|pass", "broke|pass|fail", "clock back|fail|fail", "doubtful|fail|fail"])

    def test_no_retest_takes_back_a_defect_seen_by_eye(self):
        self.open_lot("a", "100")
        unit = {**self.good, "lot": "L", "serial": "1"}
        passed, = self.give("a", [unit])
        self.station("a", "lot", "defect", passed, "--kind", "crack", "--by", "Li")
        self.give("a", [{**unit, "started": "2099-01-01T00:00:00.000Z"}])
        self.sync("a")
        self.assertEqual(self.plant.sql("SELECT first_verdict, final_verdict, failed_by_eye FROM units"), ["fail|fail|t"])
        self.assertEqual(self.plant.sql("SELECT entry FROM pareto"), ["glass_cracked"])
        self.station("a", "lot", "void", *self.plant.sql("SELECT run_id FROM units"), "--by", "Li", "--reason", "dust")
        self.sync("a")
        self.assertEqual(self.plant.sql("TABLE yield_by_lot"), ["L|1|1|1|1"])

    def test_a_cancelled_lot_does_not_count_and_hides_no_failure(self):
        self.open_lot("a", "100")
        self.give("a", [{**self.good, "lot": "L", "serial": "1"}, self.good])
        self.station("a", "lot", "cancel", "L", "--by", "Li", "--reason", "mistyped")
        self.give("b", [{**self.good, "lot": "l", "serial": "2"}])
        for name in "ab":
            self.sync(name)
        self.assertEqual(self.plant.sql("TABLE yield_by_lot"), ["|1|1|1|1"])
        self.give("b", [{**self.bad, "lot": "l", "serial": "3"}])
        self.sync("b")
        self.assertEqual(self.plant.sql("SELECT units, passed_first FROM yield_by_lot WHERE lot = 'L'"), ["3|2"])


class Migrating(PlantCase):
    def columns(self):
        rows = self.plant.sql("SELECT table_name, string_agg(quote_ident(column_name), ',' ORDER BY ordinal_position) "
                              "FROM information_schema.columns WHERE table_schema = 'lcdstation' GROUP BY 1")
        return {name: columns.split(",") for name, columns in (row.split("|") for row in rows)}

    def contents(self, columns):
        return self.plant.sql("".join(f"SELECT '{name}', {', '.join(each)} FROM {name} AS t ORDER BY t::text;"
                                      for name, each in columns.items()))

    def assert_migrated(self):
        self.assertEqual(self.plant.sql("SELECT count(*) FROM migrations"), [str(len(MIGRATIONS))])

    @unittest.skipUnless(RELEASED.is_dir(), f"{RELEASED} is absent, so no released plant was migrated")
    def test_the_released_sample_is_kept_whole(self):
        shutil.copyfile(RELEASED / "store.db", self.folder / "a")
        with contextlib.closing(sqlite3.connect(self.folder / "a")) as db:
            journal = db.execute("SELECT entry, mark, key FROM journal ORDER BY entry").fetchall()
        export = map(json.loads, (RELEASED / "export.jsonl").read_text(encoding="utf-8").splitlines())
        lines = {line.get("id", line.get("name")): line for line in export}
        self.make_released_plant()
        self.assertEqual(self.receive(journal[0][1], [lines[key] for _, _, key in journal], None, *journal[-1][:2]), 15)
        self.receive("real", [self.real(self.bad, serial="1"), self.real(self.good, serial="2")])
        self.plant.sql("CREATE VIEW own AS SELECT units.*, runs.socket, lots.size FROM units "
                       "JOIN runs ON id = run_id LEFT JOIN lots ON name = units.lot")
        columns = self.columns()
        before = self.contents(columns)
        self.assertEqual(self.sync("a"), {"sent": 0, "added": 0, "conflicts": []})
        self.assert_migrated()
        self.assertCountEqual(self.contents(columns), before)
        for name, now in self.columns().items():
            self.assertEqual(now[:len(columns.get(name, ()))], columns.get(name, []))
        self.station("b", "import", RELEASED / "export.jsonl")
        self.assertEqual(self.sync("b"), {"sent": 15, "added": 0, "conflicts": []})
        self.assertCountEqual([row for row in self.contents(columns) if not row.startswith("places|")],
                              [row for row in before if not row.startswith("places|")])
        self.station("a", "run", "--fixture", "sim", "--lot", "OPEN-3")
        self.station("a", "lot", "close", "OPEN-3", "--by", "Li")
        self.assertEqual(self.sync("a"), {"sent": 2, "added": 2, "conflicts": []})

    def test_earlier_runs_are_counted_anew(self):
        self.make_released_plant()
        passed = self.real(self.good)
        self.receive("released", [self.real(self.bad, serial="1", started="2025-03-02T00:00:00.000Z"),
                                  self.real(self.good, serial="1", started="2025-03-01T00:00:00.000Z"), passed,
                                  self.real(self.bad, socket="by eye", adds_to=passed["id"])])
        self.assertEqual(self.plant.sql("SELECT units, passed_first FROM yield_by_module"), ["3|2"])
        self.sync("seed")
        self.assertEqual(self.plant.sql("SELECT units, passed_first FROM yield_by_module"), ["2|0"])

    def test_stations_that_start_at_once_take_turns(self):
        pool = self.enterContext(concurrent.futures.ThreadPoolExecutor(4))
        for prepare in lambda: None, self.make_released_plant:
            self.plant.sql("DROP SCHEMA IF EXISTS lcdstation CASCADE")
            prepare()
            with subprocess.Popen([self.plant.programs / "psql", "-Xq", self.plant.url], stdin=subprocess.PIPE,
                                  stdout=subprocess.DEVNULL, text=True) as holder:
                locks = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'"
                print("SELECT pg_advisory_lock(1279476819);", file=holder.stdin, flush=True)
                wait_for(lambda: self.plant.sql(locks) == ["1"], "the lock")
                results = pool.map(self.sync, ["seed"] * 4)
                wait_for(lambda: self.plant.sql(locks) == ["5"], "all four to wait")
            self.assertEqual(sum(result["added"] for result in results), 2)
            self.assert_migrated()

    def test_a_released_station_that_comes_late_undoes_nothing(self):
        self.sync("seed")
        with self.assertRaises(subprocess.CalledProcessError):
            self.make_released_plant()
        self.station("seed", "selftest", "--fixture", "sim")
        self.assertEqual(self.sync("seed"), {"sent": 1, "added": 1, "conflicts": []})

    def test_a_migration_that_fails_leaves_nothing(self):
        self.make_released_plant()
        self.plant.sql("CREATE TABLE selftests (own text)")
        columns = self.columns()
        self.assertRegex(self.station("seed", "sync", self.plant.url, status=3).stderr, '"selftests".*not migrated')
        self.assertEqual(self.columns(), columns)
        self.plant.sql("DROP TABLE selftests")
        self.assertEqual(self.sync("seed")["added"], 2)

    def test_a_role_that_may_not_migrate_is_told_who_may(self):
        self.plant.sql("CREATE ROLE keeper LOGIN; CREATE ROLE bench LOGIN; GRANT CREATE ON DATABASE postgres TO keeper")
        keeper, bench = (self.plant.url.replace("plant:", f"{role}:") for role in ("keeper", "bench"))
        self.assertIn('role "bench" may not make', self.station("seed", "sync", bench, status=3).stderr)
        self.make_released_plant(keeper)
        self.plant.sql("GRANT USAGE ON SCHEMA lcdstation TO bench; "
                       "GRANT SELECT, INSERT, DELETE ON ALL TABLES IN SCHEMA lcdstation TO bench")
        self.assertRegex(self.station("seed", "sync", bench, status=3).stderr, '"bench" may not migrate.*"keeper"')
        self.sync("seed")
        self.assertEqual(self.plant.sql("SELECT DISTINCT tableowner FROM pg_tables WHERE schemaname = 'lcdstation'"),
                         ["keeper"])
        self.assertEqual(self.receive("released", [released_lot("M")] * 2 + [self.real(self.good)], bench), 2)
        self.open_lot("a", "1")
        self.station("a", "selftest", "--fixture", "sim")
        self.station("b", "import", "-", text=self.station("a", "export").stdout)
        for name in "ab":
            self.assertEqual(json.loads(self.station(name, "sync", bench, "--json").stdout)["conflicts"], [])
        self.assertEqual(self.plant.sql("SELECT count(*) FROM units", bench), ["1"])

    def test_later_additions_are_accepted_and_another_version_is_not(self):
        self.sync("seed")
        self.plant.sql("INSERT INTO migrations VALUES (999)")
        self.sync("seed")
        self.plant.sql("INSERT INTO version VALUES (2)")
        self.assertIn("upgrade lcdstation", self.station("seed", "sync", self.plant.url, status=2).stderr)
