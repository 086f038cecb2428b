"""Blocking calls on the system's D-Bus, for code that runs on a thread of its own."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dbus_fast import BusType, Message, MessageType
from dbus_fast.aio import MessageBus

_PATIENCE_S = 25


class BusError(Exception):
    """The bus or the service is absent, refused, or did not answer."""


class Service:
    def __init__(self, runner: asyncio.Runner, bus: MessageBus, name: str) -> None:
        self._runner = runner
        self._bus = bus
        self._name = name

    def call(self, path: str, interface: str, method: str, signature: str = "", *arguments: object) -> list[Any]:
        message = Message(self._name, path, interface, method, signature=signature, body=list(arguments))
        try:
            reply = self._runner.run(asyncio.wait_for(self._bus.call(message), _PATIENCE_S))
        except (OSError, EOFError) as error:
            raise BusError(f"{self._name} did not answer.") from error
        if reply.message_type == MessageType.ERROR:
            raise BusError(reply.body[0] if reply.body else reply.error_name)
        return list(reply.body)

    def properties(self, path: str, interface: str) -> dict[str, Any]:
        found = self.call(path, "org.freedesktop.DBus.Properties", "GetAll", "s", interface)[0]
        return {name: variant.value for name, variant in found.items()}


@contextmanager
def system_service(name: str) -> Iterator[Service]:
    with asyncio.Runner() as runner:
        try:
            bus = runner.run(_connect())
        except (OSError, EOFError, ValueError) as error:
            raise BusError("The system's bus cannot be reached.") from error
        try:
            yield Service(runner, bus, name)
        finally:
            runner.run(_disconnect(bus))


async def _connect() -> MessageBus:
    return await asyncio.wait_for(MessageBus(bus_type=BusType.SYSTEM).connect(), _PATIENCE_S)


async def _disconnect(bus: MessageBus) -> None:
    bus.disconnect()
    await asyncio.gather(bus.wait_for_disconnect(), return_exceptions=True)  # type: ignore[no-untyped-call]
