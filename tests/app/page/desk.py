"""What a person does on the page, and what they see there."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from blocksale.simulation import simulate_history

HISTORY = simulate_history()
BARS = "Zeit;Schluss;Volumen\n09:30;100,5;9.000\n09:31;101,25;7.000\n09:32;100,75;8.000\n"

_AXE = Path(__file__).parents[3] / "node_modules" / "axe-core" / "axe.min.js"
_FINDINGS = """async () => (await axe.run({ resultTypes: ["violations"] })).violations.map(
  ({ id, impact, nodes }) => `${impact} ${id}: ${nodes.map((node) => node.target)}`)"""
_SUBMITS = ("/v1/jobs", "/v1/baskets")
_FILL = """(form, values) => {
  for (const [name, value] of Object.entries(values)) {
    const field = form.elements[name];
    field.value = value;
    const control = field.form ? field : [...field].find((radio) => radio.checked);
    if (control.disabled || field.value !== value) throw Error(`${name} does not take ${value}`);
    control.dispatchEvent(new Event("input", { bubbles: true }));
  }
}"""


class Desk:
    def __init__(self, tab, service):
        self.tab = tab
        self.service = service

    def __call__(self, selector):
        return self.tab.locator(selector)

    def control(self, name, form="order"):
        return self(f"#{form} [name='{name}']")

    def press(self, name):
        self.tab.get_by_role("button", name=name, exact=True).click()

    def fill(self, values=(), **more):
        """All at once, and under closed headings too: typing is the slow part of a test."""
        self("#order").evaluate(_FILL, dict(values, **more))

    def choose(self, chooser, files):
        self(chooser).set_input_files(
            [{"name": n, "mimeType": "text/csv", "buffer": t.encode()} for n, t in files.items()]
        )

    def upload(self, text, name="bars.csv"):
        self.choose("#file", {name: text})
        expect(self("#source-name")).to_have_text(name)

    def start_from_prices(self, text=BARS, **values):
        self.fill(start_from="prices")
        self.upload(text)
        self.fill(values)

    def start_from_history(self, **values):
        self.upload(HISTORY, "history.csv")
        self.fill({"quantity": "500k", "options.frontier": "0"} | values)

    def submit(self, action):
        """Do what starts a job, and give the request that was sent."""
        with self.tab.expect_response(lambda reply: reply.url.endswith(_SUBMITS)) as reply:
            action()
        assert reply.value.ok, reply.value.text()
        self.tab.wait_for_function("id => location.hash.includes(id)", arg=reply.value.json()["id"])
        return reply.value.request.post_data_json

    def plan(self, button="Plan"):
        request = self.submit(lambda: self.press(button))
        self.drawn()
        return request

    def open(self, job):
        self.tab.goto(f"{self.service.url}/#job={job['id']}")
        self.drawn()

    def drawn(self):
        expect(self(".plot.over-time .main-svg").first).to_be_visible()

    @property
    def job_id(self):
        return self.tab.evaluate("new URLSearchParams(location.hash.slice(1)).get('job')")

    @property
    def result(self):
        return self.service.job(self.job_id)["result"]

    def plotted(self, plot="over-time", axis="y"):
        traces = "(plot, axis) => plot.data.map((trace) => [trace.name, trace[axis]])"
        return dict(self(f".plot.{plot}").first.evaluate(traces, axis))

    def ticks(self):
        return self(".plot.over-time .xtick text").all_text_contents()

    def rows(self, section):
        cells = "rows => rows.map((row) => [...row.cells].map((cell) => cell.textContent))"
        return self(f"{section} tbody tr").evaluate_all(cells)

    def error_beside(self, name, form="order"):
        expect(self.control(name, form)).to_have_attribute("aria-invalid", "true")
        return self(f"#{form} .field:has([name='{name}']) + [role=alert]")

    def open_report(self, path, html):
        path.write_text(html, "utf-8")
        self.tab.goto(path.as_uri())
        self.drawn()

    def faults_of_access(self):
        """What axe-core finds in the page as it stands, in light and in dark."""
        if not _AXE.exists():
            (pytest.fail if os.environ.get("CI") else pytest.skip)("axe-core is missing: npm ci")
        if not self.tab.evaluate("'axe' in window"):
            self.tab.evaluate(_AXE.read_text("utf-8"))
        found = []
        for scheme, paper in (("dark", "rgb(24, 30, 39)"), ("light", "rgb(255, 255, 255)")):
            self.tab.emulate_media(color_scheme=scheme)
            expect(self(".card").first).to_have_css("background-color", paper)
            for plot in self(".plot .main-svg:first-child").all():
                expect(plot).to_have_css("background-color", paper)
            found += self.tab.evaluate(_FINDINGS)
        return found

    def downloaded(self, button):
        with self.tab.expect_download() as download:
            self.press(button)
        return download.value.path().read_text("utf-8")
