"""A seeded simulator of a banking system, behind the demo, the tests and the benchmarks."""

from flows.sample.scenario import Scenario
from flows.sample.system import BankingSystem, simulate

__all__ = ["BankingSystem", "Scenario", "simulate"]
