"""Prefect flows and the work of each stage."""
