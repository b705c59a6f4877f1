from decimal import Decimal

import pytest

from hfsbench.files.numbers import Exact, NumberError, parse_numbers


@pytest.mark.parametrize(
    ("texts", "separator", "expected"),
    [
        (["012", "+3", "１２", "1.2E+01", ".5"], ",", "12 3 12 12 0.5"),
        (["1 234", "1\u202f234,5", "1'234"], ";", "1234 1234.5 1234"),
        (["1.234", "2,5"], ";", "1234 2.5"),
        (["1.234", "2.5"], ";", "1.234 2.5"),
        (["1,234", "1,234,567"], ",", "1234 1234567"),
        (["1,234", "0,123"], "\t", "1.234 0.123"),
        (["1,234", "2"], ";", "1.234 2"),
        (["1,234", "5678"], "\t", "1.234 5678"),
        (["1.234", "850"], ",", "1.234 850"),
        ([Exact("1.234"), "2,5"], "", "1.234 2.5"),
        (["0.30000000000000004", "2.9999999999999996"], ",", "0.3 3"),
    ],
)
def test_the_numbers_together_show_their_decimal_mark(texts, separator, expected):
    values = parse_numbers(texts, None, separator)
    assert list(values.values()) == list(map(Decimal, expected.split()))


@pytest.mark.parametrize(
    ("texts", "separator"),
    [(["1.234"], ";"), (["1,234", "850"], ";"), (["1,234"], ","), (["1.234", "850"], "\t")],
)
def test_otherwise_the_user_is_asked(texts, separator):
    with pytest.raises(NumberError, match="`decimal` option"):
        parse_numbers(texts, None, separator)
    assert {parse_numbers(texts, mark)[texts[0]] for mark in ".,"} == {1234, Decimal("1.234")}


@pytest.mark.parametrize("text", ["1,5", "12 3", "1.2.3", "1_000", "2²", "½", "nan", "0x10", "5%"])
def test_anything_else_is_refused(text):
    with pytest.raises(NumberError) as raised:
        parse_numbers(["2.5", text])
    assert raised.value.text == text
