"""A baseline as bytes, to outlast a restart: a mark with the version, a checksum, then little-endian float32."""

import hashlib

import numpy as np

from ictalog.arrays import Floats

_MARK = b"ictalog baseline 1\n"
_CHECKSUM_BYTES = 16


def pack(state: Floats, owner: str) -> bytes:
    """`owner` names the features and derivations that the state belongs to."""
    values = state.astype("<f4").tobytes()
    return _MARK + hashlib.sha256(owner.encode() + values).digest()[:_CHECKSUM_BYTES] + values


def unpack(saved: bytes, owner: str, shape: tuple[int, ...]) -> Floats | None:
    """None if the bytes are damaged, of another version, or another owner's."""
    values = saved[len(_MARK) + _CHECKSUM_BYTES :]
    if len(values) != 4 * np.prod(shape):
        return None
    state = np.frombuffer(values, "<f4").reshape(shape).astype(np.float32)
    return state if pack(state, owner) == saved and np.isfinite(state).all() else None
