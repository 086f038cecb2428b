"""Runs the benchmarks, each in a fresh process on one core, and prints one Markdown table."""

import compileall
import multiprocessing
import os
import platform
import re
import sys
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from importlib import metadata
from pathlib import Path

import click

from benchmarks.processes import pin_to_one_core, run_benchmark
from benchmarks.table import Row, markdown

_FIRST = ("detect", "detect_release", "monitor", "starved", "latency", "help", "writes")
_FOUND = {file.stem.removeprefix("bench_") for file in Path(__file__).parent.glob("bench_*.py")}
NAMES = [name for name in _FIRST if name in _FOUND] + sorted(_FOUND - set(_FIRST))


def _machine():
    model = re.search(r"^(?:model name|Model)\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in ("numpy", "onnxruntime"))
    return f"One core of {model[1] if model else platform.machine()}; Python {platform.python_version()}, {versions}."


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(NAMES))
def main(names):
    """Exits 1 if a benchmark broke or missed its target."""
    pin_to_one_core()
    # pip does this for an installed package, such as the peer's, but not for an editable one.
    for folder in ("edge", "firmware_bridge"):
        compileall.compile_dir(Path(__file__).parents[2] / folder, quiet=1)
    load = os.getloadavg()[0]
    rows = []
    for name in names or NAMES:
        click.echo(f"{name} ... ", err=True, nl=False)
        started_s = time.monotonic()
        try:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
                rows += fresh.submit(run_benchmark, name).result()
        except Exception:
            traceback.print_exc()
            rows.append(Row(name, "the benchmark broke", met=False))
        click.echo(f"{time.monotonic() - started_s:.0f} s", err=True)
    click.echo(f"\n{markdown(rows)}\n\n{_machine()}")
    if load > 0.5:
        click.echo(f"The load was {load:.1f} at the start. Times mean little unless the computer is idle.", err=True)
    sys.exit(not all(row.met in (None, True) for row in rows))


if __name__ == "__main__":
    main()
