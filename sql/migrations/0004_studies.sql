create table model.bank_indexes (
    bank_id varchar, statement_date date,
    liquidity_index double, profitability_index double, turnover_index double, leverage_index double
);

create table model.index_loadings (
    index_name varchar, ratio varchar, loading double, weight double, mean double, sd double,
    explained_share double, n_obs integer, status varchar, reason varchar
);

create table model.group_stats (
    "grouping" varchar, group_name varchar, measure varchar, frequency varchar, span varchar, label varchar,
    first_period_end date, last_period_end date, n_obs integer, n_banks integer,
    mean double, mean_of_banks double, sd double, median double, min double, max double,
    is_whole_sample boolean
);

create table model.group_tests (
    "grouping" varchar, sample varchar, measure varchar, first_group varchar, second_group varchar, test varchar,
    frequency varchar, first_n_banks integer, second_n_banks integer, first_n_obs integer, second_n_obs integer,
    first_mean double, second_mean double, riskier_group varchar,
    statistic double, df double, df_denominator double, p_value double,
    status varchar, reason varchar, caveat varchar
);

create table model.group_rankings (
    "grouping" varchar, sample varchar, market_measure varchar, accounting_measure varchar, group_name varchar,
    frequency varchar, n_obs integer, n_banks integer, market_mean double, accounting_mean double,
    market_rank integer, accounting_rank integer, ranks_differ boolean,
    status varchar, reason varchar, caveat varchar
);

create table model.determinants (
    model varchar, term varchar, dependent varchar, frequency varchar,
    estimate double, std_error double, t_statistic double, p_value double,
    clustered_std_error double, clustered_t_statistic double, clustered_df double, clustered_p_value double,
    n_obs integer, n_incomplete integer, n_banks integer, n_periods integer,
    r_squared double, effect_share double, is_preferred boolean,
    status varchar, reason varchar, caveat varchar
);

create table model.determinant_tests (
    test varchar, dependent varchar, frequency varchar,
    statistic double, df double, df_denominator double, p_value double, rejects boolean,
    status varchar, reason varchar, caveat varchar
);

create table model.determinant_variables (
    variable varchar, is_dependent boolean, n_obs integer,
    mean double, median double, sd double, min double, max double, skewness double, kurtosis double,
    jarque_bera double, jarque_bera_p double, vif double,
    status varchar, reason varchar, caveat varchar
);

create table model.determinant_correlations (first_variable varchar, second_variable varchar, correlation double);
