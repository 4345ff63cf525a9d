"""Interference through the whole motion. docs/interference.md explains the method."""

from geomgen.interference.check import check_model

__all__ = ["check_model"]
