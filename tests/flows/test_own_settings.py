import re

import pytest

from flows.errors import InputError
from flows.settings import Settings, read_settings

STAFF = 'statements.items.staff_costs.kind = "income"\n'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('statements.items.Staff.kind = "income"', "`statements.items` has 'Staff', but a name starts"),
        ('statements.items.a__b.kind = "income"', "single underscores"),
        (f'statements.items.{"a" * 64}.kind = "income"', "63 at most"),
        ('statements.items.yield.kind = "number"', "a word that formulas reserve"),
        ('statements.items.netincome.kind = "income"', "net_income is already the name of a column"),
        ('statements.items.sheet.kind = "number"', "sheet is already the name"),
        (STAFF + 'statements.items.staffcosts.kind = "income"', "staffcosts is already the name"),
        ('statements.items.staff.kind = "flow"', "'balance', 'income' or 'number'"),
        ("statements.items.staff = {}", "`statements.items.staff.kind` is missing"),
        (
            'ratios.formulas.roa = "net_income / total_assets"',
            "`ratios.formulas` has roa, but roa is already",
        ),
        ('ratios.formulas.cash = "cash"', "cash is already"),
        (STAFF + 'ratios.formulas.staff_costs = "staff_costs / 2"', "staff_costs is already"),
        (STAFF + 'ratios.formulas.x = "staff / 2"', "in `ratios.formulas.x`, staff is not an item"),
        (STAFF + 'determinants.regressors = ["staff_costs"]', "`determinants.regressors` has 'staff_costs'"),
        ('determinants.dependent = "mine"', "`determinants.dependent` has 'mine'"),
    ],
)
def test_a_mistake_in_a_declaration_is_named(tmp_path, content, message):
    (tmp_path / "bankrisk.toml").write_text(content)
    with pytest.raises(InputError, match=re.escape(message)):
        read_settings(tmp_path / "bankrisk.toml")


def test_only_names_that_stand_beside_a_users_own_are_reserved(demo, tmp_path):
    for table in ("input_statements", "fact_bank_ratios"):
        for name in demo.frame(f"from {table} limit 0"):
            with pytest.raises(ValueError, match="already the name"):
                Settings.model_validate({"statements": {"items": {name: {"kind": "number"}}}})
    # These were free in 0.2.0. The first is now our item, and the others are columns of fact_projection.
    declared = "".join(f'statements.items.{name}.kind = "income"\n' for name in ("provision_expense", "tax"))
    (tmp_path / "bankrisk.toml").write_text(
        declared + 'ratios.formulas.dividends = "tax / provision_expense"'
    )
    assert [item.name for item in read_settings(tmp_path / "bankrisk.toml").declarations.items] == ["tax"]


def test_a_path_for_the_economy_in_the_settings_points_to_the_feed(tmp_path):
    (tmp_path / "bankrisk.toml").write_text("stress.scenarios.slump.gdp_fall = 0.04")
    with pytest.raises(InputError, match="goes in a table in feeds/scenarios"):
        read_settings(tmp_path / "bankrisk.toml")
