import math

import pytest

from app.json_input import JsonError, parse_json


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
def test_every_unicode_encoding_is_read(mark, encoding):
    content = (mark + '\r\n{"label": "Zürich €"}\r\n').encode(encoding)
    assert parse_json(content) == {"label": "Zürich €"}


def test_numbers_beyond_range_are_left_for_validation_to_name():
    assert parse_json(b"[1, 1e999, %s]" % (b"9" * 5000)) == [1, math.inf, math.inf]


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (b" \n", "no JSON"),
        (b'{"a": 1,\n "b" 2}', "line 2, column 6"),
        ('{"label": "Zürich"}'.encode("cp1252"), "save the JSON as UTF-8"),
        ("{}".encode("utf-16")[:-1], "save the JSON as UTF-8"),
        (b'{"options": {"gap": 1, "gap": 2}}', '"gap" is given twice'),
        (b'{"a": [1, 2,\n]}', "remove the comma|trailing comma"),
        (b'// order\n{"a": 1}', "remove the comment"),
        (b'```json\n{"a": 1}\n```', "remove the Markdown fence"),
        (b"{'a': 1}", "straight double quotes"),
        (b"[" * 50_000, "nested too deeply"),
        (b"[%s, %s" % (b"9" * 5000, b"[" * 50_000), "nested too deeply"),
        (b"[" + b"0," * 2_000_000 + b"0]", "more values"),
    ],
    ids=range(12),
)
def test_a_refusal_says_why(content, advice):
    with pytest.raises(JsonError, match=advice):
        parse_json(content)
