"""Whole-sample studies across banks."""

from typing import Any

from flows.modelling.model import Model

MODELS: tuple[Model[Any], ...] = ()
