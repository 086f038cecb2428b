"""The tables of docs/research/accuracy.md: python tests/detection/measure_accuracy.py CASES FOLD_MODELS [ROW...]

CASES comes from the reference data's make_cases.py or make_home_cases.py.
FOLD_MODELS comes from `ictalog-train rebuild --folds`.
"""

import csv
import shlex
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

SCORER = Path(__file__).resolve().parents[3] / "shared/tools/score_cases.py"
FULL_MONTAGE = ("hospital", "sham-hospital", "quiet-cap")
# Each row's model, the groups of cases that it is scored on (none is all), and further flags.
ROWS = {
    "normal": ("default", (), ""),
    "low": ("default", (), "--sensitivity low"),
    "high": ("default", (), "--sensitivity high"),
    "forehead": ("default", ("cyton", "sham-cyton"), "--channels Fp1" + ",-" * 7),
    "forehead-emotiv": ("default", ("emotiv", "sham-emotiv", "quiet-emotiv"), "--channels AF3" + ",-" * 13),
    "knn15": ("knn15", FULL_MONTAGE, ""),
    "forest15": ("forest15", FULL_MONTAGE, ""),
}


def score(cases, models, model, groups, flags):
    with (cases / "cases.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if not groups or row["group"] in groups]
    with TemporaryDirectory() as folder:
        with Path(folder, "cases.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(row | {"file": cases / row["file"]} for row in rows)
        detect = [
            sys.executable,
            "-m",
            "ictalog",
            "detect",
            "--json",
            "--model",
            f"{models}/{model}-without-fold-{{fold}}",
        ]
        subprocess.run([sys.executable, SCORER, folder, "--command", f"{shlex.join(detect)} {flags}"], check=True)


if __name__ == "__main__":
    for name in sys.argv[3:] or ROWS:
        print(name, flush=True)
        score(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), *ROWS[name])
