"""Finding the table in a grid and bringing it into the long shape, with its cells still text."""
