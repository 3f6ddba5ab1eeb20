"""Stamps that are in UTC, whether or not they say so. The days that they were made from are expected."""

import pandas as pd
import pytest

from tests.flows.ingest.reading import cells

MONDAY_ON, SUNDAY_ON, SATURDAY_ON = "Mon Tue Wed Thu Fri", "Sun Mon Tue Wed Thu", "Sat Sun Mon Tue Wed"
PLAIN = "%Y-%m-%d %H:%M:%S"


def trading_days(week=MONDAY_ON):
    return pd.bdate_range("2023-05-08", "2024-06-28", freq="C", weekmask=week, holidays=["2024-01-01"])


def in_utc(days, zone, clock):
    return (days + pd.Timedelta(f"{clock}:00")).tz_localize(zone).tz_convert("UTC")


def file_of(stamps):
    return "Date,Close\n" + "".join(f"{stamp},1\n" for stamp in stamps)


def are_read_as(reading, days):
    return [day for (day,) in cells(reading, "date")] == list(days.strftime("%Y-%m-%d"))


@pytest.mark.parametrize(
    ("zone", "clock", "week"),
    [
        ("Australia/Sydney", "10:00", MONDAY_ON), ("Australia/Sydney", "00:00", MONDAY_ON),
        ("Pacific/Auckland", "10:00", MONDAY_ON), ("Pacific/Auckland", "00:00", MONDAY_ON),
        ("Asia/Tokyo", "00:00", MONDAY_ON), ("Asia/Singapore", "00:00", MONDAY_ON),
        ("Asia/Kolkata", "00:00", MONDAY_ON), ("Europe/London", "00:00", MONDAY_ON),
        ("Asia/Riyadh", "00:00", SUNDAY_ON), ("Asia/Jerusalem", "00:00", SUNDAY_ON),
        ("Asia/Tehran", "00:00", SATURDAY_ON), ("America/Los_Angeles", "16:00", MONDAY_ON),
        ("America/New_York", "20:00", MONDAY_ON), ("America/New_York", "23:59", MONDAY_ON),
        ("Pacific/Honolulu", "16:00", MONDAY_ON),
    ],
)  # fmt: skip
@pytest.mark.parametrize("pattern", [PLAIN, f"{PLAIN}Z"])
def test_utc_stamps_on_another_day_are_refused_until_the_zone_is_named(
    read, refusal, zone, clock, week, pattern
):
    days = trading_days(week)
    content = file_of(in_utc(days, zone, clock).strftime(pattern))
    assert "\ntimezone = " in refusal(content)
    assert are_read_as(read(content, source=f'timezone = "{zone}"'), days)


@pytest.mark.parametrize(
    ("zone", "clock", "week"),
    [
        ("Asia/Tokyo", "15:00", MONDAY_ON), ("Asia/Singapore", "16:00", MONDAY_ON),
        ("Australia/Sydney", "23:00", MONDAY_ON), ("America/New_York", "00:00", MONDAY_ON),
        ("America/New_York", "09:30", MONDAY_ON), ("America/New_York", "16:00", MONDAY_ON),
        ("Asia/Riyadh", "00:00", SUNDAY_ON), ("Asia/Riyadh", "15:00", SUNDAY_ON),
        ("Asia/Riyadh", "23:59", SUNDAY_ON), ("Asia/Dhaka", "14:30", SUNDAY_ON),
        ("Asia/Jerusalem", "17:25", SUNDAY_ON), ("Asia/Tehran", "12:30", SATURDAY_ON),
        ("Asia/Kathmandu", "15:00", f"{SUNDAY_ON} Fri"),
    ],
)  # fmt: skip
def test_local_stamps_keep_their_day_with_or_without_the_zone(read, zone, clock, week):
    days = trading_days(week)
    content = file_of(days.strftime(f"%Y-%m-%d {clock}"))
    assert are_read_as(read(content), days)
    assert are_read_as(read(content, source=f'timezone = "{zone}"'), days)


@pytest.mark.parametrize(
    ("zone", "clock", "week"),
    [
        ("America/New_York", "00:00", MONDAY_ON), ("America/New_York", "16:00", MONDAY_ON),
        ("Australia/Sydney", "16:00", MONDAY_ON), ("Asia/Riyadh", "15:00", SUNDAY_ON),
        ("Asia/Jerusalem", "17:25", SUNDAY_ON),
    ],
)  # fmt: skip
def test_utc_stamps_on_the_markets_own_day_are_read(read, zone, clock, week):
    days = trading_days(week)
    assert are_read_as(read(file_of(in_utc(days, zone, clock).strftime(PLAIN))), days)


def test_patterns_and_serial_numbers_have_clocks_too(read, refusal):
    days = trading_days()
    stamps = in_utc(days, "Australia/Sydney", "10:00")
    serials = (stamps.tz_localize(None) - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
    for written, source in ((serials, ""), (stamps.strftime("%Y%m%d_%H%M"), 'date_format = "%Y%m%d_%H%M"')):
        assert "UTC" in refusal(file_of(written), source=source)
        assert are_read_as(read(file_of(written), source=f'{source}\ntimezone = "Australia/Sydney"'), days)


def test_month_ends_that_utc_puts_a_day_early_are_refused(read, refusal):
    days = pd.date_range("2023-01-31", periods=12, freq="ME")
    content = file_of(in_utc(days, "Asia/Karachi", "00:00").strftime(PLAIN))
    assert "UTC" in refusal(content)
    assert are_read_as(read(content, source='timezone = "Asia/Karachi"'), days)


def test_one_days_file_follows_the_zone_as_its_history_does(read):
    content = file_of(["2024-01-09 23:00:00"])
    assert cells(read(content, source='timezone = "Australia/Sydney"'), "date") == [("2024-01-10",)]


def test_the_last_minute_of_a_day_is_local(read):
    content = file_of(["2024-01-09 23:59:59"])
    assert cells(read(content, source='timezone = "Australia/Sydney"'), "date") == [("2024-01-09",)]


def test_utc_as_the_zone_keeps_the_day_as_written(read):
    stamps = in_utc(trading_days(), "Asia/Karachi", "00:00")
    assert are_read_as(read(file_of(stamps.strftime(PLAIN)), source='timezone = "UTC"'), stamps)
