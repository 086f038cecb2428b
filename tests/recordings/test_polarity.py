import numpy as np
import pytest

import ictalog
from ictalog.recordings.polarity import polarity_caption
from ictalog.recordings.writer import EdfWriter
from ictalog_bridge.stream import Block, Polarity
from support import files
from support.cli import run_json

UV = files.noise(8, 512)


@pytest.mark.parametrize(
    "text", [files.openbci(UV, 250, 5), files.brainflow(UV, 250, 24), files.sd_card(UV * 40)], ids=range(3)
)
def test_openbcis_files_keep_their_values_and_offer_invert(read, text):
    kept, inverted = read(text), read(text, invert=True)
    assert np.corrcoef(kept.to_array()[0], UV[0])[0, 1] > 0.99
    np.testing.assert_array_equal(inverted.to_array(), -kept.to_array())
    assert any("--invert" in note for note in kept.notes)
    assert not any("--invert" in note for note in inverted.notes)


def test_info_inverts(saved):
    (found,) = run_json("info", saved(files.edf_bytes(UV[:1], ["Cz"])), "--invert")
    assert found["first_uv"]["Cz"] == (-UV[0, :3]).tolist()


@pytest.mark.parametrize("polarity", Polarity)
def test_only_a_cyton_clip_from_the_first_release_is_captioned(tmp_path, polarity):
    with EdfWriter(tmp_path / "a.edf", ["Cz"], 250, None, polarity=polarity) as writer:
        writer.write(Block(0, UV[:1]))
    found = ictalog.read(writer.path).polarity
    assert found is polarity
    for device in ("OpenBCI Cyton", None):
        assert ("upside down" in (polarity_caption(found, device) or "")) == (polarity is Polarity.UNMARKED)
    assert polarity_caption(found, "Muse") is None
