"""Risk models as pure functions on arrays. Nothing here knows of files, databases or Prefect."""
