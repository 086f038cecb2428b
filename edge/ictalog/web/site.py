"""What every route works with."""

import asyncio
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from ictalog.clock import Clock
from ictalog.diary import Diary
from ictalog.monitor.model_choice import choose_model
from ictalog.monitor.status import Controls
from ictalog.settings import Settings
from ictalog.web.access.address import Address
from ictalog.web.access.pairing import Pairing
from ictalog.web.status_changes import StatusChanges

if TYPE_CHECKING:
    from ictalog.system.check_results import Finding
    from ictalog.visits.session import Session

T = TypeVar("T")


class ServedMonitor(Controls, Protocol):
    """A running monitor that can also tell the page of each change."""

    def add_output(self, output: StatusChanges) -> None: ...


@dataclass
class InUse:
    """What a phone can change while the page runs."""

    settings: Settings = field(default_factory=Settings)
    manifest: Mapping[str, Any] | None = None
    """That of the seizure model."""
    visit: "Session | None" = None
    """The latest clinic visit, which may have ended."""


@dataclass(frozen=True, kw_only=True)
class Site:
    data_dir: Path
    address: Address
    pairing: Pairing
    monitor: ServedMonitor | None = None
    """None when only the diary is served."""
    changes: StatusChanges = field(default_factory=StatusChanges)
    in_use: InUse = field(default_factory=InUse)
    clock: Clock = field(default_factory=Clock)
    is_service: bool = False
    """Only the installed service may change this computer's Wi-Fi, or shut it down."""
    doctor: Callable[[], Sequence["Finding"]] = tuple
    on_request: Callable[[], None] | None = None
    """Told of each request from a paired phone."""

    def now(self) -> datetime:
        return (self.monitor and self.monitor.status().now) or self.clock.now()

    def use(self, settings: Settings, *, is_new_model: bool = False) -> None:
        """Go by these from now on. The monitor also looks again for a personal model. This may read the disk."""
        is_new_model |= settings.detection.model != self.in_use.settings.detection.model
        self.in_use.settings = settings
        if self.monitor:
            self.monitor.apply_settings(settings)
        if is_new_model:
            self.in_use.manifest = choose_model(None, settings.detection, self.data_dir)[0].folder.manifest

    async def in_diary(self, work: Callable[[Diary], T], *, create: bool = False) -> T:
        """Work on the diary in another thread, so that a slow disk never holds up the live state.

        It is opened afresh each time, so the page outlives a diary that is damaged, restored or not yet made.
        """

        def opened() -> T:
            with Diary(self.data_dir, create=create) as diary:
                return work(diary)

        return await asyncio.to_thread(opened)
