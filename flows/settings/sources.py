"""Settings for reading files that are not in the canonical form."""

from flows.settings.section import Section

SOURCES_EXAMPLE = ""


class SourceSettings(Section):
    """How to read the files that match a pattern."""


class LimitSettings(Section):
    """Limits on the files that are read."""
