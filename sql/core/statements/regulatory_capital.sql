-- One row for each version of a statement that reports tier 1 capital or CET1. Where a part is missing, the
-- rest stands in for the whole, which can only understate it.
-- dated: known_on
select
    bank_id,
    period_end,
    known_on,
    coalesce(tier1_capital, cet1_capital) as tier1,
    tier1 + coalesce(tier2_capital, 0) as regulatory_capital,
    nullif(risk_weighted_assets, 0) as weighted_assets,
    nullif(concat_ws(
        ',',
        if(tier2_capital is null and weighted_assets is not null, 'no_tier2:regulatory_capital', null),
        if(tier1_capital is null, 'cet1_for_tier1:tier1_capital', null)
    ), '') as capital_flags
from core.statements
where tier1 is not null
