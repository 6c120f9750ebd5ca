"""Read a study, check it, and convert its units."""

from sweep.study.build import Study

__all__ = ["Study"]
