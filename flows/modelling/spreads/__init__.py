"""Spread curves: from the default-risk fits, and from CDS quotes."""

from flows.modelling.spreads.model import MODEL

__all__ = ["MODEL"]
