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
# # Nonaka and Kuparinen 2021: life-history stages
#
# A perch hatches eating plankton and ends its life eating fish. Most food-web models give it one
# node all the same. {cite:t}`nonaka2021` ask what changes when the stages of a life are separate
# nodes, joined by growth and reproduction as well as by feeding. They find that fewer such webs
# persist, but that those which do are steadier and keep more species.
#
# We rebuild their webs and their seasonal model, and repeat the comparison at its full size. **We
# have the text of the preprint of January 2021, but not its tables of parameters.** Every verdict
# here is on that preprint. We could not read the journal's version, whose tables, results and
# conclusions may differ.
#
# The webs need almost nothing from the tables, so that part is a fair test. The dynamics need many
# values, for which we use stand-ins that we did not fit to the results. Where our dynamics disagree
# with the paper, the stand-ins may be why. We therefore vary them, and ask which conclusions last.

# %% tags=["parameters"]
scale = "book"  # "quick", "book" or "paper"
seed = 0

# The webs
species = 60  # nodes, life stages included
connectance = 0.15
min_fishes = 2
max_fishes = 6
min_stages = 3
max_stages = 5
min_overlap = 0.2  # of the feeding ranges of successive stages

# The dynamics
hill = 1.8  # the Hill exponent h
shared_interference = False  # whether different consumers of one prey interfere
carrying_capacity = 540  # K (stand-in)
preference_power = 1  # 0 removes the preferences among prey, 2 squares them (stand-in)
spawning = 0.5  # share of the last stage that turns into the first each year (stand-in)
refill = False  # whether growth and births can bring a dead stage back
other_parameters = {}  # any other row of the table of parameters, as {name: value}
sensitivity_sets = "all"  # or names of sets, or {name: {parameter: value}}

# The size of the run: None lets `scale` decide
webs = None  # in the baseline; 30,000 in the book
sensitivity_webs = None  # in each sensitivity set; 2,000
years = None  # growing seasons in a run; 1,000

# Where to compute
engines = None  # local engines to start; 0 computes in this process
cluster = None  # a running ipyparallel cluster to use instead
results = None  # the folder for new results
use_stored = True  # read the results that come with the book, where they match

# %% tags=["hide-input"]
import numpy as np

from foodweb.display import plain, say, show, show_agreement, show_claims, show_table, use_style
from foodweb.studies import nonaka2021 as study
from foodweb.studies.nonaka2021 import figures
from foodweb.studies.settings import runner_of
from foodweb.sweep import core_time

use_style()
design = study.Design.of(globals())  # the parameters above, checked and with each None filled in
runner = runner_of(globals())
parameters = design.parameters

# %% [markdown]
# ## From nodes to life stages
#
# The niche model, which [the primer](primer.ipynb) introduces, gives each node a place on an axis
# and a range of that axis to feed on. Earlier studies made stages by splitting a node, which adds
# nodes and links that the model never drew. This paper groups nodes that are already there. A
# growing fish shifts its diet upwards by degrees, so nodes with overlapping ranges can stand for
# its stages.
#
# 1. Draw the number of fishes to aim for. Only nodes that eat some animal can be stages.
# 2. The free node with the highest prey-averaged trophic level (one more than the mean level of its
#    prey) is the last stage of a new fish.
# 3. Look for free nodes with a smaller niche value, whose range ends inside this stage's range and
#    overlaps it enough, as a share of the two ranges' union. The nearest on the axis is the stage
#    before. Repeat from there, until the fish has the most stages allowed or no node qualifies.
# 4. If the fish is then too short, disqualify its youngest stage and try the next nearest node. If
#    every choice fails, the first node is an invertebrate, and the others are free again.
# 5. Remove the links by which a stage eats itself or an older stage of its own fish.
#
# A web that yields too few fishes is discarded. Here is a small web, chosen because its grouping
# meets a dead end.

# %% tags=["hide-input"]
small = study.teaching_web(rng=design.seed)
show(
    figures.grouping_figure(small),
    caption="""The grouping, move by move. Dots are niche values and bars are feeding ranges. The
    range of the next younger stage must end in the shaded band.""",
    alt="""A series of panels of twelve feeding ranges, in which overlapping ranges are picked one
    at a time, one is dropped as a dead end, and two fishes are completed.""",
)

# %% [markdown]
# Step through the same moves, and watch the fishes form in the web.

# %% tags=["hide-input"]
figures.grouping_explorer(small)

# %% [markdown]
# `fw.life_stages` does this to any web that has niche values and ranges. `fw.staged_niche` draws
# niche webs until one can be grouped. Here is one of the paper's size.

# %%
import foodweb as fw

staged = fw.staged_niche(60, 0.15, fishes=3, stages=(3, 5), min_overlap=0.2, rng=design.seed)
staged.fishes  # the nodes of each fish, youngest first

# %% tags=["hide-input"]
show(
    figures.staged_web_figure(staged),
    caption=f"""A web with {len(staged.fishes)} fishes, by prey-averaged trophic level. Arrows lead
    from each stage to the next, and older stages are larger. A ring marks a cannibal. The grouping removed
    {staged.original.n_links - staged.web.n_links} of the {staged.original.n_links} links.""",
    alt="A web of sixty nodes by trophic level, with chains of fish stages in its upper part.",
)

# %% [markdown]
# ## The model
#
# A year is a growing season of 90 time steps, then a moment of growth and reproduction. In the
# season every node is a population of its own, with biomass $B_i$. Autotrophs grow at rates $r_i$
# and share one carrying capacity $K$:
#
# $$
# \frac{\mathrm{d}B_i}{\mathrm{d}t} = r_i B_i \Big(1 - \sum_{j \in \text{autotrophs}} \frac{B_j}{K}\Big)
#   - \sum_k \frac{x_k y_k B_k F_{ki}}{e_i}
# $$ (nonaka-autotrophs)
#
# Invertebrates and fish stages pay for their upkeep, feed, and are eaten:
#
# $$
# \frac{\mathrm{d}B_i}{\mathrm{d}t} = -f_m x_i B_i + f_a x_i y_i B_i \sum_j F_{ij}
#   - \sum_k \frac{x_k y_k B_k F_{ki}}{e_i}
# $$ (nonaka-consumers)
#
# Here $x_i$ is the metabolic rate, $y_i$ the highest rate of feeding relative to it, and $e_i$ the
# efficiency with which $i$ is assimilated. The factors $f_m$ and $f_a$ set the cost of upkeep and
# the share of intake that becomes growth. When $i$ eats $j$, the functional response is
#
# $$
# F_{ij} = \frac{w_{ij} B_j^h}
#   {B_{0,ij}^h + \sum_k c_{kj}\, p_{ik} B_k B_{0,kj}^h + \sum_l w_{il} B_l^h}
# $$ (nonaka-response)
#
# with Hill exponent $h$ and half-saturation density $B_0$. The preferences $w_{ij}$ sum to 1 over the
# prey that are still alive. The middle term is interference of strength $c$, in which $p_{ik}$ is the
# share of $i$'s prey that $k$ also eats. The baseline keeps only $k = i$.
#
# Metabolism falls with body mass. An invertebrate or a last stage weighs $Z^{T-1}$, where $Z$ is a
# ratio of predator to prey mass. $T$ is the short-weighted trophic level: the mean of the
# prey-averaged level and the level by the shortest food chain. Younger stages lie on a von
# Bertalanffy growth curve below the last.
#
# When the season ends, stage $s$ has a surplus $G_s$: the biomass that it gained, if any. Its mature
# share $P_s$ spawns the fraction $I_s$ of that, which goes to the first stage. A Leslie matrix
# $\Lambda$ shares out the rest, so that stage $t$ starts the next season with
#
# $$
# B_t' = \sum_s \Lambda_{ts} (B_s - P_s I_s G_s) + \delta_{t1} \sum_s P_s I_s G_s
# $$ (nonaka-year)
#
# $\Lambda$ moves most of each stage up to the next, and turns a share of the last stage's body mass
# (the parameter `spawning`) into the first. Its columns sum to 1, so no biomass is made or lost over the winter. For a fish of four
# stages the numbers are these.

# %%
import pandas as pd

names = [f"stage {s}" for s in range(1, 5)]
cycle = fw.LifeCycle(names, **design.cycle_options)  # advance, spawning, investment, maturity_slope
shares = pd.DataFrame(cycle.leslie, [f"biomass, to {name}" for name in names], names)
shares.loc["surplus, spawned"] = cycle.fecundity
show_table(shares, caption="Where each stage's biomass goes between seasons", formats=".2f")

# %% [markdown]
# Every web is run twice from the same start. A **linked** run applies {eq}`nonaka-year` each year.
# An **unlinked** run does not, so its stages are simply separate species. A node is extinct below
# $10^{-6}$ µg C per litre. A linked fish that has had no first stage for more than ten years is removed.
#
# Can growth or births bring an extinct stage back? The text does not say, but it tells of older stages
# that linger without younger ones, which suggests not. So a dead stage stays dead, and the biomass
# that would have gone to it stays where it was. **We chose this reading after seeing results** under
# the other, which is the default of `fw.simulate_seasons` and one of our sensitivity sets.
#
# ### Parameters
#
# The text gives the design. We have five values of the missing Table 1b at second hand, unchecked. Most
# stand-ins come from {cite:t}`bland2019`, whose model the paper builds on.

# %% tags=["hide-input"]
show_table(parameters.to_frame(), caption="The baseline")

# %% [markdown]
# Three more groups of values are stand-ins. Growth rates $r_i$ follow Bland et al.: normal with mean
# 0.9 and standard deviation 0.2, kept between 0.6 and 1.2. So do $B_0$ and $c$, which the paper says
# that it modified:
#
# | Link | $B_0$ | $c$ |
# |---|---|---|
# | an invertebrate on anything | 1.5 | exponential with mean 0.2, drawn again if above 0.5 |
# | a fish on a fish | 15 | 0.0003 |
# | a fish on an invertebrate whose prey are under 70% autotrophs | 50 | 0.0001 |
# | a fish on other prey, up to 50 times lighter than itself | 15 | 0.0001 |
# | a fish on other prey, lighter still | 150 | 1 |
#
# Of the preferences the text gives only the order. We let a fish weigh fish, invertebrates and
# autotrophs as 1, 0.1 and 0.001, and an invertebrate weigh them as 0.5, 1 and 0.25.
#
# ## One replicate
#
# A replicate draws a web, its rates and its starting biomasses, and runs it linked and unlinked.
# Most webs keep too few fish to *persist*, by the tests given below. We show the first that persists
# both ways with a fish biomass above $10^{-3}$, if there is one.

# %% tags=["hide-input", "replicate"]
cost = sum(runner.estimate(sweep) for sweep in study.sweeps(design).values())
say(f"""
To find it we need the full experiment, or [*sweep*](../book/guide/rerunning.md), which takes about
{core_time(cost)} unless it is stored.
""")
runs = study.run(design, runner)
baseline = runs[runs["set"] == study.BASELINE]
examples = study.example_runs(design, runs)
example = examples[0]
number = example.replicate
say(f"""
It is web {number}, which the cell below calls `number`, and `task_rng` gives its random
numbers. `design` holds the table of parameters above, grouped by the function that takes them.
`fw.aquatic` fills in the three equations of the season.
""")

# %% tags=["replicate"]
import pandas as pd

import foodweb as fw
from foodweb.sweep import task_rng

rng = task_rng(design.seed, {}, replicate=number)
web_seed, model_seed = rng.integers(2**63, size=2)
staged = fw.staged_niche(design.species, design.connectance, **design.web_options, rng=web_seed)
fish = staged.stage > 0
masses = staged.masses(
    fish_ratio=10**design.fish_log_mass_ratio,
    invertebrate_ratio=10**design.invertebrate_log_mass_ratio,
)
model = fw.aquatic(staged.web, masses=masses, fish=fish, **design.model_options, rng=model_seed)
start = rng.uniform(0.1, 100, design.species)
cycles = [fw.LifeCycle(stages, **design.cycle_options) for stages in staged.fishes]
seasons = {"years": design.years, "refill": design.refill}

measures = {}
for side, life_cycles in {"linked": cycles, "unlinked": []}.items():
    run = fw.simulate_seasons(model, start, life_cycles=life_cycles, **seasons)
    census = pd.DataFrame(run.census[-design.measured_years :, fish & run.survivors])
    measures[side, "nodes"] = run.survivors.sum()
    measures[side, "fish stages"] = len(census.columns)
    measures[side, "fish biomass"] = census.mean().sum()
    measures[side, "CV of fish biomass"] = (census.std() / census.mean()).mean()

# %% tags=["hide-input", "replicate"]
show(
    figures.dynamics_figure(example),
    caption=f"""Web {example.replicate}. Above, every node at the end of each season; the years
    after the first are on a log axis. Linked, {example.linked.survivors.sum()} nodes survive, and
    unlinked, {example.unlinked.survivors.sum()}. Below, the surviving fish stages within the last
    seasons.""",
    alt="""Four panels of biomass against time. Many nodes die out in the first years. Linked fish
    stages jump at the turn of each year, and unlinked ones do not.""",
)
say("""
Here is what the cell measured, beside what the sweep has stored for this web. A CV under $10^{-6}$
counts as that in both. The sweep keeps no measures of a run that loses its fish.
""")
rows = baseline[baseline["replicate"] == number].sort_values("linked", ascending=False)
rows = rows.assign(fish_biomass=10 ** rows["log_fish_biomass"])
rows = rows[["nodes", "fish_stages", "fish_biomass", "fish_cv"]]
measured = pd.Series(measures).rename_axis(["run", "measure"])
measured.loc[:, "CV of fish biomass"] = measured.clip(lower=study.CV_FLOOR)
stored = pd.Series(rows.to_numpy().ravel(), measured.index)
show_agreement(measured[stored.notna()], stored)

# %% [markdown]
# Linked fish keep changing within each season, because every winter moves biomass to where feeding
# would not have put it. They can still repeat the same year for ever. A yearly census then sees no
# change, and we call the web *at rest*, as we do an unlinked web at equilibrium. Compare the two treatments in other webs:

# %% tags=["hide-input"]
figures.dynamics_explorer(examples)

# %% [markdown]
# ## The whole experiment

# %% tags=["hide-input"]
failed = (runs["reason"] == study.CRITERIA["completed"]).sum()
say(f"""
The sweep repeats that replicate for a baseline of {design.webs:,} webs, and then for the first
{design.sensitivity_webs:,} of them in each of {len(design.sets)} sensitivity sets. A run lasts
{parameters.years:,} years, and we measure the last {parameters.measured_years}. A run in which a
biomass passes $10^{{12}}$, or the solver fails, counts as not persisting. That happened in
{failed or "none"} of the runs.
""")

# %% [markdown]
# ### Which webs persist
#
# The paper counts a web as persistent only if it passes four tests at the end. It must be in one
# piece, every invertebrate must have a predator, and every species must have food, which we trace
# back to an autotroph. The test on fish differs between the treatments: a linked web must keep three stages of
# one fish, and an unlinked web any three stages.

# %% tags=["hide-input"]
funnel = study.funnel(baseline)
show(
    figures.funnel_figure(funnel),
    caption="The webs left after each criterion of persistence.",
    alt="Paired bars for linked and unlinked webs. Most webs are lost at the test on fish.",
)
left = funnel / design.webs
both_ways = baseline.groupby("replicate")["persisted"].all().sum()
hardest = study.CRITERIA[funnel.sum(axis=1).diff().idxmin()]
say(f"""
Of the linked webs {left["linked"].iloc[-1]:.1%} persist, and of the unlinked
{left["unlinked"].iloc[-1]:.1%}; the paper has 19.6% and 30.3%. Just {both_ways:,} webs persist
both ways. So here, as in the paper, the treatments are compared on partly different webs.
The commonest reason for failure is "{hardest}". A fish was removed after ten years without a first
stage in {(baseline["fishes_removed"] > 0).sum():,} of the linked runs.
""")

# %% [markdown]
# ### Structure before and after
#
# Do the webs look like the paper's, and what do the dynamics leave of them?

# %% tags=["hide-input"]
show(
    figures.structure_figure(baseline),
    caption="""Properties of all the original webs, and of the living part of the persisting webs.
    Here and in the next figure, each end bar also holds the values beyond it, at most 0.5%.""",
    alt="""Fifteen histograms. Persisting webs have fewer nodes, links and fish stages than the
    original webs. Linked and unlinked ones overlap widely, except that linked ones keep fewer fishes.""",
)
original = baseline[baseline["linked"]].filter(like="original_")
original = original.rename(columns=lambda name: name.removeprefix("original_"))
typical, kept = original.mean(), study.persisting(baseline)
say(f"""
In an original web a fish stage has {typical["prey_per_stage"]:.1f} prey and
{typical["predators_per_stage"]:.1f} predators, where the paper has about 16 and 7. The top
short-weighted trophic level averages {typical["max_level"]:.1f}, and the top prey-averaged level
{typical["max_prey_averaged_level"]:.1f}; the paper says "near 5", and our verdict takes it to mean the first.
There is no top predator in {(original["top_predators"] == 0).mean():.0%} of the webs, against about
half in the paper. But the rest of its webs have just one, while
{(original["top_predators"] > 1).mean():.0%} of ours have several.
""")
if len(kept):
    say(f"""
    With the paper's figures in brackets, the persisting webs keep {kept["nodes"].min():.0f} to
    {kept["nodes"].max():.0f} nodes (15 to 60). Their geometric mean fish biomass is {10 ** kept["log_fish_biomass"].mean():.1f}
    µg C per litre (about 13). In the median web, autotrophs give the fishes
    {kept["autotroph_share"].median():.3%} of their food ("little"). A top predator remains in {(kept["top_predators"] > 0).mean():.0%} of these webs (a minority), or in
    {(kept["strong_top_predators"] > 0).mean():.0%} if we ignore links that carry under a millionth
    of a consumer's intake (70%).
    """)

# %% [markdown]
# ### What linking changes
#
# We now compare the persisting webs on the paper's twelve measures. Variability is the coefficient
# of variation (CV) of each fish stage's yearly census, averaged over the stages. Energy gain is
# the fishes' total intake. Its CV and skewness are those of the shares of each stage's intake that
# come by each of its links, and high values mean many weak links. The biomass spectrum is the line of log biomass against log body mass over whole
# trophic levels; the lower its slope, the more bottom-heavy the pyramid.

# %% tags=["hide-input"]
show(
    figures.distributions_figure(kept),
    caption="""The measures in the persisting webs. A CV under $10^{-6}$ cannot be told from the
    solver's error, and counts as $10^{-6}$: our *floor*.""",
    alt="Twelve pairs of histograms for linked and unlinked webs. Nearly all CVs lie on the floor.",
)

# %% [markdown]
# An effect size is the mean over linked webs minus the mean over unlinked webs. Its interval comes
# from 10,000 resamples of the webs.

# %% tags=["hide-input"]
effects = study.effect_sizes(baseline)
show(
    figures.effects_figure(effects),
    caption="The effects of linking, beside the five for which the paper's text gives a number.",
    alt="Twelve effect sizes with intervals, each on its own axis with a line at zero.",
)
published = pd.Series(study.PUBLISHED_EFFECTS)
ours = effects.loc[published.index]
clear = (ours["low"] > 0) | (ours["high"] < 0)
agree = clear & (np.sign(ours["value"]) == np.sign(published))
say(f"""
Of the five published effects, we find the paper's sign in {agree.sum() or "none"} and the opposite
sign in {(clear & ~agree).sum() or "none"}, counting only intervals that exclude zero.
Linking changes the number of nodes by {ours["value"]["nodes"]:+.1f}, against +6 in the paper, and
the log₁₀ CV of fish biomass by {ours["value"]["log_fish_cv"]:+.2f}, against −3.3.
""")
fishes = kept.groupby("linked")["fishes"].mean()
if len(fishes) == 2:
    say(f"""
    The surviving stages belong to {fishes[True]:.1f} fishes in the average linked web, and to
    {fishes[False]:.1f} in the average unlinked one.
    """)

# %% [markdown]
# ### How steady are the fish?
#
# The change in CV, the paper's main result, needs care. A web at rest has a CV of zero, whose
# logarithm is whatever the solver's error or our floor makes it. It is safer to count the webs that fluctuate.

# %% tags=["hide-input"]
readings = {"baseline": baseline} | {
    name: runs[runs["set"] == name]
    for name, own in design.sets.items()
    if own.refill > design.refill
}
behaviour = pd.concat({name: study.fluctuation(rows) for name, rows in readings.items()})
columns = {
    "persisting": "Persist",
    "at_rest": "At rest",
    "fluctuating": "Fluctuate",
    "scarce": "Scarce fish",
}
show_table(
    behaviour[list(columns)]
    .rename(columns=columns, index={True: "linked", False: "unlinked"})
    .rename_axis([None, None]),
    caption="""The share of webs that persist and, of those, the shares whose fish are at rest (a CV
    under a millionth), fluctuate (over a thousandth) or are scarce (a total biomass under 0.001).
    A set has only the baseline's first webs, so even its unlinked shares differ by chance.""",
    formats=".1%",
)
others = study.other_readings(baseline)
fluctuate, gap = (
    behaviour.loc["baseline", "fluctuating"],
    others.loc["Share that fluctuates"].iloc[0],
)
headroom = behaviour.loc["baseline", "log_fish_cv"][False] - np.log10(study.CV_FLOOR)
interval = f"{100 * gap['low']:+.1f} to {100 * gap['high']:+.1f} points"
if gap.isna().any():
    interval = "unknown, as too few webs persist"
say(f"""
The paper reports that fewer linked webs oscillate. In our baseline the fish fluctuate in
{fluctuate[True]:.1%} of the persisting linked webs and {fluctuate[False]:.1%} of the unlinked.
The 95% interval of the difference is {interval}.
The unlinked webs' mean log₁₀ CV is only {headroom:.2f} above our floor, so linking cannot lower it by
more than that.
""")
for name in list(readings)[1:]:
    linked, unlinked = behaviour.loc[name, "log_fish_cv"]
    say(f"""
    In the set "{plain(name)}", linking changes the log₁₀ CV by {linked - unlinked:+.2f}. That is
    largely an artefact of the threshold of extinction. A fish spends effort on a preferred prey for as
    long as that prey counts as alive, however rare it is. So a starving cannibal recovers when one of
    its own stages dies out, refills that stage, and starves again. It flickers at the threshold for
    ever, and counts as a persisting fish that fluctuates.
    """)

# %% [markdown]
# Could an effect of the paper's size come from the solver alone? We take the persisting webs that are
# at rest, whose CV is under our floor, so that linking has nothing to calm. We run them again at several tolerances,
# simulate every year, and remove our floor. We devised this test after seeing our results.

# %% tags=["hide-input"]
noise = runner.run(study.noise_sweep(design)).table()
resting = noise.dropna(subset="log_fish_cv").drop_duplicates(["replicate", "linked"])["linked"]
if resting.nunique() < 2:
    say("This run is too small: it does not have both a linked and an unlinked web at rest.")
else:
    show(
        figures.noise_figure(noise),
        caption=f"""Solver noise, in the {resting.sum()} linked and {(~resting).sum()} unlinked runs
        that persist at rest among the first {noise["replicate"].nunique()} webs. Each tick is a
        run. A census that repeats exactly counts as $10^{{-16}}$.""",
        alt="""Ticks for linked and unlinked runs at four tolerances, and beside them the
        difference of their means and the published effect.""",
    )
    spurious = study.noise_effects(noise)["value"]
    say(f"""
    Noise alone changes the mean log₁₀ CV by {spurious.min():+.1f} to {spurious.max():+.1f}, where the
    paper has −3.3. A linked web is pushed off its equilibrium in the same way each winter, so the solver
    mostly takes the same steps each year and repeats its errors. In an unlinked web at rest the solver
    lengthens its steps until it overshoots, and the census often jitters within the tolerance. Whether the paper's figure
    arose so, we cannot tell. Our verdict uses the floor.
    """)

# %% [markdown]
# ### Other readings
#
# The table reads the measures in other ways, most of which we chose after seeing results. The paper
# does not say exactly how it fits the biomass spectrum, so we also fit it to single nodes instead of
# whole levels. Two readings of the CV matter most. Sampling all through the season counts the yearly
# cycle of linked fish as variation. Keeping only the webs that persist both ways compares like with like.

# %% tags=["hide-input"]
show_table(
    others,
    caption="Linked minus unlinked under other readings, with 95% intervals from 1,000 resamples",
    formats="+.3f",
)

# %% [markdown]
# ### Do the conclusions depend on the stand-ins?
#
# The paper has 16 sensitivity sets, of which its text names four: fewer stages, less overlap,
# interference between consumers, and a lower Hill exponent. We keep those, spend twelve on the
# stand-ins, and add one in which dead stages are refilled.

# %% tags=["hide-input"]
sensitivity = study.sensitivity(runs)
show(
    figures.sensitivity_figure(sensitivity),
    caption="""Persistence, and the effects of linking with 95% intervals, in each set. The last
    five of the default sets change only the yearly step, and share the baseline's unlinked runs.
    A point has no interval if fewer than five webs persist in a treatment.""",
    alt="""Six columns of points, one row for each set of parameters: the share of webs that
    persist, and five effect sizes beside zero and the published value.""",
)
labels = {"persisted": "Share of webs that persist"} | study.MEASURES
robustness = study.robustness(sensitivity)
show_table(
    robustness.rename(labels),
    caption="What linking does in the baseline, and in how many sets it lowers or raises a measure",
)


def listed(rows):
    found = [
        f"*{labels[name]}* ({row['baseline']}{in_paper.get(name, '')})"
        for name, row in rows.iterrows()
    ]
    return "; ".join(found) or "none"


def in_most(sign, opposite):
    most = (robustness[sign] > len(design.sets) / 2) & (robustness[opposite] == 0)
    return most & (robustness["baseline"] == sign)


in_paper = {
    name: f", in the paper {'higher' if effect > 0 else 'lower'}"
    for name, effect in ({"persisted": -1} | study.PUBLISHED_EFFECTS).items()
}
on_cv = sensitivity.xs("log_fish_cv", level="measure")
steadier, less_steady = on_cv.query("high < 0").index, on_cv.query("low > 0").index
firm = in_most("lower", "higher") | in_most("higher", "lower")
directions = robustness[["lower", "higher"]].gt(0) | pd.DataFrame(
    {sign: robustness["baseline"] == sign for sign in ("lower", "higher")}
)
turns = directions.all(axis=1)
shares = sensitivity.xs("persisted", level="measure")[["linked", "unlinked"]].to_numpy()
say(f"""
We call an effect clear when its interval excludes zero. With the baseline's direction in brackets:

- **Holds in the sets that we tried.** Clear in the baseline and in most
  sets, and clearly reversed in none: {listed(robustness[firm])}.
- **Depends on the parameters.** Clearly raised under some and clearly lowered under others:
  {listed(robustness[turns])}.
- **Too weak to say.** Never clearly reversed, but often unclear:
  {listed(robustness[~firm & ~turns])}.

The paper's main result, that linking steadies the fish, is clear in {len(steadier) or "none"} of these
{len(design.sets) + 1} settings{": " * (len(steadier) > 0)}{", ".join(map(plain, steadier))}.
The opposite is clear in {len(less_steady) or "none"}{": " * (len(less_steady) > 0)}{", ".join(map(plain, less_steady))}.

The share of webs that persist runs from {shares.min():.0%} to {shares.max():.0%} across the sets, so
we should not expect to match the paper's shares without its tables. The properties of the original
webs use no stand-in but the tolerance on connectance. Three cautions apply. Each set changes one thing,
whereas the authors' values may differ from ours in several at once. The sets share their webs, so they
are not independent tests. And among this many intervals,
a few will exclude zero by chance.
""")

# %% [markdown]
# To meet the first caution, we also draw eleven stand-ins at once, each uniformly from a range. We chose
# the ranges after seeing the sets, and ask only about persistence, on shorter runs.

# %% tags=["hide-input"]
joint = study.stand_in_sweep(design)
shares = study.stand_in_shares(runner.run(joint).table())
ranges = ", ".join(f"`{name}` {a:g} to {b:g}" for name, (a, b) in study.STAND_IN_RANGES.items())
show(
    figures.stand_in_figure(shares),
    caption=f"""Persistence under {len(shares)} joint draws of the stand-ins, each with
    its own sample of webs (n = {joint.replicates}), after {joint.fixed["parameters"].years} years. Darker dots are
    draws that coincide. Below the diagonal, where the paper's point lies, fewer linked webs persist.""",
    alt="""Two scatter plots of the share of linked webs that persist against that of unlinked webs.
    Most draws lie above the diagonal, and the paper's point below it.""",
    key=True,
)
gain = shares[["linked", "refilled"]].sub(shares["unlinked"], axis=0)
mean_gain = study.mean_interval(100 * gain["linked"])
say(f"""
More linked than unlinked webs persist in {(gain["linked"] > 0).sum()} draws, and fewer in
{(gain["linked"] < 0).sum()}. The mean difference is {mean_gain.value:+.1f} points (95% interval
{mean_gain.low:+.1f} to {mean_gain.high:+.1f}) and the lowest {100 * gain["linked"].min():+.0f}, against
−10.7 in the paper. A single draw is noisy, since one web is worth {100 / joint.replicates:.0f} points. If dead stages are refilled, more persist in {(gain["refilled"] > 0).sum()} draws and fewer
in {(gain["refilled"] < 0).sum()}. So few draws cannot rule out values that give the paper's result. The ranges are: {ranges}.
""")

# %% [markdown]
# ## Change the experiment
#
# Why do most of our webs lose their fish? One suspect is our stand-in for the preferences, which
# makes a fish spend its effort on other fish however scarce they are. Another is too little food.
# We copy the replicate into a function, run each linked web with and without preferences, and sweep
# the carrying capacity. To be quick, the webs are smaller and the runs shorter than the paper's.
# This cell needs nothing from the rest of the page: paste it into an empty notebook.

# %% tags=["standalone"]
import foodweb as fw
from foodweb.display import show, subplots
from foodweb.sweep import Runner, Sweep, grid


def fish_left(rng, capacity):
    staged = fw.staged_niche(30, 0.15, fishes=2, rng=rng)
    fish = staged.stage > 0
    cycles = [fw.LifeCycle(stages) for stages in staged.fishes]
    start = rng.uniform(0.1, 100, 30)
    shared = {"masses": staged.masses(), "fish": fish, "rng": rng.integers(2**63)}
    alive = {}
    for name, power in {"choosy": 1, "indifferent": 0}.items():  # the baseline, and our change
        model = fw.aquatic(staged.web, preference_power=power, carrying_capacity=capacity, **shared)
        run = fw.simulate_seasons(model, start, life_cycles=cycles, years=50, refill=False)
        alive[name] = run.survivors[fish].mean()
    return alive


sweep = Sweep("diets", fish_left, cells=grid(capacity=[135, 540, 1080, 2160]), replicates=25)
table = Runner().run(sweep).table()  # kept in ./foodweb-results, so that a rerun is instant

figure, ax = subplots(height=3)
by_capacity = table.groupby("capacity")[["choosy", "indifferent"]]
by_capacity.mean().plot(ax=ax, yerr=by_capacity.sem(), marker="o", xlim=(0, 2250), ylim=(0, 0.8))
ax.set(xlabel="Carrying capacity $K$", ylabel="Share of fish stages alive")
show(
    figure,
    caption="""Fish stages left after 50 years, with the baseline's preferences and with none: the
    mean of 25 linked webs, drawn anew for each $K$, and its standard error. The baseline has
    $K$ = 540.""",
    alt="More fish stages survive without preferences. With them, more survive in richer webs.",
)

# %% [markdown]
# Both play a part. Choosy fish do better in a richer web, and at the baseline's $K$ far more stages
# survive if consumers eat what they find. Any argument of `fw.aquatic` or `fw.LifeCycle` can be changed
# in the same way.
#
# ## Published against reproduced
#
# These verdicts are on the preprint, and the journal's version may differ. N1 and N2 test its webs. N3 to N9 test its conclusions under our stand-ins, so a miss there
# suggests that the conclusion depends on values or details that the text leaves open. It does not show that the authors' own runs were wrong.

# %% tags=["hide-input"]
show_claims(study.claims(runs))

# %% [markdown]
# At the book's settings, the webs are much like the paper's but most of the dynamics are not. Linked webs do keep
# a few more nodes, and slightly fewer of them fluctuate. Yet slightly more of them persist, not fewer, and their
# fish do not lean more on weak links. Whether their pyramid is more bottom-heavy depends on how the
# slope is fitted. Nine in ten of the unlinked webs that persist are at rest, which leaves linking little
# to calm, and among the webs that persist both ways it has no clear effect on the CV. Far fewer of our
# webs persist than the paper's, which suggests that our stand-ins are far from the authors' values.
#
# ## Where we depart from the paper
#
# - **Parameters.** Everything marked as a stand-in above. We chose the preferences and the share of
#   the last stage that spawns before any run, and did not change them afterwards. Drawing $c$ again,
#   rather than capping it, follows the code of Bland et al.; we adopted that after our first results.
# - **The consumers' equation** is garbled in the preprint. We take {eq}`nonaka-consumers` and the
#   interference term of {eq}`nonaka-response` from {cite:t}`bland2019`.
# - **Surplus** is the net gain over the whole season. Investment rises in equal steps from nothing
#   in the first stage.
# - **The grouping.** We require every stage, not only the last, to be above trophic level 2. A
#   disqualified node may return further down the same chain, where fewer stages are left to find. We
#   discard the rare web in which removing cannibalism cuts a node off from food, and the rarer one
#   whose loops lift a trophic level above 119, where body masses overflow. We added that rule when our
#   sweep met such a web.
# - **Persistence.** A cannibal counts as its own predator. In a linked web a fish has food, and is
#   joined to the web, if any of its stages is. The ten-year rule looks at the first stage at each
#   census, in linked runs only. With fewer stages to a fish, the test on fish asks for that many.
# - **Measures.** The text does not say when in the year it samples; we use the end of the season.
#   Mean fish mass is weighted by biomass. Trophic levels are
#   short-weighted, and are recomputed among the survivors. Three choices that bear on verdicts were
#   not fixed ahead of our first results: the floor on the CV (N4), fitting the spectrum to whole levels
#   (N6), and reading "near 5" as a short-weighted level (N1). The chapter shows the alternative to each.
# - **Resampling** keeps the two runs of a web together.
# - **Size.** Our baseline has the paper's 30,000 webs, but our sets have 2,000 to its 10,000. The scale
#   `paper` runs those too.
# - **Accuracy.** A run is first solved at a tolerance of $10^{-4}$. Unless it loses its fish or they
#   clearly fluctuate, it is solved again at $10^{-8}$, which a small CV needs.
# - **Early endings.** We stop a run once it has too few fish ever to pass. If the census repeats for
#   20 years to one part in a million, we copy the years that are left. The tests compare both
#   shortcuts with full runs.
#
# ## Rerunning this chapter
#
# ```bash
# foodweb run nonaka2021 -p scale quick -p min_overlap 0.3
# foodweb run nonaka2021 -p preference_power 0.5 -p webs 500 -p sensitivity_sets "spawning 0.9"
# foodweb run nonaka2021 -p scale paper
# ```
#
# Any change to the baseline means computing anew, so lower `webs` and `sensitivity_webs` for a first
# look. If you have the published tables, put their values in the parameters above and in
# `other_parameters`. The preferences and each link's $B_0$ and $c$ are arrays of the model, which
# `model.replace` changes. The [guide](../book/guide/rerunning.md) has more.
#
# ## Exercises
#
# **Exercise 1.** Fish the replicate's web: add a mortality of 0.01 to the last stage of every fish.
# How do the younger stages respond when the stages are linked, and when they are not?

# %% tags=["hide-cell", "solution"]
adult = np.isin(np.arange(design.species), [stages[-1] for stages in staged.fishes])
young = {}
for linked in (True, False):
    for fishing in (0, 0.01):
        fished = model.replace(mortality=model.mortality + fishing * adult)
        life_cycles = cycles if linked else []
        run = fw.simulate_seasons(fished, start, life_cycles=life_cycles, **seasons)
        young[linked, fishing] = run.census[-1, fish & ~adult].sum()
say(f"""
Linked, the biomass of the younger stages goes from {young[True, 0]:.3g} to {young[True, 0.01]:.3g}.
Unlinked, it goes from {young[False, 0]:.3g} to {young[False, 0.01]:.3g}. To an unlinked stage the
adults are only predators and competitors. To a linked one they are also its parents.
""")

# %% [markdown]
# **Exercise 2.** The paper finds that lowering the minimum overlap to 0.1 hardly changes the webs.
# How far can you raise it before the fishes get shorter, or fewer?

# %% tags=["hide-cell", "solution"]
rows = {}
for overlap in (0.1, 0.2, 0.4, 0.6):
    drawn = [fw.staged_niche(60, 0.15, min_overlap=overlap, rng=k) for k in range(40)]
    rows[overlap] = {
        "fishes in a web": np.mean([len(web.fishes) for web in drawn]),
        "stages in a fish": np.mean([len(fish) for web in drawn for fish in web.fishes]),
    }
show_table(pd.DataFrame(rows).T.rename_axis("minimum overlap"), formats=".1f")
say("""
Up to an overlap of about 0.4 the fishes lose a little length, but most webs still yield the number
asked for. By 0.6 there are clearly fewer. Niche ranges overlap so freely that the rule rarely binds
at the paper's value.
""")
