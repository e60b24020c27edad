"""Messages name the API's fields. Here they get the names that another reader can see.

A message writes a field bare, as in `max_participation` or `options.gap`. A name of one word, such
as `date`, counts as a field only after "set" or "change". Quoted text is the user's own.
"""

import re
from collections.abc import Mapping

_FIELDS = re.compile(
    r"""(?<!\w)'[^']*'(?!\w)|"[^"]*"|(?P<verb>\b(?:[Ss]et|[Cc]hange) )?"""
    r"(?<![\w-])(?P<field>[a-z]+(?:[_.][a-z]+)*)\b(?!\[)(?: to true or false)?"
)


def reworded(message: str, names: Mapping[str, str]) -> str:
    """`names` has a flag or a form's label for each field that has one."""

    def rename(found: re.Match[str]) -> str:
        field, verb = found["field"], found["verb"] or ""
        is_field = field in names and (verb or not field.isalpha())
        return verb + names[field] if is_field else found[0]

    return _FIELDS.sub(rename, message)
