"""How well each method agrees with CDS quotes, failures and the other methods, on the whole sample."""

from flows.modelling.validation.model import MODEL

__all__ = ["MODEL"]
