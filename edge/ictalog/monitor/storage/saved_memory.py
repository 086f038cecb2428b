"""The rules' memory as it is kept in the diary, where it must make sense to another process or another boot."""

from dataclasses import asdict, dataclass
from typing import Any

from ictalog.diary.timekeeping import Timebase
from ictalog.monitor.rules.memory import Call, Cause, Episode, Memory
from ictalog.monitor.rules.restart import COMES_BACK_AS

VERSION = 1
_STATES = {str(state): state for state in COMES_BACK_AS.values()}


@dataclass(frozen=True)
class SavedMemory:
    memory: Memory
    entry_ids: dict[int, int]
    """For each key in the memory."""
    rules_s: float
    """The time of saving, by the rules' clock. In a fast replay that runs ahead of the monotonic one."""
    monotonic_s: float
    unix_s: float
    boot: str

    def off_s(self, timebase: Timebase, started_s: float) -> float:
        """From its saving until `started_s`. Over a boot with a doubtful clock it may be no time at all."""
        if self.boot == timebase.boot and started_s >= self.monotonic_s:
            return started_s - self.monotonic_s
        return 0 if timebase.basis == "doubtful" else max(started_s + timebase.offset_s - self.unix_s, 0)


def encode(saved: SavedMemory) -> dict[str, Any]:
    memory = asdict(saved.memory) | {"states": sorted(map(str, saved.memory.states))}
    times = {name: getattr(saved, name) for name in ("rules_s", "monotonic_s", "unix_s", "boot")}
    return {"version": VERSION, "memory": memory, "entry_ids": list(saved.entry_ids.items()), **times}


def decode(stored: Any) -> SavedMemory | None:
    """None if there is none, or it is from another version. The diary has checked that it is undamaged."""
    if not isinstance(stored, dict) or stored.get("version") != VERSION:
        return None
    fields = dict(stored["memory"])
    fields["states"] = frozenset(_STATES[name] for name in fields["states"])
    if episode := fields["episode"]:
        fields["episode"] = Episode(**episode)
    if call := fields["call"]:
        fields["call"] = Call(**call | {"cause": Cause(call["cause"]), "unanswered_keys": (*call["unanswered_keys"],)})
    return SavedMemory(
        Memory(**fields),
        dict(stored["entry_ids"]),
        float(stored["rules_s"]),
        float(stored["monotonic_s"]),
        float(stored["unix_s"]),
        stored["boot"],
    )
