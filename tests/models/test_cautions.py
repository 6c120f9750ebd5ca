"""A caution or a flag speaks for outputs that exist, and only for those that it bears on."""

import pytest

from sweep.kernels.materials import MATERIALS
from sweep.model import registry


@pytest.mark.parametrize("name", ["drum", "rotor", "fit", "disc", "blade"])
def test_cautions_and_flags_name_the_models_own_outputs(name):
    model = registry.load(name)
    flags = [quantity for quantity in model.quantities.values() if quantity.failure and quantity.public]
    for outputs in [*(outputs for _, outputs in model.cautions), *(flag.vouches for flag in flags)]:
        assert outputs
        assert set(outputs) <= {output for formula in model.formulas for output in formula.outputs}
    assert not model.cautions_for(["mass"])


def test_the_drums_cautions_bear_on_different_speeds():
    cautions_for = registry.load("drum").cautions_for
    (handbook,), (limit,) = cautions_for(["critical_speed"]), cautions_for(["limit_speed"])
    assert "Design to limit_speed" in handbook
    assert "end_yield_speed" in limit


def test_every_material_has_a_source_and_plausible_strengths():
    assert MATERIALS.sources.keys() == MATERIALS.rows.keys()
    for row in MATERIALS.rows.values():
        assert row.get("yield_strength", 0) <= row.get("ultimate_strength", 0)
        assert row.get("transverse_strength", 0) <= row.get("strength", 0)
        assert abs(MATERIALS.complete(row)["expansion_hoop"]) < 3e-5
