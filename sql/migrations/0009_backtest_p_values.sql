-- The dynamic quantile test, the p-value of Z2, and the totals from which later days carry them forward.
alter table model.var_backtests add column dq_statistic double;
alter table model.var_backtests add column dq_p double;
alter table model.var_backtests add column es_z2_p double;
alter table model.var_tallies add column var_to_es double;
alter table model.var_tallies add column lag_products double[];
