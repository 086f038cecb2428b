"""Packs the installed ictalog back into a wheel. It is on no package index, and its source may be long gone."""

import base64
import csv
import hashlib
import io
import zipfile
from importlib import metadata
from pathlib import Path

from ictalog.errors import IctalogError

# Written by the installer, and no part of a wheel.
_INSTALLERS_FILES = ("INSTALLER", "RECORD", "REQUESTED", "direct_url.json", "uv_cache.json")


def pack_installed(folder: Path) -> None:
    installed = metadata.distribution("ictalog")
    files = [file for file in installed.files or () if _belongs_in_wheel(file)]
    if not any(file.parts[0] == "ictalog" for file in files):
        raise IctalogError("ictalog's own files were not found. Give its source folder with --project.")
    name = f"ictalog-{installed.version}"
    record = io.StringIO()
    rows = csv.writer(record, lineterminator="\n")
    with zipfile.ZipFile(folder / f"{name}-py3-none-any.whl", "w", zipfile.ZIP_DEFLATED) as wheel:
        for file in files:
            content = file.read_binary()
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
            wheel.writestr(file.as_posix(), content)
            rows.writerow([file.as_posix(), f"sha256={digest}", len(content)])
        rows.writerow([f"{name}.dist-info/RECORD", "", ""])
        wheel.writestr(f"{name}.dist-info/RECORD", record.getvalue())


def _belongs_in_wheel(file: metadata.PackagePath) -> bool:
    """Not the commands, which lie outside the packages and are made again for the Pi."""
    if file.parts[0].endswith(".dist-info"):
        return file.name not in _INSTALLERS_FILES
    return file.parts[0].startswith("ictalog") and file.suffix != ".pyc"
