"""From text to numbers, dates and ids. The form of a column is decided from all of its cells."""
