create table meta.runs (
    run_id integer not null,
    status varchar not null,
    command varchar not null,
    started_at timestamp not null,
    finished_at timestamp,
    backfill_from date,
    backfill_to date,
    backfill_banks varchar[],
    requested_as_of date,
    as_of date,
    code_version varchar not null,
    settings varchar not null,
    stage_seconds varchar,
    units_computed varchar,
    error varchar,
    -- Size and time of the marts file as published, by which a later run knows that nobody has altered it.
    marts_stamp varchar
);

create table meta.revisions (
    run_id integer not null,
    revision_no bigint not null,
    table_name varchar not null,
    bank_id varchar,
    date date,
    row_key varchar,
    column_name varchar not null,
    old_value double,
    new_value double,
    cause varchar not null
);

-- What the webhook was last told of each bank and rule.
create table meta.told_alerts (
    bank_id varchar, rule varchar, level varchar, run_id integer, primary key (bank_id, rule)
);

-- One row for each version of a file, and for each way in which that version has been read.
create table meta.loads (
    load_id integer not null,
    run_id integer not null,
    -- The load and run that first brought this content. They set its rank among the files.
    arrival_load_id integer not null,
    arrival_run_id integer not null,
    feed varchar not null,
    file varchar not null,
    file_hash varchar not null,
    n_read bigint not null,
    -- Rows that the file's previous version also had. They stay in raw under their first load.
    n_unchanged bigint not null,
    n_skipped bigint not null,
    -- The file lacks the feed's required columns, so other files must supply them.
    is_supplement boolean not null,
    ignored_columns varchar,
    how_read varchar not null,
    -- The file's [[sources]] entries, and as JSON what the reader took from its name and the banks feed.
    -- When either changes the file is read again, and that run replaces all of its earlier loads.
    sources_digest varchar not null,
    relied_on varchar not null,
    replaced_in_run_id integer,
    -- A digest of the rules and facts that the rows were last checked against.
    validated_with varchar,
    withdrawn_in_run_id integer,
    -- A withdrawn file is passed over while it stays in its folder, and loaded anew if it is put back.
    is_gone boolean not null default false
);

-- The patterns of [[sources]] entries that match no file.
create table meta.unused_sources (pattern varchar not null);

create table meta.expectation_results (
    load_id integer not null,
    check_name varchar not null,
    n_checked bigint not null,
    n_failed bigint not null
);
