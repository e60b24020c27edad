"""What a forecast says of a history that it cannot plan from, or only with doubt."""

from blocksale.files import PriceFileError


class ForecastError(PriceFileError):
    """`parameter` names the option that settles it, if one does."""


class Caution(str):
    """A note that a trader must not miss."""
