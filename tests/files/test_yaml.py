import pytest

import hfsbench as hb
from hfsbench.files.yaml import parse_yaml


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e3", 1000.0),
        ("010", 10),
        ("10_000", 10_000),
        ("no", "no"),
        ("1:30", "1:30"),
        ("2026-01-02", "2026-01-02"),
        ("'7'", "7"),
        ("a:\n\xa0\xa0-\xa0b:\xa0c\xa0d", {"a": [{"b": "c\xa0d"}]}),
        ("[true, ~]", [True, None]),
        ("{a: &x {b: 1, c: 2}, d: {c: 3, <<: *x}}", {"a": {"b": 1, "c": 2}, "d": {"b": 1, "c": 3}}),
    ],
)
def test_values_mean_what_they_look_like(text, value):
    assert parse_yaml(text, "f").data == value


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a: 1\nb: 2\na: 3", 'line 3: duplicate key "a"; it is on line 1'),
        ("a: !!python/object/apply:os.getcwd []", "line 1: the tag .* is not allowed"),
        ("[" * 40 + "]" * 40, "nested deeper"),
        ("[" * 100_000, "nested deeper|nesting depth"),
        (LAUGHS, "aliases repeat"),
        ("a: &a [*a]", "no anchor"),
        ("a:\n\t- b", "line 2: .*spaces, not tabs"),
        ('a: "C:\\data\\shop.txt"', "Windows path"),
        ("a: 1\n---\nb: 2", "line 2: a second document"),
        ("a: 1\nb: \x07", "line 2: "),
    ],
    ids=lambda value: value[:12],
)
def test_bad_yaml_is_refused_with_its_line(text, cause):
    with pytest.raises(hb.InputError, match=cause):
        parse_yaml(text, "f.yaml")


def test_the_line_of_an_entry_is_found_past_steps_that_the_file_lacks():
    document = parse_yaml("a: 1\nb:\n  - x\n  - c: 1\n    d: 2\n", "f")
    assert document.line(["b", 1, "union-member", "d"]) == 5
    assert document.line(["b", 0, "name"]) == 3
