"""Stacks that cannot exist. A study that has no others is refused; among others, the formulas leave them undefined."""

import math

from .quantities import model, part


@part.check_inputs("its outer radius is not greater than its inner one; list the parts from the axis outwards")
def _radii_fall(inner_radius: float, outer_radius: float) -> bool:
    return outer_radius <= inner_radius


@part.check_inputs(
    "its inner radius leaves a gap or an overlap. Leave it out: a part begins where the one inside it ends, the first "
    "at the study's inner_radius, and a fit is given by its interference"
)
def _radii_differ(inner_radius: float, previous_outer_radius: float) -> bool:
    return not math.isclose(inner_radius, previous_outer_radius, rel_tol=1e-9)


@part.check_inputs("a negative interference is a gap, and no heating or pressure closes it; give 0 or more")
def _gap(
    interference: float,
    heating: float,
    outer_heating: float,
    whole_heating: float,
    previous_outer_heating: float,
    whole_inner_pressure: float,
    whole_outer_pressure: float,
) -> bool:
    loads = (heating, outer_heating, whole_heating, previous_outer_heating, whole_inner_pressure, whole_outer_pressure)
    return interference < 0.0 and not any(loads)


@part.check_inputs("a solid core must be isotropic and not segmented; give the study an inner_radius above 0")
def _wound_core(inner_radius: float, _hoop_modulus: float, _cross_modulus: float, _segmented: float) -> bool:
    return inner_radius == 0.0 and (_hoop_modulus != _cross_modulus or _segmented == 1.0)


@part.check_inputs("a part that is not segmented needs Poisson's ratio; give poisson")
def _no_poisson(_poisson: float) -> bool:
    return math.isnan(_poisson)


@part.check_inputs("a long stack cannot have a segmented part; leave out segmented or long")
def _long_and_segmented(whole_long: float, _segmented: float) -> bool:
    return whole_long == 1.0 and _segmented == 1.0


@part.check_inputs("a long stack has one width; leave out the parts' own widths, or long")
def _long_and_uneven(whole_long: float, width: float, outer_width: float, whole__bore_width: float) -> bool:
    return whole_long == 1.0 and not (math.isclose(width, outer_width) and math.isclose(width, whole__bore_width))


@model.check_inputs("every part is segmented, so nothing holds the stack together; one at least must be whole")
def _all_segmented(last__whole_parts: float) -> bool:
    return last__whole_parts == 0.0


@model.check_inputs("a solid stack has no bore for inner_pressure to act on; give inner_radius")
def _pressed_core(inner_radius: float, inner_pressure: float) -> bool:
    return inner_radius == 0.0 and inner_pressure != 0.0
