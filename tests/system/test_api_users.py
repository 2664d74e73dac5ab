"""Signing in, roles, and whose name a record takes."""
import collections
import concurrent.futures
import os
import pathlib
import re
import tty
import unittest

from daemon import PROGRAM, wait_for
from test_api import MODULE, OPERATIONS, QUICK, SHORT, SIM, DescribedDaemon
from users import PIN, STAFF, add_staff, add_user, badge_of, user_command

FIXTURE = {"name": "bench", "sockets": [{"name": "A", "bus": SIM}]}
TOKEN = "0123456789abcdef0123"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
SELECTION = {"module": MODULE, "plan": "electrical"}
NOBODY = {"has_users": True, "user": None, "role": None}
# Written out here, so that a slip made in both the route table and its description is still found.
FOR_SUPERVISORS = re.compile(r".*/(void|disposition|lots/.*/close|cancel|modules|shop|reference|references/\{id\})")
FOR_PROGRAMS = re.compile(r".*/(runs|abort|answer)")


def cookie_of(reply):
    return {"Cookie": reply.headers["Set-Cookie"].split(";")[0]}


class UsersTest(unittest.TestCase):
    def serve(self, fixture=FIXTURE, **options):
        self.daemon = self.enterContext(DescribedDaemon(fixture, **options))

    def tearDown(self):
        self.assertEqual(self.daemon.stop(), 0)
        self.assertNotIn(PIN, self.daemon.log())

    def try_pin(self, user, pin=PIN, headers=None):
        return self.daemon.request("POST", "session", {"user": user, "pin": pin}, headers)

    def sign_in(self, user, pin=PIN, headers=None):
        reply = self.try_pin(user, pin, headers)
        self.assertEqual(reply.status, 200, reply.body)
        return cookie_of(reply)

    def send(self, who, method, path, body=None, status=None):
        reply = self.daemon.request(method, path, body, who)
        self.assertIn(reply.status, [status] if status else [200, 201, 202], (path, reply.body))
        return reply.body

    def run_as(self, who, **body):
        return self.daemon.wait_run(self.send(who, "POST", "runs", {**QUICK, **body})["id"])


class Roles(UsersTest):
    def test_every_changing_route_against_every_role(self):
        self.serve(env={"LCDSTATION_TOKEN": TOKEN})
        add_staff(self.daemon)
        browser = cookie_of(self.daemon.request("POST", "session", {"token": TOKEN}))
        callers = {"stranger": {}, "browser": browser, "program": BEARER,
                   **{role: self.sign_in(name, headers=browser) for role, name in STAFF.items()}}
        changing = [route for route in OPERATIONS if route[0] != "GET" and route[1] != "/api/v1/session"]
        self.assertGreater(len(changing), 15)
        for method, path in changing:
            access = "supervisor" if FOR_SUPERVISORS.fullmatch(path) else "program" if FOR_PROGRAMS.fullmatch(path) else None
            self.assertEqual(OPERATIONS[method, path].get("x-access"), access, path)
            admitted = (400, None)  # the unknown key is found, and so nothing is done
            staff = (403, "supervisor") if access == "supervisor" else admitted
            expected = {"stranger": (401, "token"), "browser": (401, "user"),
                        "program": admitted if access == "program" else (401, "user"),
                        "inspector": staff, "technician": staff, "supervisor": admitted}
            query = "?unknown=1" if path.endswith("/photo") else ""  # its body is a file, and has no keys
            replies = {who: self.daemon.request(method, re.sub(r"{\w+}", "A", path) + query, {"unknown": 1}, headers)
                       for who, headers in callers.items()}
            self.assertEqual({who: (reply.status, reply.body.get("needs")) for who, reply in replies.items()}, expected, path)

    def test_the_first_user_turns_signing_in_on_and_the_last_turns_it_off(self):
        self.serve()
        self.assertEqual(self.daemon.get("session"), {**NOBODY, "has_users": False})
        self.assertEqual(self.run_as({}, operator="Anyone")["operator"], "Anyone")
        add_user(self.daemon, "Ivo", "inspector")
        self.assertEqual(self.daemon.get("session"), NOBODY)
        self.send({}, "POST", "runs", QUICK, 401)
        self.send(BEARER, "POST", "runs", QUICK, 401)  # this station has no token, so that is none
        self.assertEqual(len(self.daemon.get("runs")["runs"]), 1)
        user_command(self.daemon, "remove", "Ivo")
        self.daemon.post("shift")

    def test_a_pin_is_looked_at_only_with_the_token(self):
        self.serve(env={"LCDSTATION_TOKEN": TOKEN})
        add_user(self.daemon, "Mei", "supervisor")
        for extra in [{}, {"token": "wrong"}] * 3:
            self.assertEqual(self.send({}, "POST", "session", {"user": "Mei", "pin": PIN, **extra}, 401)["needs"], "token")
        self.sign_in("Mei", headers=BEARER)
        mei = cookie_of(self.daemon.request("POST", "session", {"user": "Mei", "pin": PIN, "token": TOKEN}))
        self.send(mei, "GET", "status")
        self.send(mei, "DELETE", "session")
        self.send(mei, "GET", "status", status=401)


class Names(UsersTest):
    def test_records_take_the_name_of_whoever_is_signed_in(self):
        self.serve()
        add_staff(self.daemon)
        ivo, mei = self.sign_in("ＩＶＯ"), self.sign_in(badge_of("Mei").lower() + "\r")
        self.send(ivo, "POST", "lots", {**SELECTION, "lot": "L1", "size": 2})
        self.assertIn("badge", self.send(ivo, "POST", "runs", {"lot": "L1", "serial": badge_of("Tao")}, 400)["error"])
        run = self.run_as(ivo, lot="L1", faults=SHORT, operator="Mei")
        self.assertEqual(run["operator"], "Ivo")
        self.assertEqual(self.send(ivo, "POST", f"runs/{run['id']}/notes", {"text": "bridge", "by": "Tao"})["by"], "Ivo")
        self.send(ivo, "POST", f"runs/{run['id']}/void", {"by": "Mei", "reason": "bent pin"}, 403)
        self.send(mei, "POST", "lots/L1/disposition", {"decision": "return", "reason": "bridges"})
        self.send(mei, "POST", f"runs/{run['id']}/void", {"by": "x", "reason": "bent pin"})
        self.send(ivo, "POST", "lots", {**SELECTION, "lot": "L2", "size": 2})
        self.send(mei, "POST", "lots/L2/cancel", {"reason": "mistyped"})
        lot, cancelled = self.daemon.get("lots/L1"), self.daemon.get("lots/L2")["cancelled"]
        self.assertEqual([each["by"] for each in [*lot["voided"], *lot["dispositions"], cancelled]], ["Mei"] * 3)

    def test_a_program_never_runs_in_a_users_name(self):
        self.serve(env={"LCDSTATION_TOKEN": TOKEN}, token=TOKEN)
        add_user(self.daemon, "Ivo", "inspector")
        self.send(self.sign_in("Ivo"), "PUT", "sockets/A/selection", SELECTION)
        self.assertIsNone(self.run_as({})["operator"])
        self.assertEqual(self.run_as({}, operator="line 3")["operator"], "line 3")
        self.send({}, "POST", "runs", {**QUICK, "operator": "ivo "}, 403)

    def scan(self, scanner, serial):
        """The operator of the run that it starts."""
        scanner.write(f"{serial}\r".encode())
        wait_for(lambda: self.daemon.socket("A")["last"]["serial"] == serial, serial)
        run = self.daemon.wait_run(self.daemon.socket("A")["last"]["id"])
        self.assertEqual(self.daemon.socket("A")["selection"]["operator"], run["operator"])
        return run["operator"]

    def test_a_serial_scanner_runs_in_the_name_of_the_session_that_last_worked_there(self):
        near, far = os.openpty()
        self.addCleanup(os.close, far)
        tty.setraw(far)
        scanner = self.enterContext(open(near, "wb", buffering=0))
        self.serve({"sockets": [{"name": "A", "bus": SIM, "scanner": {"port": os.ttyname(far)}}]},
                   env={"LD_PRELOAD": str(pathlib.Path(PROGRAM).parent / "pod/pty.so")})
        self.daemon.put("sockets/A/selection", {**SELECTION, "operator": "Typed"})
        descriptors = pathlib.Path(f"/proc/{self.daemon.process.pid}/fd")
        wait_for(lambda: os.ttyname(far) in map(os.path.realpath, descriptors.iterdir()), "the scanner to be opened")
        self.run_as({})  # meanwhile the port is set up, which may flush it
        self.assertEqual(self.scan(scanner, "N1"), "Typed")
        add_staff(self.daemon)
        self.assertIsNone(self.scan(scanner, "N2"))
        ivo = self.sign_in("Ivo")
        self.send(ivo, "PUT", "sockets/A/selection", {**SELECTION, "operator": "Mei"})
        tao = self.sign_in("Tao")
        self.assertEqual(self.scan(scanner, "N3"), "Ivo")
        self.send(ivo, "DELETE", "session")
        self.sign_in("Ivo")  # perhaps in the office
        self.assertIsNone(self.scan(scanner, "N4"))
        self.run_as(tao)
        self.assertEqual(self.scan(scanner, "N5"), "Tao")
        for name in STAFF.values():
            user_command(self.daemon, "remove", name)
        self.assertIsNone(self.scan(scanner, "N6"))


class Sessions(UsersTest):
    def test_a_session_ends_with_signing_out_another_sign_in_or_any_change_to_its_user(self):
        self.serve()
        add_staff(self.daemon)
        tao = self.sign_in("Tao")
        self.assertEqual(self.try_pin("Tao").headers["Set-Cookie"].split("; ")[-2:], ["HttpOnly", "SameSite=Strict"])
        for end in [lambda mei: self.assertEqual(self.send(mei, "DELETE", "session"), NOBODY),
                    lambda mei: self.sign_in("Ivo", headers=mei),
                    lambda _: user_command(self.daemon, "pin", "Mei", "--pin-file", "/dev/stdin", pin=PIN.encode()),
                    lambda _: (user_command(self.daemon, "remove", "Mei"), add_user(self.daemon, "Mei", "supervisor")),
                    lambda _: user_command(self.daemon, "change", "Mei", "--role", "inspector")]:
            mei = self.sign_in("Mei")
            self.assertEqual(self.send(mei, "GET", "session"), {"has_users": True, "user": "Mei", "role": "supervisor"})
            end(mei)
            self.send(mei, "POST", "shift", status=401)
        self.send(tao, "POST", "shift")
        self.send({"Cookie": "lcdstation_user="}, "POST", "shift", status=401)

    def test_a_pin_file_as_people_save_it_gives_the_same_pin(self):
        self.serve()
        for number, saved in enumerate([b"0042\n", b"0042 \r\n\r\n", "0042\r\n".encode("utf-8-sig"), "0042\r\n".encode("utf-16"),
                                        "\ufeff0042".encode("utf-16-be"), "0042".encode("utf-16-le"), "００４２".encode("gbk")]):
            with self.subTest(saved):
                add_user(self.daemon, f"U{number}", "inspector", saved)
                self.sign_in(f"U{number}", "0042")
        self.assertEqual(self.try_pin("U0", "42").status, 401)
        for body, saying in [({"user": "U0"}, '"pin" is missing'), ({"user": "U0", "pin": 42}, "must be text")]:
            self.assertIn(saying, self.send({}, "POST", "session", body, 400)["error"])


class Guesses(UsersTest):
    def at_once(self, names):
        with concurrent.futures.ThreadPoolExecutor(len(names)) as pool:
            return list(pool.map(lambda name: self.try_pin(name, "0000"), names))

    def test_parallel_guesses_are_limited_for_that_name_alone_and_across_a_restart(self):
        self.serve()
        add_staff(self.daemon)
        signed_in = self.sign_in("Mei")
        known, unknown = self.at_once(["Mei", "MEI", badge_of("Mei")] * 4), self.at_once(["Nobody", "nobody "] * 6)
        for replies in (known, unknown):
            self.assertEqual(collections.Counter(reply.status for reply in replies), {401: 5, 429: 7})
        self.assertEqual(*[{re.sub(r"\d+", "N", str(reply.body)) for reply in replies} for replies in (known, unknown)])
        self.send(signed_in, "POST", "shift")
        self.sign_in("Ivo")

        self.assertEqual(self.daemon.stop(), 0)
        self.serve(db=self.daemon.db)
        self.send(signed_in, "POST", "shift", status=401)
        reply = self.try_pin("Mei")
        self.assertEqual((reply.status, reply.headers["Set-Cookie"]), (429, None))
        self.assertIn(int(reply.headers["Retry-After"]), range(1, 61))
        user_command(self.daemon, "pin", "Mei", "--pin-file", "/dev/stdin", pin=b"2468")
        self.sign_in("Mei", "2468")

    def test_many_sign_ins_at_once_take_the_memory_of_few(self):
        self.serve()
        add_user(self.daemon, "Mei", "supervisor")
        status = pathlib.Path(f"/proc/{self.daemon.process.pid}/status")

        def peak_mb():
            return int(re.search(r"VmHWM:\s+(\d+)", status.read_text())[1]) / 1024
        before = peak_mb()
        self.assertEqual({reply.status for reply in self.at_once([f"U{number}" for number in range(24)])}, {401})
        self.assertLess(peak_mb() - before, 40)


if __name__ == "__main__":
    unittest.main()
