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
# # Perälä et al. 2024: what makes a food web oscillate?
#
# Lynx and hare rise and fall together, and so do water fleas and algae. Most populations do
# nothing so regular. {cite:t}`perala2024` asked which properties of a whole web decide this: its
# size, its connectance, its number of specialists, the metabolism of its consumers, or how much
# they get in each other's way. They gave the niche model a parameter for diet specialism, and ran
# 23 million simulations on about 480 processors.
#
# We run their whole grid with fewer webs in each cell, draw their figures again, and test fifteen
# of their claims.

# %% tags=["parameters"]
scale = "book"  # "quick", "book" or "paper" (1,000 webs a cell)
seed = 0

# The dynamics
metabolic_types = ["invertebrate", "vertebrate"]
hill = 1.2  # h
half_saturation = 0.5  # B0
carrying_capacity = 100  # K
mass_offset = 0  # masses are Z^(level - mass_offset)

# The size of the run: None lets `scale` decide. A factor takes one level or several.
species = None  # S; 10, 20 and 30 in the book
connectance = None  # C; 5 levels from 0.1 to 0.3
chi = None  # χ; 26 levels from 0.25 to 4
interference = None  # d; 30 levels from 0.01 to 10
replicates = None  # webs for each S, C and χ; 60 in the book
burn_in = None  # time before measuring; 100,000
recorded = None  # time measured; 10,000

# Where to compute
engines = None  # local engines to start; 0 computes in this process
cluster = None  # a running ipyparallel cluster to use instead
results = None  # the folder for new results
use_stored = True  # read the results that come with the book, where they match

# %% tags=["hide-input"]
from dataclasses import replace

from foodweb.display import say, show, show_agreement, show_claims, show_table, use_style
from foodweb.studies import perala2024 as study
from foodweb.studies.perala2024 import figures
from foodweb.studies.settings import runner_of
from foodweb.sweep import core_time

use_style()
design = study.Design.of(globals())  # the parameters above, checked and with each None filled in
runner = runner_of(globals())

# %% [markdown]
# ## The Extended Niche model
#
# In the niche model of {cite:t}`williams2000`, species $i$ has a place $n_i$ on an axis from 0 to
# 1, and eats every species in a range of width $n_i X_i$. The factor $X_i$ comes from a beta
# distribution with $\alpha = 1$ and the mean $2C$, so connectance $C$ fixes both the mean width
# and how much widths vary.
#
# The extension frees $\alpha$. It keeps the mean, and moves $(\alpha, \beta)$ to a distance $\chi$
# from the origin:
#
# $$
# (\alpha, \beta) = \chi \, \frac{(2C,\ 1 - 2C)}{\sqrt{(2C)^2 + (1 - 2C)^2}} .
# $$ (perala-shape)

# %% tags=["hide-input"]
show(
    figures.coordinates(study.beta_coordinates(design)),
    caption="""The grid in both pairs of coordinates, after the paper's Fig. 1. The classic niche
    model is one curve through it.""",
    alt="A fan of grid points in the plane of alpha and beta, crossed by the line alpha = 1.",
)

# %% [markdown]
# A low $\chi$ gives many narrow diets and a few very wide ones. A high $\chi$ makes them more alike.

# %%
import foodweb as fw
from foodweb.display import draw_niche_axis, show, subplots

figure, axes = subplots(1, 2, height=3.2)
for ax, level in zip(axes, (0.25, 4), strict=True):
    draw_niche_axis(fw.extended_niche(20, 0.2, level, rng=design.seed), ax=ax)
    ax.set_title(f"χ = {level}")
show(
    figure,
    caption="""Niche values (dots) and feeding ranges (bars) in two webs of $S$ = 20 species with
    $C$ = 0.2. Colours mark trophic levels; producers, whose ranges hold no prey, are green.""",
    alt="Two niche axes. At low chi, several ranges are too narrow to see, and a few are wide.",
)

# %% tags=["hide-input"]
widths = study.range_widths(design)
show(
    figures.range_widths(widths),
    caption="""Range widths before any web is rejected, after the paper's Fig. S1. As χ rises,
    the median (dot) moves up towards the mean, which stays at $C$.""",
    alt="Cumulative distributions of range width, which are most skewed at the lowest chi.",
)

# %% [markdown]
# ### Which webs count
#
# The paper keeps a web only if its connectance is within 3% of the target, 20 to 30% of its
# species are producers, it has no loops, it is in one piece, and it is not isomorphic to (a
# relabelled copy of) an earlier web of its *cell*, that is, of the same $S$, $C$ and $\chi$. These
# are the defaults of `fw.extended_niche`, with `unlike=` for the last.
#
# In sparse webs at low $\chi$, most ranges hold no species, so there are nearly always too many
# producers. The authors gave each of 1,000 searches 10,000 attempts, and their Table 1 says how
# many succeeded. We estimate the chance of one attempt, and from it the count to expect.

# %% tags=["hide-input"]
corner = study.corner_table(runner.run(study.corner_sweep(design)).table())
show_table(
    corner.rename(columns={"species": "S", "chi": "χ", "found": "ours"}),
    caption="The paper's Table 1: webs found in 1,000 searches at C = 0.1, with a 95% interval",
    formats={"χ": ".2f", "chance": ".1e", "ours": ",.0f", "low": ",.0f", "high": ",.0f"},
)

# %% [markdown]
# Large, dense webs are harder still: nearly all have a loop or too few producers. Where fresh
# draws fail, `fw.extended_niche` changes one species at a time, in a Markov chain that converges to
# the distribution that rejection would give. So every cell of our grid is full.

# %% tags=["hide-input"]
show(
    figures.degrees(runner.run(study.degree_sweep(design)).table()),
    caption="""Numbers of prey and of predators in accepted webs, after the paper's Figs. S2 and S3.
    Boxes show the median and quartiles, and whiskers 90% of species.""",
    alt="Box plots of prey and predator numbers. Both rise with connectance; chi matters less.",
)

# %% [markdown]
# ## The dynamics
#
# Consumer $i$ takes prey $j$ at a rate that saturates with food and falls with its own biomass:
#
# $$
# F_{ij} = \frac{w_{ij} B_j^h}{B_0^h + d B_0^h B_i + \sum_k w_{ik} B_k^h} .
# $$ (perala-response)
#
# Here $d$ is the strength of interference, and $w_{ij}$ is one over the number of prey of $i$.
# Consumers gain by feeding, and lose by metabolism and by being eaten:
#
# $$
# \frac{\mathrm{d}B_i}{\mathrm{d}t} = -x_i B_i + y x_i B_i \sum_j F_{ij}
#     - \sum_k \frac{y x_k B_k F_{ki}}{e_i} .
# $$ (perala-consumers)
#
# Producers share one resource. Each counts its own biomass twice, so that they can coexist:
#
# $$
# \frac{\mathrm{d}B_i}{\mathrm{d}t} = B_i \left(1 - \frac{B_i + \sum_{j \in \text{producers}} B_j}{K}\right)
#     - \sum_k \frac{y x_k B_k F_{ki}}{e_i} .
# $$ (perala-producers)
#
# | Parameter | Invertebrates | Vertebrates (ectotherms) | Reason |
# |---|---|---|---|
# | mass $M_i = Z^{T_i}$ | $10^{T_i}$ | $100^{T_i}$ | consumers are about $Z$ times as heavy as their prey; $T_i$ is the prey-averaged trophic level |
# | metabolism $x_i$ | $0.314 M_i^{-1/4}$ | $0.88 M_i^{-1/4}$ | allometry, from {cite:t}`brose2006` |
# | greatest intake $y$ | 8 | 4 | a multiple of metabolism, from the same source |
# | efficiency $e_i$ | 0.45, 0.85 | 0.45, 0.85 | plants are harder to digest than animals |
# | $h$, $B_0$ | 1.2, 0.5 | 1.2, 0.5 | rare prey have a slight refuge |
# | $K$ | 100 | 100 | far above $B_0$: a rich system, prone to cycles |
#
# A run starts from biomasses below 0.01, settles for 100,000 time units, and is then watched for
# 10,000. No threshold of biomass marks extinction, short of the computer's own, about $10^{-308}$.
# Instead, a *slope rule* sets the rarest species aside, again and again, until a line fitted to the
# mean log biomass of the rest falls by less than $10^{-4}$ per unit of time.
# Persistence is the share of species left. Two measures describe how these $S^*$ survivors move:
# their mean swing, and the coefficient of variation of their total over time.
#
# $$
# O_\text{indiv} = \frac{1}{S^*} \sum_i \left(\max_t \log_{10} B_i - \min_t \log_{10} B_i\right),
# \qquad
# O_\text{tot} = \operatorname{CV}\Big(\sum_i B_i\Big) .
# $$ (perala-measures)
#
# ## One replicate
#
# A replicate draws one web and runs it at every $d$, once with invertebrate consumers and once with
# vertebrates, each time from new random biomasses. Here is the first web of one cell of the grid.
# `design` holds the parameters at the top of the page. `task_rng` gives the random numbers that this
# replicate has in the full experiment, or [*sweep*](../book/guide/rerunning.md).

# %% tags=["replicate"]
from itertools import product

import numpy as np
import pandas as pd

import foodweb as fw
from foodweb.sweep import task_rng

cell = {"species": 20, "connectance": 0.15, "chi": 1.6}
rng = task_rng(design.seed, cell, replicate=0)
web = fw.extended_niche(**cell, rng=rng)

rows = []
for kind, d in product(design.metabolic_types, design.interference):
    ratio = {"invertebrate": 10.0, "vertebrate": 100.0}[kind]
    model = fw.bioenergetic(
        web,
        metabolic_type=kind,
        interference=d,
        masses=ratio ** (fw.trophic_levels(web) - design.mass_offset),
        hill=design.hill,
        half_saturation=design.half_saturation,
        carrying_capacity=design.carrying_capacity,
        competition=np.outer(web.producers, web.producers) + np.eye(20),  # own biomass twice
    )
    start = 0.01 * (1 - rng.random(20))
    times = {"burn_in": design.burn_in, "t_end": design.burn_in + design.recorded}
    run = fw.simulate(model, start, **times, extinction_threshold=0, tolerance=3e-5)
    lasting = fw.lasting_species(run)  # by the rule above
    o_indiv, o_tot = fw.biomass_swing(run, among=lasting), fw.total_biomass_cv(run)
    rows.append((kind, d, o_indiv, o_tot, lasting.sum()))

one_web = pd.DataFrame(rows, columns=["type", "d", "o_indiv", "o_tot", "survivors"])

# %% tags=["hide-input", "replicate"]
in_sweep = runner.run(replace(study.grid_sweep(design), cells=[cell], replicates=1)).table()
in_sweep = in_sweep.rename(columns={"metabolic_type": "type", "interference": "d"})
show(
    figures.replicate(one_web, in_sweep),
    caption="""The runs of the cell above (lines), and the rows that the sweep has stored for the
    same web (rings). Where $O_\\text{indiv}$ has a spike and $O_\\text{tot}$ is zero, only a rare
    species is moving. The table below gives the means over $d$.""",
    alt="Vertebrates oscillate until interference is strong, invertebrates seldom. Rings lie on lines.",
)
measured, stored = (
    table.groupby("type")[["o_indiv", "o_tot", "survivors"]].mean().stack()
    for table in (one_web, in_sweep)
)
agreement = 0.02
show_agreement(measured.rename_axis(["type", "measure"]), stored, tolerance=agreement)

# %% [markdown]
# ## The whole grid
#
# The sweep repeats that replicate for many webs of every $S$, $C$ and $\chi$.

# %% tags=["hide-input"]
cost = runner.estimate(study.grid_sweep(design))
say(
    f"That is {design.runs:,} runs on {design.webs:,} webs: about {core_time(cost)}, unless stored."
)
runs = study.DistinctRuns(design, runner)
summary = study.summarise(design, runs)
cells = summary.cells
say(f"""
The grid has {design.replicates} webs in each cell; the paper's 1,000 would
take {core_time(runs.cpu_seconds * 1000 / design.replicates)}.
Runs that the solver could not finish: {summary.failed:,}; they are left out of all means. Webs
drawn again because they repeated an earlier one: {runs.repeats:,}.
""")

# %% [markdown]
# ### What the two measures see
#
# $O_\text{indiv}$ counts orders of magnitude, and gives a rare species the same weight as a common
# one. $O_\text{tot}$ follows the common species, and misses whatever cancels out between them.

# %% tags=["hide-input"]
example = study.typical_example(summary)
show(
    figures.example_series(example),
    caption=f"""One {example.metabolic_type} web at three levels of interference. Of the smallest
    and sparsest webs in the grid, it has the median $O_\\text{{indiv}}$. Biomasses under about
    $10^{{-8}}$ are off the scale.""",
    alt="Time series of each species and of their total. The swings shrink as interference rises.",
)

# %% [markdown]
# Slide $d$ to find where this web comes to rest.

# %% tags=["hide-input"]
figures.example_explorer(example)

# %% [markdown]
# ### Interference and metabolism

# %% tags=["hide-input"]
show(
    figures.interference_curves(cells, measures=["o_indiv", "oscillating"]),
    caption="""How far species swing, and how many webs oscillate, against interference. We count a
    web as oscillating if its $O_\\text{indiv}$ is above 0.01 without the species that are dying.""",
    alt="Vertebrate webs calm steadily with interference. Invertebrate webs first oscillate more.",
    key=True,
)
effects = study.Effects(summary)
of, mean, slope, text = effects.of, effects.mean, effects.slope, study.with_interval
shares = effects.main_effects("o_indiv")
by_type = cells.groupby("metabolic_type")["o_indiv"].mean()
by_d = cells.groupby("interference")[["o_indiv", "o_indiv_strict"]].mean()
say(f"""
Of the variance in $O_\\text{{indiv}}$ that the five factors explain one at a time (their *main
effects*), interference
accounts for {shares["interference"]:.0%} and metabolic type for {shares["metabolic_type"]:.0%}; the
paper ranks these two first and second. Mean $O_\\text{{indiv}}$ is
{" and ".join(f"{value:.2f} in {kind} webs" for kind, value in by_type.items())}.

At $d$ = {design.interference[-1]:g} it is {by_d["o_indiv"].iloc[-1]:.4f}. That need not be
oscillation. The slope rule looks at a mean over species, so it can keep one that is slowly dying,
and $O_\\text{{indiv}}$ then counts its decline. Without species that are themselves falling, the
mean is {by_d["o_indiv_strict"].iloc[-1]:.4f}.
""")
for kind, rows in cells.groupby("metabolic_type"):
    share = rows.groupby("interference")["oscillating"].mean()
    if share.max() > share.iloc[0] + 0.1:
        say(f"""
        **Moderate interference sets more {kind} webs oscillating**: {share.iloc[0]:.0%} of them at
        $d$ = {share.index[0]:g}, but {share.max():.0%} at $d$ = {share.idxmax():.2g}. We had
        planned no test of this, and the paper's text does not mention it.
        [A later chapter](other_models.ipynb) looks for it in other models.
        """)

# %% [markdown]
# Why should the type matter so much? Take one consumer on one producer, with no interference and a
# large $K$. At equilibrium the consumer feeds at $1/y$ of its greatest rate, and the pair is stable
# if $h (1 - 1/y) > 1$. With $h$ = 1.2, invertebrates just pass, at 1.05. Vertebrates fail, at 0.9.

# %% tags=["hide-input"]
show(
    figures.interference_curves(cells, measures=["o_tot", "persistence"]),
    caption="The variation of total biomass, and persistence, against interference.",
    alt="The two types' curves of total variation cross. Persistence rises with interference.",
)

# %% [markdown]
# At the book's settings the curves of $O_\text{tot}$ cross: at moderate interference, total biomass
# varies more in invertebrate webs. The paper finds these far calmer than vertebrate webs by both
# measures; ours are so only at weak interference.
#
# ### Size, connectance and χ

# %% tags=["hide-input"]
show(
    figures.maps(cells, "o_indiv"),
    caption="""Mean $O_\\text{indiv}$, after the paper's Fig. 2. Each metabolic type has a colour
    scale of its own.""",
    alt="Thirty maps by chi and d. Vertebrates swing most at low d, invertebrates mostly midway.",
)
show(
    figures.maps(cells, "o_tot"),
    caption="The same for $O_\\text{tot}$, after the paper's Fig. S5.",
    alt="Thirty maps of the oscillation of total biomass by chi and interference.",
)
show(
    figures.by_complexity(cells, "o_indiv"),
    caption="Mean $O_\\text{indiv}$ by size and connectance. The two vertical scales differ.",
    alt="Vertebrate webs swing less when larger or denser. Larger invertebrate webs swing more.",
)
vertebrate, invertebrate = of("o_indiv", "vertebrate"), of("o_indiv", "invertebrate")
say(f"""
Each further species changes $O_\\text{{indiv}}$ by {text(slope(vertebrate, "species"))} in
vertebrate webs and by {text(slope(invertebrate, "species"))} in invertebrate webs; the brackets hold
95% intervals. A unit of χ changes it by {text(slope(vertebrate, "chi"))} in vertebrate webs.
""")

# %% [markdown]
# At the book's settings, vertebrate webs behave as the paper says: larger and denser webs are
# calmer, and so are those of low $\chi$. Invertebrate webs differ. In larger ones the total is
# steadier, but species swing more, except at the highest $C$. Connectance lessens that swing only
# in webs of 20 or 30 species.
#
# Any one panel can be read more closely here. Point at a cell for its value.

# %% tags=["hide-input"]
figures.map_explorer(cells)

# %% [markdown]
# ### Specialists
#
# The paper calls a consumer a specialist if it eats at most a tenth of the species. At the book's
# settings their number falls with $\chi$ in dense webs, but not in the sparsest (exercise 2).

# %% tags=["hide-input"]
show(
    figures.specialists(summary.webs),
    caption="The mean number of specialists, after the paper's Fig. S4.",
    alt="The number of specialists against chi, for each size and connectance.",
)
show(
    figures.specialism_maps(summary.specialism, "o_indiv"),
    caption=f"""Mean $O_\\text{{indiv}}$ by number of specialists, after the paper's Fig. 3. Lighter
    is higher, and each panel has its own scale. As in the paper, runs more than four standard
    deviations from a tile's mean are left out, and so are tiles with few runs, here under
    {design.scaled(700):g}.""",
    alt="Thirty maps of individual oscillation by number of specialists and interference.",
)
show(
    figures.specialism_maps(summary.specialism, "o_tot"),
    caption="The same for $O_\\text{tot}$, after the paper's Fig. S6.",
    alt="Thirty maps of the oscillation of total biomass by specialists and interference.",
)
regions = {
    "all webs": "",
    "C ≤ 0.15": study.SPARSE,
    "C = 0.2": study.MIDDLING,
    "C ≥ 0.25, S ≥ 20": study.LARGE_AND_DENSE,
}
slopes = {
    (measure.capitalize(), kind): {
        name: slope(1000 * of(measure, kind), "specialists", where)
        for name, where in regions.items()
    }
    for measure, kind in product(study.OSCILLATION, design.metabolic_types)
}
show_table(
    pd.DataFrame(slopes).T.rename_axis(["Measure", "Type"]),
    caption="Change for one more specialist at a given S and C, in thousandths, with 95% intervals",
    formats=lambda e: (
        f"{e.value:+.1f} ± {e.high - e.value:.1f}".replace("-", "−") if np.isfinite(e.high) else "–"
    ),
)
(by_indiv, panels), (by_total, _) = (
    study.peaks_at_most_specialists(summary.specialism, measure, "invertebrate")
    for measure in study.OSCILLATION
)
weak, stronger = (
    slope(effects.over("o_indiv", "vertebrate", *levels), "specialists")
    for levels in [(0, study.MODERATE_D), (study.MODERATE_D, np.inf)]
)
if panels:
    say(f"""
    The paper finds that specialists "consistently" raise oscillation in invertebrate webs, so both
    invertebrate rows should be positive throughout. It also finds that their $O_\\text{{tot}}$ peaks at
    the greatest number of specialists. Of our {panels} invertebrate panels, {by_total} peak there;
    for $O_\\text{{indiv}}$, {by_indiv} do.
    """)
say(f"""
A mean over $d$ can hide much. Over all vertebrate webs, one more specialist changes
$O_\\text{{indiv}}$ by {text(weak)} up to $d$ = {study.MODERATE_D:g}, and by {text(stronger)} from there on.
We chose that dividing line after seeing results.
""")

# %% [markdown]
# ### Persistence

# %% tags=["hide-input"]
show(
    figures.maps(cells, "persistence"),
    caption="The share of species that persist, with each panel's mean, after the paper's Fig. 4.",
    alt="Thirty maps of persistence by chi and interference, lightest at high interference.",
)
show(
    figures.persistence_by_complexity(cells),
    caption="Persistence by size and connectance, after the paper's Fig. S7.",
    alt="Persistence against connectance, with one line for each number of species.",
)
kept = cells.groupby("metabolic_type")["persistence"].mean()
published = pd.Series(study.PUBLISHED_PERSISTENCE)
say(f"""
Mean persistence is {" and ".join(f"{value:.3f} in {kind} webs" for kind, value in kept.items())};
the paper has {published["invertebrate"]:.3f} for invertebrates and {published["vertebrate"]:.3f} for
vertebrates. Its cells range from 0.721 to 0.999, and ours from {cells["persistence"].min():.3f} to
{cells["persistence"].max():.3f}. A tenfold rise in $d$ changes our mean by
{text(mean(effects.interference_slope("persistence")))}.
""")

# %% [markdown]
# At the book's settings, persistence rises with $C$ much as the paper describes: steadily for 20
# and 30 species, if not quite in a line, and from a higher start for 10. In the sparsest webs, its
# fall with size comes between 10 and 20 species.
#
# With no threshold, a survivor can be rarer than any real population.

# %% tags=["hide-input"]
rarest = summary.smallest.set_index(["metabolic_type", "species", "connectance"])
show_table(
    rarest[["median", "1%"]].stack().unstack("connectance").rename_axis(["Type", "S", "Quantile"]),
    caption="log₁₀ biomass of a run's rarest survivor, by C: the median and the first percentile "
    "over runs, after the paper's Table S1",
    formats=".1f",
)

# %% [markdown]
# ### What explains the gap in persistence?
#
# The authors' runs might differ from ours in three ways.
#
# - **Masses.** The paper prints $M_i = Z^{T_i}$. Others use $Z^{T_i - 1}$, which gives producers a
#   mass of 1 and makes every consumer faster.
# - **Extinction.** The slope rule does not name the base of its logarithm. We also try it on each
#   species alone, and try plain thresholds.
# - **The solver.** The authors used MATLAB's ode45, and state no tolerances. By default it allows
#   an absolute error of $10^{-6}$, more than the whole biomass of a species in a deep trough. Our
#   solver works on log biomass, where a rare species is as accurate as a common one.
#
# Every run of the grid is scored by each rule. For masses and solver, we run one web from each cell
# at a random $d$ in all four ways, with our own version of ode45. The mean change within those webs
# is then added to the grid's mean.

# %% tags=["hide-input"]
trials = runner.run(study.readings_sweep(design)).table()
readings = study.readings_table(summary, trials)
show(
    figures.readings(readings, study.PUBLISHED_PERSISTENCE),
    caption="""Mean persistence under each reading, with 95% intervals. The band is the published
    value, to within 0.02. The last rule loses a species only below about $10^{-308}$.""",
    alt="Mean persistence for two mass exponents, two solvers and five extinction rules.",
)
gaps = study.persistence_gaps(readings)
ours, natural, strict, common, _ = readings["rule"].unique()
offset, other = design.mass_offset, 0.0 if design.mass_offset else 1.0
ways = {
    "our reading": (offset, "ours", ours),
    "the other mass exponent": (other, "ours", ours),
    "ode45": (offset, "ode45", ours),
    "both of these": (other, "ode45", ours),
    "natural logarithms in the slope rule": (offset, "ours", natural),
    "the slope of each species": (offset, "ours", strict),
    "a threshold of 10⁻⁶": (offset, "ours", common),
    "that threshold and ode45": (offset, "ode45", common),
}
show_table(
    gaps.loc[list(ways.values())].set_axis(list(ways)).rename_axis("With"),
    caption="Mean persistence less the paper's. The first row is the gap to explain.",
    formats="+.3f",
)

# %% [markdown]
# At the book's settings, we keep more species than the paper does, and the form of the slope rule
# hardly matters. The other mass exponent closes part of the gap, and so does ode45, which at weak
# interference loses species that our solver keeps. Together they match the invertebrate mean, but
# put vertebrate webs well below it, which reverses the paper's order.
#
# Counting species under $10^{-6}$ as lost brings both means to the edge of the band, and with ode45
# as well it gives the closest match.
# The paper says that it set no such limit, but that is the level below which ode45, by default,
# cannot follow a species. We take this as a hint and no more: we tried these readings after seeing
# the gap, and among so many, one may match by chance. Our verdict stays with the model as printed,
# solved accurately.

# %% [markdown]
# ## Change the experiment
#
# We argued above that vertebrate webs oscillate because $h(1 - 1/y) < 1$. If so, a Hill exponent
# over 4/3 should calm them with little help from interference. To test that, we copy the replicate
# into a function, run each web with the paper's $h$ and with 1.5, and sweep $d$. The runs are
# shorter than the paper's. This cell needs nothing from the rest of the page:
# paste it into an empty notebook.

# %% tags=["standalone"]
import numpy as np

import foodweb as fw
from foodweb.display import show, subplots
from foodweb.sweep import Runner, Sweep, grid


def swings(rng, d):
    web = fw.extended_niche(10, 0.2, 1.6, rng=rng)
    start = rng.uniform(0.001, 0.01, 10)
    o_indiv = {}
    for hill in [1.2, 1.5]:  # the paper's, and our change
        model = fw.bioenergetic(
            web,
            hill=hill,
            interference=d,
            metabolic_type="vertebrate",
            masses=100 ** fw.trophic_levels(web),
            carrying_capacity=100,
            competition=np.outer(web.producers, web.producers) + np.eye(10),  # own biomass twice
        )
        run = fw.simulate(model, start, burn_in=20_000, t_end=25_000, extinction_threshold=0)
        o_indiv[f"h = {hill}"] = fw.biomass_swing(run, among=fw.lasting_species(run))
    return o_indiv


sweep = Sweep("refuge", swings, cells=grid(d=[0.01, 0.1, 0.3, 1, 3, 10]), replicates=12)
table = Runner().run(sweep).table()  # kept in ./foodweb-results, so that a rerun is instant

figure, ax = subplots(height=3)
by_d = table.groupby("d")[["h = 1.2", "h = 1.5"]]
by_d.mean().plot(ax=ax, yerr=by_d.sem(), marker="o", logx=True, xlim=(0.008, 12))
ax.set(xlabel="Interference $d$", ylabel=r"$O_\mathrm{indiv}$")
show(
    figure,
    caption="""Oscillation in vertebrate webs under the paper's Hill exponent and under a higher
    one: the mean of 12 new webs at each $d$, and its standard error.""",
    alt="With the higher Hill exponent, webs swing far less at every weak level of interference.",
)

# %% [markdown]
# The stronger refuge takes away most of the swing, but not all: the rule for one pair of species is
# only a guide to a whole web. Try `carrying_capacity` or `generalists` in the same way.
#
# ## Published against reproduced
#
# Most claims have several parts, and take the verdict of the one that fares worst. Slopes are
# least-squares fits to the webs' means over $d$. Each web counts once, however many runs it has:
# the grid's intervals come from the scatter among the webs of each cell. We chose that over
# resampling after seeing results, because it is faster and gives nearly the same intervals.
# The remarks look at further subsets of the grid, also chosen after seeing results.

# %% tags=["hide-input"]
logarithms = runner.run(study.logarithm_sweep(design)).table()
parts = study.evidence(
    summary, corner, study.width_statistics(widths), trials=trials, logarithms=logarithms
)
show_claims(study.claims(parts))

# %% [markdown]
# ## Where we depart from the paper
#
# - **Fewer webs.** The scale `book` has far fewer webs in a cell than the paper's 1,000, so our maps
#   are grainier. The paper hides cells with under 300 webs, or 700 runs in its Fig. 3; we scale both
#   numbers with the replicates.
# - **Full cells.** The paper has under 300 webs in three cells of its Table 1, and leaves them
#   blank. Our sampler fills them.
# - **Misprints.** Its Eq. 4 has the sign of the exponent twice, and the gain in its Eq. 6 has the
#   prey's metabolism and biomass where the consumer's belong. We use the standard forms, as in
#   {eq}`perala-consumers`. Its $q$ is our $h$.
# - **Table 1** matches under only one of the readings that we tried, so we chose it: cannibal links
#   are deleted, the 3% is relative, and a draw counts as an attempt only if it meets every rule but
#   the share of producers. We ignore the few attempts lost to isomorphism.
# - **The slope rule** uses common logarithms here, as $O_\text{indiv}$ does; P3 depends on that. It
#   takes the rarest species to be that of lowest mean log biomass. $O_\text{tot}$ still includes the
#   species that it sets aside, whose biomass is negligible.
# - **The solver** is ours. It stops early once a run has provably come to rest, and skips whole
#   periods of a settled cycle.
# - **The figures and the supplement** were not available to us. Our versions follow the captions
#   and the main text, and every claim that we test is taken from that text.
#
# ## Rerunning this chapter
#
# ```bash
# foodweb run perala2024 -p scale quick
# foodweb run perala2024 -p species 20 -p replicates 6 -p mass_offset 1
# foodweb run perala2024 -p scale paper -p cluster my-cluster
# ```
#
# The last is the full design. It reuses the stored webs, writes each few seconds of work to disk,
# and summarises one cell at a time. See [rerunning](../book/guide/rerunning.md) and
# [clusters](../book/guide/clusters.md).
#
# ## Exercises
#
# **Exercise 1.** Enrichment destabilises a consumer and its prey. Does it take more interference to
# calm a richer web? For the example web, find the lowest $d$ from which $O_\text{indiv}$ stays under
# 0.01, without dying species, at $K$ = 3, 10 and 100.

# %% tags=["hide-cell", "solution"]
web, levels = example.web, np.logspace(-2, 1, 16)
calm_from = {}
for capacity in (3, 10, 100):
    rates = {
        "metabolic_type": "vertebrate",
        "masses": 100 ** fw.trophic_levels(web),
        "hill": 1.2,
        "carrying_capacity": capacity,
        "competition": np.outer(web.producers, web.producers) + np.eye(web.n_species),
    }
    models = [fw.bioenergetic(web, interference=d, **rates) for d in levels]
    found = fw.simulate_many(models, 0.005, burn_in=1e5, t_end=1.1e5, extinction_threshold=0)
    steady_swings = [fw.biomass_swing(run, among=run.summary.trend >= -1e-4) for run in found]
    calm = np.array(steady_swings) < 0.01
    calm_from[capacity] = min((d for k, d in enumerate(levels) if calm[k:].all()), default=np.nan)
show_table(pd.Series(calm_from, name="calm from d").rename_axis("K"), formats=".2g")
never = "A dash means that the web is not calm even at $d$ = 10."
rising = (
    pd.Series(calm_from).fillna(np.inf).is_monotonic_increasing and calm_from[3] != calm_from[100]
)
say(f"""
{"In this web it does." if rising else "Not in this web, though we expect it to."} A higher $K$ raises every biomass, so consumers are nearer saturation, and only
their own crowding can hold them back. {never if pd.Series(calm_from).isna().any() else ""}
""")

# %% [markdown]
# **Exercise 2.** The acceptance rules change what $\chi$ does. At $S$ = 20 and $C$ = 0.1, compare
# the numbers of producers and of specialists at $\chi$ = 0.25 and 4, with and without the rule on
# producers. Where do the narrow ranges go?

# %% tags=["hide-cell", "solution"]
rng = np.random.default_rng(design.seed)
rows = []
for rule, share in {"20 to 30%": (0.2, 0.3), "any": None}.items():
    for level in (0.25, 4):
        for _ in range(30):
            web = fw.extended_niche(20, 0.1, level, producer_share=share, rng=rng)
            prey = web.adjacency.sum(axis=1)
            rows.append((rule, level, web.producers.sum(), np.isin(prey, [1, 2]).sum()))
counts = pd.DataFrame(rows, columns=["rule", "χ", "producers", "specialists"])
show_table(counts.groupby(["rule", "χ"]).mean(), formats=".1f")
say("""
Without the rule, most narrow ranges are empty, and their owners become producers. The rule keeps
only the rare webs in which those ranges happen to hold a species or two.
""")
