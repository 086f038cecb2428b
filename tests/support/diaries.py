"""Diaries with something in them, for the page, the report and their benchmark."""

from datetime import timedelta

import numpy as np

from ictalog import simulation
from ictalog.diary import KeptBurst, Purpose
from ictalog.recordings.writer import EdfWriter
from ictalog_bridge.stream import Block, Polarity

LABELS = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
RATE_HZ = 250
SPIKE_AT_S = -20


def add_span(diary, start, duration_s, activity="watched"):
    diary.db.insert("spans", {"activity": activity, "start_unix_s": start.timestamp(), "duration_s": duration_s})


def add_spikes(diary, start, count, searched_s=3600):
    columns = {"start_unix_s": start.timestamp(), "duration_s": 3600, "count": count, "searched_s": searched_s}
    diary.db.insert("spike_counts", columns)


def add_bursts(diary, start, count, searched_s=3600):
    columns = {"start_unix_s": start.timestamp(), "duration_s": 3600, "count": count, "searched_s": searched_s}
    diary.db.insert("burst_counts", columns | {"total_s": 5 * count, "longest_s": 8 if count else 0})


def add_entry(diary, start, duration_s=0, kind="detected", **columns):
    columns |= {"kind": kind, "start_unix_s": start.timestamp(), "duration_s": duration_s}
    return diary.db.insert("entries", columns)


def add_clip(diary, entry_id, onset, seizure_s=0, purpose=Purpose.EVENT, polarity=Polarity.SCALP):
    """Simulated EEG from 60 s before `onset`, with one spike on C3 at SPIKE_AT_S."""
    uv = simulation.background(LABELS, RATE_HZ, 90 + seizure_s)
    if seizure_s:
        uv = simulation.recording_with_seizure(LABELS, RATE_HZ, 90 + seizure_s, 60, seizure_s)
    widths = (np.arange(uv.shape[1]) / RATE_HZ - 60 - SPIKE_AT_S) / 0.02
    uv[LABELS.index("C3")] -= 220 * (1 - widths**2) * np.exp(-(widths**2) / 2)
    clip = diary.clips.begin(purpose, entry_id, onset.timestamp() - 60, None)
    with EdfWriter(clip.path, LABELS, RATE_HZ, clip.start, polarity=polarity) as writer:
        writer.write(Block(0, uv))
    diary.clips.finish(clip)
    return clip


def add_burst_clip(diary, onset, clarity=0.8):
    """Four seconds of simulated spike-wave at 3 Hz."""
    uv = simulation.background(LABELS, RATE_HZ, 14)
    phase = np.arange(4 * RATE_HZ) / RATE_HZ * 3 % 1
    uv[:, 5 * RATE_HZ : 9 * RATE_HZ] -= 200 * np.exp(-(((phase - 0.1) / 0.04) ** 2)) - 90 * np.sin(2 * np.pi * phase)
    clip = diary.clips.begin(Purpose.BURST, None, onset.timestamp() - 5, None, KeptBurst(5, 4, 3, clarity))
    with EdfWriter(clip.path, LABELS, RATE_HZ, clip.start, polarity=Polarity.SCALP) as writer:
        writer.write(Block(0, uv))
    diary.clips.finish(clip)


def fill_year_of_treatment(diary, end):
    """A dose is raised after four months and a second medicine added after eight. Seizures and bursts fall."""
    rng = np.random.default_rng(1)
    fill(diary, end, days=365, entries=0)
    raised, added = (end - timedelta(days=back) for back in (245, 120))
    first = diary.medicines.add("Valproate", "200 mg twice a day", (end - timedelta(days=500)).date())
    diary.medicines.change_dose(first.id, "300 mg twice a day", raised.date())
    diary.medicines.add("Lamotrigine", "50 mg at night", added.date())
    with diary.transaction():
        for span in diary.spans(end - timedelta(days=366), end):
            rate = 1 if span.start < raised else 0.6 if span.start < added else 0.12
            if span.activity == "watched":
                add_bursts(diary, span.start, int(rng.poisson(0.8 * rate)), 3540)
            if span.activity != "no_signal" and rng.random() < 0.05 * rate:
                add_entry(
                    diary,
                    span.start + timedelta(minutes=20),
                    int(rng.lognormal(4, 0.8)) + 1,
                    "detected" if span.activity == "watched" else "marked",
                    verdict=str(rng.choice(["seizure", "false_alarm", "unsure", "unreviewed"], p=[0.6, 0.2, 0.1, 0.1])),
                    seizure_type=str(rng.choice(["tonic-clonic", "Focal", "focal", ""])),
                    triggers=str(rng.choice(["fever", "little sleep, fever", "", ""])),
                    signal_lost=int(rng.random() < 0.05),
                )
    for back in (300, 299, 180, 40):
        diary.medicines.note_dose("missed", "Valproate", end - timedelta(days=back))
    diary.medicines.note_dose("rescue", "Midazolam", end - timedelta(days=298), dose="5 mg")


def fill(diary, end, days, entries, seed=0):
    """Nights of watching up to `end`, with their spike counts, and entries of every kind among them."""
    rng = np.random.default_rng(seed)
    nights = [end - timedelta(days=back, hours=10) for back in range(days)]
    with diary.db.transaction():
        for night in nights:
            hours = int(rng.integers(7, 10)) if rng.random() > 0.1 else 0
            for hour in range(hours):
                add_span(diary, night + timedelta(hours=hour), 3540)
                add_span(diary, night + timedelta(hours=hour, seconds=3540), 60, "no_signal")
                add_spikes(diary, night + timedelta(hours=hour), int(rng.poisson(25 - 2 * hour)), 3540)
        for _ in range(entries):
            start = nights[rng.integers(days)] + timedelta(hours=rng.uniform(0, 7))
            verdict = rng.choice(["seizure", "false_alarm", "unsure", "unreviewed"], p=[0.55, 0.25, 0.1, 0.1])
            kind = "marked" if rng.random() < 0.2 else "detected"
            add_entry(diary, start, int(rng.lognormal(3.7, 0.8)) + 1, kind, verdict=str(verdict))
