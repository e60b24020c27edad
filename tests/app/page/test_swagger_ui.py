from playwright.sync_api import expect


def try_it_out(tab, operation):
    """Send an operation's example as it stands, and give the status that Swagger UI shows."""
    block = tab.locator(f"[id$='-{operation}'].opblock")
    block.locator(".opblock-summary-control").click()
    block.get_by_role("button", name="Try it out").click()
    block.get_by_role("button", name="Execute").click()
    return block.locator(".live-responses-table tbody .response-col_status")


def test_the_first_execute_shows_a_result(tab, service):
    tab.goto(f"{service.url}/docs")
    expect(try_it_out(tab, "submit_job")).to_have_text("200")
    expect(tab.locator(".live-responses-table")).to_contain_text('"optimal": true')


def test_try_it_out_succeeds_on_each_example(tab, service):
    tab.goto(f"{service.url}/docs")
    for operation in ("evaluate_schedule", "read_prices", "forecast", "list_jobs"):
        expect(try_it_out(tab, operation), operation).to_have_text("200")
        tab.locator(f"[id$='-{operation}'] .opblock-summary-control").click()  # open ones slow it


def test_it_can_authorise(tab, lab):
    service = lab.serve({"BLOCKSALE_API_KEYS": "s3cret"})
    service.wait_until_ready()
    tab.goto(f"{service.url}/docs")
    tab.get_by_role("button", name="Authorize", exact=True).click()
    tab.locator(".modal-ux input").fill("s3cret")
    tab.locator(".modal-ux button.authorize").click()
    tab.locator(".modal-ux .btn-done").click()
    expect(try_it_out(tab, "submit_job")).to_have_text("200")
