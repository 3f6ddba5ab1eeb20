create table model.spread_fits (
    bank_id varchar, frequency varchar, period_end date, method varchar,
    rate_reversion double, long_run_rate double, rate_vol double,
    cushion double, cushion_slope double, n_peers integer, status varchar
);

create table model.stress (
    bank_id varchar, frequency varchar, period_end date, dd_method varchar, scenario varchar,
    equity_value double, equity_vol double, rate double, asset_value double, asset_vol double,
    dd double, pd double, model_spread_bp double, base_model_spread_bp double, cushion double,
    status varchar, flags varchar
);

create table model.sector_risk (
    country varchar, currency varchar, frequency varchar, period_end date,
    basis varchar, n_banks integer, n_left_out integer, liabilities double, liabilities_share double,
    mean_dd double, asset_weighted_dd double, portfolio_dd double, asset_correlation double,
    implicit_put double, expected_loss double,
    gaussian_var double, gaussian_es double, poisson_gamma_var double, poisson_gamma_es double,
    srisk double, n_srisk_banks integer, status varchar, flags varchar
);

create table model.sector_contributions (
    country varchar, currency varchar, bank_id varchar, frequency varchar, period_end date,
    dd_method varchar, liabilities double, pd double, implicit_put double, expected_loss double,
    gaussian_es_contribution double, poisson_gamma_es_contribution double, status varchar, flags varchar
);

create table model.systemic_risk (
    country varchar, currency varchar, bank_id varchar, frequency varchar, period_end date,
    as_of_date date, benchmark varchar, n_returns integer,
    mes double, beta double, lrmes double, delta_covar double, capital_shortfall double, srisk double,
    status varchar, srisk_status varchar, flags varchar
);

create table model.validation (
    metric varchar, method varchar, compared_with varchar, frequency varchar,
    first_period_end date, last_period_end date, value double, lower double, upper double,
    n_observations integer, n_banks integer, n_failures integer, n_before_failure integer,
    status varchar, flags varchar
);
