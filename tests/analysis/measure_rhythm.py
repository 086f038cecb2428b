"""Sets and scores the reference range.

Run: PYTHONPATH=tests python -m analysis.measure_rhythm DATA/eeg
"""

import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter, resample, resample_poly

from analysis import people
from ictalog import Recording
from ictalog.analysis.rhythm import fit_rhythm
from ictalog.analysis.rhythm.grading import GRADES, grade_items
from ictalog.analysis.rhythm.measures import measure
from ictalog.analysis.rhythm.reference import EPOC, GENERAL
from ictalog.conditioning.electrodes import POSITIONS, parse_label

SHIPPED = {"eegmat": GENERAL, "emotiv": EPOC}
# All our caps came from one tidy laboratory, so their sides agree better than another clinic's will.
TIGHTEST_PERCENT = {"eegmat": {"back": 45, "side": 35}, "emotiv": {"back": 45, "side": 15}}
# Wider than these, a limit would let slowed or one-sided EEG pass.
WIDEST = {"organisation": 3.4, "frequency_asymmetry": 1.0, "side_left": 58, "side_right": 35}
ROOM = 1.1
LINES_UV = (4, 20)


def markov(bands, duration_s, rng):
    """The paper's equation 1 at 100 Hz, from each band's (frequency, gamma, amplitude)."""
    n = np.arange(round(duration_s * 100) + 1000)
    total = np.zeros(len(n))
    for frequency_hz, gamma, amplitude_uv in bands:
        amplitude = lfilter([1], [1, -gamma], rng.normal(0, amplitude_uv * np.sqrt(1 - gamma**2), len(n)))
        total += amplitude * np.sin(2 * np.pi * frequency_hz * n / 100)
    return total[1000:]


def recovery(count, seed=0):
    """Rows of the errors in alpha's frequency (Hz), amplitude (share) and gamma."""
    rng, errors = np.random.default_rng(seed), []
    for _ in range(count):
        low = [(1, 0.9, 4), (4.5, 0.88, 2), (8, 0.92, 10), (16, 0.8, 2)]
        bands = rng.uniform(low, [(3, 0.97, 14), (6.5, 0.96, 8), (12.5, 0.985, 30), (24, 0.93, 6)])
        uv = resample_poly(markov(bands, 60, rng), 5, 2)
        fit = fit_rhythm(Recording.from_array([uv], ["O1"], 250)).channels["O1"]
        errors.append((fit.alpha_hz - bands[2, 0], fit.alpha_uv / bands[2, 2] - 1, fit.gamma - bands[2, 1]))
    return np.abs(errors)


def slowed(uv, factor):
    """The whole recording is kept, since some close their eyes only near its end."""
    return resample(uv - uv.mean(axis=1, keepdims=True), round(uv.shape[1] / factor), axis=1)


def on_left(labels):
    return np.array([POSITIONS[parse_label(label).electrode][0] < 0 for label in labels])[:, None]


# Each change, and the item that should show it.
CHANGES = {
    "slowed to 80%": ("frequency", lambda uv, left: slowed(uv, 0.8)),
    "slowed to 70%": ("frequency", lambda uv, left: slowed(uv, 0.7)),
    "slowed to 50%": ("frequency", lambda uv, left: slowed(uv, 0.5)),
    "left slowed to 85%": (
        "frequency_asymmetry",
        lambda uv, left: np.where(left, slowed(uv, 0.85)[:, : uv.shape[1]], uv),
    ),
    "left damped to 50%": ("amplitude_asymmetry", lambda uv, left: np.where(left, uv / 2, uv)),
    "right damped to 50%": ("amplitude_asymmetry", lambda uv, left: np.where(left, uv, uv / 2)),
}


def rank(item):
    return GRADES.index(item.grade) if item.grade else -1


def mains_line(samples, rate_hz, amplitude_uv, rng):
    """The fifth harmonic of a wandering 50 Hz, as sampling at 256 Hz folds it."""
    wander = lfilter([1], [1, -0.9995], rng.normal(0, 1, 3 * samples))[-samples:] * np.sqrt(1 - 0.9995**2)
    mains_hz = rng.uniform(49.95, 50.15) + 0.02 * wander
    return amplitude_uv * np.sin(np.cumsum(2 * np.pi * (256 - 5 * mains_hz) / rate_hz))


class Person(NamedTuple):
    source: str
    fold: str
    values: dict
    changed: dict


def measured(corpus, row):
    uv, labels, rate_hz = people.load(corpus, row)

    def values(uv):
        rhythm = fit_rhythm(Recording.from_array(uv, labels, rate_hz))
        return measure(rhythm.channels, rhythm.graded_channels)

    changed = {change: values(apply(uv, on_left(labels))) for change, (_, apply) in CHANGES.items()}
    rng = np.random.default_rng(list(row["person"].encode()))
    for amplitude_uv in LINES_UV:
        changed[amplitude_uv] = values(uv + mains_line(uv.shape[1], rate_hz, amplitude_uv, rng))
    return Person(row["source"], row["fold"], values(uv), changed)


def widened(healthy, source, factor):
    """Each mild limit at `factor` times the distance from the median to the 5th or 95th percentile."""

    def edge(name, percentile, group=healthy, logarithmic=False):
        values = np.array([person.values[name] for person in group if name in person.values])
        middle, outer = np.percentile(np.log(values) if logarithmic else values, [50, percentile])
        limit = middle + factor * (outer - middle)
        return np.exp(limit) if logarithmic else limit

    mild = {"amplitude": edge("amplitude", 5, logarithmic=True)}
    mild |= {name: edge(name, 95) for name in ("organisation", "organisation_asymmetry", "frequency_asymmetry")}
    alike = [person for person in healthy if person.source == source]
    for region in ("back", "side"):
        for smaller, percentile, sign in (("left", 95, 1), ("right", 5, -1)):
            percent = 100 * (1 - np.exp(-sign * edge(f"{region}_balance", percentile, alike)))
            mild[f"{region}_{smaller}"] = max(percent, TIGHTEST_PERCENT[source][region])
    mild |= {name: min(mild[name], widest) for name, widest in WIDEST.items()}
    # The steps to moderate and marked are those that we ship.
    shipped = SHIPPED[source]
    return shipped | {name: tuple(np.array(shipped[name]) - shipped[name][0] + limit) for name, limit in mild.items()}


def set_together(healthy):
    """The least factor at which nobody is outside a limit that it moves, and then some room."""

    def outside(factor):
        references = {source: widened(healthy, source, factor) for source in SHIPPED}
        graded = [grade_items(person.values, references[person.source], None) for person in healthy]
        return sum(item.is_outside for items in graded for item in items.values())

    factor = ROOM * min(np.arange(1, 3, 0.05), key=outside)
    return factor, {source: widened(healthy, source, factor) for source in SHIPPED}


def score(group, reference_of):
    tally = Counter()
    for person in group:
        items = grade_items(person.values, reference_of(person), None)
        worst = max(map(rank, items.values()))
        tally.update({"frequency graded": rank(items["frequency"]) >= 0, "outside": worst > 0, "moderate": worst > 1})
        for change, values in person.changed.items():
            changed = grade_items(values, reference_of(person), None)
            name = CHANGES[change][0] if change in CHANGES else "frequency"
            title = change if change in CHANGES else f"a line of {change} µV"
            tally[f"{title}: {name} worse"] += rank(changed[name]) > max(0, rank(items[name]))
    return "".join(f"\n  {name}: {count}" for name, count in tally.items())


def report(healthy):
    factor, references = set_together(healthy)
    without = {fold: set_together([p for p in healthy if p.fold != fold])[1] for fold in {p.fold for p in healthy}}
    for source, reference in references.items():
        group = [person for person in healthy if person.source == source]
        print(f"{source}, {len(group)} people. Mild limits from all {len(healthy)}, with a factor of {factor:.2f}:")
        print(" ", ", ".join(f"{name} {limits[0]:.2f}" for name, limits in reference.items()))
        print("By folds:", score(group, lambda person: without[person.fold][person.source]))
        print("With the shipped limits:", score(group, lambda person: SHIPPED[person.source]))


def main(corpus):
    hz, share, gamma = recovery(200).T
    print(f"200 simulated: frequency within 0.3 Hz {np.mean(hz <= 0.3):.1%} (median error {np.median(hz):.2f} Hz)")
    print(f"  amplitude within 20% {np.mean(share <= 0.2):.1%} (median error {np.median(share):.1%})")
    print(f"  median error in gamma {np.median(gamma):.3f}")
    report([measured(corpus, row) for source in SHIPPED for row in people.rows(corpus, source)])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
