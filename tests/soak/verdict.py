"""Compares the diary and the process with the truth."""

import ctypes
import gc
import os
import sys
import threading
import time
from typing import NamedTuple

import numpy as np

import ictalog
from benchmarks.processes import MIB, counter
from benchmarks.table import Row
from ictalog.diary import Activity, Diary
from ictalog.monitor.storage.record_keeper import SAVE_EVERY_S
from soak.world import SEIZURE_S
from support.home import EVENING

_MOST_GROWTH_MIB = 4
_MOST_GROWTH_OBJECTS = 0.01
# What may go uncounted: settling after a break, and the last unsaved minutes before a crash.
_SETTLING_S, _UNSAVED_S = 15, SAVE_EVERY_S + 10
_STANDBY_ENDS_S = 60


class Footprint(NamedTuple):
    heap_mib: float
    objects: int
    descriptors: int
    threads: int


def footprint():
    """The least of several looks, as a sound or a request may be under way."""
    looks = []
    gc.collect()
    # Freed memory that malloc keeps for reuse comes and goes by 9 MiB, which would hide a leak or feign one.
    ctypes.CDLL(None).malloc_trim(0)
    for _ in range(10):
        time.sleep(0.05)
        # Not all resident memory: the system drops unused library pages, which would hide a leak too.
        heap_mib = sum(counter("self", "status", name) for name in ("RssAnon", "VmSwap")) * 1024 / MIB
        descriptors = len(os.listdir("/proc/self/fd"))  # noqa: PTH208
        looks.append((heap_mib, sys.getallocatedblocks(), descriptors, threading.active_count()))
    return Footprint(*map(min, zip(*looks, strict=True)))


def flatness(first, last):
    return [
        Row(
            "Memory not backed by files",
            f"{first.heap_mib:.1f} MiB, then {last.heap_mib:.1f}",
            f"grows by under {_MOST_GROWTH_MIB} MiB",
            last.heap_mib - first.heap_mib < _MOST_GROWTH_MIB,
        ),
        Row(
            "Python's allocations",
            f"{first.objects:,}, then {last.objects:,}",
            f"grow by under {_MOST_GROWTH_OBJECTS:.0%}",
            last.objects < first.objects * (1 + _MOST_GROWTH_OBJECTS),
        ),
        Row(
            "Descriptors and threads",
            f"{first.descriptors} and {first.threads}, then {last.descriptors} and {last.threads}",
            "do not grow",
            last.descriptors <= first.descriptors and last.threads <= first.threads,
        ),
    ]


def diary_against_truth(world):
    with Diary(world.data_dir, create=False) as diary:
        assert diary.db.rows("PRAGMA integrity_check") == [("ok",)]
        return [*_entries(world, diary.entries()), *_time(world, diary)]


def _since_start_s(moment):
    return (moment - EVENING).total_seconds()


def _entries(world, entries):
    found_s = {kind: [_since_start_s(e.start) for e in entries if e.kind == kind] for kind in ("detected", "marked")}
    once = sum(sum(-10 < at_s - onset_s < SEIZURE_S for at_s in found_s["detected"]) == 1 for onset_s in world.onsets_s)
    marked = sum(any(abs(at_s - mark_s) < 2 for at_s in found_s["marked"]) for mark_s in world.marks_s)
    seizures, marks = len(world.onsets_s), len(world.marks_s)
    return [
        Row(
            "Seizures in the diary once, at their true time",
            f"{once} of {seizures}, with {len(found_s['detected']) - once} other alarms",
            "all, and no others",
            once == seizures == len(found_s["detected"]),
        ),
        Row("Marks in the diary", f"{marked} of {marks}", "all", marked == marks == len(found_s["marked"])),
        _clips(world, entries),
    ]


def _clips(world, entries):
    """On a full disk the monitor gives up a clip, to keep the last room for entries."""
    lacking = [e for e in entries if not e.clip or ictalog.read(e.clip).duration_s < 60]
    on_full_disk = sum(any(abs(_since_start_s(e.start) - at_s) < SEIZURE_S for at_s in world.full_s) for e in lacking)
    return Row(
        "Entries with a clip of a minute or more",
        f"{len(entries) - len(lacking)} of {len(entries)}; {on_full_disk} had no room for one",
        "all, unless the disk was full",
        len(lacking) == on_full_disk,
    )


def _time(world, diary):
    coverage = diary.coverage(EVENING, world.now())
    ((stored_s,),) = diary.db.rows("SELECT sum(duration_s) FROM spans")
    truth, claimed = np.zeros(world.true_s, bool), np.zeros(world.true_s, bool)
    for from_s, to_s in world.watchable:
        truth[from_s:to_s] = True
    for span in diary.spans(EVENING, world.now()):
        claimed[round(_since_start_s(span.start)) : round(_since_start_s(span.end))] = span.activity == Activity.WATCHED
    overstated_s, understated_s = np.sum(claimed & ~truth), np.sum(truth & ~claimed)
    allowed_s = _SETTLING_S * world.interruptions + _UNSAVED_S * world.crashes + _STANDBY_ENDS_S * len(world.marks_s)
    return [
        Row(
            "Watched plus unwatched time",
            f"{coverage.watched_s:,.0f} s + {coverage.unwatched_s:,.0f} s of {world.true_s:,} s",
            "the whole, with nothing stored twice",
            abs(coverage.watched_s + coverage.unwatched_s - world.true_s) < 1
            and abs(stored_s + coverage.off_s - world.true_s) < 1,
        ),
        Row(
            "Time called watched that had no good EEG",
            f"{overstated_s} s in {world.interruptions} breaks",
            "at most 2 s a break",
            bool(overstated_s <= 2 * world.interruptions),
        ),
        Row(
            "Good EEG called unwatched",
            f"{understated_s} s",
            f"at most {allowed_s} s, for settling and crashes",
            bool(understated_s <= allowed_s),
        ),
    ]
