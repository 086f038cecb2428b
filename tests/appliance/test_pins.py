import struct
from pathlib import Path

from ictalog import gpio_chip


def test_the_header_is_found_by_its_label_whatever_its_number(tmp_path, monkeypatch):
    def chip_info(file, request, answer):
        assert (request, len(answer)) == (0x8044B401, 68)
        return struct.pack("32s32sI", b"gpiochip", Path(file.name).read_bytes(), 54)

    (tmp_path / "gpiochip0").write_text("gpio-brcmstb@107d508500")
    (tmp_path / "gpiochip4").symlink_to("gpiochip0")
    assert gpio_chip.header_chip(tmp_path) is None
    monkeypatch.setattr(gpio_chip.fcntl, "ioctl", chip_info)
    assert gpio_chip.header_chip(tmp_path) is None
    (tmp_path / "gpiochip15").write_text("pinctrl-rp1")
    assert gpio_chip.header_chip(tmp_path) == 15
