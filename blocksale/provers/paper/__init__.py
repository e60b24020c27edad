"""The paper's bounds, which forget the earlier trades."""

from blocksale.model.support import PAPER_MODEL

SUPPORTS = PAPER_MODEL
