"""Reading a regulator's return: any table becomes bank, date, line and value, and a mapping makes the items.

`blocks` cuts a sheet into tables, `columns` says what each column is, and `lines` lists the lines.
`records` gives each figure its bank and date, with what `stated` finds outside the table. `items` then
adds the lines up as the `mapping` says. `recipes` chooses the mapping and the settings for a file.
"""
