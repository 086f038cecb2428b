#!/bin/sh
# Three emulated radios in reach of each other: the Pi keeps wlan0, and a phone and a router get one each.
set -e
modprobe snd-dummy
modprobe i6300esb
modprobe mac80211_hwsim radios=3
udevadm settle
for pair in phone:phy1 router:phy2; do
    ip netns add "${pair%:*}"
    iw phy "${pair#*:}" set netns name "${pair%:*}"
done
