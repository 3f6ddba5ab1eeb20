"""Storing what was read: raw rows, and the versions of each file."""
