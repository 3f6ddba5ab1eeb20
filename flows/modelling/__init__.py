"""Model tasks: read arrays from the warehouse, call `riskmodels`, and write the results."""
