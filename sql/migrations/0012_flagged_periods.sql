alter table model.bank_summaries add column n_flagged integer;
