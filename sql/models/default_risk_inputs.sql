-- What one default-risk method needs, for each bank and period.
select
    * exclude (basis, status, flags, rate),
    if($needs_rate, rate, null) as rate,
    if(status = 'ok' and $needs_rate and rate is null, 'no_rate', status) as status,
    nullif(concat_ws(',', flags, if($needs_rate and is_old_rate, 'old_rate', null)), '') as flags
from core.credit_inputs
where basis = $basis
