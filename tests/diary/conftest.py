from datetime import timedelta

import numpy as np
import pytest

from ictalog.diary import Diary
from ictalog.recordings.writer import EdfWriter
from ictalog_bridge.stream import Block
from support.home import EVENING


@pytest.fixture
def diary(tmp_path):
    with Diary(tmp_path / "data") as diary:
        yield diary


@pytest.fixture
def keep(diary):
    """Adds a clip at an hour, for a new entry if a verdict is given."""

    def keep(purpose, hour, verdict=None, **more):
        start = EVENING + timedelta(hours=hour)
        entry_id = diary.add(start, verdict=verdict).id if verdict else None
        clip = diary.clips.begin(purpose, entry_id, start.timestamp(), None, **more)
        with EdfWriter(clip.path, ["C3"], 100, start) as writer:
            writer.write(Block(0, np.sin(np.arange(9000.0))[None] * 50))
        diary.clips.finish(clip)
        return clip

    return keep
