"""Chromium at the size of a phone."""

import re
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

PHONE = {"viewport": {"width": 360, "height": 640}, "is_mobile": True, "has_touch": True, "locale": "en-GB"}
# Long, for a loaded machine. Nothing waits for it when all is well.
PATIENCE_MS = 90_000
# Listens where the speaker is: the loudness and length of whichever loop the page has connected and started.
EAR = """
const start = AudioBufferSourceNode.prototype.start, stop = AudioBufferSourceNode.prototype.stop, loops = new Set();
AudioBufferSourceNode.prototype.start = function () { start.call(this); if (this.loop) loops.add(this); };
AudioBufferSourceNode.prototype.stop = function () { stop.call(this); loops.delete(this); };
window.heard = () => [...loops]
  .filter((loop) => loop.context.state === "running" && loop.buffer.getChannelData(0).some((sample) => sample > 0.5))
  .map((loop) => loop.buffer.duration).join();
"""
TUNES = {"nothing": "", "alarm": "1.5", "emergency": "0.8", "fault": "2.5"}


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("the system package chromium is not installed")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def phone_in(browser, **options):
    """A page that fails its test on a script error, or on a request to anywhere but this computer."""
    context, problems = browser.new_context(**PHONE | options), []
    context.set_default_timeout(PATIENCE_MS)
    context.add_init_script(EAR)
    context.on("weberror", lambda error: problems.append(error.error.message))
    context.on("console", lambda said: "Content Security Policy" in said.text and problems.append(said.text))
    context.on("request", lambda sent: sent.url.startswith(("http://127.0.0.1:", "file:")) or problems.append(sent.url))
    try:
        yield context.new_page()
    finally:
        context.close()
    assert not problems


def set_text_size(page, percent):
    page.evaluate("(percent) => { document.documentElement.style.fontSize = `${percent}%` }", percent)


def tap(page, words):
    name = re.compile(f"^{re.escape(words)}")
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.tap()


def fits_the_width(page):
    return page.evaluate("document.documentElement.scrollWidth") <= PHONE["viewport"]["width"]


def shows(page, title):
    expect(page.get_by_role("heading", level=1)).to_have_text(title)
    assert fits_the_width(page)


def hears(page, tune):
    page.wait_for_function("(tune) => heard() === tune", arg=TUNES[tune])
