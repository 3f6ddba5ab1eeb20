"""Typed settings from `bankrisk.toml`. Every setting has a default, and an unknown key is an error."""

from flows.settings.file import read_settings, settings_template
from flows.settings.root import Settings

__all__ = ["Settings", "read_settings", "settings_template"]
