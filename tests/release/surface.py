"""Lists the public surface of the installed ictalog, as lines that a later release must still give."""

import dataclasses
import enum
import inspect
import json
import shutil
import time
from importlib import import_module

import click

import ictalog
from release.running import TRAIN, objects, output, page_of

_READ_ROUTES = (
    "/",
    "/api/live",
    "/api/setup",
    "/api/diary?day={day}",
    "/api/unreviewed",
    "/api/entries/{entry}",
    "/api/entries/{entry}/eeg?at_s=10&width=400",
    "/api/entries/{entry}/clip.edf?part=0",
    "/api/losses/{loss}",
    "/api/losses/{loss}/eeg",
    "/api/losses/{loss}/clip.edf",
    "/api/phones",
    "/report?days=30&eeg=no&download=yes",
    "/diary.csv",
    "/diary.json",
    "/backup.zip",
)
_ACTIONS = {
    "test-alarm": {},
    "false-alarm": {},
    "acknowledge": {},
    "pause": {"duration_s": 60, "silenced": "faults"},
    "resume": {},
    "mark": {"note": "stared"},
    "standby": {},
}


def python_surface():
    for name in ictalog.__all__:
        item = getattr(ictalog, name)
        yield f"python {name}"
        if inspect.isclass(item):
            yield from _members(name, item)
        elif callable(item):
            yield from _arguments(name, item)


def _members(name, kind):
    if issubclass(kind, enum.Enum):
        yield from (f"python {name}.{member.name} = {member.value!r}" for member in kind)
        return
    if issubclass(kind, Exception):
        return
    yield from _arguments(name, kind)
    if dataclasses.is_dataclass(kind):
        yield from (f"python {name}.{field.name}" for field in dataclasses.fields(kind) if field.name[0] != "_")
    for member in (member for member in dir(kind) if member[0] != "_"):
        yield f"python {name}.{member}"
        if inspect.isroutine(getattr(kind, member)):
            yield from _arguments(f"{name}.{member}", getattr(kind, member))


def _arguments(name, function):
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.name[0] == "_":
            continue
        yield f"python {name}({argument.name}=)"
        if argument.kind == argument.POSITIONAL_OR_KEYWORD:
            yield f"python {name}({argument.name} at {position})"
        if argument.default is argument.empty:
            yield f"required python {name}({argument.name}=)"
        elif isinstance(argument.default, str | int | float | None):
            yield f"python {name}({argument.name}={argument.default!r})"


def command_surface():
    for program, module in (("ictalog", "ictalog.cli.main"), ("ictalog-train", "ictalog_training.cli")):
        yield from _flags(program, import_module(module).main)


def _flags(name, command):
    yield f"command {name}"
    for parameter in command.params:
        is_flag = isinstance(parameter, click.Option)
        for word in [*parameter.opts, *parameter.secondary_opts] if is_flag else ["ARGUMENT"]:
            yield f"command {name} {word}"
            yield from (f"command {name} {word} {choice}" for choice in getattr(parameter.type, "choices", ()))
            if parameter.required:
                yield f"required command {name} {word}"
    if isinstance(command, click.Group):
        context = click.Context(command)
        for child in command.list_commands(context):
            yield from _flags(f"{name} {child}", command.get_command(context, child))


def keys(place, value):
    """Every path of keys in a JSON value. Keys that are data, such as dates and electrodes, read as *."""
    if isinstance(value, list):
        for item in value:
            yield from keys(f"{place}[]", item)
    elif isinstance(value, dict):
        for key, item in value.items():
            path = f"{place}.{key if key.isidentifier() and key.islower() else '*'}"
            yield path
            yield from keys(path, item)


def file_json_surface(stored):
    for command in ("info", "detect", "spikes", "peculiarity", "rhythm", "histogram"):
        yield from keys(f"json {command} ", objects(command, stored / "night.edf"))
    yield from keys("json models ", objects("models"))


def diary_json_surface(stored):
    data = ("--data", stored / "data")
    yield from keys("json log ", objects("log", *data))
    yield from (f"csv log {name}" for name in output("log", "--csv", *data).lstrip("\ufeff").splitlines()[0].split(","))
    yield from keys("json pair ", objects("pair", "--listen", "127.0.0.1:8765", *data))
    yield from keys("json pair --list ", objects("pair", "--list", *data))
    yield from keys("json pair --revoke ", objects("pair", "--revoke", "all", *data))


def training_json_surface(stored):
    shutil.rmtree(stored / "data" / "personal-model", ignore_errors=True)
    yield from keys("json personalise ", objects("personalise", "--data", stored / "data", program=TRAIN))


def live_surface(stored):
    data = ("--data", stored / "data")
    first = next(entry for entry in objects("log", *data) if entry["clip"])
    with page_of("monitor", f"replay:{stored / 'night.edf'}", "--json", *data) as (browser, monitor):
        browser.pair()
        yield from keys("json monitor ", json.loads(monitor.stdout.readline()))
        while not json.loads(browser.ask("GET", "/api/live")[2])["seconds"]:
            time.sleep(0.2)
        month = json.loads(browser.ask("GET", f"/api/diary?day={_last_day(data)}")[2])
        ids = {"day": _last_day(data), "entry": first["id"], "loss": month["losses"][0]["id"]}
        for route in _READ_ROUTES:
            yield from _route(browser, "GET", route, ids)
        for action, body in _ACTIONS.items():
            yield from _route(browser, "POST", f"/api/actions/{action}", ids, body)
            yield from keys("json alarm ", objects("alarm", *data) if action == "pause" else [])
        now = json.loads(browser.ask("GET", "/api/live")[2])["status"]["now"]
        yield from _route(browser, "POST", "/api/actions/set-time", ids, {"now": now})
        words = {"verdict": "seizure", "seizure_type": "a", "triggers": "b", "medicine": "c", "note": "d"}
        yield from _route(browser, "POST", "/api/entries", ids, {"start": first["start"], "duration_s": 5, **words})
        yield from _route(browser, "PATCH", "/api/entries/{entry}", ids, words)
        yield from _route(browser, "DELETE", "/api/entries/{entry}", ids, {})
        yield from _route(browser, "POST", "/api/phones", ids, {})
        ids["phone"] = objects("pair", "--list", *data)[0]["id"]
        yield from _route(browser, "DELETE", "/api/phones/{phone}", ids, {})


def _last_day(data):
    return max(entry["start"] for entry in objects("log", *data) if entry["kind"] == "detected")[:10]


def _route(browser, method, route, ids, body=None):
    status, headers, content = browser.ask(method, route.format(**ids), body)
    yield f"route {method} {route} answers {status}"
    if route == "/diary.json":
        yield from keys(f"route {method} {route} ", [json.loads(content)])
    elif "json" in headers.get("Content-Type", ""):
        yield from keys(f"route {method} {route} ", json.loads(content))
