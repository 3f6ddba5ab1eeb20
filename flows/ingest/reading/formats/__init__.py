"""From bytes to grids. A file's kind is told from its content, because extensions often lie."""
