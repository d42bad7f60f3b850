"""Acting on a page in Chromium, and looking at it."""

import os
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe

# Words of an ordinary length that stand on two lines. Paths and addresses may break anywhere.
BROKEN_WORDS = r"""() => {
    const broken = [], texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    for (let text; (text = texts.nextNode()); ) {
        if (text.parentElement.closest(".skip, .unseen")) continue;
        for (const word of text.data.matchAll(/(?<!\S)[A-Za-z]{2,14}(?=[.,?]?(\s|$))/g)) {
            const range = new Range();
            range.setStart(text, word.index);
            range.setEnd(text, word.index + word[0].length);
            const lines = new Set([...range.getClientRects()].map(box => Math.round(box.top)));
            if (lines.size > 1) broken.push(word[0]);
        }
    }
    return broken;
}"""


def press(page, name):
    page.get_by_role("main").get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name).first.click()


def expect_heading(page, words):
    page.get_by_role("heading", name=words).first.wait_for()


def inspect(page, name):
    """No serious fault by axe, and no sideways scrolling or broken word on a phone.

    With DAMLR_SCREENSHOTS set to a folder, a picture goes there.
    """
    page.wait_for_load_state()
    if folder := os.environ.get("DAMLR_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)
    tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
    found = Axe().run(page, options={"runOnly": tags, "resultTypes": ["violations"]})
    faults = [
        (each["id"], each["nodes"][0]["html"])
        for each in found.response["violations"]
        if each["impact"] in ("serious", "critical")
    ]
    assert faults == [], name
    size = page.viewport_size
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360, name
    assert page.evaluate(BROKEN_WORDS) == [], name
    page.set_viewport_size(size)
