"""The phone, the router and the service, inside the emulated computer."""

import json
import shlex

HOME_NAME, HOME_PASSWORD = "Home net", "correct horse"
_CLIENT = 'ctrl_interface=/run/phone\nnetwork={{\nssid="{}"\npsk="{}"\n}}'
_ROUTER = 'network={{\nmode=2\nfrequency=2437\nproto=RSN\nkey_mgmt=WPA-PSK\nssid="{}"\npsk="{}"\n}}'


def _start(computer, host, unit, command):
    computer.attempt(f"systemctl stop {unit}; systemctl reset-failed {unit}")
    computer.run(f"systemd-run --unit={unit} --property=NetworkNamespacePath=/run/netns/{host} {command}")


def start_router(computer):
    computer.run(f"echo {shlex.quote(_ROUTER.format(HOME_NAME, HOME_PASSWORD))} > /run/router.conf")
    _start(computer, "router", "router", "wpa_supplicant -i wlan2 -c /run/router.conf")
    computer.run("ip -n router address replace 192.168.7.1/24 dev wlan2")
    leases = "--dhcp-range=192.168.7.10,192.168.7.20 --dhcp-leasefile=/run/router.leases"
    _start(computer, "router", "router-dhcp", f"dnsmasq --keep-in-foreground --port=0 --pid-file= {leases}")
    computer.wait_until("ip netns exec router iw wlan2 info | grep ssid")


class Phone:
    def __init__(self, computer):
        self._computer = computer

    def join(self, name, password):
        """With the network's own DHCP, as a phone does."""
        self._computer.run(f"echo {shlex.quote(_CLIENT.format(name, password))} > /run/phone.conf")
        _start(self._computer, "phone", "phone", "wpa_supplicant -i wlan1 -c /run/phone.conf")
        self._computer.wait_until("ip netns exec phone wpa_cli -p /run/phone status | grep wpa_state=COMPLETED")
        self._computer.run("ip -n phone address flush dev wlan1")
        self._computer.run("ip netns exec phone dhcpcd -4 --oneshot --noarp --noipv4ll -t 120 --script /bin/true wlan1")

    def ask(self, method, url, body=None):
        """The answer's status and text."""
        words = [method, url] if body is None else [method, url, json.dumps(body)]
        return json.loads(self._computer.run(f"ip netns exec phone python3 /test/phone.py {shlex.join(words)}"))

    def forget_cookie(self):
        self._computer.run("rm -f /root/phone-cookies")


def as_service(computer, program):
    """What a Python program prints when the monitor's own unit runs it in place of the monitor."""
    computer.run(f"echo {shlex.quote(program)} > /run/probe.py")
    changes = r"s|-m ictalog monitor|/run/probe.py|; s/^Type=.*/Type=oneshot\nStandardOutput=truncate:\/run\/probe.out/"
    left_out = "/^(Restart|Watchdog|TimeoutStart|RuntimeDirectory|WorkingDirectory|OnFailure|Wants)/d"
    unit = "/etc/systemd/system/ictalog.service"
    computer.run(f"sed -E '{changes}; {left_out}' {unit} > /run/systemd/system/probe.service; systemctl daemon-reload")
    computer.run("systemctl start probe || { cat /run/probe.out; exit 1; }")
    return computer.run("cat /run/probe.out")
