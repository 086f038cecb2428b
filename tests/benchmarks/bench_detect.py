"""`ictalog detect` beside the peer, and at ten times the length."""

import json
import sys
from pathlib import Path
from statistics import median_low

from benchmarks.processes import MIB, timed
from benchmarks.table import Row
from ictalog.simulation import recording_with_seizure
from support.cli import ICTALOG
from support.eeg import write_edf

TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()  # noqa: SIM905
RATE_HZ = 256
PEER = [sys.executable, Path(__file__).with_name("peer.py")]


def simulated(path, duration_s, seed):
    uv = recording_with_seizure(TEN_TWENTY, RATE_HZ, duration_s, duration_s / 2, 40, seed)
    return write_edf(path, uv, TEN_TWENTY, RATE_HZ)


def _repeated(edf, times, path):
    """Bytes 184-192 of an EDF header give its own length, and 236-244 the number of records."""
    whole = edf.read_bytes()
    header_bytes, records = int(whole[184:192]), int(whole[236:244])
    with path.open("wb") as file:
        file.write(whole[:236] + f"{records * times:<8}".encode() + whole[244:header_bytes])
        for _ in range(times):
            file.write(whole[header_bytes:])
    return path


def _detect(file, seizures, runs):
    done = [timed(*ICTALOG, "detect", file, "--json") for _ in range(runs)]
    assert len(json.loads(done[0].output)["events"]) >= seizures, "a run that misses the seizures proves nothing"
    return done


def measure(folder):
    hour, forest = simulated(folder / "hour.edf", 3600, seed=0), folder / "forest.joblib"
    # Fitting also fills numba's cache, so the peer is timed warm.
    timed(*PEER, "fit", simulated(folder / "fit.edf", 200, seed=1), forest, 100, 140)
    # A shared machine's speed drifts, so ours runs on both sides of the peer.
    before, peer = _detect(hour, 1, runs=4), timed(*PEER, "detect", hour, forest)
    assert json.loads(peer.output), "the peer missed the seizure"
    one = median_low(before + _detect(hour, 1, runs=5))
    ten = median_low(_detect(_repeated(hour, 10, folder / "ten.edf"), 10, runs=3))
    speed_up, longer, larger = peer.wall_s / one.wall_s, ten.wall_s / one.wall_s, ten.peak_bytes / one.peak_bytes
    return [
        Row(
            "`detect`, one hour of 19 channels at 256 Hz, whole process",
            f"{one.wall_s:.2f} s and {one.peak_bytes / MIB:.0f} MiB; the peer {peer.wall_s:.1f} s and "
            f"{peer.peak_bytes / MIB:.0f} MiB: {speed_up:.1f} times faster",
            "at least 20 times faster than the peer",
            speed_up >= 20,
        ),
        Row("the same at 10 hours: time", f"{ten.wall_s:.1f} s, {longer:.1f} times", "at most 11 times", longer <= 11),
        Row(
            "the same at 10 hours: memory",
            f"{ten.peak_bytes / MIB:.0f} MiB, {larger:.2f} times",
            "at most 1.25 times, and under 200 MiB",
            larger <= 1.25 and ten.peak_bytes < 200 * MIB,
        ),
    ]
