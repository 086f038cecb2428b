#!/bin/sh
# Sounds a fault while ictalog.service cannot stay up. It needs neither Python nor the settings file,
# since either may be what broke. The file $ICTALOG_FAULT_OUTPUTS has two lines, and each may be empty:
# an ALSA device, and GPIO numbers.
# The arguments are a command that sends a message, which is tried until it has worked once.

MOST_RESTARTS=2
MOST_DOWN_S=45
STEADY_S=120

sound() {
    if ! { read -r SPEAKER && read -r PINS; } 2>/dev/null <"$ICTALOG_FAULT_OUTPUTS"; then
        SPEAKER=default PINS=''
    fi
    for _ in 1 2 3; do
        for pin in $PINS; do pinctrl set "$pin" op dh; done
        sleep 0.4
        for pin in $PINS; do pinctrl set "$pin" op dl; done
        sleep 0.2
    done
    if [ -n "$SPEAKER" ]; then
        for device in "$SPEAKER" default; do
            timeout 10 speaker-test -D "$device" -t sine -f 440 -l 1 >/dev/null 2>&1 && break
        done
    fi
}

# In the background, so that a slow network cannot hold up the sound.
tell() {
    if [ -z "$teller" ] || { ! kill -0 "$teller" 2>/dev/null && ! wait "$teller"; }; then
        timeout 60 "$@" &
        teller=$!
    elif ! kill -0 "$teller" 2>/dev/null; then
        told=yes
    fi
}

restarts=0 down_s=0 up_s=0 total='' teller='' told='' pause_s=1 now_s=''
while :; do
    state=unknown total_before=$total
    for line in $(timeout 10 systemctl show ictalog.service --property=ActiveState,NRestarts); do
        case $line in
        ActiveState=*) state=${line#*=} ;;
        NRestarts=*) total=${line#*=} ;;
        esac
    done
    # On a struggling machine a turn takes far longer than its pause. Uptime, unlike the date, never jumps.
    before_s=$now_s now_s=$(cut -d. -f1 /proc/uptime)
    turn_s=$((${now_s:-0} - ${before_s:-${now_s:-0}}))
    [ "$turn_s" -gt 0 ] || turn_s=$pause_s
    if [ -n "$total_before" ] && [ "$total" -gt "$total_before" ]; then
        restarts=$((restarts + total - total_before)) up_s=0
    fi
    case $state in
    active) up_s=$((up_s + turn_s)) down_s=0 ;;
    inactive) up_s=$STEADY_S down_s=0 ;; # Someone stopped it on purpose.
    *) down_s=$((down_s + turn_s)) up_s=0 ;;
    esac
    if [ "$up_s" -ge "$STEADY_S" ]; then
        restarts=0 teller='' told='' pause_s=5
    else
        pause_s=1
    fi
    # Never while the monitor is up: it may need the speaker for a seizure.
    if [ "$down_s" -ge "$MOST_DOWN_S" ] || { [ "$down_s" -gt 0 ] && [ "$restarts" -ge "$MOST_RESTARTS" ]; }; then
        [ -n "$teller" ] || echo "ictalog cannot stay up, so nobody is being watched. See: journalctl -u ictalog"
        [ -n "$told" ] || tell "$@"
        sound
    fi
    sleep "$pause_s"
done
