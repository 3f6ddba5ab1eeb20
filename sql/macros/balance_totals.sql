-- A balance sheet's three totals from any two. Some countries print the whole of one side as total liabilities,
-- so liabilities that equal the assets are set aside. Screening, single rows and combined rows all use this.
create or replace temp macro includes_equity(assets, liabilities) as coalesce(abs(liabilities / assets - 1) < 1e-6, false);

create or replace temp macro balance_totals(assets, liabilities, equity) as {
    'total_assets': coalesce(assets, liabilities + equity),
    'total_liabilities': coalesce(if(includes_equity(assets, liabilities), null, liabilities), assets - equity),
    'total_equity': coalesce(equity, if(includes_equity(assets, liabilities), null, assets - liabilities))
}
