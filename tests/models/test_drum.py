"""The drum against the paper's own 3×3 system, against search over all modes, and against its limits."""

import platform
import re

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sweep
from sweep.compile import jit
from sweep.kernels.drum import model
from sweep.kernels.drum.modes import ESTIMATE_REACH, estimate_n
from tests.models.support import at_points, reference

STEEL = {"young": 210e9, "poisson": 0.3, "density": 7850.0, "yield_strength": 355e6}


def drums(seed, count, lengths=(0.1, 1000), thicknesses=(1e-4, 0.2), poissons=(0, 0.5)):
    """Random drums, a quarter of each input's values on the edges of its range."""
    random = np.random.default_rng(seed)

    def draw(low, high, scale=np.log, unscale=np.exp):
        return unscale(scale(low) + (scale(high) - scale(low)) * random.uniform(-1 / 6, 7 / 6, count)).clip(low, high)

    return {
        "length_ratio": draw(*lengths),
        "thickness_ratio": draw(*thicknesses),
        "poisson": draw(*poissons, np.positive, np.positive),
    }


WHOLE_DOMAIN = {"lengths": (1e-3, 1e6), "thicknesses": (1e-8, 1), "poissons": (-0.9999, 0.5)}
SHORT_AND_THICK = {"lengths": (1e-3, 3), "thicknesses": (0.01, 1), "poissons": (-0.9999, 0.5)}


def determinant_root(length_ratio, thickness_ratio, poisson, m, n):
    """ξ of one mode from the matrix of (6.5–7) itself, in 60 digits."""
    with mp.workdps(60):
        v, n = mp.mpf(float(poisson)), mp.mpf(int(n))
        w, c = int(m) * mp.pi / float(length_ratio), mp.mpf(float(thickness_ratio)) ** 2 / 12
        uv, uw, vw = (1 + v) / 2 * w * n, v * w + c * (w**3 - (1 - v) / 2 * w * n**2), n + c * (3 - v) / 2 * w**2 * n

        def determinant(load):
            ww = 1 - (n**2 - 2) * load + c * (w**2 + n**2) ** 2 - c * (2 * n**2 - 1)
            rows = [
                [-(w**2) - (1 - v) / 2 * n**2, uv + w * n * load, uw + w * load],
                [uv - w * n * load, -(n**2) - (1 - v) / 2 * w**2, -vw],
                [-uw, vw, ww],
            ]
            return mp.det(mp.matrix(rows))

        powers = mp.matrix([[x**3, x**2, x, 1] for x in range(4)])
        cubic = mp.lu_solve(powers, [determinant(x) for x in range(4)])
        roots = mp.polyroots(list(cubic)[::-1], maxsteps=500, extraprec=300, asc=True)
        return float(mp.sqrt(min(x.real for x in roots if x.real > 0 and abs(x.imag) < 1e-30 * x.real)))


def every_mode(length_ratio, thickness_ratio, v, m, n):
    """ξ by the cubic, by (7.1) and by (9.7), for arrays of modes. The roots come from companion matrices."""
    x, y = np.broadcast_arrays((m * np.pi / length_ratio) ** 2, n**2.0)
    s, c, k = x + y, thickness_ratio**2 / 12, (1 - v) / 2
    flexure = s**3 - 2 * v * x**2 - (6 - 2 * v) * x * y - 2 * y**2 + s
    a0 = k * ((1 - v**2) * x**2 + c * s * flexure - c**2 * x * s**2 * (x + k * y))
    a1 = k * ((y - 2) * s**2 + x * (v * x - y) + c * x * (x - y) * s)
    a2 = c * x * y * (s**2 - 2 * y - (3 - v) * x / 2 + 1)
    a3 = x * y * (y - 2)
    companion = np.zeros((*s.shape, 3, 3))
    companion[..., 0, :] = np.stack([a1, -a2, a3], axis=-1) / a0[..., None]
    companion[..., 1, 0] = companion[..., 2, 1] = 1
    inverses = np.linalg.eigvals(companion)
    exact = 1 / np.where(inverses.imag == 0, inverses.real, 0).max(axis=-1)
    simplified = (c * ((s - 1) ** 2 + 2 * (1 - v) * x * (x - y) / s) + (1 - v**2) * x**2 / s**2) / (y - 2)
    return {"xi": np.sqrt(exact), "xi_linear": np.sqrt(a0 / a1), "xi_simplified": np.sqrt(simplified)}


def mode(given, n):
    return at_points("drum", ["xi_mode"], **given, mode_n=n)["xi_mode"]


def test_reference_rows():
    given, expected = reference("drum")
    for name, values in at_points("drum", expected, **given).items():
        assert_allclose(values, expected[name], rtol=1e-10, err_msg=name)


@pytest.mark.parametrize(("count", "domain"), [(250, {}), (60, WHOLE_DOMAIN), (120, SHORT_AND_THICK)])
def test_lowest_mode_against_exhaustive_search(count, domain):
    given = drums(1, count, **domain)
    ours = at_points("drum", ["xi", "m", "n", "xi_linear", "xi_simplified"], **given)
    m = np.array([1, 2, 3, 6, 40])
    for i, drum in enumerate(zip(*given.values(), strict=True)):
        # Every n for m = 1, far past the minimum; for the other m, every n up to 60 and 60 more beyond.
        n = np.arange(2, 2 * ours["n"][i] + 12)
        fewer = np.union1d(n[:60], np.geomspace(2, 8 * n[-1], 60).round())
        first, others = every_mode(*drum, 1, n), every_mode(*drum, m[1:, None], fewer)
        for name, values in first.items():
            assert ours[name][i] == pytest.approx(values.min(), rel=1e-11), (name, drum)
            assert others[name].min() >= values.min() * (1 - 1e-14), (name, drum)
        assert (ours["m"][i], ours["n"][i]) == (1, n[first["xi"].argmin()]), drum


@pytest.mark.parametrize("domain", [{}, WHOLE_DOMAIN, SHORT_AND_THICK])
def test_no_neighbouring_mode_is_lower(domain):
    given = drums(2, 200_000, **domain)
    xi, n = at_points("drum", ["xi", "n"], **given).values()
    assert np.isfinite(xi).all() and n.max() < 10_000
    assert_array_equal(xi, mode(given, n))
    for other in (n + 1, np.maximum(n - 1, 2)):
        assert (mode(given, other) >= mode(given, n)).all()


def test_the_estimate_brackets_the_lowest_mode_with_room_to_spare():
    """The vector pass needs an error below 1; an exact estimate would be off by up to ½."""
    given = drums(3, 60_000, (0.02, 1000), (1e-6, 1), (-0.9999, 0.5))
    wave = np.pi / given["length_ratio"]
    slenderness = (36 * (1 - given["poisson"] ** 2) / given["thickness_ratio"] ** 2) ** 0.25
    estimate = np.maximum(np.vectorize(estimate_n)(wave, slenderness), 2)
    n = at_points("drum", ["n"], **given)["n"]
    fitted = (wave <= ESTIMATE_REACH * slenderness) & (estimate < 100)
    assert fitted.sum() > 30_000
    assert np.abs(estimate - n)[fitted].max() < 0.85


def switches(count):
    """Drums whose length is, to rounding, where n changes; and the n on the longer side."""
    given = drums(4, count, (0.2, 5))
    n = at_points("drum", ["n"], **given)["n"]
    short, long = given["length_ratio"] / 10, given["length_ratio"]
    for _ in range(60):
        given["length_ratio"] = middle = (short + long) / 2
        beyond = mode(given, n + 1) < mode(given, n)
        short, long = np.where(beyond, middle, short), np.where(beyond, long, middle)
    return given, n


def test_either_side_of_a_switch_of_modes():
    given, n = switches(2000)
    for step in 10.0 ** np.arange(-11, -2.5, 0.5):
        for side, expected in ((-1, n + 1), (1, n)):
            near = {**given, "length_ratio": given["length_ratio"] * (1 + side * step)}
            ours = at_points("drum", ["xi", "n"], **near)
            assert_array_equal(ours["n"], expected)
            assert_array_equal(ours["xi"], mode(near, expected))
    for i in range(10):
        drum = [values[i] for values in given.values()]
        assert determinant_root(*drum, 1, n[i]) == pytest.approx(determinant_root(*drum, 1, n[i] + 1), rel=1e-13)


@pytest.mark.parametrize("domain", [{}, WHOLE_DOMAIN, SHORT_AND_THICK])
def test_any_mode_against_the_determinant(domain):
    """High modes of thick drums have three positive roots, or one far from a₀/a₁."""
    given = drums(5, 40, **domain)
    m, n = np.round(np.exp(np.random.default_rng(5).uniform([[0], [0.7]], 5, (2, 40))))
    ours = at_points("drum", ["xi_mode"], **given, mode_m=m, mode_n=n)["xi_mode"]
    assert_allclose(ours, [determinant_root(*row) for row in zip(*given.values(), m, n, strict=True)], rtol=1e-11)


def test_a_point_does_not_depend_on_its_neighbours():
    given = drums(6, 3001, **WHOLE_DOMAIN)
    given["length_ratio"][::7] = 1e-4
    order = np.random.default_rng(6).permutation(3001)
    whole = at_points("drum", ["xi", "n"], **given)
    for part in (order, order[:3], order[:263]):
        for name, values in at_points("drum", ["xi", "n"], **{k: v[part] for k, v in given.items()}).items():
            assert_array_equal(values, whole[name][part])


def rows_of_thicknesses(given, factors):
    """Each drum with its thickness times each factor, one row after another."""
    rows = {name: np.repeat(values, len(factors)) for name, values in given.items()}
    rows["thickness_ratio"] = np.outer(given["thickness_ratio"], factors).ravel()
    return rows


def test_rows_of_one_length_give_the_bits_of_scattered_points():
    """Such rows take a route of their own. Some cross a switch of modes in tiny steps, some leave the domain."""
    at_switch = switches(100)[0]
    cases = [rows_of_thicknesses(at_switch, 1 + width * np.linspace(-1, 1, 150)) for width in (1e-13, 1e-7, 1e-3)]
    for domain in ({}, WHOLE_DOMAIN, SHORT_AND_THICK):
        cases += [rows_of_thicknesses(drums(7, 150, **domain), np.geomspace(end, 1, 300)) for end in (0.3, 1.5)]
    for given in cases:
        given["poisson"][::1001] = 0.1
        given["length_ratio"][::777] *= 1.01
        order = np.random.default_rng(7).permutation(len(given["poisson"]))
        in_rows = at_points("drum", ["xi", "n"], **given)
        for name, values in at_points("drum", ["xi", "n"], **{k: v[order] for k, v in given.items()}).items():
            assert_array_equal(values, in_rows[name][order])


def test_the_hot_loop_is_vectorised():
    """Each pass has its own mark: the estimate a floor, and on either route the cubic a division and ξ a root."""
    code = jit.assembly(next(formula for formula in model.formulas if "xi" in formula.outputs))
    marks = {
        "floor": r"\bv?(?:round|rndscale)pd\b|\bfrintm(?:\.2d\b|\s+(?:v\d+\.2d|z\d+\.d))",
        "division": r"\bv?divpd\b|\bfdivr?(?:\.2d\b|\s+(?:v\d+\.2d|z\d+\.d))",
        "root": r"\bv?sqrtpd\b|\bfsqrt(?:\.2d\b|\s+(?:v\d+\.2d|z\d+\.d))",
        "product": r"\bv?mulpd\b|\bfmul(?:\.2d\b|\s+(?:v\d+\.2d|z\d+\.d))",
    }
    counts = {name: len(re.findall(pattern, code)) for name, pattern in marks.items()}
    # On ARM the compiler may unroll the short passes of the route along a row instead.
    marks_due = 3 if platform.machine().lower() in ("x86_64", "amd64") else 2
    assert counts["floor"] >= 1 and counts["product"] >= 25, counts
    assert counts["division"] >= marks_due and counts["root"] >= marks_due, counts


def test_a_very_long_drum_is_a_ring():
    ours = sweep.evaluate("drum", length_ratio=[1e9, 1e200], thickness_ratio=0.01, poisson=0.3)
    for name in ("xi", "xi_linear", "xi_simplified"):
        assert_allclose(ours[name], 0.01 * np.sqrt(9 / 2 / 12), rtol=1e-13)
    assert_array_equal(ours["n"], 2)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"length": 1e-4, "thickness": 1e-5}, "L/R is below"),
        ({"length": 1, "thickness": "1 nm"}, "h/R is outside"),
        ({"length": 1, "thickness": 1.5}, "h/R is outside"),
        ({"length": 1, "thickness": 2}, "no bore"),
    ],
)
def test_outside_the_searched_domain_there_is_a_cause(given, cause):
    outputs = ["xi", "m", "n", "xi_linear", "xi_simplified", "critical_speed"]
    ours = sweep.evaluate("drum", radius=1, **given, **STEEL, outputs=outputs)
    assert all(np.isnan(ours[name]) for name in outputs)
    assert cause in ours.attrs["undefined"]


def test_the_whirling_mode_is_refused():
    with pytest.raises(sweep.InputError, match="mode_n"):
        sweep.evaluate("drum", length_ratio=2, thickness_ratio=0.02, poisson=0.3, mode_n=1)


def test_dimensional_outputs():
    ours = sweep.evaluate("drum", radius=0.25, length=1, thickness=0.0025, speed=300, **STEEL)
    xi = determinant_root(4, 0.01, 0.3, 1, 4)
    expected = {
        "critical_speed": xi * np.sqrt(210e9 / 7850 / 0.91) / 0.25,
        "critical_stress": 7850 * (0.25 * float(ours["critical_speed"])) ** 2,
        "edge_length": 4 * np.pi * np.sqrt(0.0025 * 0.25) / 2.73**0.25,
        "yield_speed": np.sqrt(355e6 / 7850) / 0.25,
        "hoop_stress": 7850 * 75**2,
        "radial_growth": 7850 * 300**2 * 0.25**3 / 210e9,
        "mass": np.pi * (0.25125**2 - 0.24875**2) * 7850,
    }
    assert {name: float(ours[name]) for name in expected} == pytest.approx(expected, rel=1e-12)
    assert expected["critical_speed"] == pytest.approx(332.4, rel=2e-4)


def test_flags_turn_where_the_paper_says():
    ours = sweep.evaluate("drum", length_ratio=[0.97, 0.99], thickness_ratio=[0.01, 0.05, 0.11], **STEEL)
    assert_array_equal(ours["long_enough"].sel(thickness_ratio=0.01), [0, 1])
    assert_array_equal(ours["elastic"], ours["xi"] ** 2 <= 0.91 * 355e6 / 210e9)
    assert set(ours["elastic"].values.flat) == {0, 1}
    assert_array_equal(ours["thin_wall"], [1, 1, 0])


def test_limit_speed_is_the_lesser_of_whirl_and_yield():
    lengths = [0.2, 2, 20]
    ours = sweep.evaluate("drum", radius=0.1, length=lengths, thickness=0.005, **STEEL)
    shell = sweep.evaluate("shell", radius=0.1, length=lengths, liner_thickness=0.005, **STEEL, outputs=["whirl_speed"])
    assert_allclose(ours["whirl_speed"], shell["whirl_speed"], rtol=1e-10)
    beam = (np.pi / 20) ** 2 * np.sqrt(210e9 / 7850 * 0.1**2 / 2)
    assert_allclose(ours["whirl_speed"][2], beam, rtol=2e-3)
    assert_allclose([ours["whirl_speed"][1], ours["critical_speed"][1]], [883, 1688], rtol=1e-3)
    assert_array_equal(ours["limit_speed"], [ours["yield_speed"], *ours["whirl_speed"][1:]])


def test_scale_and_ratios():
    """A drum 8 times as large, given by its ratios."""
    small = sweep.evaluate("drum", radius=0.25, length=1, thickness=0.0025, speed=320, **STEEL)
    large = sweep.evaluate("drum", radius=2, length_ratio=4, thickness_ratio=0.01, speed=40, **STEEL)
    powers = {"xi": 0, "n": 0, "hoop_stress": 0, "length": 1, "thickness": 1, "edge_length": 1, "radial_growth": 1}
    powers |= {"critical_speed": -1, "whirl_speed": -1, "limit_speed": -1, "mass": 3}
    for name, power in powers.items():
        assert_allclose(large[name], small[name] * 8.0**power, rtol=1e-13, err_msg=name)
