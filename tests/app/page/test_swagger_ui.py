import pytest
from playwright.sync_api import expect


def try_it_out(tab, operation):
    """Send an operation's example as it stands, and give the status that Swagger UI shows."""
    block = tab.locator(f"[id$='-{operation}'].opblock")
    block.locator(".opblock-summary-control").click()
    block.get_by_role("button", name="Try it out").click()
    block.get_by_role("button", name="Execute").click()
    return block.locator(".live-responses-table tbody .response-col_status")


@pytest.mark.parametrize(
    ("operation", "status"),
    [
        ("submit_job", "202"),
        ("evaluate_schedule", "200"),
        ("read_prices", "200"),
        ("list_jobs", "200"),
    ],
)
def test_try_it_out_succeeds_on_the_example(tab, service, operation, status):
    tab.goto(f"{service.url}/docs")
    expect(try_it_out(tab, operation)).to_have_text(status)


def test_it_can_authorise(tab, lab):
    service = lab.serve({"BLOCKSALE_API_KEYS": "s3cret"})
    service.wait_until_ready("/healthz")
    tab.goto(f"{service.url}/docs")
    tab.get_by_role("button", name="Authorize", exact=True).click()
    tab.locator(".modal-ux input").fill("s3cret")
    tab.locator(".modal-ux button.authorize").click()
    tab.locator(".modal-ux .btn-done").click()
    expect(try_it_out(tab, "submit_job")).to_have_text("202")
