# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#       jupytext_version: 1.19.8
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Do the measures of stability agree?
#
# The four papers of this book all study stability, and each means something else by it.
# {cite:t}`williams2008` counts the species that persist. {cite:t}`perala2024` measure how far
# biomasses swing on a log scale, and {cite:t}`nonaka2021` how much they vary about their mean.
# {cite:t}`feng2023` take the leading eigenvalue of a community matrix, and predict it from ratios
# of feedback loops.
#
# Here we take all of these measures on the same simulated webs, and ask three questions that none
# of the papers could. How far do the measures agree? Do the loop ratios tell which webs oscillate?
# And do strong generalists still cost species once consumers interfere with each other?

# %% tags=["parameters"]
scale = "book"  # "quick", "book" or "paper" (here only a large run: 200 webs a cell)
seed = 0

# The dynamics
metabolic_types = ["invertebrate", "vertebrate"]
hill = 1.2  # h
carrying_capacity = 100  # K

# The size of the run: None lets `scale` decide. A factor takes one level or several.
species = None  # S; 10, 20 and 30 in the book
connectance = None  # C; 5 levels from 0.1 to 0.3
chi = None  # χ; 0.55, 1.6 and 4
interference = None  # d; 8 levels from 0.01 to 10
replicates = None  # webs for each S, C and χ; 8

# Where to compute
engines = None  # local engines to start; 0 computes in this process
cluster = None  # a running ipyparallel cluster to use instead
results = None  # the folder for new results
use_stored = True  # read the results that come with the book, where they match

# %% tags=["hide-input"]
from foodweb.display import say, show, show_table, use_style
from foodweb.studies import stability_measures as study
from foodweb.studies.settings import runner_of
from foodweb.studies.stability_measures import figures
from foodweb.sweep import core_time

use_style()
design = study.Design.of(globals())  # the parameters above, checked and with each None filled in
runner = runner_of(globals())

# %% [markdown]
# ## One ensemble, every measure
#
# We use the webs and the model of [the chapter on Perälä et al.](perala2024.ipynb), on a coarser
# grid. It suits the purpose: some webs rest and others cycle, and some keep all their species while
# others lose many.
#
# | Measure | What it is | After |
# |---|---|---|
# | persistence | the share of species neither extinct nor in steady decline | Williams |
# | $O_\text{indiv}$ | those species' mean range of $\log_{10}$ biomass | Perälä et al. |
# | biomass CV | their mean coefficient of variation | Williams; Nonaka and Kuparinen |
# | leading eigenvalue | the largest real part of the Jacobian $J$ at an equilibrium | |
# | zero-diagonal eigenvalue | the same, as if no species had any effect on itself | Feng et al. |
# | loop ratios | $\lvert a_3/a_2 \rvert$, $\lvert a_5/a_4 \rvert$, $\lvert a_7/a_6 \rvert$ | Feng et al. |
#
# With $\Gamma$ for the Jacobian without its diagonal, the sum over all closed walks of $n$ links is
#
# $$
# a_n = \operatorname{tr}(\Gamma^n) .
# $$ (measures-traces)
#
# A cycling web never visits its equilibrium, so we find that by Newton's method, starting from the
# mean of the cycle. Here is one web.

# %%
import numpy as np
import pandas as pd

import foodweb as fw


def vertebrates(web, d):
    """The model of Perälä et al."""
    return fw.bioenergetic(
        web,
        interference=d,
        metabolic_type="vertebrate",
        masses=100 ** fw.trophic_levels(web),
        hill=1.2,
        carrying_capacity=100,
        competition=np.outer(web.producers, web.producers) + np.eye(web.n_species),
    )


def every_measure(model):
    run = fw.simulate(model, 0.005, burn_in=100_000, t_end=110_000, extinction_threshold=0)
    steady = run.summary.trend >= -1e-4
    measures = {
        "persistence": steady.mean(),
        "O_indiv": fw.biomass_swing(run, among=steady),
        "biomass CV": (run.summary.std / run.summary.mean)[steady].mean(),
    }
    rest = fw.equilibrium(model, np.where(steady, run.summary.mean, 0))
    if rest is not None:
        matrix = fw.jacobian(model, rest)[np.ix_(rest > 0, rest > 0)]
        measures["leading eigenvalue"] = fw.largest_real_part(matrix)
        measures["zero-diagonal eigenvalue"] = fw.largest_real_part(matrix, zero_diagonal=True)
        measures["|a₃/a₂|"] = fw.loop_ratios(matrix, 3)[3]
    return measures


web = fw.extended_niche(10, 0.2, 2.0, rng=design.seed)
by_d = {f"d = {d}": every_measure(vertebrates(web, d)) for d in (1, 10)}
show_table(pd.DataFrame(by_d), caption="One web, under two levels of interference.", formats=".4f")

# %% [markdown]
# That is the equilibrium of the run's survivors. The sweep searches harder: it looks first for an
# *interior* equilibrium, with every species in it, and tries several starting points.

# %% tags=["hide-input"]
sweep = study.ensemble_sweep(design)
say(
    f"The sweep has {design.webs:,} webs, which take about {core_time(runner.estimate(sweep))}, unless stored."
)
runs = runner.run(sweep).table()
finished = runs.dropna(subset="o_indiv")
state = np.where(finished["o_indiv"] > study.OSCILLATING, "oscillating", "at rest")
show_table(
    pd.crosstab(finished["equilibrium"], state),
    caption="Runs, by the equilibrium found. A run oscillates if O_indiv is above 0.01.",
)
usable = study.usable(runs)
interior = usable[usable["equilibrium"] == "interior"]
say(f"""
Of {len(runs):,} runs, {len(runs) - len(finished) or "none"} failed. In {len(usable):,}
we have an equilibrium and all three ratios, and the next two sections use only those. They are not
a random sample: a run at rest nearly always has an equilibrium, whereas one that oscillates may have
none, or one that our search misses.
""")

# %% [markdown]
# ## How far the measures agree
#
# We turn each measure so that more means less stable, and correlate their ranks. Much agreement
# could come from the design alone, since interference moves everything at once. So we also compare
# each run only with others of the same size, connectance, metabolic type and interference.

# %% tags=["hide-input"]
overall = study.rank_correlations(usable)
alike = study.rank_correlations(
    usable, within=["species", "connectance", "metabolic_type", "interference"]
)
show(
    figures.agreement({"All runs": overall, "At the same $S$, $C$, type and $d$": alike}),
    caption=f"""Spearman's correlations between measures of instability. No 95% interval, from
    resampling webs, is wider than {max((t["high"] - t["low"]).max() for t in (overall, alike)):.2f}.""",
    alt="Two triangles of correlations, with one block for oscillation and one for loop ratios.",
)
rho = overall["value"].map(lambda value: f"{value:.2f}".replace("-", "−"))
say(f"""
$O_\\text{{indiv}}$ has a correlation of {rho["O_indiv", "biomass CV"]} with the biomass CV, and of
{rho["O_indiv", "leading eigenvalue"]} with the leading eigenvalue. With the share of species lost,
it has {rho["species lost", "O_indiv"]}.

The ratio $|a_3/a_2|$ has a correlation of {rho["zero-diagonal eigenvalue", "|a₃/a₂|"]} with the
eigenvalue that Feng et al. use, that of the matrix without its diagonal. With the eigenvalue of
the whole Jacobian, which is the one that decides whether an equilibrium holds, it has
{rho["leading eigenvalue", "|a₃/a₂|"]}.
""")

# %% [markdown]
# The measures fall into three families. The two measures of oscillation are almost one, and follow
# the leading eigenvalue. The loop ratios agree with each other and with the zero-diagonal
# eigenvalue, but hardly with anything that the web does. Persistence stands apart: a web can swing
# wildly and keep every species, or lose several and come to rest. A result about one family says
# little about another.
#
# Choose any two measures to see the webs behind these numbers.

# %% tags=["hide-input"]
figures.explorer(usable)

# %% [markdown]
# ## Do the loop ratios predict oscillation?

# %% tags=["hide-input"]
show(
    figures.predictors(interior),
    caption="The leading eigenvalue and the first loop ratio, at interior equilibria.",
    alt="The sign of the eigenvalue separates resting from oscillating runs; the ratios overlap.",
)

# %% [markdown]
# A ratio that is of little use alone may still add to what we know. So we fit logistic regressions
# of whether a run oscillates, with squares and pairwise products of the predictors. Each is fitted
# to four fifths of the webs and scored on the rest, in turn. The score is the AUC: the chance that
# an oscillating run is ranked above one at rest.
#
# The ratios are rates, so they give away the metabolic type, and with it much of the answer. To be
# fair to the simpler models, we also tell them the type, and then the matrix's own time scale,
# $\sqrt{|a_2|}$.

# %% tags=["hide-input"]
skill = study.held_out_skill(interior, seed=design.seed)
skill_in_all = study.held_out_skill(usable, seed=design.seed)
show(
    figures.skill({"interior equilibria": skill, "all equilibria": skill_in_all}),
    caption="How well each set of predictors tells which runs oscillate, with 95% intervals.",
    alt="AUC for seven regressions and for the leading eigenvalue, which is close to 1.",
)
show_table(
    skill[["auc", "rival", "gain", "gain_low", "gain_high"]].set_axis(
        ["AUC", "against", "gain", "low", "high"], axis="columns"
    ),
    caption="Each model's gain over a simpler one, on the same held-out webs with interior "
    "equilibria. The 95% intervals resample webs, and take the fits as given.",
    formats=".3f",
)


def outcome(model):
    """What the interval of a model's gain allows us to say."""
    gain, low, high = skill.loc[model, ["gain", "gain_low", "gain_high"]]
    if low > 0 or high < 0:
        return f"{'raise' if low > 0 else 'lower'} the AUC by {abs(gain):.3f}"
    return "make no difference that this run can detect"


say(f"""
Added to $S$, $C$ and $d$, the ratios {outcome("S, C, d + ratios")}. Once the metabolic type is
known, they {outcome("S, C, d, type + ratios")}. Alone they score {skill["auc"]["ratios alone"]:.2f},
and the leading eigenvalue, which needs the same matrix and no fit, scores {skill["auc"].iloc[-1]:.3f}.
""")

# %% [markdown]
# There is a reason to expect little of the ratios here. Interference and a type III response calm a
# web through the diagonal of the Jacobian: they make each species limit itself. The ratios are
# computed with that diagonal set to zero.

# %% [markdown]
# ## Strong generalists under interference
#
# A *weak* generalist divides its effort among its prey. A *strong* one attacks each of them as hard
# as a specialist would. [Williams](williams2008.ipynb) found that webs with strong generalists lose
# many more species, but tried only one level of interference, $d$ = 0.5.
#
# We cross his contrast with the whole range of $d$, twice: in his own model, with niche webs of 30
# species and producers that do not compete, and in the ensemble above. Each pair of runs shares its
# web and its initial biomasses.

# %% tags=["hide-input"]
niche_runs = runner.run(study.williams_sweep(design)).table()
williams = study.generalist_effect(niche_runs, "hill")
perala = study.generalist_effect(runs, "metabolic_type")
show(
    figures.generalists(williams, perala),
    caption="""Persistence with weak and with strong generalists (top), and the difference with its
    95% interval (bottom).""",
    alt="Weak generalists keep more species in both models; the gap narrows at high interference.",
)
ends = [design.interference[0], design.interference[-1]]
gaps = [
    table.groupby("interference")["value"].mean()[ends].tolist() for table in (williams, perala)
]
both = pd.concat([niche_runs, runs])[["persistence", "persistence_strong"]]
say(f"""
In the model of Williams, strong generalists cost {gaps[0][0]:.0%} of all species at
$d$ = {ends[0]:g}, and {gaps[0][1]:.0%} at $d$ = {ends[1]:g}. In that of Perälä et al., they cost
{gaps[1][0]:.0%} and {gaps[1][1]:.1%}. Pairs left out because a run failed:
{both.isna().any(axis=1).sum():,} of {len(both):,}.
""")

# %% [markdown]
# So the effect survives moderate interference in both models. Where rare prey have a refuge
# ($h$ = 1.2), it fades under strong interference: strong generalists do harm by driving prey down,
# which is hard for a consumer that is held back by its own kind. Under a type II response it is
# still large at $d$ = 10.

# %% [markdown]
# ## Limits
#
# - All of this holds for one family of models. The matrices of Feng et al. come from real
#   ecosystems, whose time scales differ far more than ours, and leave out competition among
#   producers, which ours include.
# - For their own simulated webs, Feng et al. drop the producers from the Jacobian and raise each
#   ratio to a power. We keep the producers. A power changes neither a rank nor a fit to logarithms.
# - A species counts as lost if its own log₁₀ biomass falls by more than $10^{-4}$ per unit of time.
#   That is stricter than the rule of Perälä et al., so that a slow decline is not taken for an
#   oscillation. Runs of Williams's model use his threshold and run length.
# - We keep the first equilibrium that we find. A web may have several, and may cycle around a
#   stable one.
# - The ensemble has no life stages, so of Nonaka and Kuparinen it takes only the kind of measure.
# - Isomorphic webs are not removed. At the book's size they are too rare to matter.
#
# ## Rerunning this chapter
#
# ```bash
# foodweb run stability_measures -p scale quick
# foodweb run stability_measures -p carrying_capacity 10 -p replicates 4
# ```
#
# See [rerunning](../book/guide/rerunning.md) for more.
#
# ## Exercises
#
# **Exercise 1.** How often does the sign of the leading eigenvalue give the wrong answer? Which of
# the two kinds of mistake is the commoner, and what could cause each?

# %% tags=["hide-cell", "solution"]
local = np.where(interior["eigenvalue"] < 0, "stable", "unstable")
seen = np.where(interior["oscillates"], "oscillating", "at rest")
show_table(pd.crosstab(local, seen, rownames=["interior equilibrium"]))
say("""
An eigenvalue describes only small disturbances. A web that starts far from a stable equilibrium
can end on a cycle instead, or still be on its way. A web with an unstable one can come to rest
somewhere else, often with fewer species, or circle it too closely for us to notice.
""")

# %% [markdown]
# **Exercise 2.** Take one vertebrate on one producer, and raise $d$ from 0.01 to 10. What happens to
# the leading eigenvalue, with and without the diagonal, and to $|a_3/a_2|$?

# %% tags=["hide-cell", "solution"]
pair = fw.FoodWeb([[0, 0], [1, 0]])
rows = {d: every_measure(vertebrates(pair, d)) for d in (0.01, 0.1, 1, 3, 10)}
show_table(pd.DataFrame(rows).T.iloc[:, -3:].rename_axis("d"), formats=".3f")
say("""
The pair goes from unstable to stable, while the other two measures stay at zero. Two species form
no loop of three, and without its diagonal their matrix has purely imaginary eigenvalues. The
diagonal alone sets the sign.
""")
