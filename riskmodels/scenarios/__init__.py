"""What a scenario does to bad loans, and what one bank's failure does to the others."""

from riskmodels.scenarios.contagion import Cascade, Exposures, cascades, maximum_entropy
from riskmodels.scenarios.npl_link import NplLink, default_link, fit_link

__all__ = ["Cascade", "Exposures", "NplLink", "cascades", "default_link", "fit_link", "maximum_entropy"]
