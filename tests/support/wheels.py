"""Tiny wheels on a shelf, which is all that pip is allowed to see."""

import os
import zipfile


def wheel(shelf, name, version="1", tag="py3-none-any", needs=()):
    path = shelf / f"{name}-{version}-{tag}.whl"
    about = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            f"{name}-{version}.dist-info/METADATA", about + "".join(f"Requires-Dist: {n}\n" for n in needs)
        )
        archive.writestr(
            f"{name}-{version}.dist-info/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n"
        )
    return path


def use_shelf(tmp_path, monkeypatch):
    (tmp_path / "shelf").mkdir()
    for name, value in (("CONFIG_FILE", os.devnull), ("NO_INDEX", 1), ("FIND_LINKS", tmp_path / "shelf")):
        monkeypatch.setenv(f"PIP_{name}", str(value))
    return tmp_path / "shelf"
