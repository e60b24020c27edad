"""After the trade: what an order really cost, and the impact that many orders show."""

from blocksale.reviews.calibration import Calibration, calibrate
from blocksale.reviews.result import Review
from blocksale.reviews.reviewer import Reviewing, make_review, review

__all__ = ["Calibration", "Review", "Reviewing", "calibrate", "make_review", "review"]
