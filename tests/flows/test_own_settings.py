import re

import pytest

from flows.errors import InputError
from flows.settings import read_settings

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
