import re
import shutil
import subprocess

import pytest

from ictalog import IctalogError
from ictalog.appliance import service
from ictalog.appliance.units import FAULT_UNIT, MONITOR_UNIT, UDEV_RULES, system_files
from ictalog.settings import Settings
from ictalog.settings.reading import changed

AWKWARD = changed(Settings(), {"storage": {"data_dir": '/media/Zoë\'s "50%" \\ disk'}, "gpio": {"buzzer_pin": 17}})


def analyze(*args):
    if not shutil.which("systemd-analyze"):
        pytest.skip("needs systemd-analyze, from the systemd package")
    return subprocess.run(["systemd-analyze", *map(str, args)], capture_output=True, text=True)


@pytest.fixture
def units(pi):
    service.carry_out(service.installation(AWKWARD, pi.machine), pi.machine)
    return [pi.machine.path(unit) for unit in (MONITOR_UNIT, FAULT_UNIT)]


def test_systemd_accepts_both_units_and_would_notice_a_misspelling(units):
    verified = analyze("verify", "--recursive-errors=no", *units)
    assert (verified.returncode, verified.stderr) == (0, "")
    assert 'ReadWritePaths="-/media/Zoë\'s \\"50%%\\" \\\\ disk"' in units[0].read_text()
    units[0].write_text(units[0].read_text().replace("WatchdogSec", "WatchdogSecs"))
    assert analyze("verify", "--recursive-errors=no", *units).returncode == 1


def test_both_units_are_hardened_and_use_only_groups_that_exist(units):
    for unit in units:
        rated = analyze("security", "--offline=true", "--threshold=30", unit)
        assert rated.returncode == 0, rated.stdout + rated.stderr
        assert "\nUser=carer\nSupplementaryGroups=audio dialout gpio\n" in unit.read_text()


def test_a_line_break_cannot_add_a_line_to_a_unit(pi, monkeypatch):
    monkeypatch.setenv("ICTALOG_SETTINGS", "/x\nUser=root")
    with pytest.raises(IctalogError, match="control characters"):
        system_files(Settings(), pi.machine)


def test_every_jump_in_the_udev_rules_has_a_later_label(pi):
    rules = system_files(Settings(), pi.machine)[UDEV_RULES]
    jumps = list(re.finditer(r'GOTO="(\w+)"', rules))
    assert jumps
    assert all(f'LABEL="{jump[1]}"' in rules[jump.end() :] for jump in jumps)


def test_the_service_gets_the_terminals_lsl_library_and_keeps_it(pi, monkeypatch):
    monkeypatch.delenv("PYLSL_LIB", raising=False)
    service.carry_out(service.installation(AWKWARD, pi.machine), pi.machine)
    monkeypatch.setenv("PYLSL_LIB", "/opt/100% lsl/liblsl.so")
    assert not service.is_current(AWKWARD, pi.machine)
    service.carry_out(service.installation(AWKWARD, pi.machine), pi.machine)
    assert '"PYLSL_LIB=/opt/100%% lsl/liblsl.so"' in pi.machine.read(MONITOR_UNIT)
    monkeypatch.delenv("PYLSL_LIB")
    assert service.is_current(AWKWARD, pi.machine)
