"""Counts that add up over chunks."""

from collections.abc import Mapping
from typing import Any


def add_counts(total: dict[str, Any], counts: Mapping[str, Any]) -> None:
    """Add nested tables of counts into `total`."""
    for key, count in counts.items():
        if isinstance(count, dict):
            add_counts(total.setdefault(key, {}), count)
        else:
            total[key] = total.get(key, 0) + count
