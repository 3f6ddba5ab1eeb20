-- Money and items as a question to a bank names them.
create or replace temp macro amount(money) as format('{:,.0f}', money::double + 0);

create or replace temp macro item_in_words(item) as replace(replace(replace(replace(replace(
    item, 'tier', 'tier '), 'cet1', 'CET1'), 'non_', 'non-'), 'risk_', 'risk-'), '_', ' '
)
