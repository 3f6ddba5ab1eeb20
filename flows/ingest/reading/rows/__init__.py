"""From a table of text to the typed rows of a feed."""
