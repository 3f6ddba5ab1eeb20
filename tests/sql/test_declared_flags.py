"""Every flag and status is declared in sql/flags.toml. `Folder.run` also checks those that a test raises."""

import ast
import re
from pathlib import Path

from flows.common.catalog import glossary
from flows.common.flags import declared_flags
from flows.common.graph import with_stand_ins
from flows.common.parsing import visit_syntax
from flows.common.sql import SQL_ROOT
from flows.modelling.registry import run_graph
from flows.settings import Settings
from flows.settings.own import RETURN_RULES
from riskmodels.failure.drivers import TRAVELLING_RANKS
from riskmodels.panel.results import Reason
from riskmodels.status import Flag, Status

ROOT = Path(__file__).parents[2]
# Codes of other kinds. Names of columns, methods and alert rules need no listing.
OTHER_CODES = {
    *("market_index", "industrial_production", "exchange_rate", "policy_rate"),
    *("splits_and_dividends", "year_to_date", "full_year", "trailing_250", "to_date", "risk_weighted"),
    *("assumed_currency", "unused_setting", "undated_statistic", "average_exchange_rate"),
    *("conflicting_rows", "no_rows", "country_level", "own_failures", "probable_"),
    *(
        "asset_quality",
        "net_npl_to_equity",
        "cost_to_income",
        "liquid_assets_to_assets",
        "uninsured_to_deposits",
    ),
    *("equity_growth", "asset_growth", "liquid_to_assets", "npl_to_assets", "recent_equity_vol"),
    *("equity_return", "market_capital_ratio", "data_hash", "regulatory_capital"),
    *("past_income", "unusable_link", "capital_base", "cet1_ratio", "tier1_to_assets", "net_npl_to_capital"),
    *("pre_tax_return_on_average_assets", "return_on_average_equity", "interest_margin_to_gross_income"),
    *("sovereign_spread", "statements_floor", "rank_of_size", *TRAVELLING_RANKS),
    *RETURN_RULES,
}


def codes_in_queries():
    found = set()

    def note(part):
        if part.get("kind") == "STRING":
            found.update(re.findall(r"^([a-z0-9]+_[a-z0-9_]*)(?::\w+)?$", part.get("text", "")))

    for file in {file for node in run_graph().nodes.values() for file in node.queries}:
        visit_syntax(with_stand_ins(file), note)
    return found


def test_every_code_in_a_query_is_a_declared_flag_or_of_another_known_kind():
    settings = Settings()
    known = {name.rpartition(".")[2] for name in glossary()} | OTHER_CODES | set(settings.alerts.rules)
    known |= {
        *settings.default_risk.methods,
        *settings.spreads.methods,
        "var_backtests",
        "var_forecasts",
        "default_risk",
    }
    assert codes_in_queries() - known - set(declared_flags()) == set()


def test_every_code_of_the_models_is_declared():
    kinds = {name: flag.kind for name, flag in declared_flags().items()}
    assert {kinds[member.name.lower()] for member in (*Status, *Reason)} == {"status"}
    assert {kinds[member.name.lower()] for member in Flag} == {"flag"}


def test_every_declared_flag_can_be_raised():
    modules = [
        ast.parse(path.read_text(encoding="utf-8")) for path in (ROOT / "flows/modelling").rglob("*.py")
    ]
    in_python = {
        node.value for module in modules for node in ast.walk(module) if isinstance(node, ast.Constant)
    }
    in_macros = re.findall(r"'(\w+)'", (SQL_ROOT / "macros/exit_flags.sql").read_text(encoding="utf-8"))
    members = {member.name.lower() for member in (*Status, *Reason, *Flag)}
    # The search finds only codes that are written out, with an underscore in them.
    patterns = {"probable_year_to_date", "probable_full_year", "late", "missing"}
    assert (
        set(declared_flags()) - codes_in_queries() - in_python - members - patterns - set(in_macros) == set()
    )


def test_a_remedy_names_only_settings_that_exist():
    settings = Settings().model_dump()
    named = {
        found
        for flag in declared_flags().values()
        for found in re.findall(r"\b(\w+)\.([a-z_]+)\b", flag.meaning + " " + flag.remedy)
    }
    assert len(named) > 10
    assert [(section, key) for section, key in named if key not in settings[section]] == []


def test_the_marts_publish_the_list(demo):
    assert demo.row("select kind, remedy from dim_flag where flag = 'no_tier2'") == (
        "flag",
        "Give tier2_capital, or 0 if there is none.",
    )
    assert demo.value("select count(*) from dim_flag") == len(declared_flags())
