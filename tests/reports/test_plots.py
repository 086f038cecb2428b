import re
from xml.etree import ElementTree

import numpy as np
import pytest

from ictalog.plots.axes import number_ticks, time_ticks
from ictalog.plots.bars import Series, bars
from ictalog.plots.head import head_map
from ictalog.plots.svg import FULL_WIDTH, PX_PER_MM
from ictalog.plots.traces import STRIP_S, Mark, traces


def parts(svg, tag):
    return ElementTree.fromstring(str(svg)).findall(f".//{{*}}{tag}")


def runs_mm(path):
    """Each unbroken run of a curve, as (x, y) in millimetres."""
    runs = [np.array(re.findall(r"-?\d+", run), float).reshape(-1, 2) for run in path.get("d").split("M")[1:]]
    return [run.cumsum(axis=0) / 10 / PX_PER_MM for run in runs]


def test_traces_are_at_clinical_scale_with_negative_up():
    uv = np.zeros((2, round(STRIP_S * 100)))
    uv[1, 200] = -35
    figure = traces(uv, ["C3", "C4"], 100)
    (run,) = runs_mm(parts(figure, "path")[1])
    assert run[200] - run[100] == pytest.approx([30, -5], abs=0.05)
    assert "7 µV/mm · 30 mm/s" in str(figure)
    assert figure.width <= FULL_WIDTH


def test_a_large_signal_is_drawn_at_a_gain_that_the_figure_states():
    uv = 400 * np.sin(np.arange(500) / 8)[None]
    figure = traces(uv, ["C3"], 100)
    gain = float(re.search(r"(\d+) µV/mm", str(figure))[1])
    (run,) = runs_mm(parts(traces(np.vstack([uv] * 3), ["C3"] * 3, 100), "path")[1])
    assert np.ptp(run[:, 1]) * gain == pytest.approx(800, rel=0.02)


def test_a_gap_is_never_drawn_as_eeg():
    uv = np.ones((1, 500))
    uv[:, 100:300] = np.nan
    figure = traces(uv, ["C3"], 100)
    assert [len(run) for run in runs_mm(parts(figure, "path")[0])] == [100, 200]
    assert "no usable EEG" in str(figure)


def test_squeezing_keeps_a_spike_of_one_sample():
    uv = np.zeros((3, 60_000))
    uv[1, 31_337] = 35
    (run,) = runs_mm(parts(traces(uv, "abc", 100, width=400, uv_per_mm=7), "path")[1])
    assert len(run) < 800
    assert np.ptp(run[:, 1]) == pytest.approx(5, abs=0.05)


def test_only_marks_in_view_are_drawn():
    figure = traces(np.zeros((2, 300)), "ab", 100, start_s=10, marks=[Mark(11, row=1), Mark(50, row=0)])
    assert len(parts(figure, "circle")) == 1


def test_labels_stay_text():
    assert "<b>&" in [text.text for text in parts(traces(np.zeros((1, 9)), ["<b>&"], 100, title='"\0'), "text")]


def test_the_head_has_left_on_the_left_the_nose_on_top_and_a_place_for_every_channel():
    dots = [dot for dot in parts(head_map(["Fp1", "O2", "mystery"]), "circle") if dot.get("data-channel")]
    (front_x, front_y), (back_x, back_y), (_, spare_y) = [(float(dot.get("cx")), float(dot.get("cy"))) for dot in dots]
    assert front_x < back_x
    assert front_y < back_y < spare_y


def test_the_long_names_of_neighbouring_bipolar_channels_do_not_run_together():
    names = parts(head_map(["Fp1-F7", "Fp1-F3", "P3-O1", "P7-O1"]), "text")
    heights = {name.text: float(name.get("y")) for name in names}
    assert abs(heights["Fp1-F7"] - heights["Fp1-F3"]) > 11
    assert abs(heights["P3-O1"] - heights["P7-O1"]) > 11


def test_bars_tell_none_found_from_not_looked_for():
    def drawn(values):
        return str(bars([Series("rate", "red", values)], {}, title="", missing="Not searched"))

    assert "Not searched" in drawn([3, np.nan])
    assert "Not searched" not in drawn([3, 0])


def test_ticks_are_round():
    assert list(number_ticks(0, 23).values()) == ["0", "5", "10", "15", "20"]
    assert list(time_ticks(-62, 65, most=3).values()) == ["−1:00", "0:00", "1:00"]
