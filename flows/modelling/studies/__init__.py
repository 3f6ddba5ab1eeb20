"""Whole-sample studies across banks.

A study is redone when its pickled job differs, so a job holds only arrays and plain values. Arrow tables
and settings objects can pickle differently when they are equal.
"""

from typing import Any

from flows.modelling.model import Model
from flows.modelling.studies import determinants, groups, indexes

MODELS: tuple[Model[Any], ...] = (indexes.MODEL, groups.MODEL, determinants.MODEL)
