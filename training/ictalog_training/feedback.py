"""Notes and progress for whoever is listening. The commands listen; without them the work is silent."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Protocol, TypeVar

Item = TypeVar("Item")


class Listener(Protocol):
    def note(self, text: str) -> None: ...

    def progress(self, items: Iterable[Item], description: str, total: int | None) -> Iterable[Item]: ...


_listeners: list[Listener] = []


@contextmanager
def told_to(listener: Listener) -> Iterator[None]:
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.pop()


def note(text: str) -> None:
    if _listeners:
        _listeners[-1].note(text)


def progress(items: Iterable[Item], description: str, total: int | None = None) -> Iterable[Item]:
    return _listeners[-1].progress(items, description, total) if _listeners else items
