"""Projections under the scenarios feed, and contagion. They start from the as-of date, and store nothing."""

from flows.modelling.scenarios.contagion import build_contagion
from flows.modelling.scenarios.projection import build_projection

__all__ = ["build_contagion", "build_projection"]
