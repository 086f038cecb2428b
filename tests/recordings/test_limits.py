"""Limits, memory, and files that are cut or corrupted."""

import gzip
import tracemalloc
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ictalog
from ictalog import textfiles
from ictalog.recordings.text import first_lines, survey
from ictalog.recordings.writer import EdfWriter
from ictalog_bridge.stream import Block
from support import files
from support.files import edf_bytes, noise

SOUND = files.one_of_each()
SOUND["gzip"] = gzip.compress(SOUND["plain"], mtime=0)
UV = noise(2, 256)
SPLINTERS = [
    b"\n",
    b",",
    b'"',
    b"\0",
    b"-",
    b"9",
    b"e99",
    b"e-300",
    b"nan",
    b":",
    b"[",
    b" ",
    b"\xff",
    b"99999999",
    b"0",
]


def peak_bytes(action):
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (edf_bytes(UV, ["C3", "C4"], count=9999, header_bytes=2_560_000), "limit is 4,096"),
        (edf_bytes(noise(513, 128), [f"EEG {n}" for n in range(513)]), "limit is 512"),
        (edf_bytes(UV, ["C3", "C4"], samples=99_999_999), "limit is 16,384 Hz"),
        (edf_bytes(UV, ["C3", "C4"], samples=99_999_999, record_s=400_000, records=99_999_999), "no samples"),
        (edf_bytes(UV, ["C3", "C4"], record_s=0.000001), "limit is 16,384 Hz"),
        (edf_bytes(noise(1, 128 * 60), ["Cz"], times=[n * 600_000 for n in range(60)]), "366 days"),
        (gzip.compress(b"C3,C4\n" + b"1," * 20_000_000, 1), "1,000,000 characters"),
        ("1.5," * 5000 + "\n", "limit is 4,096"),
        (files.openbci(UV, 1_000_000, 4), "limit is 16,384 Hz"),
    ],
    ids=lambda value: value if len(value) < 31 else "",
)
def test_past_a_limit_a_file_is_refused_without_allocating(refusal, content, words):
    messages = []
    assert peak_bytes(lambda: messages.append(refusal(content))) < 15e6
    assert words in messages[0]


def test_what_is_not_a_file_is_refused(tmp_path):
    for path, words in ((tmp_path, "folder"), (tmp_path / "absent", "No such file")):
        with pytest.raises(ictalog.IctalogError, match=words):
            ictalog.read(path)


@pytest.mark.parametrize("format", ["edf", "csv"])
def test_memory_does_not_grow_with_the_file(saved, monkeypatch, format):
    def peak_for(times):
        if format == "edf":
            whole = edf_bytes(noise(4, 128 * 4000), ["C3", "C4", "O1", "O2"])
            path = saved(whole[:1280] + whole[1280:] * times)
        else:
            path = saved("C3,C4\n" + files.table([], *noise(2, 6000)) * times)
        return peak_bytes(lambda: sum(block.uv.size for block in ictalog.read(path, rate_hz=128).blocks()))

    monkeypatch.setattr(survey, "_KEPT_VALUES", 0)
    monkeypatch.setattr(textfiles, "_PIECE_BYTES", 30_000)
    monkeypatch.setattr(first_lines, "_HEAD_ROWS", 30)
    peak_for(1)
    short = peak_for(2)
    assert peak_for(6) < short * 1.1


def ends_well(read, content):
    with suppress(ictalog.IctalogError):
        recording, end = read(content), 0
        for block in recording.blocks():
            assert block.start_index >= end
            assert len(block.uv) == len(recording.labels)
            assert not np.isinf(block.uv).any()
            end = block.end_index
        assert 0 < recording.duration_s <= recording.span_s == end / recording.rate_hz


damage = st.lists(
    st.tuples(
        st.one_of(st.integers(0, 1100), st.integers(0, 10**6)),
        st.integers(0, 9),
        st.one_of(st.sampled_from(SPLINTERS), st.binary(max_size=8)),
    ),
    min_size=1,
    max_size=6,
)


def damaged(content, changes, keep_length):
    for at, length, splinter in changes:
        at %= len(content) + 1
        content = content[:at] + splinter + content[at + (len(splinter) if keep_length else length) :]
    return content


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SOUND)
@settings(max_examples=12)
@given(changes=damage, cut=st.floats(0, 1))
def test_cut_and_corrupted_files_end_in_a_result_or_a_clear_error(read, name, changes, cut):
    ends_well(read, SOUND[name][: round(cut**3 * len(SOUND[name]))])
    ends_well(read, damaged(SOUND[name], changes, keep_length="df" in name))


@pytest.mark.filterwarnings("error")
@given(changes=damage)
def test_our_own_files_corrupted(read, tmp_path, changes):
    with EdfWriter(tmp_path / "ours.edf", ["C3"], 100, None, replace=True) as writer:
        writer.write(Block(0, noise(1, 130)))
        writer.write(Block(220, noise(1, 50)))
    ends_well(read, damaged(writer.path.read_bytes(), changes, keep_length=True))
