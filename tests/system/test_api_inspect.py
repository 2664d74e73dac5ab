"""Uploads: a photograph is read as the command reads it, and no upload can starve the station."""
import base64
import contextlib
import io
import json
import select
import subprocess
import time
import unittest

from daemon import PROGRAM, Daemon, wait_for
from photographs import BOTTOM, CORNERS, GLASS, MARGIN, MODULE, RIGHT, as_a_phone_saves, checkerboard, encoded, panel
from PIL import Image
from test_api import ApiTest
from users import add_staff

LIMIT, MAX_UPLOADS, STEP_BYTES, REQUEST_S = 32 << 20, 3, 512 << 10, 10
INSPECT = f"inspect?module={MODULE}"
AT_CORNERS = "&corners=" + ",".join(map(str, CORNERS))
TOKEN = "a-token-of-sixteen-or-more"


def begin_upload(daemon, size, headers=None):
    """Sends the headers alone."""
    connection = daemon.connect()
    connection.request("POST", "/api/v1/" + INSPECT, headers={"Content-Length": str(size), **(headers or {})})
    return contextlib.closing(connection)


class Reading(ApiTest):
    def read(self, photo, query=""):
        reply = self.daemon.request("POST", INSPECT + query, photo, {"Content-Type": "image/png"})
        self.assertEqual(reply.status, 200, reply.body)
        return reply.body

    def test_the_answer_has_all_that_the_command_prints(self):
        photo = encoded(panel(lambda x, y: checkerboard(x, y) and x != 40), "BMP")
        self.assertGreater(len(photo), 512 << 10)
        (self.daemon.folder / "photo.bmp").write_bytes(photo)
        printed = json.loads(subprocess.run([PROGRAM, "inspect", "--json", "--module", MODULE, "--expect", "checkerboard", "photo.bmp"],
                                            cwd=self.daemon.folder, capture_output=True, check=False).stdout)
        answer = self.read(photo, "&expect=checkerboard")
        self.assertEqual({key: answer[key] for key in printed}, printed)
        self.assertEqual((answer["verdict"], answer["findings"][0]["where"]["columns"]), ("fail", [40]))
        self.assertNotRegex("".join(answer["translations"]["zh"].values()), "[a-z]{4} [a-z]{2}")

    def test_a_phones_photograph_is_shown_and_read_the_same_way_up(self):
        photo = as_a_phone_saves(panel())
        preview = self.read(photo)["preview"]
        shown = Image.open(io.BytesIO(base64.b64decode(preview["jpeg"])))
        self.assertEqual((shown.size, preview["width"], dict(shown.getexif())), ((RIGHT + MARGIN, BOTTOM + MARGIN), RIGHT + MARGIN, {}))
        answer = self.read(photo, AT_CORNERS)
        self.assertEqual(answer["picture"]["dots"], "".join(str(int(checkerboard(x, y))) for y in range(32) for x in range(128)))
        self.assertIsNone(answer["verdict"])

    def test_without_a_panel_there_is_a_preview_and_no_verdict(self):
        answer = self.read(encoded(Image.new("RGB", (2501, 40), GLASS)), "&expect=all-off")
        self.assertEqual((answer["found"], answer["verdict"], answer["preview"]["width"]), (False, None, 2500))
        self.assertEqual(Image.open(io.BytesIO(base64.b64decode(answer["preview"]["jpeg"]))).size, (1250, 20))
        self.assertIn("clockwise", self.read(encoded(panel()), "&corners=9,9,9,90,90,90,90,9")["reason"])

    def test_bad_input_is_named(self):
        photo = encoded(panel())
        for saying, path, body in [("\"module\" is missing", "inspect", photo), ("not a path", "inspect?module=../x", photo),
                                   ("eight numbers", INSPECT + "&corners=1,2", photo), ("frames", INSPECT + "&expect=walking-row", photo),
                                   ("unknown pattern", INSPECT + "&expect=logo.png", photo), ("it is empty", INSPECT, b""),
                                   ("not a JPEG", INSPECT, b"{}"), ("the photograph: ", INSPECT, photo[:300]),
                                   ("16384 a side", INSPECT, b"P6 60000 60000 255 ")]:
            self.refused(400, saying, "POST", path, body)


class Limits(ApiTest):
    def test_the_limit_is_stated_and_held(self):
        self.assertEqual(self.daemon.get("catalog")["max_photo_bytes"], LIMIT)
        self.refused(400, "not a JPEG", "POST", INSPECT, bytes(LIMIT))
        for claimed in (LIMIT + 1, 1 << 60):
            with begin_upload(self.daemon, claimed) as connection:
                response = connection.getresponse()
                self.assertEqual((response.status, json.load(response)["error"]), (413, "the file is too large: the limit is 32 MiB"))
        with contextlib.closing(self.daemon.connect()) as connection:
            connection.request("POST", "/api/v1/" + INSPECT, iter([bytes(LIMIT), b"x"]))  # in chunks, of no stated size
            self.assertEqual(connection.getresponse().status, 413)

    def test_stalled_uploads_hold_up_only_other_uploads(self):
        with contextlib.ExitStack() as stalled:
            for _ in range(MAX_UPLOADS):
                connection = stalled.enter_context(begin_upload(self.daemon, LIMIT, {"Expect": "100-continue"}))
                self.assertIn(b" 100 ", connection.sock.recv(64))
            self.refused(503, "too many uploads", "POST", INSPECT, b"x")
            self.assertTrue(self.finish_run()["verdict"])
        wait_for(lambda: self.daemon.request("POST", INSPECT, b"x").status == 400, "a free place")

    def test_a_steady_upload_outlasts_one_that_dribbles(self):
        pieces = 2 * REQUEST_S + 4
        with begin_upload(self.daemon, LIMIT) as dribbling, begin_upload(self.daemon, pieces * STEP_BYTES) as steady:
            for _ in range(pieces):
                time.sleep(0.5)
                steady.send(bytes(STEP_BYTES))
                if not select.select([dribbling.sock], [], [], 0)[0]:
                    dribbling.send(b"x")
            self.assertEqual((steady.getresponse().status, dribbling.getresponse().status), (400, 408))

    def test_the_token_and_the_user_are_asked_for_before_the_body(self):
        add_staff(self.daemon)
        with Daemon(env={"LCDSTATION_TOKEN": TOKEN}) as guarded:
            for daemon, needs in ((guarded, "token"), (self.daemon, "user")):
                with begin_upload(daemon, LIMIT) as connection:
                    response = connection.getresponse()
                    self.assertEqual((response.status, json.load(response)["needs"]), (401, needs))


if __name__ == "__main__":
    unittest.main()
