"""Times of day, which forecasts count in minutes from midnight."""

DAY = 24 * 60


def minute_of(clock: str) -> int:
    hours, minutes = clock.split(":")[:2]
    return 60 * int(hours) + int(minutes)


def clock_of(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
