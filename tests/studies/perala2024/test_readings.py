import numpy as np
import pandas as pd
import pytest

from foodweb.studies import perala2024 as study
from foodweb.studies.perala2024 import EXTINCTION_RULES
from tests.studies.perala2024.synthetic import synthetic_cells


def test_the_solvers_agree_on_a_damped_web_and_the_masses_matter():
    brief = study.Design("quick", interference=5, burn_in=5, recorded=30)
    rows = study.readings_sweep(brief).compute({"species": 10, "connectance": 0.2, "chi": 2}, 0)
    table = rows.pivot(index=["metabolic_type", "mass_offset"], columns="solver", values="o_indiv")
    np.testing.assert_allclose(table["ode45"], table["ours"], rtol=0.01)
    assert table["ours"].nunique() == 4


def test_a_paired_change_is_added_to_the_grids_mean():
    design = study.Design("quick", species=10, chi=(1, 2, 3))
    summary = study.summarise(design, list(synthetic_cells(design)))
    trials = pd.DataFrame(
        cell
        | {"replicate": 0, "metabolic_type": kind, "mass_offset": offset, "solver": solver}
        | dict.fromkeys(EXTINCTION_RULES, 4 + cell["chi"] - offset - 2 * (solver == "ode45"))
        for cell in design.cells
        for kind in design.metabolic_types
        for offset in (0.0, 1.0)
        for solver in ("ours", "ode45")
    )
    found = study.readings_table(summary, trials).groupby(["mass_offset", "solver"])["persistence"]
    changes = found.mean() - summary.cells["persistence"].mean()
    assert changes.to_dict() == pytest.approx(
        {(0, "ours"): 0, (0, "ode45"): -0.2, (1, "ours"): -0.1, (1, "ode45"): -0.3}, abs=1e-6
    )


def test_natural_logarithms_set_aside_a_slow_decline_that_common_ones_keep():
    cell = {"species": 20, "connectance": 0.1, "chi": 1.0}
    sweep = study.logarithm_sweep(study.Design())
    rows = pd.concat([sweep.compute(cell, k) for k in range(8)])
    # At rest, a mean decline of 1e-4 over 10,000 time units is a swing of 1 in the rule's base.
    assert rows["o_indiv_ln"].max() <= np.log10(np.e) < rows["o_indiv"].max() <= 1
