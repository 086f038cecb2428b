import re
from pathlib import Path

from ictalog.monitor import rules
from ictalog.monitor.rules import restart, states, tables, words
from ictalog.monitor.rules.memory import Cause
from support import state_diagrams


def test_the_manuals_diagrams_are_those_of_the_tables():
    assert state_diagrams.PAGE.read_text() == state_diagrams.up_to_date_page(), state_diagrams.__doc__


def test_every_state_can_be_reached_and_can_lead_back_to_the_first():
    for table in tables.TABLES.values():
        assert set(table) == set(type(next(iter(table))))
        for start in table:
            reached = {start}
            for _ in table:
                reached |= {after for state in reached for after in table[state].values()}
                reached |= {restart.COMES_BACK_AS.get(state, state) for state in reached}
            assert reached == set(table)


def test_every_event_is_fired_somewhere_and_moves_some_machine():
    source = "".join(path.read_text() for path in Path(rules.__file__).parent.glob("*.py") if path.stem != "tables")
    heard = {event for table in tables.TABLES.values() for transitions in table.values() for event in transitions}
    assert {states.Event[name] for name in re.findall(r"\bEvent\.([A-Z_]+)", source)} == heard == set(states.Event)


def test_every_cause_has_its_sentence():
    assert set(words.CAUSES) == set(Cause)
