"""An endless WAV stream that is silent until the monitor sounds, for a phone that stops scripts when it locks."""

import asyncio
import io
import struct
import wave
from contextlib import suppress
from functools import cache

from aiohttp import web

from ictalog.monitor.outputs.tones import built_in
from ictalog.monitor.status import Sound
from ictalog.web.access.guard import is_still_paired
from ictalog.web.routes.actions import monitor_of

routes = web.RouteTableDef()
LISTENERS = web.AppKey("audio listeners", list[asyncio.Transport])
MOST_LISTENERS = 8
RATE_HZ = 16_000
_SAMPLE_BYTES = 2
_PIECE_S = 0.5
_PIECE_BYTES = round(_PIECE_S * RATE_HZ) * _SAMPLE_BYTES
# Chromium waits for about this much before it starts. The page then plays it off quickly.
_OPENING_S = 7.0
_MOST_MADE_UP_S = 2.0
_STALLED_S = 20
# Some phones put a player of pure silence to sleep, so this is a hum too faint to hear.
_SILENCE = struct.pack("<400h", *[2] * 200, *[-2] * 200) * (_PIECE_BYTES // 800)
_UNKNOWN_SIZE = 0xFFFFFFFF
_HEADER = b"".join(
    (
        struct.pack("<4sI4s", b"RIFF", _UNKNOWN_SIZE, b"WAVE"),
        struct.pack("<4sIHHIIHH", b"fmt ", 16, 1, 1, RATE_HZ, RATE_HZ * _SAMPLE_BYTES, _SAMPLE_BYTES, 16),
        struct.pack("<4sI", b"data", _UNKNOWN_SIZE),
    )
)


@cache
def _samples(sound: Sound) -> bytes:
    if sound == Sound.NONE:
        return _SILENCE
    with wave.open(io.BytesIO(built_in(sound).wav)) as reader:
        return bytes(reader.readframes(reader.getnframes()))


class _Player:
    """Cuts the tune of the present sound into pieces, over and over. A new sound starts from its beginning."""

    def __init__(self) -> None:
        self._sound = Sound.NONE
        self._position = 0

    def piece(self, sound: Sound) -> bytes:
        tune = _samples(sound)
        start = self._position if sound == self._sound else 0
        self._sound = sound
        self._position = (start + _PIECE_BYTES) % len(tune)
        piece = tune[start : start + _PIECE_BYTES]
        return piece + tune[: _PIECE_BYTES - len(piece)]


@routes.get("/alarm.wav", allow_head=False)
async def stream(request: web.Request) -> web.StreamResponse:
    monitor = monitor_of(request)
    listeners = request.app[LISTENERS]
    transport = request.transport
    response = web.StreamResponse(headers={"Content-Type": "audio/wav", "Accept-Ranges": "none"})
    if transport is None:
        return response
    for oldest in listeners[: 1 - MOST_LISTENERS]:
        oldest.abort()
    listeners.append(transport)
    loop = asyncio.get_running_loop()
    player = _Player()
    due_s = loop.time()
    try:
        with suppress(ConnectionError, TimeoutError):
            await response.prepare(request)
            await response.write(_HEADER + _SILENCE * round(_OPENING_S / _PIECE_S))
            while await is_still_paired(request):
                async with asyncio.timeout(_STALLED_S):
                    await response.write(player.piece(monitor.status().sound))
                # Time lost to a break in the Wi-Fi is not made up, as that would delay every later alarm.
                due_s = max(due_s + _PIECE_S, loop.time() - _MOST_MADE_UP_S)
                await asyncio.sleep(due_s - loop.time())
    finally:
        listeners.remove(transport)
        transport.abort()
    return response
