"""Stacks beside NumPy, in blocks that fit the cache. Every point is a new shape of every part.

The baselines solve one load case, at the speed, and refine a peak between the faces only where there is one.
"""

import numpy as np

from bench.cases import Baseline, Case

_BLOCK, _TERMS = 4096, 18

_GLASS = {"young_hoop": 38.6e9, "young_axial": 8.27e9, "poisson": 0.26, "density": 1800.0}
_CARBON = {"young_hoop": 181e9, "young_axial": 10.3e9, "poisson": 0.28, "density": 1600.0}
_NICKEL = {"young": 190e9, "poisson": 0.3, "density": 8200.0}
FLYWHEEL = {
    "hub": _GLASS,
    "middle": _CARBON | {"thickness": 0.04, "interference": 3e-4},
    "rim": _CARBON | {"thickness": 0.04, "interference": 3e-4},
}
DISC = {
    "hub": _NICKEL | {"width": 0.08, "outer_width": 0.025},
    "web": _NICKEL | {"thickness": 0.1, "width": 0.025, "outer_width": 0.018},
    "rim": _NICKEL | {"thickness": 0.03, "width": 0.018, "outer_width": 0.04},
}


def _in_blocks(function):
    def baseline(inner_radius, hub_thickness, **given):
        bore, hub = np.broadcast_arrays(inner_radius, hub_thickness)
        shape, bore, hub = bore.shape, bore.ravel(), hub.ravel()
        blocks = [function(bore[i : i + _BLOCK], hub[i : i + _BLOCK], **given) for i in range(0, bore.size, _BLOCK)]
        return {name: np.concatenate([block[name] for block in blocks]).reshape(shape) for name in blocks[0]}

    return baseline


def _cubic_peak(rise, first, last):
    """The fraction of an interval at which the cubic through its ends peaks."""
    square, cube = 3 * rise - 2 * first - last, first + last - 2 * rise
    return first / (np.sqrt(square * square - 3 * first * cube) - square)


def _greatest(k, span, terms, outer):
    """Of the sum of three terms in r^(k − 1), r^(−k − 1) and r², given at both faces. Newton's method is in ln r."""
    rates = (k - 1, -k - 1, 2)

    def slope(terms):
        return rates[0] * terms[0] + rates[1] * terms[1] + 2 * terms[2]

    def at(t, terms):
        rising, square = np.exp(rates[0] * t), np.exp(2 * t)
        return terms[0] * rising, terms[1] / (rising * square), terms[2] * square

    ends, first, last = (sum(terms[1:], terms[0]), sum(outer[1:], outer[0])), slope(terms), slope(outer)
    best, low = np.maximum(*ends), np.zeros_like(span)
    # With the same slope at both faces there may still be a peak, on one side of where slope/r² turns.
    ratio = terms[1] / terms[0] * (-(k + 1) * (k + 3) / ((k - 1) * (k - 3)))
    turns = np.flatnonzero((first * last > 0) & (ratio > 1) & (ratio * outer[1] * terms[0] / (outer[0] * terms[1]) < 1))
    high, ends = span.copy(), np.array(ends)
    if turns.size:
        t = np.log(ratio[turns]) / (2 * k)
        there = at(t, [term[turns] for term in terms])
        value, rise, falls = sum(there[1:], there[0]), slope(there), first[turns] < 0
        for side, (place, slopes, values) in ((falls, (low, first, ends[0])), (~falls, (high, last, ends[1]))):
            place[turns[side]], slopes[turns[side]], values[turns[side]] = t[side], rise[side], value[side]
    peaks = np.flatnonzero((first > 0) & (last < 0))
    if peaks.size:
        peaks = peaks if peaks.size < span.size else slice(None)
        terms, length = [term[peaks] for term in terms], (high - low)[peaks]
        t = low[peaks] + length * _cubic_peak((ends[1] - ends[0])[peaks], length * first[peaks], length * last[peaks])
        for _ in range(2):
            there = at(t, terms)
            rise = slope(there)
            move = rise / (rates[0] ** 2 * there[0] + rates[1] ** 2 * there[1] + 4 * there[2])
            t -= move
        best[peaks] = np.maximum(best[peaks], sum(there[1:], there[0]) - 0.5 * rise * move)
    return best


@_in_blocks
def _flywheel(a, hub_thickness, speed, width):
    """Lekhnitskii's closed form, shot from the bore. One row is loaded, and the other has a unit strain there."""
    radial, strain, solved = np.zeros((2, 1)), np.array([[0.0], [1.0]]), []
    for part in FLYWHEEL.values():
        b, nu, young = a + part.get("thickness", hub_thickness), part["poisson"], part["young_hoop"]
        k, ratio = np.sqrt(young / part["young_axial"]), b / a
        span, square = np.log(ratio), ratio * ratio
        rising = np.exp((k - 1) * span)
        falling, spun = 1 / (rising * square), part["density"] * speed**2 * (3 + nu) / (k * k - 9) * a * a
        to_hoop = (k * k + 3 * nu) / (3 + nu)
        if solved:
            strain[0] += part["interference"] / a
        hoop = (young / k) * strain + (nu / k) * radial + 0 * a
        up, down = 0.5 * (radial + hoop), 0.5 * (radial - hoop)
        up[0] -= 0.5 * (1 + to_hoop / k) * spun
        down[0] -= 0.5 * (1 - to_hoop / k) * spun
        solved.append((k, span, up, down, spun, to_hoop, rising, falling, spun * square))
        up, down = up * rising, down * falling
        radial, strain = up + down, ((k - nu) / young) * up - ((k + nu) / young) * down
        radial[0] += solved[-1][-1]
        strain[0] += (to_hoop - nu) / young * solved[-1][-1]
        a = b
    weight, found = -radial[0] / radial[1], {}
    for name, (k, span, up, down, spun, to_hoop, rising, falling, outer_spun) in zip(FLYWHEEL, solved, strict=True):
        up, down = up[0] + weight * up[1], down[0] + weight * down[1]
        inner, outer = (up, down, spun), (up * rising, down * falling, outer_spun)
        hoop = [(k * terms[0], -k * terms[1], to_hoop * terms[2]) for terms in (inner, outer)]
        found[f"{name}_max_hoop_stress"] = _greatest(k, span, *hoop)
        if name != "hub":
            found[f"{name}_max_radial_stress"] = _greatest(k, span, inner, outer)
            found[f"{name}_contact_pressure"] = -(up + down + spun)
    return found


def _series(delta, eta, pull, radial, stretch, nu):
    """The coefficients of σ_r and of σ_θ − νσ_r over a step, which is `delta` of the radius and `eta` of the width."""
    loads = (pull, pull * (2 * delta + eta), pull * delta * (delta + 2 * eta), pull * delta * delta * eta)
    terms, force, earlier = np.empty((_TERMS + 1, 2, 2, len(delta))), radial, 0.0
    terms[0, 0], terms[0, 1] = radial, stretch
    for j in range(_TERMS):
        (radial, stretch), factor = terms[j], delta / (j + 1)
        force = stretch + eta * earlier - (1 - nu + j) * force
        if j < 4:
            force[0] -= loads[j]
        force *= factor
        np.subtract(force, eta * radial, out=terms[j + 1, 0])
        np.multiply(factor, (1 - nu * nu) * radial - (1 + nu + j) * stretch, out=terms[j + 1, 1])
        earlier = stretch
    return terms


def _horner(terms, x):
    value, slope, bend = terms[-1].copy(), np.zeros_like(terms[0]), np.zeros_like(terms[0])
    for term in terms[-2::-1]:
        for total, lower in ((bend, slope), (slope, value), (value, term)):
            total *= x
            total += lower
    return value, slope, 2 * bend


def _mises(first, second, nu):
    """The product that is σ_v² of a state, σ_r and σ_θ − νσ_r, with itself."""
    mixed = first[0] * second[1] + first[1] * second[0]
    return (1 - nu + nu * nu) * first[0] * second[0] + (nu - 0.5) * mixed + first[1] * second[1]


def _step_peak(terms, weight, nu):
    """The greatest σ_v² over a step."""
    terms = terms[:, :, 0] + weight * terms[:, :, 1]
    end, end_slope = terms.sum(axis=0), np.tensordot(np.arange(_TERMS + 1.0), terms, 1)
    values, first, last = (
        (_mises(terms[0], terms[0], nu), _mises(end, end, nu)),
        *(2 * _mises(*pair, nu) for pair in (terms[:2], (end, end_slope))),
    )
    best, peaks = np.maximum(*values), np.flatnonzero((first > 0) & (last < 0))
    if peaks.size:
        terms, x = terms[..., peaks], _cubic_peak((values[1] - values[0])[peaks], first[peaks], last[peaks])
        for _ in range(2):
            value, slope, bend = _horner(terms, x)
            rise = _mises(value, slope, nu)
            move = rise / (_mises(value, bend, nu) + _mises(slope, slope, nu))
            x -= move
        best[peaks] = _mises(value, value, nu) - rise * move
    return best


@_in_blocks
def _disc(a, hub_thickness, speed, outer_pressure):
    """Taylor series, shot from the bore, in as few steps and terms as this grid needs for 1e-7."""
    nu, inertia = _NICKEL["poisson"], _NICKEL["density"] * speed**2
    radial, stretch, steps = np.zeros((2, 1)), np.array([[0.0], [1.0]]), {name: [] for name in DISC}
    for (name, part), count in zip(DISC.items(), (5, 3, 3), strict=True):
        thickness, (inner, outer) = part.get("thickness", hub_thickness), (part["width"], part["outer_width"])
        widths = np.geomspace(inner, outer, count + 1)
        for width, flare in zip(widths, np.diff(widths), strict=False):
            step = thickness * (flare / (outer - inner))
            steps[name].append(_series(step / a, flare / width, inertia * a * a, radial, stretch, nu))
            (radial, stretch), a = steps[name][-1].sum(axis=0), a + step
    weight = (-outer_pressure - radial[0]) / radial[1]
    peaks = {name: np.max([_step_peak(terms, weight, nu) for terms in steps[name]], axis=0) for name in DISC}
    found = {f"{name}_max_mises_stress": np.sqrt(peak) for name, peak in peaks.items()}
    return found | {"rim_outer_displacement": a * (stretch[0] + weight * stretch[1]) / _NICKEL["young"]}


FLYWHEEL_OUTPUTS = (
    *(f"{name}_max_hoop_stress" for name in FLYWHEEL),
    *(f"{name}_{output}" for name in ("middle", "rim") for output in ("max_radial_stress", "contact_pressure")),
)
DISC_OUTPUTS = (*(f"{name}_max_mises_stress" for name in DISC), "rim_outer_displacement")

CASES = [
    Case(
        "rings of one width",
        "rings",
        {"inner_radius": np.linspace(0.08, 0.14, 1000), "hub_thickness": np.linspace(0.03, 0.06, 1000)}
        | {"speed": 2800.0, "width": 0.03},
        FLYWHEEL_OUTPUTS,
        (Baseline("NumPy closed form", _flywheel, 5, rtol=1e-7),),
        keywords={"parts": FLYWHEEL},
    ),
    Case(
        "tapered rings",
        "rings",
        {"inner_radius": np.linspace(0.06, 0.09, 400), "hub_thickness": np.linspace(0.03, 0.05, 500)}
        | {"speed": 1000.0, "outer_pressure": -1.2e8},
        DISC_OUTPUTS,
        (Baseline("NumPy series", _disc, 5, rtol=2e-7),),
        keywords={"parts": DISC},
    ),
]
