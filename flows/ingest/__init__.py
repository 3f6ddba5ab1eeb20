"""From files to raw rows."""
