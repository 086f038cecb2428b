"""What happens in a day. Each scene starts and ends with the wearer at rest."""

import shutil
from datetime import timedelta

import numpy as np

from ictalog.clock import Trust
from ictalog.monitor.remote import ask
from ictalog.monitor.status import Sound, State
from soak.world import RATE_HZ, SEIZURE_S

_ALARMS = (Sound.ALARM, Sound.EMERGENCY)


def seizure(world, lost_share=0.0):
    uv = world.begin_seizure()
    uv[:, np.random.default_rng(0).random(uv.shape[1]) < lost_share] = np.nan
    world.rest(SEIZURE_S, uv)
    world.rest(50)
    world.expect(*_ALARMS)


def seizure_with_lost_packets(world):
    seizure(world, lost_share=0.05)


def dropout(world):
    world.drop_link(70)
    world.rest(20)
    world.expect(Sound.FAULT)


def spell_that_is_marked(world):
    world.marks_s.append(world.true_s)
    ask(world.data_dir, "test_alarm")
    ask(world.data_dir, "mark")
    world.rest(5)
    # The mark can complete a cluster.
    world.expect(*_ALARMS)


def finished_for_today(world):
    world.headset_off(40)
    world.expect(Sound.FAULT)
    world.monitor.standby()
    world.headset_off(200)
    world.rest(90)
    assert world.monitor.status().state == State.OK, "standby did not end by itself"
    world.expect()


def clock_jumps_back_and_forth(world):
    world.set_clock(timedelta(days=-400), Trust.KEPT)
    world.rest(20)
    seizure(world)
    world.set_clock(timedelta(0), Trust.SYNCHRONISED)


def disk_fills(world):
    world.disk.leave(50_000_000)
    world.rest(130)
    world.disk.leave(0)
    assert shutil.disk_usage(world.data_dir).free == 0
    world.full_s.append(world.true_s)
    seizure(world)
    assert "disk" in {notice.topic for notice in world.monitor.status().notices}
    world.disk.leave(2_000_000_000)


def planned_restart(world):
    world.stop()
    world.wait(30)
    world.start()


def crash_in_mid_seizure(world):
    uv = world.begin_seizure()
    world.rest(22, uv[:, : 22 * RATE_HZ])
    world.stop(crash=True)
    world.wait(3)
    world.start()
    world.heard.clear()
    world.rest(SEIZURE_S - 25, uv[:, 25 * RATE_HZ :])
    world.rest(50)
    world.expect(*_ALARMS)


def power_cut(world):
    world.stop(crash=True)
    world.wait(300)
    world.reboot()
    world.start()
    world.rest(90)
    seizure(world)
    world.monitor.set_time(world.now())
    world.rest(30)
    world.set_clock(timedelta(0), Trust.SYNCHRONISED)


DAILY = (
    seizure,
    dropout,
    spell_that_is_marked,
    clock_jumps_back_and_forth,
    finished_for_today,
    seizure_with_lost_packets,
    disk_fills,
)
RESTARTS = (planned_restart, crash_in_mid_seizure, power_cut)
