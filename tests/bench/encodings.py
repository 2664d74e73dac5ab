#!/usr/bin/python3
"""Short names in old code pages: how many are refused, read with a note, or read silently.

The names come from translations in /usr/share/locale that station/base/letters.txt has not counted."""
import collections
import json
import os
import pathlib
import random
import re
import subprocess
import sys
import tempfile

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "support"))
from letters import phrases

PAGES = (("zh_CN", "gbk"), ("zh_TW", "big5"), ("ja", "cp932"), ("ja", "euc_jp"), ("ko", "cp949"), ("ru", "cp1251"),
         ("ru", "koi8_r"), ("ru", "cp866"))
SAMPLE, LEAST_BYTES, MOST_BYTES, MOST_WRONG = 300, 4, 12, 0.01


def names(locale, page):
    words = {each for text in phrases(locale, False) for each in (text, *text.split()) if re.fullmatch(r"[\w ]+", each)}
    words = [word for word in sorted(words) if word.encode(page, "replace").decode(page) == word and
             LEAST_BYTES <= sum(len(letter.encode(page)) for letter in word if not letter.isascii()) <= MOST_BYTES]
    return random.Random(7).sample(words, min(SAMPLE, len(words)))


def outcome(name, page, folder):
    profile = folder / "profile.json"
    profile.write_bytes(json.dumps({"extends": "ks0108-128x64", "description": name}, ensure_ascii=False).encode(page))
    result = subprocess.run([os.environ["LCDSTATION"], "picture", "--module", profile, "--output", folder / "out.pbm",
                             "border"], capture_output=True, check=False)
    if result.returncode:
        return "refused"
    if result.stderr:
        return "noted"
    return "right" if name.encode(page).decode("gb18030", "replace") == name else "garbled"


def main():
    missed = False
    with tempfile.TemporaryDirectory() as scratch:
        for locale, page in PAGES:
            counts = collections.Counter(outcome(name, page, pathlib.Path(scratch)) for name in names(locale, page))
            print(f"{page}: {dict(sorted(counts.items())) or 'skipped: no translations are installed'}", flush=True)
            missed |= counts["refused" if page == "gbk" else "garbled"] > MOST_WRONG * SAMPLE
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
