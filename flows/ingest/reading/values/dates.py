"""Reading a column of dates, and refusing one that could be read in two ways."""

from calendar import SATURDAY
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise, permutations
from statistics import median
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa

from flows.ingest.reading.grid import Indexes, Mask, distinct
from flows.ingest.reading.refusal import Refusal
from flows.ingest.reading.values import date_spellings as forms
from flows.ingest.reading.values.date_spellings import ANY_ORDER, Calendar, Spelling, spelling
from flows.ingest.reading.values.decimal_mark import STRAY
from flows.ingest.reading.values.numbers import is_missing
from flows.ingest.reading.values.text import with_ascii_digits
from flows.settings.sources import DATE_ORDERS, SourceSettings

_PERIODS = (forms.YEAR, forms.SPLIT_YEAR, forms.FISCAL_PERIOD, "months", forms.PART_OF_YEAR)
_PATTERNS = {"day_first": "%d/%m/%Y", "month_first": "%m/%d/%Y", "year_first": "%y/%m/%d"}
_OTHER_ERAS = {"Hijri": range(1350, 1500), "Bikram Sambat": range(2060, 2099), "Buddhist": range(2500, 2650)}
# Taken for ours, this year's last two digits are 43 years ago in Bikram Sambat, and 57 in Thailand.
_YEARS_TO_DOUBT = 40
# The weeks that markets keep, the commonest first: Monday to Friday, Sunday to Thursday, Saturday to
# Wednesday, and Sunday to Friday.
_WEEKS = ({0, 1, 2, 3, 4}, {6, 0, 1, 2, 3}, {5, 6, 0, 1, 2}, {6, 0, 1, 2, 3, 4})
_MIDNIGHT, _MORNING, _EVENING, _DAYS_END = time(0), time(7), time(18), time(23, 59)
# Fewer days than a week's show no calendar.
_FEWEST_DAYS = 5


def calendar_of(source: SourceSettings, year_end_month: int | None = None) -> Calendar:
    pattern = None if source.date_format in DATE_ORDERS else source.date_format
    return Calendar(pattern, source.year_end_month or year_end_month, source.timezone)


def stated_order(date_format: str | None) -> str | None:
    if date_format is None or date_format in DATE_ORDERS:
        return date_format
    day, month, year = (date_format.find(code) for code in ("%d", "%m", "%y"))
    if min(day, month) < 0:
        return None
    return "year_first" if 0 <= year < month else "day_first" if day < month else "month_first"


@dataclass(frozen=True)
class Dates:
    values: pa.Array
    is_unreadable: Mask
    months: pa.Array | None
    """The span that each label names, if any does."""
    form: str


def _spellings(cells: list[str], rules: Calendar) -> list[Spelling | None]:
    found = [spelling(cell, rules) for cell in cells]
    serials = [cell for cell, each in zip(cells, found, strict=True) if each and each.form == forms.SERIAL]
    if serials and all(map(forms.as_quarter, serials)):
        return [spelling(forms.as_quarter(cell) or cell, rules) for cell in cells]
    return found


def _are_month_ends(days: Iterable[date]) -> bool:
    return all(day == forms.month_end(day.year, day.month) for day in days)


def _week_of(days: Collection[date]) -> int:
    """The place in `_WEEKS` of the first that holds the days, but for the odd special session."""
    fits = (20 * sum(day.weekday() not in week for day in days) <= len(days) for week in _WEEKS)
    return next((place for place, fit in enumerate(fits) if fit), len(_WEEKS))


def _gain_in_fit(written: set[date], moved: set[date]) -> int:
    """Positive if the moved days are more like a market's calendar, and negative if they are less."""
    if len(written) >= _FEWEST_DAYS:
        if _are_month_ends(written):
            return -1
        # Firsts of months are as good a calendar as the month ends before them.
        if _are_month_ends(moved):
            return int(min(moved) > min(written))
        # The weekdays of dates that lie far apart are chance.
        if median((later - day).days for day, later in pairwise(sorted(written))) > 7:
            return 0
    return _week_of(written) - _week_of(moved)


def _may_be_local(stamps: list[datetime]) -> bool:
    """Whether late stamps may be those of a market whose week begins before Monday, as they are written."""
    if _week_of({each.date() for each in stamps}) == len(_WEEKS):
        return False
    # The odd row, such as a live quote at the end of a download, says nothing of the rest.
    n_stamps = Counter(time(each.hour, each.minute) for each in stamps)
    clocks = {clock for clock, n in n_stamps.items() if 20 * n > len(stamps)} or set(n_stamps)
    if clocks == {_DAYS_END}:
        return True
    if max(clocks) >= _EVENING:
        return False
    if clocks == {time(15)}:
        # That is both Riyadh's close and Tokyo's midnight, but Tokyo never trades on New Year's Day.
        return any((each.month, each.day) == (12, 31) for each in stamps)
    # A midnight falls on the hour. Before 15:00 it is Australia's or New Zealand's, and moves in summer.
    return any(clock.minute for clock in clocks) or (len(clocks) == 1 and max(clocks) < time(15))


def _belong_to_another_day(stamps: list[datetime], shift: int) -> bool:
    """Whether stamps at a steady hour would fit a market's calendar better `shift` days later."""
    written = {each.date() for each in stamps}
    moved = {day + timedelta(days=shift) for day in written}
    n_steady = sum(n for _, n in Counter(each.hour for each in stamps).most_common(2))
    if len(written) < _FEWEST_DAYS or n_steady < 0.8 * len(stamps) or _gain_in_fit(written, moved) <= 0:
        return False
    if shift < 0:
        # Every market to the west trades from Monday to Friday.
        return _week_of(moved) == 0
    return _are_month_ends(moved) or not _may_be_local(stamps)


def _days_in_zone(stamps: dict[int, datetime], zone: ZoneInfo) -> dict[int, date]:
    """The days that change if stamps with no offset are in UTC. None does if they seem to be local."""
    if all(each.time() >= _DAYS_END for each in stamps.values()):
        return {}
    local = {code: each.replace(tzinfo=UTC).astimezone(zone) for code, each in stamps.items()}
    moved = {code: each for code, each in local.items() if each.date() != stamps[code].date()}
    # No market stamps its prices in the small hours.
    if not moved or any(_MIDNIGHT < each.time() < _MORNING for each in moved.values()):
        return {}
    days = {code: each.date() for code, each in moved.items()}
    gain = _gain_in_fit({stamps[code].date() for code in moved}, set(days.values()))
    clocks = {stamps[code].time() for code in moved} - {_MIDNIGHT}
    are_out_of_hours = any(not _MORNING <= clock < _EVENING for clock in clocks)
    return days if gain > 0 or (gain == 0 and are_out_of_hours) else {}


class DateColumn:
    def __init__(self, cells: pa.Array, lines: Indexes, rules: Calendar) -> None:
        self._cells, self._codes = distinct(cells)
        self._lines, self._rules = lines, rules
        self._spellings = _spellings(self._cells, rules)
        self._ordered = {
            code: each.by_order
            for code, each in enumerate(self._spellings)
            if each and ANY_ORDER not in each.by_order
        }

    @property
    def is_date(self) -> Mask:
        return np.array([each is not None for each in self._spellings], dtype=bool)[self._codes]

    @property
    def is_period_among_days(self) -> Mask:
        is_period = np.array([bool(each and each.form in _PERIODS) for each in self._spellings], dtype=bool)
        is_day = self.is_date & ~is_period[self._codes]
        return np.asarray(is_period[self._codes] & (is_day.sum() >= is_period[self._codes].sum()))

    def order_of_monthly_series(self, *, is_usual: bool) -> str | None:
        """The order that gives only firsts of months, if the other gives days that no market would have."""
        for order, other in permutations(("day_first", "month_first")):
            if not all(
                order in days and other in days and days[order].day == 1 for days in self._ordered.values()
            ):
                continue
            januaries = [days[other] for days in self._ordered.values()]
            is_closed = any(day.day == 1 or day.weekday() == SATURDAY for day in januaries)
            is_long = len(januaries) > 12 and len({day.year for day in januaries}) > 1
            if is_long or (is_usual and is_closed):
                return order
        return None

    def possible_orders(self) -> list[str]:
        """The orders of day, month and year under which most cells are real dates."""
        n_read = Counter(order for by_order in self._ordered.values() for order in by_order)
        return [order for order in DATE_ORDERS if n_read[order] == max(n_read.values(), default=0)]

    def read(self, order: str | None, hint: Callable[[], str | None], missing: frozenset[str]) -> Dates:
        """`hint` gives the order to use where the cells allow it and leave the matter open."""
        self._check_half_converted()
        order = order or self._order(hint)
        days = [
            each.by_order.get(ANY_ORDER) or each.by_order.get(order) if each else None
            for each in self._spellings
        ]
        is_blank = [cell.lower() in missing for cell in self._cells]
        days = [None if blank else day for day, blank in zip(days, is_blank, strict=True)]
        self._check_years(days)
        self._check_periods(days)
        if self._rules.timezone:
            moved = _days_in_zone(self._stamps(days), ZoneInfo(self._rules.timezone))
            days = [moved.get(code, day) for code, day in enumerate(days)]
        else:
            moved = {}
            self._check_time_zone(days)
        is_unreadable = [
            day is None and not blank and not is_missing(cell)
            for cell, day, blank in zip(self._cells, days, is_blank, strict=True)
        ]
        months = [each.months if each else None for each in self._spellings]
        return Dates(
            pa.array(days, pa.date32()).take(self._codes),
            np.array(is_unreadable, dtype=bool)[self._codes],
            pa.array(months, pa.float64()).take(self._codes) if any(months) else None,
            self._described(order)
            + (f", taken for UTC and moved to {self._rules.timezone}" if moved else ""),
        )

    def _order(self, hint: Callable[[], str | None]) -> str:
        best, *rivals = self.possible_orders()
        against = [code for code, by_order in self._ordered.items() if best not in by_order]
        if against:
            rival = next(iter(self._ordered[against[0]]))
            for_best = [
                code for code, orders in self._ordered.items() if best in orders and rival not in orders
            ]
            if len(against) * STRAY > len(against) + len(for_best):
                raise self._refusal(
                    against[0],
                    f"cannot be in the same order of day and month as {self._cells[for_best[0]]!r}",
                    "Write the dates all one way, or name the right order to quarantine the others.",
                    f'date_format = "{best}"  # or "{rival}"',
                )
        doubtful = [
            code
            for code, orders in self._ordered.items()
            if len({orders.get(each) for each in (best, *rivals)}) > 1
        ]
        if not doubtful:
            return best
        if (hinted := hint()) in (best, *rivals):
            return str(hinted)
        best, *rivals = sorted((best, *rivals), key=self._oddness)
        readings = self._ordered[doubtful[0]]
        meanings = " or ".join(
            f"{readings[each]} ({each.replace('_', ' ')})" for each in (best, *rivals) if each in readings
        )
        raise self._refusal(
            doubtful[0],
            f"is ambiguous: it could be {meanings}, and no other date says which",
            "Name the order.",
            f'date_format = "{best}"  # or "{rivals[0]}", or a pattern such as "{_PATTERNS[best]}"',
        )

    def _oddness(self, order: str) -> int:
        """How many dates fall on a weekend, unless they are all firsts of months."""
        days = [by_order[order] for by_order in self._ordered.values() if order in by_order]
        return 0 if all(day.day == 1 for day in days) else sum(day.weekday() >= SATURDAY for day in days)

    def _check_half_converted(self) -> None:
        """A spreadsheet set to the other order swaps the dates that it can, and leaves the rest as text."""
        converted = {
            code: each.by_order[ANY_ORDER]
            for code, each in enumerate(self._spellings)
            if each and each.form in (forms.ISO, forms.SERIAL)
        }
        swappable = [code for code, day in converted.items() if day.day != day.month]
        if (
            swappable
            and self._ordered
            and all(day.day <= 12 for day in converted.values())
            and all(
                day.day > 12
                for orders in self._ordered.values()
                for order, day in orders.items()
                if order != "year_first"
            )
        ):
            raise self._refusal(
                swappable[0],
                f"may have its day and month swapped: only days after the 12th, such as "
                f"{self._cells[next(iter(self._ordered))]!r}, are still text, as when a spreadsheet "
                "converts dates in the wrong order",
                "Use the file as it was downloaded, or write every date as YYYY-MM-DD.",
            )

    def _check_years(self, days: list[date | None]) -> None:
        """Another calendar's years, and codes that pass for dates. One odd date is left to screening."""
        read = {code: day for code, day in enumerate(days) if day}
        if not read:
            return
        code, latest = max(read.items(), key=lambda each: each[1])
        for era, years in _OTHER_ERAS.items():
            if all(day.year in years for day in read.values()):
                raise self._refusal(
                    code,
                    f"is in the year {latest.year}, which may be of the {era} calendar",
                    "Write the dates in the Gregorian calendar: date_format converts no other.",
                )
        if self._rules.pattern:
            return
        is_inferred = str(latest.year) not in with_ascii_digits(self._cells[code])
        if is_inferred and latest.year < date.today().year - _YEARS_TO_DOUBT:
            raise self._refusal(
                code,
                f"is the latest, and would be in {latest.year}: it may be a code, or of a calendar such as "
                "the Thai or the Nepali",
                "Write the dates with Gregorian years of four digits, or give their pattern as date_format.",
            )
        months = {day.month for day in read.values()}
        if (
            all(each.form == forms.MONTH_CODE for each in self._spellings if each)
            and len({day.year for day in read.values()}) > 1
            and len(months) > 1
            and max(months) <= 4
        ):
            raise self._refusal(
                code,
                "may be a year and a quarter, since no date of any year ends in more than 04",
                'Write quarters as 2024Q3, or set date_format = "%Y%m" if they are months.',
            )

    def _check_periods(self, days: list[date | None]) -> None:
        for code, (each, day) in enumerate(zip(self._spellings, days, strict=True)):
            if not each or not day:
                continue
            if each.form in (forms.SPLIT_YEAR, forms.FISCAL_PERIOD) and not self._rules.year_end_month:
                raise self._refusal(
                    code,
                    "belongs to a financial year, and the file does not say when that ends",
                    "Name the month in which it ends.",
                    "year_end_month = 6  # if it ends in June",
                )
            if each.form == forms.SHORT_MONTH and day.year < 1950:
                raise self._refusal(
                    code, "looks like a day with no year", "Write the dates with their years."
                )

    def _stamps(self, days: list[date | None]) -> dict[int, datetime]:
        """The stamps that may be in UTC. Midnights alone are only a way to write dates."""
        stamps = {
            code: datetime.combine(day, each.clock)
            for code, (each, day) in enumerate(zip(self._spellings, days, strict=True))
            if each and each.clock is not None and day and date.min < day < date.max
        }
        return stamps if any(each.time() != _MIDNIGHT for each in stamps.values()) else {}

    def _check_time_zone(self, days: list[date | None]) -> None:
        """19:00 UTC is a close in one market and the next midnight in another. The calendar may tell."""
        late = {
            code: day
            for code, (each, day) in enumerate(zip(self._spellings, days, strict=True))
            if each and day and each.may_be_next_day and day < date.max
        }

        def plausibility(shift: int) -> tuple[bool, int]:
            shifted = [day + timedelta(days=shift) for day in late.values()]
            return _are_month_ends(shifted), sum(day.weekday() < 5 for day in shifted)

        def refusal(code: int, cause: str, zone: str) -> Refusal:
            setting = f'timezone = "{zone}"  # or "UTC" for the day as written'
            return self._refusal(code, cause, "Name the market's time zone.", setting)

        if late and plausibility(1) >= plausibility(0):
            cause = "is in UTC, and may be midnight of the next day in the market's own time"
            raise refusal(next(iter(late)), cause, "Asia/Karachi")
        # Any other stamp is most often on the right day, so only a better calendar is held against it.
        stamps = self._stamps(days)
        for shift, other, zone in ((1, "after", "Asia/Karachi"), (-1, "before", "America/New_York")):
            side = {
                code: each
                for code, each in stamps.items()
                if (each.time() >= forms.FIRST_MIDNIGHT) == (shift > 0)
            }
            if _belong_to_another_day(list(side.values()), shift):
                cause = (
                    f"may be in UTC: the dates at that hour fit a market's calendar better as the day {other}"
                )
                raise refusal(next(iter(side)), cause, zone)

    def _described(self, order: str) -> str:
        def words(each: Spelling) -> str:
            year_end = f"taken to end with month {self._rules.year_end_month or 12} (see year_end_month)"
            if each.form == forms.YEAR:
                return f"years, {year_end}"
            if each.form == forms.PART_OF_YEAR:
                return f"{each.form} of years {year_end}"
            return each.form if ANY_ORDER in each.by_order else order.replace("_", " ")

        return " and ".join(dict.fromkeys(words(each) for each in self._spellings if each))

    def _refusal(self, code: int, cause: str, remedy: str, setting: str | None = None) -> Refusal:
        line = int(self._lines[(self._codes == code).argmax()])
        return Refusal(f"the date {self._cells[code]!r} {cause}", remedy, line=line, setting=setting)
