"""What each sound is, for the speaker and the buzzer alike. They differ in rhythm as well as pitch."""

import io
import math
import wave
from array import array
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ictalog.monitor.status import Sound

_RATE_HZ = 16_000
_LARGEST_FILE_BYTES = 10_000_000


class Note(NamedTuple):
    pitch_hz: int
    on_s: float
    off_s: float


PATTERNS = {
    Sound.NOTICE: (Note(660, 0.12, 0.1), Note(880, 0.12, 2.5)),
    # Low and slow. A square wave near 520 Hz is what smoke alarms for sleepers use.
    Sound.FAULT: (Note(520, 1.0, 0.3), Note(400, 1.0, 1.2)),
    Sound.ALARM: (Note(520, 0.2, 0.08), Note(780, 0.2, 0.08), Note(1040, 0.2, 0.35)) * 3,
    Sound.EMERGENCY: (Note(1040, 0.15, 0.03), Note(780, 0.15, 0.03)) * 9,
}


class Tune(NamedTuple):
    wav: bytes
    duration_s: float


@cache
def built_in(sound: Sound) -> Tune:
    """Sound.NONE is a moment of silence, with which a player can be tried."""
    samples = array("h")
    level = 6_000 if sound == Sound.NOTICE else 30_000
    for pitch_hz, on_s, off_s in PATTERNS.get(sound, (Note(1, 0, 0.05),)):
        angles = (2 * math.pi * pitch_hz * step / _RATE_HZ for step in range(round(on_s * _RATE_HZ)))
        samples.extend(round(level * math.tanh(4 * math.sin(angle))) for angle in angles)
        samples.extend([0] * round(off_s * _RATE_HZ))
    file = io.BytesIO()
    with wave.open(file, "wb") as writer:
        writer.setparams((1, 2, _RATE_HZ, len(samples), "NONE", ""))
        writer.writeframes(samples)
    return Tune(file.getvalue(), len(samples) / _RATE_HZ)


def from_file(path: Path) -> Tune:
    """Held in memory, so that it plays whatever becomes of the disk. Raises OSError or ValueError."""
    with path.open("rb") as file:
        wav = file.read(_LARGEST_FILE_BYTES + 1)
    if len(wav) > _LARGEST_FILE_BYTES:
        raise ValueError("it is over 10 MB")
    try:
        with wave.open(io.BytesIO(wav)) as reader:
            frames = reader.readframes(reader.getnframes())
            frame_bytes = reader.getsampwidth() * reader.getnchannels()
            duration_s = len(frames) / frame_bytes / reader.getframerate()
    except (wave.Error, EOFError, ZeroDivisionError, RuntimeError) as error:
        raise ValueError("it is not a plain WAV file") from error
    if len(set(frames)) < 2:
        raise ValueError("it is silent")
    return Tune(wav, duration_s)
