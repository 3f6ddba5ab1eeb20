create schema model;

-- One row for each unit of work, with a hash of all that its stored results were computed from.
-- A null hash marks a unit whose results were removed.
create table model.ledger (
    model varchar, subject varchar, month_end date, part varchar, input_hash ubigint, run_id integer
);

-- The same for the whole-sample studies.
create table model.studies (model varchar primary key, digest varchar);

create table model.default_risk (
    bank_id varchar, frequency varchar, period_end date, method varchar,
    as_of_date date, statement_date date,
    equity_value double, equity_vol double, default_point double, rate double,
    asset_value double, asset_vol double, dd double, pd double, pd_logit double,
    asset_vol_se double, dd_lower double, dd_upper double,
    status varchar, flags varchar
);

create table model.credit_spreads (
    bank_id varchar, frequency varchar, period_end date, method varchar, maturity_years integer,
    pd double, survival double, debt_value double, spread_bp double,
    expected_loss double, recovery_rate double, hazard_rate double, risk_premium double,
    status varchar, flags varchar
);

-- Keyed by the last day of the inputs, because the day forecast is not known until its price comes.
create table model.var_forecasts (
    bank_id varchar, origin_date date, date date, method varchar, confidence double,
    var double, es double, realised_return double, status varchar, flags varchar
);

create table model.var_backtests (
    bank_id varchar, frequency varchar, period_end date, method varchar, confidence double, span varchar,
    n_days integer, n_missing integer, n_violations integer, violation_ratio double, verdict varchar,
    var_volatility double, kupiec_lr double, kupiec_p double, independence_lr double, independence_p double,
    cc_lr double, cc_p double, quantile_loss double, es_z2 double, zone varchar, status varchar
);

create table model.capital_charges (
    bank_id varchar, frequency varchar, period_end date, method varchar, confidence double,
    n_exceptions integer, multiplier double, charge double, exceeds_minimum boolean,
    status varchar, flags varchar
);

create table model.var_recommendations (
    bank_id varchar, frequency varchar, period_end date, confidence double,
    recommended_method varchar, reason varchar, status varchar
);
