import re

import pytest

from flows.common.formulas import MOST_OPERATIONS, Formula
from flows.warehouse.core import define_macros
from flows.warehouse.database import Database, connect

VALUES = {"a": "6.0::double", "b": "3.0::double", "nil": "0.0::double", "blank": "null::double"}


@pytest.fixture(scope="module")
def database():
    database = Database(connect())
    define_macros(database)
    return database


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - b - 1", 2),
        ("a - (b - 1)", 4),
        ("a / b * 2 + 0.5", 4.5),
        ("a --b", 9),
        (" -a\n / +b ", -2),
        ("1 / 4", 0.25),
        ("nil / a", 0),
        ("a + blank", None),
        ("a / nil", None),
        ("nil / nil", None),
        ("a / (b / nil)", None),
        ("a * 1e308", None),
        ("a / (b * 1e308)", None),
        ("a * 1e308 - b * 1e308", None),
        pytest.param("a / (" * 50 + "a" + ")" * 50, 6, id="deep"),
        pytest.param("a" + " + a" * MOST_OPERATIONS, 606, id="long"),
    ],
)
def test_a_formula_gives_a_finite_number_or_null(database, text, expected):
    assert database.value(f"select {Formula.parse(text, VALUES).sql(VALUES)}") == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a / blnk", "blnk is not an item (did you mean blank?)"),
        ("a /", "is not complete arithmetic"),
        ("", "is not complete arithmetic"),
        ("a # / b", "'#' is not allowed"),
        ("a * 1,000", "',' is not allowed"),
        ("a ** 2", "'**' is not allowed"),
        ("a; select 1", "';' is not allowed"),
        ("\uff41 / b", "is not allowed"),
        ("abs(a)", "'abs(a)' is not allowed"),
        ("a.real", "'a.real' is not allowed"),
        ("a or b", "'a or b' is not allowed"),
        ("a * True", "'True' is not allowed"),
        ("a * 1e999", "too large"),
        pytest.param("a * " + "9" * 400, "too large", id="huge"),
        pytest.param("-" * 5000 + "a", "more than 100 signs", id="long"),
    ],
)
def test_anything_but_arithmetic_is_refused(text, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        Formula.parse(text, VALUES)
