-- One row for each bank that has enough ROA for the whole-sample Z-score, if the settings ask for that.
select
    bank_id,
    count(*) as n_roa,
    list_stddev_samp(list_sort(list(roa))) as roa_sd
from core.bank_ratios
where $ratios_z_score_whole_sample and is_latest_version and roa is not null and has_own_income
group by bank_id
having
    count(*) >= $ratios_z_score_min_years
    and max(month_no) - min(month_no) + 12 >= 12 * $ratios_z_score_min_years
    and list_stddev_samp(list_sort(list(roa))) >= 1e-12
