alter table model.default_risk add column drift double;
