"""Time zones as people name them, and the main exchange of each."""

import difflib
from functools import cache
from typing import Annotated
from zoneinfo import available_timezones

from pydantic import AfterValidator, Field
from pydantic_core import PydanticCustomError

# People mean the place's clock, summer time included, though EST is also a fixed offset's name.
_ABBREVIATIONS = {
    "America/New_York": "ET EST EDT EASTERN",
    "America/Chicago": "CT CDT CENTRAL",
    "America/Denver": "MT MST MDT MOUNTAIN",
    "America/Los_Angeles": "PT PST PDT PACIFIC",
    "America/Sao_Paulo": "BRT",
    "Europe/London": "BST",
    "Europe/Berlin": "CEST MEZ MESZ",
    "Europe/Athens": "EEST",
    "Europe/Moscow": "MSK",
    "Africa/Johannesburg": "SAST",
    "Asia/Hong_Kong": "HKT",
    "Asia/Singapore": "SGT",
    "Asia/Seoul": "KST",
    "Asia/Tokyo": "JST",
    "Australia/Sydney": "AET AEST AEDT",
    "Pacific/Auckland": "NZST NZDT",
}
_PLACES = {short: zone for zone, shorts in _ABBREVIATIONS.items() for short in shorts.split()}
_AMBIGUOUS = {"CST": "America/Chicago or Asia/Shanghai", "IST": "Asia/Kolkata or Asia/Jerusalem"}

# By the last part of a zone's name. The calendars know their zones, but are slow to load.
_EXCHANGES = """
    New_York:XNYS Eastern:XNYS EST5EDT:XNYS Toronto:XTSE Mexico_City:XMEX Sao_Paulo:BVMF Lima:XLIM
    Buenos_Aires:XBUE Santiago:XSGO London:XLON Dublin:XDUB Lisbon:XLIS Madrid:XMAD Paris:XPAR
    Brussels:XBRU Amsterdam:XAMS Berlin:XETR Zurich:XSWX Rome:XMIL Vienna:XWBO Prague:XPRA
    Warsaw:XWAR Budapest:XBUD Bucharest:XBSE Athens:ASEX Istanbul:XIST Moscow:XMOS Oslo:XOSL
    Stockholm:XSTO Copenhagen:XCSE Helsinki:XHEL Reykjavik:XICE Johannesburg:XJSE Jerusalem:XTAE
    Tel_Aviv:XTAE Riyadh:XSAU Dubai:XDFM Karachi:XKAR Kolkata:XBOM Calcutta:XBOM Bangkok:XBKK
    Jakarta:XIDX Kuala_Lumpur:XKLS Singapore:XSES Manila:XPHS Hong_Kong:XHKG Shanghai:XSHG
    Taipei:XTAI Seoul:XKRX Tokyo:XTKS Japan:XTKS Sydney:XASX Melbourne:XASX Auckland:XNZE
"""
MAIN_EXCHANGES = {pair[:-5]: pair[-4:] for pair in _EXCHANGES.split()}


def main_exchange(zone: str) -> str | None:
    return MAIN_EXCHANGES.get(zone.rpartition("/")[2])


def is_fixed_offset(zone: str) -> bool:
    return "GMT" in zone or "Greenwich" in zone


@cache
def _zones() -> dict[str, str]:
    return {name.upper(): name for name in sorted(available_timezones())}


def _zone(name: str) -> str:
    wanted = name.strip().upper()
    if zone := _PLACES.get(wanted) or _zones().get(wanted):
        return zone
    cities = {key.rpartition("/")[2]: zone for key, zone in _zones().items() if "/" in key}
    city = wanted.rpartition("/")[2].replace(" ", "_")
    nearest = difflib.get_close_matches(city, cities, n=1, cutoff=0.75) or ["NEW_YORK"]
    raise PydanticCustomError(
        "timezone",
        "No one time zone has this name: give one such as {example}",
        {"example": _AMBIGUOUS.get(wanted) or cities[nearest[0]]},
    )


Zone = Annotated[str, Field(max_length=64), AfterValidator(_zone)]
