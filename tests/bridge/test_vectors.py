"""The protocol reference's test vectors. A decoder that needs two packets to find its place is given a second."""

import numpy as np
import pytest

from ictalog_bridge.family import Request
from ictalog_bridge.protocols import athena, chords, ganglion, muse, muse_control, npg
from ictalog_bridge.protocols.cyton import CytonDecoder
from ictalog_bridge.protocols.text import TextDecoder, numbers_in
from ictalog_bridge.protocols.thinkgear import ThinkGearDecoder

hexed = bytes.fromhex
G1 = "00 00D0E6 FF2F1A 000000 0003E8 41424344454647"
T3 = "AA AA 20 02 C8 83 18 000001 000002 000003 000004 000005 000006 000007 000008 04 00 05 00 6D"


def assert_uv(block, expected):
    """`expected` lists every channel of one sample, then the next sample."""
    assert block.uv.T.ravel()[: len(expected)] == pytest.approx(expected, abs=0.001)


def test_c1_extreme_counts():
    packet = "A0 {} 000001 FFFFFF 00117A FFEE86 7FFFFF 800000 000000 00A0C0 0000 0000 1F40 C0"
    decoder = CytonDecoder(reversed_wiring=True)
    (block,) = decoder.feed(hexed(packet.format("05") + packet.format("06")))
    assert block.start_index == 5
    assert_uv(block, [0.022, -0.022, 100.002, -100.002, 187500, -187500.022, 0, 919.819])
    assert decoder.acceleration_g[0] == (0, 0, 1)


def test_c2_with_another_footer_next():
    packet = "A0 {} 137029 FA7D00 9793EC 9C154D 12D465 2C4F66 B5F777 043F34 FFD0 00B0 0FF0 {}"
    (block,) = CytonDecoder(reversed_wiring=True).feed(hexed(packet.format("00", "C0") + packet.format("01", "C6")))
    assert_uv(block, [28473.820, -8073.808, -152962.196, -146362.508, 27582.522, 64907.454, -108447.289, 6221.027] * 2)


def test_c3_daisy_joins_an_even_packet_to_the_next_and_gives_the_scalps_potential():
    data = "A002" + "0003E8" * 8 + "00" * 6 + "C0" + "A003" + "FFF830" * 8 + "00" * 6 + "C0"
    (block,) = CytonDecoder(daisy=True).feed(hexed(data))
    assert_uv(block, [44.703] * 8 + [-22.352] * 8)


@pytest.mark.parametrize(
    ("packet", "last_uv", "acceleration_g"),
    [
        ("65 007D1FF05C000000002FD63605393FFFFC93E0", -559.119, []),
        ("01 00FA3FC17000000002FAC6C14E4FFFFD86A0 3E", -185.129, [(0.992, 0, 0)]),
    ],
)
def test_g1_to_g3_firmware_2(packet, last_uv, acceleration_g):
    decoder = ganglion.Firmware2Decoder()
    assert_uv(*decoder.feed(hexed(G1)), [100.001, -100.001, 0, 1.870])
    assert_uv(*decoder.feed(hexed(packet)), [98.131, -98.129, 0, 1.866, 108.134, -108.130, 0.002, last_uv])
    assert list(decoder.acceleration_g) == acceleration_g


def test_g4_and_g5_firmware_3():
    (block,) = ganglion.Firmware3Decoder().feed(hexed("64 00D0DFE5E400003FFFE0014DFFD66000080002"))
    assert_uv(block, [99.930, -99.990, 0, 15686.157, 9.933, -9.993, -15686.217, 0.120])
    decoder = ganglion.Firmware3Decoder()
    (block,) = decoder.feed(hexed("03 00D0BFCBD00001FFFE0014BFFAD800040000 C2"))
    assert_uv(block, [99.810, -99.930, 0, 15686.037, 9.813, -9.933, -15686.157, 0])
    assert list(decoder.acceleration_g) == [(0, 0, -0.992)]


def test_m1_to_m3():
    decoder, packet = muse.MuseDecoder(), hexed("0102 800801 7FFFFF 0008CD 733800 900700 80A7F6")
    (block,) = [block for uuid in muse.EEG for block in decoder.feed(packet, uuid)]
    expected = [0, 0.488, -0.488, 999.512, -1000, 100.098, -100.098, 0, 125, -125, 4.883, -4.883]
    assert block.start_index == 258 * 12
    assert_uv(block, np.repeat(expected, 4))
    decoder.feed(hexed("0007 9700 0708 0000 001E 00000000000000000000"), muse.TELEMETRY)
    assert decoder.battery_percent == 75.5
    decoder.feed(hexed("0001 0000 0000 4000 2000 E000 0000 0000 C000 0000"), muse.ACCELEROMETER)
    assert list(decoder.acceleration_g) == [(0, 0, 1), (0.5, -0.5, 0), (0, -1, 0)]


def test_muse_commands():
    assert muse_control.command("h") == hexed("02 68 0A")
    assert muse_control.command("p21") == hexed("04 70 32 31 0A")
    assert muse_control.command("dc001") == hexed("06 64 63 30 30 31 0A")


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        (
            "11 07 000000 006000F8FFFDFF00801A69B901800020000800028000200008000280",
            "0 0.089 -0.089 724.956 -725.044 100.012 -100.012 0 0 0 0 0 0 0 0 0",
        ),
        (
            "11 00 543801 002000F8FFFD7F929FE3E701728069615AA8ED717B4CDE99171E8687",
            "0 0 -0.089 -0.089 -9.736 -10.090 2.655 2.478 31.951 31.951 -26.021 -25.844 -38.589 -36.199 42.572 42.572",
        ),
    ],
)
def test_a1_and_a2(block, expected):
    assert_uv(*athena.AthenaDecoder().feed(hexed("2A 0000 000000000000" + block)), list(map(float, expected.split())))


def test_a3_motion():
    decoder = athena.AthenaDecoder()
    decoder.feed(hexed("D7 0000 0A35D1899301 47 00 E20100 FBC2 53F8 CC13").ljust(215, b"\0"))
    assert decoder.acceleration_g[0] == pytest.approx((-0.9534, -0.1199, 0.3093), abs=0.0001)


def test_t1_to_t3():
    decoder = ThinkGearDecoder()
    assert_uv(*decoder.feed(hexed("AA AA 04 80 02 01 C7 B5")), [99.976])
    assert_uv(*decoder.feed(hexed("AA AA AA 04 80 02 FF 38 46")), [-43.945])
    assert decoder.feed(hexed("AA AA AA 04 80 02 FF 38 47")) == []
    assert decoder.feed(hexed(T3)) == []
    assert decoder.skin_contact is False


def test_u1_uno():
    uv_per_count, note = chords.scale(chords.BOARDS["UNO-R3"], Request())
    packet = "C7 7C {} 0200 0201 0000 03FF 0258 01A8 01"
    (block,) = chords.ChordsDecoder(6, 10, uv_per_count).feed(hexed(packet.format("09") + packet.format("0A")))
    assert block.start_index == 9
    assert_uv(block, [0, 4.883, -2500, 2495.117, 429.688, -429.688])
    assert "uncalibrated" in note


def test_u2_wraps_without_loss():
    uv_per_count, _ = chords.scale(chords.BOARDS["NPG-LITE"], Request())
    (block,) = npg.NpgDecoder(3, uv_per_count).feed(hexed("FF 0800 087C 0784 00 0000 0FFF 0801"))
    assert_uv(block, [0, 99.902, -99.902, -1650, 1649.194, 0.806])


def test_a_line_cut_between_notifications():
    pieces = hexed("37 2C 31 32 2E"), hexed("35 2C 2D 33 0D 0A")
    assert numbers_in(b"".join(pieces)) == [7, 12.5, -3]
    decoder = TextDecoder(2, counted=True)
    assert_uv(*[block for piece in (b"4\n", *pieces, b"8,0,0\n") for block in decoder.feed(piece)], [12.5, -3])
