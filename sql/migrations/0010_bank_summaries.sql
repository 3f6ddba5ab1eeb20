create table model.bank_summaries (
    bank_id varchar, measure varchar, frequency varchar, span varchar, label varchar,
    n_obs integer, mean double, sd double, median double, min double, max double, rank integer
);

create table model.bank_groups (
    bank_id varchar, "grouping" varchar, span varchar, label varchar, group_name varchar
);

alter table model.determinants add column adjusted_r_squared double;
alter table model.determinants add column f_statistic double;
alter table model.determinants add column f_df double;
alter table model.determinants add column f_df_denominator double;
alter table model.determinants add column f_p_value double;

alter table model.determinant_correlations add column n_obs integer;
alter table model.determinant_correlations add column p_value double;
alter table model.determinant_correlations add column caveat varchar;
