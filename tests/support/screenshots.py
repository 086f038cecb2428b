"""Photographs the page at 360 by 640, on simulated EEG. With PYTHONPATH=tests:

python -m support.screenshots FOLDER --language ar    every screen, and sheets of them side by side
python -m support.screenshots                         docs/images/page.png
"""

import argparse
import base64
from pathlib import Path
from tempfile import TemporaryDirectory

from support.browser import chromium, phone_in, set_text_size
from support.screens import furnished

PICTURE = Path(__file__).parents[2] / "docs" / "images" / "page.png"
_IN_THE_MANUAL = ("now", "check", "now-alarm", "diary")
_PER_SHEET = 5
_FRAME = """<style>body{margin:0;display:flex;gap:16px;align-items:start;width:max-content}
img{width:360px;border-radius:20px;border:2px solid #3a475a}</style>"""


def _side_by_side(browser, pictures, path):
    sheet = browser.new_page()
    images = (f'<img src="data:image/png;base64,{base64.b64encode(picture).decode()}">' for picture in pictures)
    sheet.set_content(_FRAME + "".join(images))
    sheet.locator("body").screenshot(path=path, omit_background=True)
    sheet.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--language", default="en-GB")
    parser.add_argument("--text-percent", type=int, default=100)
    parser.add_argument("--whole", action="store_true", help="the full length of each screen, not just its top")
    options = parser.parse_args()
    pictures = {}
    with TemporaryDirectory() as folder, chromium() as browser, furnished(Path(folder)) as walk:
        with phone_in(browser, locale=options.language) as page:
            for name in walk(page):
                set_text_size(page, options.text_percent)
                pictures[name] = page.screenshot(full_page=options.whole)
        if options.folder is None:
            _side_by_side(browser, [pictures[name] for name in _IN_THE_MANUAL], PICTURE)
            return
        options.folder.mkdir(parents=True, exist_ok=True)
        for name, picture in pictures.items():
            (options.folder / f"{name}.png").write_bytes(picture)
        every = list(pictures.values())
        for first in range(0, len(every), _PER_SHEET):
            path = options.folder / f"sheet-{first // _PER_SHEET + 1}.png"
            _side_by_side(browser, every[first : first + _PER_SHEET], path)


if __name__ == "__main__":
    main()
