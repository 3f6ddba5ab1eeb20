-- grain: One row for each bank and statement: four principal-component indexes, fitted on the whole sample.
-- key: bank_id, statement_date
select
    bank_id,
    statement_date,
    liquidity_index,
    profitability_index,
    turnover_index,
    leverage_index,
    true as is_whole_sample
from model.bank_indexes
