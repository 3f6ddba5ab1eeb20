"""Giving flows a Prefect server to report to."""
