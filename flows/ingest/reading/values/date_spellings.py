"""What one cell could mean as a date. A month, a quarter or a year stands for its last day."""

import calendar
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import lru_cache
from zoneinfo import ZoneInfo

from flows.ingest.reading.grid import as_shown
from flows.ingest.reading.known.vocabulary import MONTHS, plain
from flows.ingest.reading.values.text import tidy, with_ascii_digits

ANY_ORDER = "any"
ISO = "year-month-day"
SERIAL = "spreadsheet serial numbers"
UNIX = "Unix times"
YEAR = "years"
SPLIT_YEAR = "financial years"
FISCAL_PERIOD = "parts of financial years"
SHORT_MONTH = "months with two-digit years"
MONTH_CODE = "YYYYMM"
PART_OF_YEAR = "quarters or half-years"
# In UTC, this is when the next day begins in the market furthest east, New Zealand in summer.
FIRST_MIDNIGHT = time(11)
_EXCEL_EPOCH = datetime(1899, 12, 30)
_CLOCK = re.compile(
    r"(?:t|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?"
    r"(z|utc|gmt|(?:utc|gmt)?[+-]\d\d(?::?\d\d)?|[a-z]{2,4}t)?$"
)
_WORDING = re.compile(
    r"^(?:for the )?(?:(?:year|quarter|period|fy) end(?:ed|ing)|as (?:at|of|on)) "
    r"|^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\b,? "
    r"|[ (]*\b(?:un-?audited|audited|restated|actual)\b\)?|\*+$|(?<=\d{4})a$"
    r"|(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|de) "
)
_YEAR = r"(?P<fiscal>fy ?)?'?(?P<year>\d{4}|\d\d)"
_PART = r"(?P<part>q[1-4]|[1-4]q|h[12]|[12]h|(?:3|6|9|12)m)"
_PERIODS = [re.compile(rf"{_PART}[ /-]*{_YEAR}"), re.compile(rf"{_YEAR}[ /:-]*{_PART}")]


@dataclass(frozen=True)
class Calendar:
    """What the settings say of a file's dates."""

    pattern: str | None = None
    year_end_month: int | None = None
    timezone: str | None = None


@dataclass(frozen=True)
class Spelling:
    form: str
    by_order: dict[str, date]
    """Under ANY_ORDER, or under each order of day, month and year that gives a real date."""
    months: int | None = None
    """The span that a label such as `9M 2023` or `FY2019` names."""
    may_be_next_day: bool = False
    """A UTC stamp that is midnight somewhere to the east."""
    clock: time | None = None
    """The time of a stamp whose day may not be the market's: it has no offset, or is UTC with no zone set."""


def month_end(year: int, month: int) -> date:
    """`month` may lie outside 1 to 12, and counts on into the years around."""
    year, month = year + (month - 1) // 12, (month - 1) % 12 + 1
    return date(year, month, calendar.monthrange(year, month)[1])


@lru_cache(maxsize=100_000)
def spelling(cell: str, rules: Calendar) -> Spelling | None:
    text = with_ascii_digits(tidy(as_shown(cell))).removeprefix("'")
    if rules.pattern and (found := _by_pattern(text, rules)):
        return found
    text = _WORDING.sub("", " ".join(plain(text).split())).strip()
    clock = _CLOCK.search(text)
    try:
        found = _spelled(text[: clock.start()] if clock else text, rules)
        if not found or not found.by_order:
            return None
        return _with_clock(found, clock, rules) if clock else found
    except (ValueError, OverflowError):
        return None


def as_quarter(cell: str) -> str | None:
    """20243 as 2024Q3. It is also the serial number of a day in 1955, so only its column can tell."""
    found = re.fullmatch(r"(19[89]\d|20\d\d)([1-4])(\.0)?", as_shown(cell))
    return f"{found[1]}Q{found[2]}" if found else None


def _sure(form: str, day: date, months: int | None = None) -> Spelling:
    return Spelling(form, {ANY_ORDER: day}, months)


def _by_pattern(text: str, rules: Calendar) -> Spelling | None:
    assert rules.pattern
    try:
        moment = datetime.strptime(text, rules.pattern)
    except ValueError:
        return None
    if re.search("%[dj]", rules.pattern):
        return _in_zone(rules.pattern, moment, rules)
    if moment.tzinfo and rules.timezone:
        moment = moment.astimezone(ZoneInfo(rules.timezone))
    month = moment.month if re.search("%[mbB]", rules.pattern) else rules.year_end_month or 12
    return _sure(rules.pattern, month_end(moment.year, month))


def _full_year(digits: str) -> int:
    if len(digits) == 4:
        return int(digits)
    return 2000 + int(digits) if 2000 + int(digits) <= date.today().year + 1 else 1900 + int(digits)


def _spelled(text: str, rules: Calendar) -> Spelling | None:
    year_end = rules.year_end_month or 12
    if found := re.fullmatch(r"(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)[.日일]?", text):
        return _sure(ISO, date(*map(int, found.groups())))
    if found := re.fullmatch(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?", text):
        return _in_each_order(found[1], found[3], found[4])
    if re.fullmatch(r"\d+(\.\d+)?", text):
        return _from_digits(text, rules)
    if found := re.fullmatch(r"(fy ?)?(\d{4}|(?<=[y ])\d\d) ?[-/] ?(\d{4}|\d\d)", text):
        start = _full_year(found[2])
        is_month = not found[1] and len(found[3]) == 2 and 1 <= int(found[3]) <= 12
        if int(found[3]) % 100 == (start + 1) % 100 and not is_month:
            return _sure(SPLIT_YEAR, month_end(start + 1, year_end), 12)
    if found := re.fullmatch(r"(?:fy ?'?(\d{4}|\d\d)|(\d{4}) ?fy)", text):
        return _sure(YEAR, month_end(_full_year(found[1] or found[2]), year_end), 12)
    for pattern in _PERIODS:
        if found := pattern.fullmatch(text):
            unit, count = found["part"].strip("0123456789"), int(found["part"].strip("qhm"))
            n_months = count * {"q": 3, "h": 6, "m": 1}[unit]
            end = month_end(_full_year(found["year"]), year_end - 12 + n_months)
            span = {"q": None, "h": 6, "m": count}[unit]
            return _sure(FISCAL_PERIOD if found["fiscal"] else PART_OF_YEAR, end, span)
    if found := re.fullmatch(r"(?P<y>\d{4})[-/m ](?P<m>\d\d?)", text) or re.fullmatch(
        r"(?P<m>\d\d?)[-/](?P<y>\d{4})", text
    ):
        return (
            _sure("months", month_end(int(found["y"]), int(found["m"])))
            if 1 <= int(found["m"]) <= 12
            else None
        )
    return _with_month_name(text)


def _in_each_order(first: str, second: str, third: str) -> Spelling:
    orders = {"day_first": (third, second, first), "month_first": (third, first, second)}
    if len(first + second + third) == 6 and len(third) == 2 and _full_year(first) >= 1950:
        orders["year_first"] = (first, second, third)
    by_order = {}
    for order, (year, month, day) in orders.items():
        with suppress(ValueError):
            by_order[order] = date(_full_year(year), int(month), int(day))
    return Spelling("numbers", by_order)


def _from_digits(text: str, rules: Calendar) -> Spelling | None:
    digits, _, fraction = text.partition(".")
    number = int(digits)
    if len(digits) == 5 and 10_000 <= number < 80_000:
        # A fraction of a day is seldom exact, and rounding it must not change the day.
        minutes = min(round(float(f"0.{fraction}") * 24 * 60), 24 * 60 - 1)
        return _in_zone(SERIAL, _EXCEL_EPOCH + timedelta(days=number, minutes=minutes), rules)
    if fraction.strip("0") or (len(digits) == 4 and len(fraction) > 1):
        return None
    is_year_first = digits.startswith(("19", "20"))
    if len(digits) == 4 and is_year_first:
        return _sure(YEAR, month_end(number, rules.year_end_month or 12))
    if len(digits) == 6 and is_year_first and 1 <= number % 100 <= 12:
        return _sure(MONTH_CODE, month_end(number // 100, number % 100))
    if len(digits) == 8 and is_year_first:
        return _sure("YYYYMMDD", date.fromisoformat(digits))
    if len(digits) in (9, 10, 12, 13):
        seconds = number // 1000 if len(digits) > 10 else number
        return _in_zone(UNIX, datetime.fromtimestamp(seconds, UTC), rules)
    return None


def _with_month_name(text: str) -> Spelling | None:
    if re.search(r"[^\w ,./'-]", text):
        return None
    words = re.findall(r"\d+|[^\W\d]+", text)
    names, numbers = (
        [word for word in words if not word.isdigit()],
        [word for word in words if word.isdigit()],
    )
    if len(names) != 1 or names[0] not in MONTHS or not numbers:
        return None
    month = MONTHS[names[0]]
    if len(numbers) == 2:
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        if len(year) in (2, 4) and len(day) <= 2:
            return _sure("days with month names", date(_full_year(year), month, int(day)))
    elif len(numbers) == 1 and len(numbers[0]) == 4:
        return _sure("months", month_end(int(numbers[0]), month))
    # `18-Dec` is how a spreadsheet shows a day, so only `Dec-18` is taken for a month.
    elif len(numbers) == 1 and len(numbers[0]) == 2 and words[0] == names[0]:
        return _sure(SHORT_MONTH, month_end(_full_year(numbers[0]), month))
    return None


def _with_clock(found: Spelling, clock: re.Match[str], rules: Calendar) -> Spelling:
    """A stamp's date is the day as written, which is the local one, unless a time zone is set."""
    hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
    of_day = time(hour, int(clock[2]), int(clock[3] or 0))
    if not clock[5]:
        return replace(found, clock=of_day)
    offset = re.fullmatch(r"z|(?:utc|gmt)?(?:([+-])(\d\d):?(\d\d)?)?", clock[5])
    if not offset:
        return found
    shift = timedelta(hours=int(offset[2] or 0), minutes=int(offset[3] or 0))
    zone = timezone(-shift if offset[1] == "-" else shift)
    local = {
        order: _in_zone(found.form, datetime.combine(day, of_day, zone), rules)
        for order, day in found.by_order.items()
    }
    by_order = {order: each.by_order[ANY_ORDER] for order, each in local.items()}
    return replace(next(iter(local.values())), by_order=by_order)


def _in_zone(form: str, moment: datetime, rules: Calendar) -> Spelling:
    if not moment.tzinfo:
        return Spelling(form, {ANY_ORDER: moment.date()}, clock=moment.time())
    if rules.timezone:
        return _sure(form, moment.astimezone(ZoneInfo(rules.timezone)).date())
    if moment.utcoffset():
        return _sure(form, moment.date())
    is_round = moment.minute % 15 == 0 and moment.second == 0
    may_be_next_day = moment.time() >= FIRST_MIDNIGHT and is_round
    return Spelling(form, {ANY_ORDER: moment.date()}, may_be_next_day=may_be_next_day, clock=moment.time())
