-- The flags that reach a figure, given the inputs that it reads. Inside `core`, a flag that concerns only some
-- inputs names them after colons, as in `implausible_item:tier1_capital`. Any other reaches every figure.
-- An input is a balance-sheet item, `regulatory_capital`, `income` for the trailing 12 months, or `history` for
-- earlier statements.
create or replace temp macro flags_on(flags, inputs) as if(
    contains(flags, ':'),
    nullif(array_to_string([
        split_part(flag, ':', 1) for flag in split(flags, ',')
        if not contains(flag, ':') or list_has_any(split(flag, ':')[2:], inputs)
    ], ','), ''),
    flags
)
