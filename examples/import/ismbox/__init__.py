"""Python tools of ismbox. `write_snapshot` turns NumPy arrays into a snapshot."""

from .arrays import write_snapshot

__all__ = ["write_snapshot"]
