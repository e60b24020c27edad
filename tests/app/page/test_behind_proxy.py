"""The page and Swagger UI in Chromium, behind a real nginx with the manual's block."""

import pytest
from playwright.sync_api import expect

from tests.app.page.test_swagger_ui import try_it_out
from tests.manual import start_nginx


@pytest.fixture
def url(lab, service, tab):
    """Any request that fails, or that leaves the prefix, fails the test."""
    url, astray = start_nginx(lab, service), []

    def check(reply) -> None:
        if reply.url.startswith("http") and (reply.status >= 400 or not reply.url.startswith(url)):
            astray.append((reply.url, reply.status))

    tab.on("response", check)
    yield url
    assert astray == []


def test_the_page_plans_plots_and_downloads(tab, url):
    tab.goto(url)  # without its slash
    tab.get_by_role("button", name="Example").click()
    expect(tab.locator("#verdict")).to_have_text("Proved optimal")
    expect(tab.locator(".plot.over-time .main-svg").first).to_be_visible()
    with tab.expect_download() as download:
        tab.locator("#download").click()
    assert download.value.path().read_text().startswith("time,price,shares")
    link = tab.get_by_role("link", name="API", exact=True)
    assert link.evaluate("link => link.href") == f"{url}/docs"


def test_swagger_ui_submits_a_job(tab, url):
    tab.goto(f"{url}/docs")
    expect(try_it_out(tab, "submit_job")).to_have_text("200")
    expect(tab.locator(".request-url")).to_contain_text(f"{url}/v1/jobs")
