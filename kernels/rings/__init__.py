"""Concentric rings, bonded or fitted: a motor's magnets in their sleeve, a flywheel, a disc of hub, web and rim.

Every stress is that at rest plus ω² times that of unit spin. Each module adds one step's formulas to the model:

    quantities, checks   the inputs and outputs, and the stacks that cannot exist
    geometry, material   each part's shape and mass; its elastic law, thermal strains and strengths
    transfer             what each part makes at its outer face of a state at its inner face, by `flat` or `tapered`
    stack                the states at all faces, for each load case
    axial                the axial strain of a long stack
    stresses, limits     the results, by `flat_peaks` or `peaks`, and `overstress`
    profile              the results at a position
"""

from . import axial, checks, geometry, limits, material, profile, stack, stresses  # noqa: F401
from .quantities import AFTER, BEFORE, model, part

model.parts(part, before=BEFORE, after=AFTER)

__all__ = ["model"]
