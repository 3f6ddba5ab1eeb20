"""Each sector's risk, and each bank's part in it. A sector is a country's banks that share a currency."""

from flows.modelling.sector.model import MODEL

__all__ = ["MODEL"]
