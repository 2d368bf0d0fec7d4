"""Importing a flat name at its first use."""

from __future__ import annotations

import importlib

from seisfilt.api.adapt import adapt
from seisfilt.api.catalogue import FILTERS, OTHERS


def load(name: str) -> object:
    """The object that `seisfilt.<name>` stands for."""
    entry = FILTERS.get(name)
    found = getattr(
        importlib.import_module(f"seisfilt.{entry.module if entry else OTHERS[name]}"), name
    )
    return adapt(found, entry) if entry or name == "fkrotate" else found
