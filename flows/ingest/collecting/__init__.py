"""Finding and fetching the files that a run will load, and withdrawing those that no longer count."""
