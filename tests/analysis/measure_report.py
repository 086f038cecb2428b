"""Counts the healthy people who show a seizure pattern or a burst, for page 1 of the recording's report.

Run: PYTHONPATH=tests python -m analysis.measure_report DATA/home-measure-only
"""

import sys
from pathlib import Path

import ictalog
from analysis import people


def main(corpus):
    rows = [row for source in ("muse_personality", "eegid") for row in people.one_each(people.rows(corpus, source))]
    found = [ictalog.detect(ictalog.read(corpus / row["file"])) for row in rows]
    patterns, bursts = sum(bool(each.events) for each in found), sum(bool(each.bursts) for each in found)
    print(f"Of {len(found)} people, {patterns} showed a seizure pattern, and {bursts} a burst.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
