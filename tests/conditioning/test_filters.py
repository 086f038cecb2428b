"""The quick forms of the filters against the plain matrices that define them."""

import numpy as np
import pytest

from ictalog.arrays import stretches
from ictalog.conditioning import filters


@pytest.mark.parametrize(("rate_hz", "phase"), [(100, 0), (173.61, 5), (250, 0), (256, 0), (2048, 0)])
def test_resampling_in_blocks_loses_nothing(rate_hz, phase):
    frames = np.random.default_rng(0).normal(0, 100, (3, 5, filters.frame_length(rate_hz))).astype(np.float32)
    plain = frames.astype(float) @ filters.resampling_matrix(rate_hz, phase)
    np.testing.assert_allclose(filters.resample(frames, rate_hz, phase), plain, atol=1e-3)


@pytest.mark.parametrize(("channel_count", "seconds"), [(1, 1), (1, 4), (5, 1), (5, 7)])
def test_the_shortened_high_pass_loses_nothing(channel_count, seconds):
    shape = (channel_count, filters.HIGH_PASS_MEMORY_S + seconds, filters.RATE_HZ)
    steps, matrix = np.random.default_rng(0).normal(30, 100, shape).astype(np.float32), filters.high_pass_matrix()
    plain = stretches(steps.reshape(channel_count, -1).astype(float), *matrix.shape) @ matrix
    np.testing.assert_allclose(np.hstack(filters.high_pass(steps)), np.hstack(plain), atol=1e-3)
