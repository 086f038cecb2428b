"""What speaks for and against a match being a spike, as numbers. No one of them is required."""

from collections.abc import Mapping, Sequence

import numpy as np

from ictalog.analysis.signal import near_eyes
from ictalog.analysis.spikes.matching import Matcher, Matches
from ictalog.analysis.spikes.standout import FLANKS, quantile
from ictalog.arrays import Bools, Floats
from ictalog.conditioning.electrodes import POSITIONS, parse_labels

_REACH = 80
# On a head of radius 1, this takes in the next electrodes of the 10-20 system.
_NEIGHBOUR_DISTANCE = 0.55
_MIRROR_DISTANCE = 0.1
_RIDGE = 0.05
_FLAT_FIELD = 0.85
_FORM_STEPS = (-14, -10, -7, -5, -3, -2, -1, 1, 2, 3, 5, 7, 10, 14)


def _span(first: int, last: int) -> slice:
    return slice(_REACH + first, _REACH + last + 1)


class Evidence:
    def __init__(self, labels: Sequence[str], matcher: Matcher) -> None:
        self._matcher = matcher
        sites = parse_labels(labels)
        self._near_eyes = near_eyes(labels)
        places = np.array(
            [np.mean([POSITIONS[name] for name in site if name], axis=0) if site else [np.nan] * 2 for site in sites]
        )
        self._others = ~np.eye(len(labels), dtype=bool)
        self._neighbours = self._others & (np.linalg.norm(places[:, None] - places, axis=2) < _NEIGHBOUR_DISTANCE)
        self._mirrors = self._others & (np.linalg.norm(places[:, None] - places * (-1, 1), axis=2) < _MIRROR_DISTANCE)

    def gather(self, uv: Floats, good: Bools, matches: Matches, standout: Floats) -> dict[str, Floats]:
        """Sizes are shares of the match's own amplitude, with its peak upward."""
        samples = matches.sample[:, None] + np.arange(-_REACH, _REACH + 1)
        each = np.arange(len(matches.row))
        scale = np.sign(matches.gamma) / matches.amplitude_uv
        around = uv[:, samples].swapaxes(0, 1) * scale[:, None, None]
        present = good[:, samples].swapaxes(0, 1)
        return {
            "log_amplitude": np.log(matches.amplitude_uv),
            "shape": matches.shape,
            "log_length": np.log(self._matcher.lengths[matches.template]),
            "log_standout": np.log(standout),
            "near_eyes": self._near_eyes[matches.row].astype(float),
            **_form(around[each, matches.row]),
            **_background(around[each, matches.row], present[each, matches.row]),
            **self._field(around, present[..., _REACH], matches),
            **_commotion(around, present),
            **self._own_share(_unshared(uv)[matches.row[:, None], samples] * scale[:, None], matches),
        }

    def _own_share(self, unshared: Floats, matches: Matches) -> dict[str, Floats]:
        """How much of a match is left once the other channels have explained what they can, and how clearly."""
        waves = self._matcher.waves[matches.template]
        left = unshared[:, _REACH + self._matcher.offsets]
        share = np.vecdot(left, waves) / np.vecdot(waves, waves) * self._matcher.peak_uv[matches.template]
        flanks = _REACH + FLANKS
        bend = np.abs(unshared[:, flanks] - (unshared[:, flanks - 3] + unshared[:, flanks + 3]) / 2)
        tip = unshared[:, _REACH] - (unshared[:, _REACH - 3] + unshared[:, _REACH + 3]) / 2
        return {
            "unshared": share.clip(-1, 2),
            **{
                f"unshared_{step}": np.arcsinh(unshared[:, _REACH] - unshared[:, _REACH + step])
                for step in (-6, -2, 2, 6)
            },
            "unshared_tip": tip.clip(-1, 2),
            "log_unshared_rough": np.log(bend.mean(axis=1) + 0.005),
            "log_unshared_rival": np.log(bend.max(axis=1) + 0.01),
        }

    def _field(self, around: Floats, present: Bools, matches: Matches) -> dict[str, Floats]:
        """A spike fades over its neighbours. A blink is alike on both sides, and a knock everywhere."""
        gamma = np.vecdot(around[..., _REACH + self._matcher.offsets], self._matcher.waves[matches.template, None])
        share = (gamma / gamma[np.arange(len(gamma)), matches.row, None]).clip(-2, 2) * present

        def mean_over(chosen: Bools, values: Floats = share) -> Floats:
            counted = chosen[matches.row] & present
            return np.asarray((values * counted).sum(axis=1) / np.maximum(counted.sum(axis=1), 1))

        others = mean_over(self._others)
        return {
            "field_neighbours": mean_over(self._neighbours),
            "field_mirror": mean_over(self._mirrors),
            "field_far": mean_over(self._others & ~self._neighbours & ~self._mirrors),
            "field_spread": mean_over(self._others, np.abs(share - others[:, None])),
            "field_highest": (share * self._others[matches.row]).max(axis=1),
            "field_lowest": share.min(axis=1).clip(max=0),
            "log_channels": np.log(present.sum(axis=1)),
        }


def is_on_the_reference(evidence: Mapping[str, Floats]) -> Bools:
    """No source in the brain is equally near every electrode, but the reference is part of them all."""
    is_flat = (evidence["field_far"] > _FLAT_FIELD) & (evidence["field_spread"] < 1 - _FLAT_FIELD)
    return np.asarray(is_flat & (evidence["log_channels"] > np.log(3)))


def _unshared(uv: Floats) -> Floats:
    """Each channel less its best prediction from the others. Alpha, blinks and the reference largely drop out."""
    steps = (uv[:, 2:] - uv[:, :-2]).astype(float)
    covariance = steps @ steps.T / steps.shape[1]
    precision = np.linalg.inv(covariance + np.diag(_RIDGE * covariance.diagonal() + 1))
    return np.asarray((precision / precision.diagonal()[:, None]).astype(np.float32) @ uv)


def _form(waves: Floats) -> dict[str, Floats]:
    """A blink is round at its tip, a pop jumps and stays, and a spike is often followed by a slow wave."""
    drop = waves[:, _REACH, None] - waves
    before = np.sort(waves[:, _span(-30, -8)], axis=1)
    level = before[:, before.shape[1] // 2]  # np.median would load numpy.ma into the monitor.
    slow = waves[:, _span(8, 42)].reshape(len(waves), -1, 7).mean(axis=2) - level[:, None]
    form: dict[str, Floats] = {f"drop_{step}": drop[:, _REACH + step] for step in _FORM_STEPS}
    form |= {"level": level, "slow_wave_up": slow.max(axis=1), "slow_wave_down": slow.min(axis=1)}
    return {name: np.arcsinh(values) for name, values in form.items()}


def _background(waves: Floats, present: Bools) -> dict[str, Floats]:
    """Whitening takes a run of spikes for a rhythm, but they still tower over the smooth stretches between them."""
    flanks = _REACH + FLANKS
    bend = np.abs(waves[:, flanks] - (waves[:, flanks - 2] + waves[:, flanks + 2]) / 2)
    sides = [quantile(*side, 0.5) for side in zip(np.hsplit(bend, 2), np.hsplit(present[:, flanks], 2), strict=True)]
    close = np.abs(FLANKS) <= 25
    return {
        "log_rougher_side": np.log(np.maximum(*sides)),
        "log_rough_close": np.log(bend[:, close].mean(axis=1) + 0.01),
        "log_rival_tip": np.log(bend.max(axis=1) + 0.01),
        "log_swing": np.log(np.abs(waves[:, flanks]).max(axis=1) + 0.01),
    }


def _commotion(around: Floats, present: Bools) -> dict[str, Floats]:
    """What the whole head does meanwhile."""
    sizes = np.abs(around)
    broad = np.abs(around[..., _span(-7, 7)].mean(axis=2))
    return {
        "log_largest": np.log(sizes.max(axis=(1, 2)) + 0.01),
        "log_broadest": np.log(broad.max(axis=1) + 0.01),
        "log_before": np.log(sizes[..., _span(-_REACH, -10)].sum(axis=(1, 2)) / present.sum(axis=(1, 2)) + 0.01),
        "log_after": np.log(sizes[..., _span(10, _REACH)].sum(axis=(1, 2)) / present.sum(axis=(1, 2)) + 0.01),
    }
