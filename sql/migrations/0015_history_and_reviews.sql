alter table meta.revisions add column old_text varchar;
alter table meta.revisions add column new_text varchar;

-- What the marts said of a bank when it was reviewed. A later correction must not change that.
create table meta.reviewed_figures (
    bank_id varchar not null,
    date date not null,
    run_id integer not null,
    period_end date not null,
    alert_level varchar,
    failure_probability double,
    failure_grade varchar,
    capital_ratio double,
    npl_ratio double
);
