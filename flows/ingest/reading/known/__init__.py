"""What the reader knows beforehand: headers, words and vendors' layouts, all kept as data."""
