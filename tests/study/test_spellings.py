"""One design in many spellings and places gives one result."""

import json
import math
import random
from decimal import Decimal

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep import Study, SweepWarning
from sweep.cli import main
from sweep.units.convert import read_value
from tests.study.expressions import BARE, result, study
from tests.study.support import refusal, saved, values

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
INCH, POUND_FORCE, RPM = 0.0254, 4.4482216152605, math.pi / 30
SIZES = {
    "radius": {"mm|MM|мм|millimetres|Millimeter": 1e-3, 'in|inch|Zoll|"': INCH, "µm|um|мкм": 1e-6, "см|cm": 0.01},
    "speed": {
        "rpm|RPM|r.p.m.|1/min|/min|min⁻¹|min^-1|min-1|U/min|u/min|Upm|об/мин|мин⁻¹|rev/min|tr/min": RPM,
        "revolutions per minute|Umdrehungen pro Minute": RPM,
        "Hz|Гц|rev/s|об/с": math.tau,
        "rad/s|рад/с": 1,
    },
    "stress": {
        "MPa|N/mm²|N/mm2|N/qmm|МПа|Н/мм²": 1e6,
        "kgf/cm²|kg/cm2|kp/cm^2|кгс/см2|кг/см²": 98066.5,
        "psi|lbf/in²|lb/sq in": POUND_FORCE / INCH**2,
        "psf|lbf/ft2": POUND_FORCE / 0.3048**2,
    },
    "density": {"kg/m³|kg m-3|кг/м3": 1, "g/cm3|г/см³|kg/dm³": 1e3, "pci|lb/in³": 0.45359237 / INCH**3},
    "torque": {"Nm|NM|N·m|N m|N-m|Н·м|Нм": 1, "kpm|кгс·м": 9.80665, "ft-lb|lbf ft|ftlb": POUND_FORCE * 0.3048},
    "expansion": {"/K|1/K|K⁻¹|K^-1|/°C|1/°C|/C|1/°С": 1, "/°F|in/in/°F": 1.8, "ppm/K|µm/(m K)|µm/m/°C": 1e-6},
    "heating": {"K|°C|C|°С|Grad C|deg C|Δ°C": 1, "°F|degF": 1 / 1.8},
    "angle": {"deg|°|Grad|град": math.pi / 180},
}
SPELLINGS = [
    (name, unit, size) for name, sizes in SIZES.items() for units, size in sizes.items() for unit in units.split("|")
]


def numeral(rng):
    """A number, and one of the ways to write it."""
    whole, eighths = rng.randint(1, 99), rng.choice([1, 3, 5, 7])
    return rng.choice(
        [
            (whole + eighths / 10, f"{whole}.{eighths}"),
            (whole * 1000 + 125, f"{whole} 125"),
            (whole * 1000 + 125, f"{whole}\u202f125"),
            (whole * 100, f"{whole}e2"),
            (whole * 100, f"{whole}×10²"),
            (whole + 0.5, f"{whole}½"),
        ]
    )


@pytest.mark.parametrize(("name", "unit", "size"), SPELLINGS)
def test_a_spelling_means_one_thing_in_every_place(name, unit, size):
    number, digits = numeral(random.Random(f"{name} {unit}"))
    text = f"{digits}{'' if unit == chr(34) else ' '}{unit}"
    only = {"formulas": {"z": name}, "outputs": ["z"]}
    places = [
        Study(BARE, {name: text}, **only),
        Study(BARE, {name: {"from": text, "to": text, "num": 1}}, **only),
        Study(BARE, {name: xr.DataArray([number], dims="k", attrs={"units": unit})}, **only),
        Study(BARE, cases={name: [text]}, **only),
        Study(BARE, cases={f"{name} [{unit}]": [number]}, **only),
    ]
    found = {float(np.ravel(values(place)[name])[0]) for place in places}
    assert list(found) == [pytest.approx(number * size, rel=1e-14)]
    tied = sweep.evaluate(BARE, formulas={name: text}, outputs=[name])[name]
    assert float(tied) == pytest.approx(number * size, rel=1e-14)
    assert result(f"{text} <= {name} <= {text}", **{name: text}) == 1


@pytest.mark.parametrize("seed", range(4))
def test_one_drum_from_a_file_and_from_the_command_line(seed, tmp_path, capsys):
    rng = random.Random(seed)
    design = {
        "radius": rng.choice(['9 3/8"', "9-3/8 in", "9⅜ Zoll", "238,125000 мм", "23.8125 cm"]),
        "speed": rng.choice(["12k rpm", "12 000 U/min", "1.2e4 min⁻¹", "200 Гц", "12 krpm"]),
        "density": rng.choice(["7850 кг/м³", "7,85 g/cm3", "7.850 kg/dm³", "7.85e-9 t/mm^3"]),
    }
    expected = pytest.approx(7850 * (0.238125 * 400 * math.pi) ** 2, rel=1e-14)
    lines = "".join(f"{name} = '{text}'\n" for name, text in design.items())
    path = saved(tmp_path, f"model = 'drum'\noutputs = ['hoop_stress']\n[inputs]\n{lines}")
    assert float(sweep.evaluate(Study.from_file(path)).hoop_stress) == expected
    main(["eval", "drum", "--json", "--outputs", "hoop_stress", *(f"{name}={text}" for name, text in design.items())])
    assert json.loads(capsys.readouterr().out)["hoop_stress"] == expected


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3/8 in", 0.009525),
        ("radius + 1 1/2 in", 0.2881),
        ('radius - 1-1/2"', 0.2119),
        ("radius / 3/8 in", 0.25 / 0.009525),
        ("1/2 * mass", 1),
        ("x / ½", 6),
        ("x / 2*10^3", 1500),
        ("x^2*10^3 Pa", 9000),
        ("max(0,5 mm) / radius + clip(x,0,1) + where(x>1,1,0)", 2.02),
        ("12e-6/K * heating", 9.6e-4),
        ("12k rpm / speed", 4),
    ],
)
def test_constants_among_operators(text, value):
    assert float(result(text)) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("max(radius / 200, 0,5 mm)", "ambiguous"),
        ("max(x, 1,5)", "ambiguous"),
        ("min(radius, 1,234.5 mm)", "ambiguous"),
        ("speed < 1500/1800 rpm", "two values"),
        ("radius*2-1/2 in", "brackets"),
        ("1 / r", "unknown quantity"),
        ("2 mm * radiu", "did you mean 'radius'"),
    ],
)
def test_constants_with_two_readings_are_refused(text, words):
    assert words in refusal(study, text)


def test_an_own_input_named_like_a_unit_is_never_taken_for_it():
    assert "could be a unit or a quantity" in refusal(study, "2 mm*h + h * radius", h=3)
    assert result("(2 mm) * h", h=3) == pytest.approx(0.006)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("speed", "10.000 U/min"),
        ("speed", "2.875 rpm"),
        ("stress", "210.000 N/mm²"),
        ("density", "7.852 kg/m³"),
        ("radius", "1.250 mm"),
    ],
)
def test_a_point_that_may_group_thousands_draws_a_warning(name, text):
    thousands = text.split()[0].replace(".", "")
    for build in (lambda: study(name, **{name: text}), lambda: study(f"{name} < {text}")):
        with pytest.warns(SweepWarning, match=f"write {thousands} for thousands"):
            build()


def test_a_plain_decimal_draws_none():
    for text, unit, size in [
        ("1.500 in", "m", INCH),
        ("0.250 mm", "m", 1e-3),
        ("9.525 mm", "m", 1e-3),
        ("12.700 mm", "m", 1e-3),
        ("7.850 g/cm³", "kg/m^3", 1e3),
        ("314.159 rad/s", "rad/s", 1),
        ("210.000 GPa", "Pa", 1e9),
    ]:
        assert read_value(text, unit)[0] == pytest.approx(float(Decimal(text.split()[0])) * size)


def test_a_pair_is_not_taken_for_a_fraction():
    for text, unit in (("1500/1800 rpm", "rad/s"), ("50/60 Hz", "Hz"), ("12/16 mm", "m")):
        assert "two values" in refusal(read_value, text, unit)
    with pytest.warns(SweepWarning, match="may be two values"):
        assert read_value("6/8 mm", "m")[0] == 0.00075
    assert read_value("13/16 in", "m")[0] == 0.0206375


@pytest.mark.parametrize("items", ["12,500, 15,750", "12,500,15,750", "1,5, 2,7", "900, 1,200"])
def test_commas_within_the_numbers_of_a_list_draw_a_warning(items, tmp_path):
    text = "model = 'drum'\noutputs = ['hoop_stress']\n[inputs]\nradius = 0.25\ndensity = 7850\nspeed = [{}]\n"
    with pytest.warns(SweepWarning, match="two values"):
        Study.from_file(saved(tmp_path, text.format(items)))
    for clean in ("12, 500, 15, 750", "100,200,300,400", "50,100,150,200"):
        Study.from_file(saved(tmp_path, text.format(clean)))


@pytest.mark.parametrize("si", ["m", "Pa", "rad/s", "kg/m^3", "J", "K"])
def test_a_hint_leads_to_a_unit_of_the_right_kind(si):
    for word in ("psx", "Upn", "kpn", "rmp", "mmm", "ksy", "MPs", "Nn", "degc2", "mn/m3"):
        hint = refusal(read_value, f"1 {word}", si).partition("did you mean '")[2].removesuffix("'?")
        if hint:
            assert read_value(f"1 {word.replace(word.split('/')[0], hint)}", si)[0] > 0
    assert "did you mean 'rpm'" in refusal(read_value, "1 rmp", "rad/s")


@pytest.mark.parametrize(
    ("typed", "plain", "size"),
    [
        ("W/mK|W/m·K|W/m K|W/m-°C|W/m°C", "W/(m K)", 1),
        ("kJ/kgK|kJ/kg·K", "J/(kg K)", 1e3),
        ("W/m²K|W/m2 K", "W/(m^2 K)", 1),
        ("µin/in-°F|µm/m°F", "1/K", 1.8e-6),
        ("mPa·s|mPas|cP", "Pa s", 1e-3),
    ],
)
def test_an_own_input_is_read_as_data_sheets_mean_it(typed, plain, size):
    for unit in typed.split("|"):
        found = sweep.evaluate(a=f"3 {unit}", b=f"1 {plain}", formulas={"z": "a / b"}).z
        assert (float(found), found.units) == (pytest.approx(3 * size), "1")
