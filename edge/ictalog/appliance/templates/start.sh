#!/bin/sh
# cloud-init starts this at every boot. It runs the installer, which does nothing unless the card has been prepared
# again, and it sounds a failure. It is a shell script so that it can also tell of a damaged installer.

NEEDS_ATTENTION=10
NOT_INSTALLED=11
cd "$(dirname "$0")" || exit

# Nobody has chosen a speaker yet, so each is tried.
sound() {
    for device in default $(aplay -L 2>/dev/null | grep '^plughw:'); do
        timeout 20 aplay -q -D "$device" failure.wav 2>/dev/null
    done
}

# Raspberry Pi OS otherwise waits on its screen for someone to make up a user, who would be an administrator.
# A userconf file is an answer to that question, and is left to be read.
if [ ! -e ../userconf.txt ] && [ ! -e ../userconf ] && systemctl is-enabled --quiet userconfig.service 2>/dev/null; then
    systemctl disable userconfig.service
    systemctl mask --now userconfig.service
    systemctl enable --now --no-block getty@tty1.service
fi

{ errors=$(python3 -B -m installer 2>&1 >&3); } 3>&1
outcome=$?
case $outcome in
0) exit ;;
"$NEEDS_ATTENTION" | "$NOT_INSTALLED") ;;
*)
    printf 'FAILED. The installer stopped.\n\n%s\n\nRun `ictalog card` on this card again.\n' "$errors" |
        tee ../ictalog-result.txt
    sync
    ;;
esac

for _ in 1 2 3; do
    sound
    sleep 2
done
# A running monitor needs the speaker. With none, the sound goes on until the Pi is switched off.
until [ "$outcome" = "$NEEDS_ATTENTION" ] || systemctl is-active --quiet ictalog.service; do
    sleep 10
    sound
done
exit "$outcome"
