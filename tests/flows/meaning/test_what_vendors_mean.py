"""Files whose dates, rates or closes are not what they seem."""

from datetime import date

import pytest

from tests.workspaces import random_prices

pytestmark = pytest.mark.slow

BANKS = "bank_id,country,currency\nA,KE,KES\n"
STATEMENT = "bank_id,period_end,total_assets,total_equity,currency\nA,2020-12-31,100,8,{}\n"
GDP = "2019-10-01,100\n2020-01-01,99\n2020-04-01,91\n"


def entry(file, **settings):
    lines = (f'{name} = "{value}"\n' for name, value in settings.items())
    return f'[[sources]]\nfile = "{file}"\n{"".join(lines)}'


@pytest.mark.parametrize("header", ["observation_date,GDPC1", "date,value"])
def test_a_quarters_gdp_is_not_public_on_the_quarters_first_day(folder, header):
    """The first estimate for January to March 2020 came out on 29 April (Bureau of Economic Analysis)."""
    folder.configure(entry("macro/*", country="US", series="gdp")).write("macro/gdp.csv", f"{header}\n{GDP}")
    folder.only("input_macro", models=[]).write("prices/a.csv", random_prices(n_days=5, start="2020-04-22"))
    assert folder.run(date(2020, 4, 28)).rows("select value from input_macro") == [(100,)]
    assert folder.run(date(2020, 4, 30)).value("select min(value) from input_macro") == 99


def test_the_regression_reads_a_value_only_from_its_release(folder):
    years = range(2010, 2020)
    macro = "".join(f"KE,wages,{year}-12-31,{year},{year + 1}-02-15\n" for year in years)
    folder.write("macro/a.csv", "country,series,date,value,published_on\n" + macro)
    rows = (
        f"{bank},{year}-12-31,{year}-12-31,100,{n + year % 3}\n"
        for n, bank in enumerate("ABCDE", 1)
        for year in years
    )
    folder.write(
        "statements/a.csv", "bank_id,period_end,published_on,total_assets,total_equity\n" + "".join(rows)
    )
    folder.configure(
        """periods.frequencies = ["year"]
        determinants = { dependent = "equity_to_assets", regressors = ["macro.wages"] }"""
    )
    folder.unchecked().only("fact_determinant_variables", models=["determinants"]).run(date(2019, 12, 31))
    assert folder.row("select min, max from fact_determinant_variables where not is_dependent") == (
        2010,
        2018,
    )


def test_freds_monthly_average_rate_belongs_to_the_end_of_its_month(folder):
    folder.write("rates/monthly.csv", "observation_date,GS1\n2020-01-01,1.53\n2020-02-01,1.41\n")
    folder.write("rates/one_day.csv", "observation_date,DGS1\n2020-04-01,0.16\n")
    assert folder.unchecked().screen().stored("select date::varchar from screened.rates order by 1") == [
        ("2020-01-31",),
        ("2020-02-29",),
        ("2020-04-01",),
    ]


@pytest.mark.parametrize("series", ["exchange_rate", "USD/KES"])
def test_the_world_banks_yearly_average_converts_no_balance_sheet(folder, series):
    folder.write(
        "macro/API.csv",
        "Series Name,Series Code,Country Name,Country Code,2019 [YR2019],2020 [YR2020]\n"
        "Official exchange rate (period average),PA.NUS.FCRF,Kenya,KEN,101.99,106.45\n",
    )
    folder.write("banks/a.csv", BANKS)
    folder.write("statements/a.csv", STATEMENT.format("USD"))
    folder.configure(entry("macro/*", country="KE", series=series)).unchecked()
    folder.only("fact_capital_stress", "data_quality", models=[]).run()
    assert folder.rows("select distinct status from fact_capital_stress") == [("no_exchange_rate",)]
    assert series in folder.value(
        "select detail from data_quality where check_name = 'average_exchange_rate'"
    )


@pytest.mark.parametrize(
    ("name", "header", "row"),
    [
        ("a_d.csv", "Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie,Wolumen", "{},1,1,1,{},1"),
        ("a_us_d.csv", "Date,Open,High,Low,Close,Volume", "{},1,1,1,{},1"),
        ("a.txt", "<TICKER>,<PER>,<DATE>,<CLOSE>,<VOL>,<OPENINT>", "A,D,{},{},1,0"),
    ],
)
def test_stooqs_closes_give_the_market_value_of_the_day_or_a_flag(folder, name, header, row):
    """A dividend of 10 on a share of 100 makes the vendor show the earlier closes as 90."""
    days = random_prices(n_days=420, start="2020-06-01")["date"].dt.date
    lines = (row.format(day, 90 + n % 2 / 100) for n, day in enumerate(days))
    folder.write(f"prices/{name}", "\n".join([header, *lines]))
    folder.write(
        "statements/a.csv",
        "bank_id,period_end,total_assets,total_equity,shares_outstanding\nA,2020-09-30,1000,100,1\n",
    )
    folder.configure('default_risk.methods = ["bystrom"]\nperiods.frequencies = ["year"]').unchecked()
    folder.only("fact_default_risk", models=["default_risk"]).run()
    figures = "select equity_value, flags from fact_default_risk where period_end = '2020-12-31'"
    assert folder.row(figures)[1] == "adjusted_close"
    folder.write("actions/a.csv", "bank_id,ex_date,dividend\nA,2021-03-01,10\n")
    assert folder.run().row(figures) == (pytest.approx(100, abs=0.02), None)


def test_ordinary_headers_under_another_name_are_not_stooqs(folder):
    folder.write("prices/A.csv", "Date,Open,High,Low,Close,Volume\n2020-01-02,1,1,1,1,1\n")
    assert folder.unchecked().screen().stored("select adjusted_for from screened.prices") == [(None,)]
