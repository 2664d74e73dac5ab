"""Pictures as users bring them, and the limits on them."""
import json
import math
import resource
import struct
import zlib

from harness import PROGRAM, StationTest

MODULE = ("--module", "ks0108-128x64")
DOTS = [[int(math.hypot(x - 50, y - 25) % 11 < 3) for x in range(128)] for y in range(64)]
ROWS = bytes(sum(row[x + i] << 7 - i for i in range(8)) for row in DOTS for x in range(0, 128, 8))
PAGES = bytes(sum(DOTS[y + i][x] << i for i in range(8)) for y in range(0, 64, 8) for x in range(128))
LOW_FIRST = bytes(int(f"{byte:08b}"[::-1], 2) for byte in ROWS)
XBM_SIDES = "#define a_width 128\n#define a_height 64\n"


def crop(left, top, width, height):
    return [row[left:left + width] for row in DOTS[top:top + height]]


def in_rows(dots, bit=lambda i: 7 - i):
    return bytes(sum(dot << bit(i) for i, dot in enumerate(row[x:x + 8])) for row in dots for x in range(0, len(row), 8))


def in_pages(dots):
    return bytes(sum(row[x] << i for i, row in enumerate(dots[y:y + 8]))
                 for y in range(0, len(dots), 8) for x in range(len(dots[0])))


LOGO = crop(20, 3, 75, 42)
CENTRED = in_rows([[0] * 128] * 11 + [[0] * 26 + row + [0] * 27 for row in LOGO] + [[0] * 128] * 11)


def array(data, form="0x{:02X}", name="logo"):
    return f"const unsigned char code {name}[{len(data)}] PROGMEM = {{\n{', '.join(map(form.format, data))},\n}};\n"


def table(data, form="0{:02X}H", separator=","):
    return "".join(f"  DB {separator.join(map(form.format, data[at:at + 16]))} ;{at}, {{\n"
                   for at in range(0, len(data), 16))


def bmp(depth, off, on, extra=b"", compression=0, header=40, top_down=False):
    """`extra` is the palette or the masks."""
    def pixel(dot):
        value = on if dot else off
        return f"{value:0{depth}b}" if depth < 8 else "".join(f"{b:08b}" for b in value.to_bytes(depth // 8, "little"))
    rows = [int("".join(map(pixel, row)), 2).to_bytes(16 * depth, "big") for row in DOTS]
    info = struct.pack("<IiiHHI20x", header, 128, -64 if top_down else 64, 1, depth, compression) + extra
    return b"BM" + struct.pack("<8xI", 14 + len(info)) + info + b"".join(rows if top_down else rows[::-1])


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png(scale=1, size=None, extra=b""):
    """Black, and transparent where it is not driven."""
    rows = b"".join((b"\0" + b"".join(bytes([0, 255 * dot]) * scale for dot in row)) * scale for row in DOTS)
    header = struct.pack(">IIBB3x", *(size or (128 * scale, 64 * scale)), 8, 4)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + extra + chunk(b"IDAT", zlib.compress(rows)) +
            chunk(b"IEND", b""))


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
    with open(PROGRAM, "rb") as program:
        if b"__asan_init" not in program.read():  # the sanitizer reserves terabytes
            resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))


class PictureTest(StationTest):
    def convert(self, content, *options, status=0):
        (self.folder / "in.dat").write_bytes(content.encode() if isinstance(content, str) else content)
        return self.station("picture", *MODULE, "--output", "out.pbm", "--json", *options, "in.dat", status=status,
                            preexec_fn=cap)

    def assert_read(self, content, *options, rows=ROWS):
        result = self.convert(content, *options)
        self.assertEqual((self.folder / "out.pbm").read_bytes(), b"P4\n128 64\n" + rows)
        return result

    def test_images(self):
        black, white = b"\0\0\0\0", b"\xff\xff\xff\0"
        for index, content in enumerate([
            bmp(1, 1, 0, black + white), bmp(1, 0, 1, white + black, top_down=True), bmp(4, 0, 2, white * 2 + black),
            bmp(8, 9, 1, black * 9 + white), bmp(16, 0x7FFF, 0), bmp(24, 0x80FF80, 0x202060), bmp(32, 0xFFFFFF, 0),
            bmp(16, 0xFFFF, 0x1F, struct.pack("<3I", 0xF800, 0x7E0, 0x1F), 3),
            bmp(32, 0, 0xFF << 24, struct.pack("<4I", 0xFF0000, 0xFF00, 0xFF, 0xFF << 24), 3, 56),
            png(), png(2), png(extra=chunk(b"zTXt", b"a\0\0" + zlib.compress(bytes(7_000_000))) * 200),
            b"P5 128 64 255\n" + bytes(255 - 200 * dot for row in DOTS for dot in row),
        ]):
            with self.subTest(index):
                self.assert_read(content)

    def test_source_text(self):
        for index, content in enumerate([
            array(PAGES, "{}"), array(PAGES, "0b{:08b}"), array(ROWS, "B{:08b}"), array(ROWS).encode("utf-16"),
            array(ROWS).replace("{", "{ /* 图 }, 0x12; */ // it's {3\r").encode("gbk") + b"// \xff\xe9",
            array(b"\x80\x40" + PAGES), array(b"\x00\x01\x80\x00\x40\x00" + ROWS), ",".join(map(hex, PAGES)),
            array(b"abc", name="icon") + array(PAGES) + 'char *s = "= {";',
            "BMP1:\n" + table(PAGES) + "END\n\x1a", "P1:" + table(PAGES, "{:08b}B"), table(ROWS, "{:03}", " "),
            "FONT: DB 'a;b',0\nPIC:\n" + table(PAGES), XBM_SIDES + array(LOW_FIRST, name="a_bits"),
            XBM_SIDES + "static short a_bits[] = {" + ",".join(map(hex, struct.unpack("<512H", LOW_FIRST))) + "};",
        ]):
            with self.subTest(index):
                self.assert_read(content)

    def test_comments_in_any_code_page(self):
        for words, page in ("一覧表", "cp932"), ("成功", "big5"), ("運", "gbk"), ("Заставка", "cp1251"), ("그림", "cp949"):
            with self.subTest(page):
                text = f'char *s = "{words}"; // {words}\n' + array(PAGES).replace("{\n", f"{{ // {words}\n")
                self.assertEqual(self.assert_read(text.encode(page), "--layout", "pages").stderr, "")

    def test_one_of_several_arrays(self):
        text = array(bytes(1024), name="blank") + "#if A == 1\n" + array(PAGES) + "#endif\n" + array(b"abc", name="few")
        self.assertIn("blank has 1024 bytes (128x64), logo has 1024 bytes (128x64), few has 3 bytes",
                      self.convert(text, status=2).stderr)
        self.assert_read(text, "--array", "logo")
        self.assert_read(array(bytes(1024)) + array(ROWS), "--array", "2")
        self.assert_read("A:\n" + table(bytes(1024)) + "PIC:\n" + table(PAGES), "--array", "pic")
        for names, cause in (("lgo", 'no array is named "lgo": blank has'), ("logo,", 'no array is named ""'),
                             ("few", "--array few:WIDTHxHEIGHT"), ("logo:8", "not a size"), ("logo:8x8", "no picture of 8x8"),
                             ("logo,blank", "do not join"), ("logo:256x32", "is 256x32 but the module"),
                             (",".join(["few"] * 33), "the limit is 32")):
            with self.subTest(names):
                self.assertIn(cause, self.convert(text, "--array", names, status=2).stderr)
        self.assertIn("arrays 1 and 2 are both", self.convert(array(ROWS) * 2, "--array", "logo", status=2).stderr)
        self.assertIn("only for arrays", self.convert(png(), "--array", "a", status=2).stderr)

    def test_parts_are_joined(self):
        for boxes in ([(0, 0, 128, 32), (0, 32, 128, 32)], [(0, 0, 64, 64), (64, 0, 64, 64)],
                      [(0, 0, 128, 24), (0, 24, 128, 24), (0, 48, 128, 16)],
                      [(0, 0, 48, 64), (48, 0, 40, 64), (88, 0, 40, 64)], [(x, y, 64, 32) for y in (0, 32) for x in (0, 64)]):
            for layout, pack in ("rows", in_rows), ("pages", in_pages):
                with self.subTest(boxes=boxes, layout=layout):
                    text = "".join(array(pack(crop(*box)), name=f"p{i}") for i, box in reversed(list(enumerate(boxes))))
                    names = ",".join(f"p{i}" for i in range(len(boxes)))
                    options = ("--array", names)
                    if boxes[0][2] == boxes[0][3]:  # a square is as smooth with rows and columns swapped
                        self.assertIn("give --layout", self.convert(text, *options, status=2).stderr)
                        options += ("--layout", layout)
                    self.assertIn("joined", self.assert_read(text, *options).stderr)

    def test_an_unclear_join_is_asked_about(self):
        text = array(bytes(512), name="a") + array(b"\xff" * 512, name="b")
        self.assertIn("a:128x32 or a:64x64", self.convert(text, "--array", "a,b", "--layout", "pages", status=2).stderr)
        self.assert_read(text, "--array", "a:64x64,b", rows=(bytes(8) + b"\xff" * 8) * 64)

    def test_a_small_picture_is_centred(self):
        rows, pages = array(in_rows(LOGO)), array(in_pages(LOGO))
        for index, content in enumerate([
            b"P4 75 42\n" + in_rows(LOGO), "#define LOGO_HEIGHT 42\n#define LOGO_WIDTH  75\n" + rows,
            "#define a_width 75\n#define a_height 42\n" + array(in_rows(LOGO, lambda i: i), name="a_bits"),
            "const int W = 128, splash_w = 75, splash_h = 42;\n" + pages, "// for 128x64\n// 'logo', 75x42px\n" + rows,
            pages.replace("{", "{ /*--  宽度x高度=75x42  --*/").encode("gbk"), pages.replace("logo", "logo_75x42"),
            "// width: 75, height: 42\n" + pages, rows + "void f() { lcd.drawBitmap(0, 0, logo, 75, 42, 1); }",
            "#define W 75\n" + rows + "void f() { u8g2.drawXBMP(0, 0, W, 42, logo); }", array(bytes([75, 42]) + in_pages(LOGO)),
            "LOGO: ;(75 X 42)\n" + table(in_pages(LOGO)),
        ]):
            with self.subTest(index):
                result = self.assert_read(content, rows=CENTRED)
                self.assertIn("75x42, smaller than the module; centred", result.stderr)
                self.assertEqual(json.loads(result.stdout)["centred"], [26, 11, 75, 42])
        self.assert_read(rows, "--array", "logo:75x42", rows=CENTRED)
        self.assert_read(b"P4 75 42\n" + bytes(byte ^ 255 for byte in in_rows(LOGO)), "--invert", rows=CENTRED)

    def test_a_doubtful_size_is_not_taken(self):
        rows = array(in_rows(LOGO))
        for content, cause in ((rows, "give its size"), ("// 75x42 or 160x21\n" + rows, "give its size"),
                               ("// 75x42\n" + array(b"abc", name="a") + rows, "logo has 420 bytes\n"),
                               ("// 256x32\n" + array(ROWS), "is 256x32 but the module is 128x64")):
            with self.subTest(cause):
                self.assertIn(cause, self.convert(content, "--layout", "rows", status=2).stderr)

    def test_every_command_takes_an_array(self):
        (self.folder / "in.c").write_text(array(PAGES[:512], name="a") + array(PAGES[512:], name="b"))
        self.assertIn("joined", self.station("show", "--fixture", "sim", *MODULE, "--array", "a,b", "in.c").stderr)
        plan = self.write("p.json", {"steps": [{"check": "pattern", "pattern": "in.c", "array": "a, b"}]})
        self.assertEqual(self.record("run", "--fixture", "sim", *MODULE, "--plan", plan)["verdict"], "pass")
        self.refused("inspect", *MODULE, "--expect", "in.c", "--array", "c", "in.jpg", saying='no array is named "c"')

    def test_decisions_are_told(self):
        result = self.assert_read(array(PAGES))
        self.assertIn('layout "pages"', result.stderr)
        self.assertEqual(json.loads(result.stdout)["layout"], "pages")
        self.assertEqual(self.assert_read(array(PAGES), "--layout", "pages").stderr, "")
        result = self.assert_read(png(3))
        self.assertIn("3x3 pixels", result.stderr)
        self.assertEqual(json.loads(result.stdout)["scale"], 3)

    def test_refusals_name_the_cause(self):
        for content, cause in [
            (array(b"\x55\xaa" * 512), "rows, rows-lsb, pages"), (array(PAGES[1:]), "logo has 1023 bytes"),
            (array(PAGES) + array(ROWS, name="other"), "several arrays"), (array(PAGES)[:-4], "line 1: the array is cut"),
            (array([256, *PAGES[1:]]), 'line 2: "0x100" is not a byte'), (array(b"\x01\x02" + PAGES), "1026 bytes"),
            (array(PAGES).replace(", ", "，", 1), "full-width comma"), (bmp(8, 0, 1, bytes(8), 1), "RLE"),
            (bmp(24, 0, 1)[:-1], "cut short"), (png(size=(129, 64)), "in.dat: "), (png(size=(16000, 16000)), "the limit"),
            (b"P4 16384 16384\n", "the limit"), ("a={1};" * 20000, "too many arrays"), ("0," * (5 << 20), "the limit"),
        ]:
            with self.subTest(cause):
                self.assertIn(cause, self.convert(content, status=2).stderr)
        self.assertIn("only for arrays", self.convert(png(), "--layout", "rows", status=2).stderr)

    def test_a_plan_finds_its_picture_beside_it(self):
        (self.folder / "plans").mkdir()
        (self.folder / "plans/bars.c").write_text(array(b"\x55\xaa" * 512))
        step = {"check": "pattern", "pattern": "bars.c"}
        run = ("run", "--fixture", "sim", *MODULE, "--plan", "plans/p.json")
        self.write("plans/p.json", {"name": "p", "steps": [step]})
        self.refused(*run, saying='"layout"')
        self.write("plans/p.json", {"name": "p", "steps": [{**step, "layout": "pages"}]})
        self.assertEqual(self.record(*run)["verdict"], "pass")
