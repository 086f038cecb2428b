"""What one check found."""

from dataclasses import dataclass
from typing import Literal

from ictalog.appliance.checks.advice import Advice


@dataclass(frozen=True)
class Result:
    status: Literal["ok", "skipped", "warning", "failed"]
    finding: str
    remedy: str | None = None
    advice: Advice | None = None
    """The same for a family with no terminal, where there is more to say than that it does not work."""


def ok(finding: str) -> Result:
    return Result("ok", finding)


def skipped(finding: str) -> Result:
    return Result("skipped", finding)


def warning(finding: str, remedy: str, advice: Advice | None = None) -> Result:
    return Result("warning", finding, remedy, advice)


def failed(finding: str, remedy: str, advice: Advice | None = None) -> Result:
    return Result("failed", finding, remedy, advice)
