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

EXPECTED = re.compile(r"^claim\s+([\w.-]+):.*expect: (proved|refuted).*needs: (\w+)", re.MULTILINE)


def answers(path):
    """For each claim: its name, what it needs, the expected and the given verdict, and the seconds."""
    command = [sys.executable, "-m", "symlv", "check", str(path), "--json"]
    given = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)["claims"]
    by_label = {claim["label"]: claim for claim in given}
    return [
        (f"{path.parent.name}/{path.stem} {label}", needs, expected, own["verdict"], own["seconds"])
        for label, expected, needs in EXPECTED.findall(path.read_text(encoding="utf-8"))
        for own in [by_label[label]]
    ]


def main():
    places = [Path(word) for word in sys.argv[1:]] or [Path(__file__).parent / "claims"]
    files = [
        file for place in places for file in (sorted(place.rglob("*.lv")) if place.is_dir() else [place])
    ]
    with ThreadPoolExecutor(2) as pool:
        rows = [row for own in pool.map(answers, files) for row in own]
    totals, right, wrong = Counter(), Counter(), 0
    for name, needs, expected, verdict, _ in rows:
        totals[needs] += 1
        right[needs] += verdict == expected
        wrong += verdict not in (expected, "unknown")
        if verdict != expected:
            print(f"{'unknown' if verdict == 'unknown' else 'WRONG':8}{name}")
    for needs, total in sorted(totals.items()):
        print(f"{needs:16}{right[needs]:4} of {total}")
    median = statistics.median(row[-1] for row in rows)
    print(f"{right.total()} of {len(rows)} decided, {wrong} wrong; median {median:.2f} s a claim")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
