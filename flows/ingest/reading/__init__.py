"""From a file's bytes to the rows of a feed. Nothing here touches the warehouse.

`reader` takes a file through `formats` (bytes to cells), `vendors` and `shapes` (cells to a labelled table)
and `rows` (that table to typed rows, with `values` for the cells' text).
"""
