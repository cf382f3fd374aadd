"""ismbox-import, and `load`, which opens a snapshot in yt with all that it knows of the gas."""

from .loading import load

__all__ = ["load"]
