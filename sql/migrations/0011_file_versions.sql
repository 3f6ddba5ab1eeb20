-- Rows that a later version of their file has put right, by moving them to another date. They count as superseded.
create table raw.corrections (load_id integer not null, row_no integer not null);

-- The compressed content of each file's latest version, and of the older ones whose rows still count.
create table raw.kept_versions (
    feed varchar not null, file varchar not null, file_hash varchar not null, content blob not null
);

-- What was noticed while a file was loaded. Each run reports those of the loads that stand.
create table meta.load_findings (load_id integer not null, check_name varchar not null, detail varchar not null);

-- This release reads some files differently, so each is read again and compared with its rows.
update meta.loads set unread_columns = ['any'];
