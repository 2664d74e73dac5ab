#!/usr/bin/python3
"""Writes station/base/letters.txt from the translations in /usr/share/locale: `letters.py > FILE`.

Every fourth catalogue is left out, so that tests/bench/encodings.py has text that was not counted."""
import collections
import gettext
import math
import pathlib
import re
import zlib

SCRIPTS = {"simplified": ["zh_CN"], "traditional": ["zh_TW"], "japanese": ["ja"], "korean": ["ko"],
           "cyrillic": ["ru", "uk"], "greek": ["el"], "latin": ["de", "fr", "es", "pt", "pl", "cs", "tr"]}
IN_PAIRS = ("cyrillic", "greek", "latin")
MOST_BITS = 14
PER_LINE = 50


def phrases(locale, counted):
    for path in sorted(pathlib.Path("/usr/share/locale", locale, "LC_MESSAGES").glob("*.mo")):
        if (zlib.crc32(path.name.encode()) % 4 != 0) != counted:
            continue
        try:
            with path.open("rb") as file:
                yield from (text for key, text in gettext.GNUTranslations(file)._catalog.items() if key)
        except (OSError, ValueError, IndexError):
            continue


def costs(script):
    """Bits for each letter; for an alphabet, for each letter after another."""
    counts, totals = collections.Counter(), collections.Counter()
    for text in (text for locale in SCRIPTS[script] for text in phrases(locale, True)):
        if script in IN_PAIRS:
            text = re.sub("[A-Z]", "a", re.sub("[a-z]", "a", re.sub(r"[^A-Za-z\x80-\U0010ffff]", "_", text)))
            text = f"_{text.lower()}_"
            counts.update(pair for pair in map(str.__add__, text, text[1:]) if not pair.isascii())
        else:
            counts.update(letter for letter in text if not letter.isascii())
    for unit, count in counts.items():
        totals[unit[:-1]] += count
    least = sum(counts.values()) / 2 ** MOST_BITS
    return {unit: round(-math.log2(count / totals[unit[:-1]])) for unit, count in counts.items()
            if count >= least and unit.isprintable()}


def main():
    print("# Made by tests/support/letters.py. A script, a cost in bits, and the letters that have that cost.\n"
          "# In a pair the cost is the second letter's; there, a is any ASCII letter and _ any other ASCII.")
    for script in SCRIPTS:
        table = costs(script)
        for bits in sorted(set(table.values())):
            units = sorted(unit for unit in table if table[unit] == bits)
            for at in range(0, len(units), PER_LINE):
                print(script, bits, "".join(units[at:at + PER_LINE]))


if __name__ == "__main__":
    main()
