import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.app.page.desk import Desk

_LOCAL = ("http://127.0.0.1:", "https://127.0.0.1:", "file:", "data:", "blob:")
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="package")
def browser(tmp_path_factory):
    """With a profile on disk, it keeps the compiled plotting library from page to page."""
    path = next(filter(None, map(shutil.which, _NAMES)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("There is no Chromium on the PATH")
    expect.set_options(timeout=60_000)
    profile, flags = tmp_path_factory.mktemp("profile"), [*_OFFLINE, "--disable-gpu"]
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch_persistent_context(
            profile, executable_path=path, args=flags
        ) as it,
    ):
        yield it


@pytest.fixture(scope="package")
def watched_tab(browser):
    """One for all tests: a new one takes three times as long to load the plotting library."""
    faults, tab = [], browser.pages[0]
    tab.on("pageerror", lambda error: faults.append(error.stack))
    tab.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    tab.on("request", lambda sent: sent.url.startswith(_LOCAL) or faults.append(sent.url))
    return tab, faults


@pytest.fixture
def tab(watched_tab):
    """A script error, or a try to load from another host, fails the test."""
    tab, faults = watched_tab
    tab.set_viewport_size({"width": 1440, "height": 900})
    tab.emulate_media(color_scheme="light")
    faults.clear()
    yield tab
    assert faults == []


@pytest.fixture
def desk(tab, service):
    tab.goto(service.url)
    return Desk(tab, service)
