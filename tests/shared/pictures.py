#!/usr/bin/python3
"""Reads every file in ../shared/pictures, with no option, and compares its dots with the PBM of the same stem.
Then the picture files in ../shared/cases."""
import pathlib
import re
import subprocess
import sys
import tempfile

from photos import PROGRAM, ROOT, load_pbm


def is_read_right(path, output, size, wanted, *options):
    result = subprocess.run([PROGRAM, "picture", "--module", f"ks0108-{size}", "--output", output, *options, path],
                            check=False)
    right = result.returncode == 0 and load_pbm(output) == wanted
    print(" ".join((path.name, *options)) + f": {'right' if right else 'WRONG'}", flush=True)
    return right


def read_picture(path, output):
    stem, size = re.match(r"(.*?-(\d+x\d+))", path.name).groups()
    return is_read_right(path, output, size, load_pbm(path.with_name(f"{stem}.pbm")))


def centred_xbm(path):
    text = path.read_text()
    width, height = (int(re.search(rf"_{side} (\d+)", text)[1]) for side in ("width", "height"))
    data, stride = [int(word, 16) for word in re.findall(r"0x\w\w", text)], (width + 7) // 8
    left, top = (128 - width) // 2, (64 - height) // 2
    return 128, [data[y * stride + x // 8] >> x % 8 & 1 if 0 <= x < width and 0 <= y < height else 0
                 for y in range(-top, 64 - top) for x in range(-left, 128 - left)]


def says(path, output, status, *words):
    result = subprocess.run([PROGRAM, "picture", "--module", "ks0108-128x64", "--output", output, path], check=False,
                            capture_output=True, text=True)
    right = result.returncode == status and all(word in result.stderr for word in words)
    print(f"{path.name}, its message: {'right' if right else 'WRONG'}", flush=True)
    return right


def read_cases(cases, pictures, output):
    splash, cube = (load_pbm(pictures / f"{name}-128x64.pbm") for name in ("array", "cube"))
    several, halves, logo = cases / "several-arrays.h", cases / "two-halves.c", cases / "small-logo.xbm"
    return [is_read_right(several, output, "128x64", splash, "--array", "splash"),
            is_read_right(several, output, "128x64", cube, "--array", "cube"),
            is_read_right(halves, output, "128x64", splash, "--array", "upper,lower"),
            is_read_right(logo, output, "128x64", centred_xbm(logo)),
            says(several, output, 2, "splash has 1024 bytes", "cube has 1024 bytes", "digits has 10 bytes"),
            says(halves, output, 2, "upper has 512 bytes", "lower has 512 bytes"),
            says(logo, output, 0, "73x50", "centred")]


def main():
    folder = ROOT.parent / "shared/pictures" if len(sys.argv) < 2 else pathlib.Path(sys.argv[1])
    if not folder.is_dir():
        print(f"Skipped: {folder} is absent, so no picture from outside was read.")
        return 0
    with tempfile.TemporaryDirectory() as scratch:
        output, cases = pathlib.Path(scratch, "dots.pbm"), folder.with_name("cases")
        results = [read_picture(path, output) for path in sorted(folder.iterdir()) if path.suffix != ".md"]
        if cases.is_dir():
            results += read_cases(cases, folder, output)
        else:
            print(f"Skipped: {cases} is absent.")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
