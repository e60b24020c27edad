"""Running figures, such as FIX's CumQty and AvgPx, which sum up an order's fills so far."""

from blocksale.files.errors import PriceFileError
from blocksale.files.fills.events import Event, Kind
from blocksale.files.named_table import NamedTable


def is_running_average(table: NamedTable) -> bool:
    """Whether each average is that of the plain prices so far, which are then the fills' own."""
    if not table.columns.keys() >= {"shares", "price", "average_price"}:
        return False
    rows = zip(*map(table.numbers, ("shares", "price", "average_price")), strict=True)
    trades = [(abs(shares), price, mean) for shares, price, mean in rows if shares and price]
    value, total = sum(s * p for s, p, _ in trades), sum(s for s, _, _ in trades)
    ends = [mean for _, _, mean in trades[:1] + trades[-1:] if mean]
    return any(abs(mean * total / value - 1) < 1e-4 for mean in ends if value)


def from_running_figures(events: list[Event], table: NamedTable) -> list[Event]:
    """Each fill is what an order's total, and the value at its average price, have grown by."""
    is_average = table.columns["price"] is table.columns.get("average_price")
    orders = _orders_by_line(table)
    so_far: dict[str, tuple[float, float]] = {}
    fills = []
    for event in sorted(events, key=lambda each: (each.time, each.shares)):
        total, value = so_far.get(orders[event.line], (0.0, 0.0))
        if event.shares < total or event.kind in (Kind.CORRECTION, Kind.BUST):
            raise PriceFileError(
                f"Line {event.line} changes an earlier fill, which running totals cannot show: "
                "export each fill's own shares and price"
            )
        if more := event.shares - total:
            price = (event.shares * event.price - value) / more if is_average else event.price
            fills.append(event._replace(kind=Kind.FILL, shares=more, price=price))
            so_far[orders[event.line]] = event.shares, event.shares * event.price
    table.notes.append("These are running figures, so each fill is the change since the last.")
    return fills


def check_not_running(events: list[Event], table: NamedTable) -> None:
    """Beside an average price, shares that only rise within each order may be its total."""
    orders = _orders_by_line(table)
    latest: dict[str, float] = {}
    changes = []
    for event in events:
        if (order := orders[event.line]) in latest:
            changes.append(event.shares - latest[order])
        latest[order] = event.shares
    if len(changes) > ("order" not in table.columns) and min(changes) >= 0 < max(changes):
        raise PriceFileError(
            f"The shares in {table.columns['shares']} only rise, as a running total does. Name "
            f"that column CumQty if it is one, or else name {table.columns['price']} FillPrice"
        )


def _orders_by_line(table: NamedTable) -> dict[int, str]:
    return dict(zip((row.line for row in table.rows), table.texts("order"), strict=True))
