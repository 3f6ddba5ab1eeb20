-- The period that the dashboards open on too.
select period_end from mart.latest_period where frequency = $frequency
