"""Settings for accounting ratios and the studies built on them."""

from flows.settings.section import Section


class RatioSettings(Section):
    """Accounting ratios."""


class GroupSettings(Section):
    """Comparisons of groups and eras."""


class DeterminantSettings(Section):
    """The regression of risk on its determinants."""
