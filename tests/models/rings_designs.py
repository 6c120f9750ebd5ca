"""Hard stacks, drawn at random, and how far `rings` is from the oracle on one."""

import math

import numpy as np

import sweep
from tests.models.rings_oracle import Stack


def modulus_ratio(k, ratios, long):
    """The E₁/E₂ that gives Lekhnitskii's exponent k with these Poisson's ratios."""
    rest = 1 - ratios["poisson_transverse"] ** 2
    return k * (k + math.sqrt(k * k - 4 * rest * ratios["poisson"] ** 2)) / (2 * rest) if long else k * k


def _material(rng, kind, long):
    common = {"poisson": rng.uniform(0.0, 0.45), "density": rng.uniform(1500, 8500)}
    if kind != "fibre":
        common |= {"young": 10 ** rng.uniform(10, 11.5), "expansion": rng.uniform(-2e-6, 2.4e-5)}
        if kind == "brittle":
            return common | {"tensile_strength": rng.uniform(2e8, 9e8)}
        return common | {"yield_strength": rng.uniform(6e8, 1.5e9), "ultimate_strength": 1.6e9}
    hoop, common["poisson_transverse"] = rng.uniform(4e10, 3e11), rng.uniform(0.2, 0.5)
    k = rng.choice([1, 2, 3, rng.uniform(0.9, 8)]) * (1 + rng.choice([0, 1e-13, -1e-9, 1e-6, -1e-3]))
    return common | {
        "young_hoop": hoop,
        "young_axial": hoop / modulus_ratio(k, common, long),
        "expansion_hoop": rng.uniform(-1e-6, 9e-6),
        "expansion_axial": rng.uniform(5e-6, 3e-5),
        "strength": rng.uniform(3e8, 2e9),
        "transverse_strength": rng.uniform(4e7, 4e8),
    }


def draw(seed, count=None):
    """A stack: solid or with a pinhole, long or steeply tapered, heated, segmented, k near 1, 2 or 3."""
    rng = np.random.default_rng(seed)

    def chance(probability):
        return rng.random() < probability

    count, long, size = count or int(rng.integers(1, 6)), chance(0.3), 10 ** rng.uniform(-2, 0)
    radius = 0.0 if chance(0.35) else size * 10 ** rng.uniform(-3 if chance(0.3) else -0.7, 0)
    whole = {"inner_radius": radius, "width": 0.1 * size, "long": long, "heating": chance(0.4) * rng.uniform(-60, 120)}
    whole["inner_pressure"] = (radius > 0 and chance(0.3)) * rng.uniform(-2e7, 1e8)
    whole["outer_pressure"] = chance(0.3) * rng.uniform(-3e7, 6e7)
    parts, ductile, kept_whole = {}, chance(0.2), rng.integers(count)
    for k in range(count):
        kind = "ductile" if ductile else rng.choice(["ductile", "brittle", *["fibre"] * 2 * (radius > 0)])
        part = parts[f"p{k}"] = _material(rng, kind, long)
        part["thickness"] = size * 10 ** rng.uniform(-3 if chance(0.2) else -1, 0.2) / math.sqrt(count)
        if not long and chance(0.6):
            steep = 3 if chance(0.3) and count < 10 else 0.7
            part["width"] = 0.1 * size * 10 ** rng.uniform(-0.5, 0.5)
            if chance(0.75):
                part["outer_width"] = part["width"] * 10 ** rng.uniform(-steep, steep)
        if chance(0.4):
            part["heating"] = rng.uniform(-50, 100)
        if chance(0.35):
            part["outer_heating"] = rng.uniform(-50, 200)
        if not (long or ductile) and radius > 0 and k != kept_whole and chance(0.2):
            part["segmented"] = True
        if k and not ductile and chance(min(0.4, 2 / count)):
            part["interference"] = radius * rng.uniform(0, 5e-3)
        elif k and chance(0.3):
            part["bond_strength"] = rng.uniform(0, 3e8)
        radius += part["thickness"]
    if chance(0.3):
        whole |= {"rim_mass": 100 * radius**2 * size * rng.random(), "rim_mass_radius": radius * rng.uniform(1, 1.5)}
    return whole | {"parts": parts, "speed": rng.uniform(0, 500) / radius, "position": rng.random()}


def errors(design):
    """Stresses and displacements relative to the greatest in the stack, and the others to themselves."""
    stack, found = Stack(**design), sweep.evaluate("rings", **design, workers=1)
    spin, parts = design["speed"] ** 2, design["parts"]
    expected, limits = stack.outputs(design["speed"], design["position"]), stack.limits()
    scales = {
        endings: max(abs(value) for name, value in expected.items() if name.endswith(endings))
        for endings in (("stress", "pressure"), "displacement", "utilisation")
    }
    fits = [name for name, part in parts.items() if "interference" in part]
    if any(stack.tension(name, spin) > 0 for name in fits):
        expected = {name: value if name in ("mass", "polar_inertia") else math.nan for name, value in expected.items()}
    expected["release_speed"] = min((speed for speed, cause, _ in limits if cause == "release"), default=math.inf)
    expected["limit_speed"] = limits[0][0]
    bursts = not fits and all("yield_strength" in part and "segmented" not in part for part in parts.values())
    if bursts:
        expected["burst_speed"] = stack.burst_speed()
    result = {}
    for name, value in expected.items():
        ours = float(found[name])
        scale = next((scale for endings, scale in scales.items() if name.endswith(endings)), abs(value))
        same = ours == value or (math.isnan(ours) and math.isnan(value))
        result[name] = 0.0 if same else np.nan_to_num(abs(ours - value) / np.float64(scale), nan=math.inf)
    first = [limit[1:] for limit in limits if limit[0] <= limits[0][0] * (1 + 1e-6)]
    result["limit_cause"] = float(tuple(label(found, name) for name in ("limit_cause", "limit_part")) not in first)
    return result


def label(result, name):
    return result[name].attrs["flag_meanings"].split()[int(result[name])]
