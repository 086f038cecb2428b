"""Draws the manual's state diagrams from the rules' own tables.

To bring the manual up to date: PYTHONPATH=tests python -m support.state_diagrams
"""

from collections import defaultdict
from pathlib import Path

from ictalog.monitor.rules import restart, tables

PAGE = Path(__file__).parents[2] / "docs/developers/alarm-rules.md"
START = "<!-- What follows is drawn from the tables. Do not edit it. -->"


def _words(member):
    return member.name.lower().replace("_", " ")


def _named(states):
    by_machine = defaultdict(list)
    for name, table in tables.TABLES.items():
        by_machine[name] += [_words(state) for state in table if state in states]
    return "; ".join(f"{name}: {', '.join(found)}" for name, found in by_machine.items() if found)


def _diagram(name, table):
    lines = [f"### {name.capitalize()}", "", "```mermaid", "stateDiagram-v2", f"    [*] --> {next(iter(table)).name}"]
    for state, transitions in table.items():
        events = defaultdict(list)
        for event, after in transitions.items():
            if after != state:
                events[after].append(_words(event))
        lines += [f"    {state.name} --> {after.name}: {', '.join(names)}" for after, names in events.items()]
    return "\n".join([*lines, "```"])


def _table(title, heads, rows):
    lines = [heads, ["---"] * len(heads), *rows]
    return f"### {title}\n\n" + "\n".join(f"| {' | '.join(line)} |" for line in lines)


def drawn():
    heads = ["When a machine is in", "Unless one is in"]
    kept = defaultdict(set)
    for state, after in restart.COMES_BACK_AS.items():
        kept["the same" if after == state else _words(after)].add(state)
    return "\n\n".join(
        [
            *(_diagram(name, table) for name, table in tables.TABLES.items()),
            _table(
                "Blocked events",
                ["Event", "Is not fired in"],
                [[_words(event), _named(states)] for event, states in tables.BLOCKED_BY.items()],
            ),
            _table("The state on show", ["State", *heads], [[row[0], *map(_named, row[1:])] for row in tables.SHOWN]),
            _table("The sound", ["Sound", *heads], [[row[0], *map(_named, row[1:])] for row in tables.SOUNDED]),
            _table("After a restart", ["State", "Comes back as"], [[_named(was), now] for now, was in kept.items()]),
        ]
    )


def up_to_date_page():
    return f"{PAGE.read_text().partition(START)[0]}{START}\n\n{drawn()}\n"


if __name__ == "__main__":
    PAGE.write_text(up_to_date_page())
