"""Score `symlv check` on the claims in benchmarks/claims, whose comments give the expected verdicts.

python benchmarks/verdicts.py [FOLDER_OR_FILE ...]
"""

import json
import re
import statistics
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

EXPECTED = re.compile(r"^claim\s+([\w.-]+):.*expect: (proved|refuted).*needs: (\w+)", re.MULTILINE)


class Answer(NamedTuple):
    name: str
    needs: str
    expected: str
    verdict: str
    seconds: float

    @property
    def wrong(self):
        return self.verdict not in (self.expected, "unknown")


def files(places):
    places = places or [Path(__file__).parent / "claims"]
    return [file for place in places for file in (sorted(place.rglob("*.lv")) if place.is_dir() else [place])]


def command(path):
    return [sys.executable, "-m", "symlv", "check", str(path), "--json"]


def scored(path, output):
    """An answer for each claim of the file, from what `command` printed."""
    by_label = {claim["label"]: claim for claim in json.loads(output)["claims"]}
    return [
        Answer(f"{path.parent.name}/{path.stem} {label}", needs, expected, own["verdict"], own["seconds"])
        for label, expected, needs in EXPECTED.findall(path.read_text(encoding="utf-8"))
        for own in [by_label[label]]
    ]


def answers(path):
    return scored(path, subprocess.run(command(path), capture_output=True, check=False).stdout)


def main():
    with ThreadPoolExecutor(2) as pool:
        rows = [row for own in pool.map(answers, files([Path(word) for word in sys.argv[1:]])) for row in own]
    totals, right, wrong = Counter(), Counter(), sum(row.wrong for row in rows)
    for name, needs, expected, verdict, _ in rows:
        totals[needs] += 1
        right[needs] += verdict == expected
        if verdict != expected:
            print(f"{'unknown' if verdict == 'unknown' else 'WRONG':8}{name}")
    for needs, total in sorted(totals.items()):
        print(f"{needs:16}{right[needs]:4} of {total}")
    median = statistics.median(row.seconds for row in rows)
    print(f"{right.total()} of {len(rows)} decided, {wrong} wrong; median {median:.2f} s a claim")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
