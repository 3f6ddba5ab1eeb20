-- What a figure of a given day says of a bank that had failed or closed by then.
create or replace temp macro exit_flags(day, failed_on, closed_on) as nullif(
    concat_ws(',', if(day >= failed_on, 'after_failure', null), if(day >= closed_on, 'after_closure', null)), ''
)
