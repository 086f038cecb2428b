"""The sound of a failed installation. It goes on the card as a file, since nothing of ictalog may run on the Pi."""

import io
import wave

import numpy as np

_PITCHES_HZ = (880, 660, 440)
_NOTE_S = 0.7
_RATE_HZ = 16_000
_PEAK = 24_000


def falling_notes() -> bytes:
    time_s = np.arange(round(_NOTE_S * _RATE_HZ)) / _RATE_HZ
    loudness = _PEAK * np.sqrt(np.sin(np.pi * time_s / _NOTE_S))
    samples = np.concatenate([loudness * np.sin(2 * np.pi * pitch_hz * time_s) for pitch_hz in _PITCHES_HZ])
    with wave.open(file := io.BytesIO(), "wb") as sound:
        sound.setparams((1, 2, _RATE_HZ, 0, "NONE", ""))
        sound.writeframes(samples.astype("<i2").tobytes())
    return file.getvalue()
