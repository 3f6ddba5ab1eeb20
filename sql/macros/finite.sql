-- Null in place of NaN or infinity. Unlike `if`, it names its argument once, so that nested calls stay small.
create or replace temp macro finite(number) as list_filter([number], lambda each: isfinite(each))[1]
