"""The machine's own Chromium, driven by Playwright."""

from contextlib import contextmanager

from tests.peers.installed import program, require

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.*, EXCLUDE ::1",
    "--autoplay-policy=no-user-gesture-required",
]


@contextmanager
def chromium():
    """Yield a Playwright browser that reaches loopback only. One at a time in a thread."""
    require("chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"), args=FLAGS)
        try:
            yield browser
        finally:
            browser.close()
