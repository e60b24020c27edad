"""The constant-price figures of Nizard, Dupin and Quadri's paper, in percent from the optimum.

Every price is 100 and beta is 0.9. They are printed to two decimals; 0 stands for under 0.01.
"""

import csv
from pathlib import Path
from typing import NamedTuple

DATA = Path(__file__).with_name("data")
TOLERANCE = 0.01


class Row(NamedTuple):
    steps: int
    quantity: int
    penalty: dict
    figures: dict[str, float | None]  # by method or bound; None where the paper did not finish

    @property
    def request(self) -> dict:
        order = {"prices": [100.0] * self.steps, "quantity": self.quantity}
        return order | {"penalty": self.penalty, "beta": 0.9}

    @property
    def name(self) -> str:
        return " ".join(map(str, [f"{self.steps}x{self.quantity}", *self.penalty.values()]))


def _rows(name: str) -> list[Row]:
    rows = []
    for cells in csv.DictReader((DATA / name).read_text().splitlines()):
        size = int(cells.pop("steps")), int(cells.pop("quantity"))
        calibration = {cells.pop("calibration", "threshold"): float(cells.pop("value", 0.99))}
        penalty = {"kind": cells.pop("kind", "arctan"), **calibration}
        figures = {column: float(cell) if cell else None for column, cell in cells.items()}
        rows.append(Row(*size, penalty, figures))
    return rows


CALIBRATION = _rows("paper_calibration.csv")
QUALITY = _rows("paper_quality.csv")
