"""What the installed service's unit says, whether a card or `ictalog setup` wrote it."""

import re
import shlex


def unit_values(unit: str, key: str) -> list[str]:
    lines = re.findall(rf"(?m)^{key}=(.*)", unit)
    return [word.replace("%%", "%") for line in lines for word in shlex.split(line)]


def unit_environment(unit: str) -> dict[str, str]:
    pairs = (word.partition("=") for word in unit_values(unit, "Environment"))
    return {name: value for name, _, value in pairs}
