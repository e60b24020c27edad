"""The refusal of a history that can be read, but not planned from."""

from blocksale.market.price_files import PriceFileError


class ForecastError(PriceFileError):
    """`parameter` names the option that settles it, if one does."""
