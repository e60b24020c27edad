"""A result as one HTML file that opens offline, drawn by the page's own result panel."""

import base64
import json
from importlib.metadata import distribution
from pathlib import Path
from string import Template

from app.workbench.steps import steps_of
from blocksale import Review
from blocksale.kinds import AnyRequest, AnyResult

PAGE = Path(__file__).with_name("page")
PLOTLY = Path(str(distribution("plotly").locate_file("plotly/package_data/plotly.min.js")))
_PANEL = PAGE / "result"


def report_html(request: AnyRequest, result: AnyResult, review: Review | None = None) -> str:
    figures = result.model_dump(mode="json")
    data = {
        "request": request.model_dump(mode="json", exclude_none=True),
        "result": figures,
        "line": steps_of(request, figures),
        "review": review and review.model_dump(mode="json"),
    }
    modules = {path.name: _module_url(path) for path in sorted(_PANEL.glob("*.js"))}
    return Template((_PANEL / "report.html").read_text("utf-8")).substitute(
        style=(_PANEL / "panel.css").read_text("utf-8"),
        data=json.dumps(data).replace("<", "\\u003c"),  # a label must not end the script
        plotly=PLOTLY.read_text("utf-8"),
        modules=json.dumps({"imports": modules}),
    )


def _module_url(path: Path) -> str:
    """A data URL has no folder, so the module imports its neighbours by their names in the map."""
    source = path.read_bytes().replace(b' from "./', b' from "')
    return f"data:text/javascript;base64,{base64.b64encode(source).decode()}"
