"""Imports what the service will, as root, so that Python saves the compiled modules.

The service may not write them, and would compile afresh at every start. Compiling every file takes minutes more.
"""

import pkgutil
from contextlib import suppress
from importlib import import_module

_OWN_PACKAGES = ("ictalog", "ictalog_bridge")
# Our modules import these only when they first need them.
_LIBRARIES = ("babel.dates", "babel.lists", "bleak.backends.bluezdbus.client", "gpiozero", "onnxruntime", "tomlkit")


def warm_up() -> None:
    own = [
        module.name
        for package in _OWN_PACKAGES
        for module in pkgutil.walk_packages(import_module(package).__path__, f"{package}.")
        if not module.name.endswith("__main__")
    ]
    for name in (*own, *_LIBRARIES):
        with suppress(ImportError):  # It belongs to an extra that the card does without.
            import_module(name)
    # Reading any address loads all of Apprise's services. Nothing is sent.
    import_module("apprise").Apprise().add("json://localhost")


if __name__ == "__main__":
    warm_up()
