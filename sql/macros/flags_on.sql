create or replace temp macro each_once(names) as list_transform(
    [names], lambda listed: list_filter(listed, lambda name, place: list_position(listed, name) = place)
)[1];

-- The flags that reach a figure, given the inputs that it reads. Inside `core`, a flag that concerns only some
-- inputs names them after colons, as in `implausible_item:tier1_capital`. Any other reaches every figure.
-- An input is a balance-sheet item, `regulatory_capital`, `income` for the trailing 12 months, `past_income` for
-- that of earlier years, or `history` for earlier statements.
create or replace temp macro flags_on(flags, inputs) as if(
    contains(flags, ':'),
    nullif(array_to_string(each_once([
        split_part(flag, ':', 1) for flag in split(flags, ',')
        if not contains(flag, ':') or list_has_any(split(flag, ':')[2:], inputs)
    ]), ','), ''),
    flags
);

create or replace temp macro is_questioned(flags, inputs) as if(
    contains(flags, 'questioned_return'), coalesce(contains(flags_on(flags, inputs), 'questioned_return'), false), false
)
