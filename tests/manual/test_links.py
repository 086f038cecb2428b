import re

import pytest

from manual.pages import PAGES, name_of, prose
from support.shared import ROOT

_LINK = re.compile(r"\]\((?!https?://)([^)#]*)(?:#([^)]*))?\)")


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in _LINK.findall(prose(page))]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_leads_somewhere(page):
    broken = [
        f"{target.name}#{anchor}"
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_every_page_can_be_reached_from_the_readme():
    reached, waiting = set(), [ROOT / "README.md"]
    while waiting:
        reached.add(page := waiting.pop())
        waiting += [target for target, _ in links(page) if target in PAGES and target not in reached]
    assert [name_of(page) for page in PAGES if page not in reached and "models" not in page.parts] == []


def test_only_one_page_names_the_reference_folder():
    naming = [name_of(page) for page in PAGES if "../shared" in page.read_text(encoding="utf-8")]
    assert naming == ["docs/developers/reference-data.md"]


def test_pages_that_the_code_names_exist():
    folders = ("edge", "firmware_bridge", "training", "tests")
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    named = {name for path in sources for name in re.findall(r"docs/[\w/-]+\.md", path.read_text(encoding="utf-8"))}
    assert named
    assert sorted(name for name in named if not (ROOT / name).exists()) == []
