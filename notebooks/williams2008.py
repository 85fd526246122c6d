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
# # Williams 2008: structure or dynamics?
#
# What lets many species coexist in a food web: the pattern of who eats whom, or the rules by which
# they eat? {cite:t}`williams2008` crossed four models of structure with eighteen models of dynamics
# and counted the survivors. He found that structure matters little. What matters is the shape of
# the functional response, and whether a generalist feeds as well on each prey as a specialist does.
#
# We repeat the whole experiment. The paper leaves out two numbers that we need. For the
# half-saturation density $B_0$ we use the value in a program that its author wrote later
# {cite:p}`williams2016`. We fit the carrying capacity $K$ to the paper's Table 1, which leaves its
# Fig. 2 and Table 2 as tests of the fitted model.
#
# At the book's parameters, his main results hold. We differ on two smaller points: whether the
# bottom of a web is what matters most [when generalists are weak](#which-niche-webs-persist), and
# how much the count of survivors depends on [the extinction threshold](#run-length-and-threshold).

# %% tags=["parameters"]
scale = "book"  # "quick", or "book" and "paper", which are both the whole design
seed = 0

# The webs
species = 30  # S
connectance = 0.15  # C
within_axis = True  # keep the niche model's ranges inside the niche axis
web_rules = "original"  # or "later", the rules of the author's later program
structures = ["random", "cascade", "generalized cascade", "niche"]

# The dynamics
productions = ["per_species", "system", "competitive"]
responses = ["type II", "interference", "weak type III"]
generalists = ["weak", "strong"]
carrying_capacity = 2.5  # K
half_saturation = 0.5  # B0
mass_ratio = 100  # Z
hill = 1.2  # h of the weak type III response
interference = 0.5  # d of the interference response

# The measures
extinction_threshold = 1e-15
no_top_as_zero = True  # a web with no top species has a top generality of 0

# The size of the run: None lets `scale` decide
replicates = None  # webs in each cell of the paper's experiments; 200 in the book
sample_multiple = None  # Table 2 is tested on this many times as many webs; 32
side_replicates = None  # webs of each structure in our own trials; 40
t_end = None  # 4,000
candidate_capacities = None  # the values of K that the fit tries; eight, from 1 to 10
enrichment_capacities = None  # the values of K in Fig. 2; eight, from 0.25 to 32

# Where to compute
engines = None  # local engines to start; 0 computes in this process
cluster = None  # a running ipyparallel cluster to use instead
results = None  # the folder for new results
use_stored = True  # read the results that come with the book, where they match

# %% tags=["hide-input"]
from dataclasses import replace

import pandas as pd

from foodweb.display import say, show, show_agreement, show_claims, show_table, use_style
from foodweb.studies import williams2008 as study
from foodweb.studies.settings import runner_of
from foodweb.studies.williams2008 import figures

use_style()
design = study.Design.of(globals())  # the parameters above, checked and with each None filled in
runner = runner_of(globals())

# %% [markdown]
# ## Four structures
#
# Each model draws a web of $S$ species and $L$ links, with connectance $C = L/S^2$. They run from
# the least structured to the most.
#
# - In a **random** web, every link is equally likely.
# - The **cascade** model ranks the species, and lets each eat only those below it.
# - The **generalized cascade** model also lets diets vary widely in size, and allows cannibals.
# - The **niche** model {cite:p}`williams2000` also makes each diet an unbroken range of ranks,
#   which may reach above the consumer's own.
#
# We keep a web only if it is in one piece and every species has a path to a producer. The other
# rules are in an appendix that we did not have, so `web_rules` offers two sets. The **original**
# rules {cite:p}`williams2000` keep connectance within 3% of its target, and redraw any species that
# is isolated or has the same links as another. The **later** rules {cite:p}`williams2016` allow 5%
# and redraw no species.

# %% tags=["hide-input"]
examples = study.examples(design)
show(
    figures.structures({name: example.web for name, example in examples.items()}),
    caption=f"""One web of each structure, with $S$ = {design.species} and
    $C$ = {design.connectance:g}. A filled cell means that the row's species eats the column's.
    Cells on the diagonal are cannibals.""",
    alt="Feeding matrices: scattered in a random web, triangular in cascades, in runs in a niche web.",
)

# %% [markdown]
# ## Eighteen kinds of dynamics
#
# Biomass follows the bioenergetic model of {cite:t}`yodzis1992`. Producers grow and are eaten.
# Consumers respire, feed and are eaten:
#
# $$
# \begin{aligned}
# \frac{\mathrm{d}B_i}{\mathrm{d}t} &= G_i B_i - \sum_k \frac{x_k y B_k F_{ki}}{e_i} && \text{(producers)} \\
# \frac{\mathrm{d}B_i}{\mathrm{d}t} &= x_i B_i \Big(y \sum_j F_{ij} - 1\Big)
#   - \sum_k \frac{x_k y B_k F_{ki}}{e_i} && \text{(consumers)}
# \end{aligned}
# $$ (williams-biomass)
#
# The metabolic rate is $x_i = 0.314\, M_i^{-1/4}$ and the maximum consumption is $y = 8$, the
# values for invertebrates. The efficiency $e_i$ is 0.45 when a producer is eaten and 0.85
# otherwise. Body mass $M_i$ grows by a factor $Z$ with each link of the shortest path from a
# producer. The functional response of $i$ to its prey $j$ is
#
# $$
# F_{ij} = \frac{w_{ij} B_j^h}{B_0^h (1 + d B_i) + \sum_k w_{ik} B_k^h}.
# $$ (williams-response)
#
# Three choices remain.
#
# **Production.** Each producer has its own capacity, $G_i = 1 - B_i/K$ (*per species*); or the $n$
# producers split one, $G_i = 1 - nB_i/K$ (*system-wide*); or they compete for one,
# $G_i = 1 - \sum_j B_j/K$ (*competitive*).
#
# **Response.** *Type II* has $h = 1$ and $d = 0$. *Weak type III* raises the Hill exponent $h$ a
# little, which gives rare prey a refuge. *Interference* makes $d$ positive, so that crowded
# consumers feed less.
#
# **Generalists.** *Weak* generalists divide their effort: $w_{ij}$ is one over their number of
# prey. *Strong* generalists have $w_{ij} = 1$, and attack each prey as a specialist would.

# %% tags=["hide-input"]
show_table(design.to_frame()[["meaning", "value", "source"]].rename_axis("parameter"))

# %% [markdown]
# ## One replicate
#
# A replicate draws a web and starting biomasses, runs the web under each kind of dynamics, and
# measures *persistence*: the share of species still above the extinction threshold at the end. Here
# is the experiment's first niche web, under six of the eighteen. `design` holds the parameters of
# the table above. `task_rng` gives the random numbers that this replicate has in the full
# experiment, or [*sweep*](../book/guide/rerunning.md).

# %% tags=["replicate"]
import numpy as np

import foodweb as fw
from foodweb.sweep import task_rng

rng = task_rng(design.seed, {"structure": "niche"}, replicate=0)
rules = {"tolerance": 0.05, "distinct": False} if design.web_rules == "later" else {}
web = fw.niche(design.species, design.connectance, within_axis=design.within_axis, rng=rng, **rules)
start = rng.uniform(0.1, 1, web.n_species)

shared = {
    "masses": design.mass_ratio ** (fw.trophic_levels(web, "shortest") - 1),
    "half_saturation": design.half_saturation,
    "carrying_capacity": design.carrying_capacity,
    "production": "system",
}
shapes = {
    "type II": {"hill": 1},
    "interference": {"hill": 1, "interference": design.interference},
    "weak type III": {"hill": design.hill},
}
end, floor = design.t_end, design.extinction_threshold
times = np.linspace(0, end, 2001)  # for the figure

runs = {}
for response, shape in shapes.items():
    for kind in ["weak", "strong"]:
        model = fw.bioenergetic(web, generalists=kind, **shape, **shared)
        run = fw.simulate(model, start, t_end=end, extinction_threshold=floor, times=times)
        runs[response, kind] = run

measured = pd.Series({name: fw.persistence(run) for name, run in runs.items()})

# %% [markdown]
# The same web, from the same start, can meet very different fates.

# %%
from foodweb.display import draw_biomass, show, subplots

figure, axes = subplots(2, 1, height=4.8, sharex=True, sharey=True)
for ax, name in zip(axes, [("type II", "strong"), ("weak type III", "weak")], strict=True):
    run = runs[name]
    draw_biomass(run.time, run.biomass, web, ax=ax, floor=floor, legend=ax is axes[0])
    ax.set_title(f"{name[0]}, {name[1]} generalists: persistence {measured[name]:.2f}")
    ax.label_outer()
show(
    figure,
    caption="One niche web, by trophic level. A species dies when it reaches the foot of the axes.",
    alt="Under type II with strong generalists most species crash; under weak type III most last.",
)

# %% [markdown]
# The rest of the chapter only repeats this, for more webs and other values. Here is the persistence
# of our six runs, beside what the sweep has stored for the same web.

# %% tags=["hide-input", "replicate"]
sweep = study.factorial_sweep(design.replace(productions=None, responses=None, generalists=None))
rows = runner.run(replace(sweep, cells=[{"structure": "niche"}], replicates=1)).table()
stored = rows.set_index(["production", "response", "generalists"])["persistence"]["system"]
show_agreement(measured.rename_axis(["response", "generalists"]), stored)

# %% [markdown]
# ## Fitting the carrying capacity
#
# The paper's Table 1 is an analysis of variance of persistence. We repeat it at several values of
# $K$, on webs that we use for nothing else, and express each sum of squares as a share of the
# total. The best $K$ is the one whose shares lie nearest to the paper's.

# %% tags=["hide-input"]
calibration = runner.run(study.calibration_sweep(design)).table()
fit = study.capacity_fit(calibration)
show(
    figures.capacity_fit(fit, design.carrying_capacity),
    caption="""**a** The main shares of variance as $K$ varies. **b** The Euclidean distance of all
    eleven shares from the paper's. The vertical line is the $K$ used in the rest of the chapter.""",
    alt="The response's share of variance rises with K, and the fit is best at a K of a few units.",
)
best = fit["distance"].dropna().sort_values().head(2)
nearest = " and ".join(f"$K$ = {k:g} ({distance:.3f})" for k, distance in best.items())
say(f"""
The nearest candidates, with their distances, are {nearest or "unknown, as persistence never varies"}.
We go on with $K$ = {design.carrying_capacity:g}. It goes with our $B_0$, since the dynamics depend chiefly on
the ratio of the two.
""")

# %% [markdown]
# This is our fit and not the author's value. His later program has a system-wide $K$ of 5 by default
# {cite:p}`williams2016`, but nothing says that the paper used it.

# %% [markdown]
# ## What decides persistence?
#
# Now the full experiment: fresh webs of every structure, each run under every kind of dynamics. A
# sweep returns a plain table with one row for each run, here called `factorial`, so pandas can
# answer the first question.

# %% tags=["hide-input"]
factorial = runner.run(study.factorial_sweep(design)).table()

# %%
by_response = factorial.pivot_table("persistence", "response", "structure", sort=False)
show_table(by_response, caption="Mean persistence.", formats=".2f")

# %% [markdown]
# Compare the rows with one another, and then the columns. An analysis of variance puts numbers on
# the contrast, for all four factors and their pairs.

# %% tags=["hide-input"]
anova = study.anova(factorial)
columns = {
    "df": "df",
    "sum_of_squares": "sum of squares",
    "published_sum": "published",
    "share": "share",
    "published_share": "published share",
    "f_ratio": "F",
}
show_table(
    anova[list(columns)].rename(columns=columns),
    caption="Our analysis of variance of persistence, beside the paper's Table 1. "
    "The paper prints no residual, so we infer it from the F ratios.",
    formats=dict(zip(columns.values(), [",.0f", ".1f", ".1f", ".1%", ".1%", ",.0f"], strict=True)),
)
share = anova["share"]
say(f"""
Of {len(factorial):,} runs, {factorial["persistence"].isna().sum() or "none"} failed. The functional response
accounts for {share["response"]:.0%} of the variance and the generalists for
{share["generalists"]:.0%}. Structure accounts for {share["structure"]:.1%} and production for
{share["production"]:.1%}. All terms together give $r^2$ = {1 - share["residual"]:.2f}, where the
paper has 0.78.
""")
show(
    figures.responses(study.means(factorial, ["structure", "response"])),
    caption="""Mean persistence under each functional response, averaged over production and
    generalists (after the paper's Fig. 1a). The markers may hide the 95% intervals.""",
    alt="Persistence differs greatly between responses, and little between structures.",
    key=True,
)
panels = [study.means(factorial, [factor, "generalists"]) for factor in ("structure", "response")]
show(
    figures.persistence(*panels, letters="bc"),
    caption="""Mean persistence with each kind of generalist, averaged over the factors that a panel
    does not show (after the paper's Fig. 1b, c). The markers may hide the 95% intervals.""",
    alt="More species persist with weak generalists, in every structure and under every response.",
)


def listed(values, style=".2f"):
    return ", ".join(f"{value:{style}} ({name})" for name, value in values.items())


def gain_by(factor):
    """How much higher persistence is with weak generalists than with strong ones."""
    table = study.means(factorial, [factor, "generalists"])["mean"].unstack(sort=False)
    table = table.reindex(columns=["weak", "strong"])
    return table["weak"] - table["strong"]


say(f"""
By response, mean persistence is {listed(study.means(factorial, "response")["mean"])}. By structure
it is {listed(study.means(factorial, "structure")["mean"])}.
""")
if len(design.structures) > 1:
    spread = study.means(factorial, ["response", "structure"])["mean"].groupby(
        "response", sort=False
    )
    say(f"""
    The paper finds that structure matters least under weak type III. Our gap between the best and
    the worst structure is {listed(spread.max() - spread.min())}.
    """)
if len(design.generalists) == 2:
    say(f"""
    Making generalists weak changes persistence by {listed(gain_by("structure"), "+.2f")}. By
    response, the change is {listed(gain_by("response"), "+.2f")}. The paper's explanation is that
    strong generalists more often eat their prey to extinction. A refuge for rare prey would blunt that.
    """)

# %% [markdown]
# ### Explore
#
# Choose a combination to see its mean persistence, and what happens in the first web of its
# structure. The web and its starting biomasses stay the same as you change the dynamics.

# %% tags=["hide-input"]
factors = ["structure", "production", "response", "generalists"]
figures.explorer(study.means(factorial, factors), examples)

# %% [markdown]
# ## Enrichment
#
# In small models, raising $K$ drives oscillations that end in extinction: the paradox of
# enrichment. The paper tests this in niche webs with the weak type III response. We measure
# variability as the coefficient of variation (CV) of each survivor's biomass over the last quarter
# of its run, averaged over the survivors.

# %% tags=["hide-input"]
enrichment = runner.run(study.enrichment_sweep(design)).table()
by = ["production", "generalists", "carrying_capacity"]
show(
    figures.enrichment(study.means(enrichment, by), study.means(enrichment, by, "biomass_cv")),
    caption="""**a** Persistence and **b** variability against $K$, under each model of production,
    with 95% bands (after the paper's Fig. 2).""",
    alt="""Persistence rises with K, then levels off or dips, while variability goes on rising.
    Weak generalists keep fewer species than strong ones at low K, and more at high K.""",
)
overall = enrichment.groupby("carrying_capacity")[["persistence", "biomass_cv"]].mean()
low, middle, high = (overall.iloc[k] for k in (0, len(overall) // 2, -1))
say(f"""
From $K$ = {low.name:g} to {middle.name:g}, mean persistence goes from {low.persistence:.2f} to
{middle.persistence:.2f}, as consumers stop starving. At $K$ = {high.name:g} it is
{high.persistence:.2f}, while the CV has gone from {middle.biomass_cv:.2f} at
$K$ = {middle.name:g} to {high.biomass_cv:.2f}.
The paper's point is that a web can fluctuate far more without losing more species. At low $K$ the
CV also counts species that are slowly dying, which is why its curves have bumps there.
""")

# %% [markdown]
# ## Which niche webs persist?
#
# Webs of one model still differ. The paper regresses persistence on six properties of the initial
# web, one at a time, again for niche webs with the weak type III response. Nothing here was used to
# fit $K$. *Top species* have no predators. A species' *generality* is its number of prey and its
# *vulnerability* its number of predators, each divided by the mean, $L/S$.

# %% tags=["hide-input"]
reading = {"no_top_as_zero": design.no_top_as_zero}
first = runner.run(study.property_sweep(design)).table()
properties = runner.run(study.large_property_sweep(design)).table()
first_slopes, slopes = (study.regressions(runs, **reading) for runs in (first, properties))
margins = pd.Series([(fit["r2_high"] - fit["r2_low"]).max() / 2 for fit in (first_slopes, slopes)])
if margins.notna().all():
    say(f"""
    Regressions need many webs. Our first sample has {first_slopes["webs"].max():,}, and leaves an
    $r^2$ uncertain by up to ±{margins[0]:.3f}. The results below are from
    {slopes["webs"].max():,} new webs, where that is ±{margins[1]:.3f}.
    """)
show(
    figures.regressions(slopes),
    caption="""Our slopes and $r^2$ with 95% intervals, beside the paper's Table 2. Top species,
    producers and omnivores are shares of all species, and the spread is a standard deviation.""",
    alt="""Our slopes have the published signs. Most r² lie near the published ones, but those of
    producers and trophic level with weak generalists are lower.""",
)
if slopes["r2"].isna().any():
    say("Persistence or a property is the same in all these webs, so some $r^2$ are undefined.")
elif len(design.generalists) == 2:
    strong, weak = slopes["r2"]["strong"], slopes["r2"]["weak"]
    from_below = min(weak["basal"], weak["mean_trophic_level"]) > weak["top"]
    say(f"""
    The paper reads this table as control from the top when generalists are strong, and from the
    bottom when they are weak. With strong generalists, the share of top species explains
    {strong["top"]:.0%} of our variance (published: 30%). With weak generalists, the share of
    producers explains {weak["basal"]:.0%} and mean trophic level {weak["mean_trophic_level"]:.0%}
    (published: 20% and 21%), against {weak["top"]:.0%} for top species (12%). So the bottom of the
    web {"outweighs" if from_below else "does not clearly outweigh"} the top in our runs.

    Omnivory is often said to stabilise webs, or to destabilise them. The paper finds almost no
    effect, and in our webs it explains {strong["noninteger_omnivory"]:.1%} of the variance with
    strong generalists and {weak["noninteger_omnivory"]:.1%} with weak ones.
    """)

# %% [markdown]
# ### Do the rules for drawing webs matter?
#
# At the book's parameters, the first sample could not decide the weak generalists' half of the
# table, [claim W10](#published-against-reproduced): its $r^2$ of producers and of trophic level
# missed the tolerance, but their intervals reached into it. We drew the large sample after seeing
# that, but fixed two things before running it. One was its size, chosen to narrow the interval to
# about ±0.01. The other was that the original rules give the verdict, as they do for every other
# claim. A trial had already hinted that the later rules come closer, so to prefer them would have
# been to choose by the result.

# %% tags=["hide-input"]
trials = {"first sample": first_slopes} if "weak" in design.generalists else {}
for name, sweep in study.weak_generalist_sweeps(design).items():
    done = name == f"{design.web_rules} rules" and "weak" in design.generalists
    trials[name] = slopes if done else study.regressions(runner.run(sweep).table(), **reading)
show_table(
    figures.trials_table(trials),
    caption="Weak generalists: r² with its 95% interval. "
    "W10 needs the published signs, and all six r² within 0.1 of the published ones.",
)

# %% [markdown]
# At the book's parameters W10 passes under both sets of rules. Under the original ones it passes
# only just, for trophic level. At the later program's $K$ it also passes only just, for top
# species. Neither change closes the gap to the published $r^2$ of producers and trophic level.

# %% tags=["hide-input"]
weak_runs = properties.query("generalists == 'weak'")
weak_varies = weak_runs["persistence"].nunique() > 1
level = weak_runs["mean_trophic_level"]
rest = weak_runs["persistence"][level <= 5]
if len(rest) < len(level) and rest.nunique() > 1:
    say(f"""
    Mean trophic level has outliers. It exceeds 5 in
    {len(level) - len(rest):,} of our webs, and without them its $r^2$ would be
    {rest.corr(level) ** 2:.3f} rather than {slopes["r2"]["weak", "mean_trophic_level"]:.3f}. We
    chose that cut after seeing the data, so the verdict keeps every web.
    """)
if weak_varies and design.sample_multiple > 1:
    parts = properties.assign(part=properties["replicate"] // design.replicates)
    by_part = study.regressions_by(parts, "part")["r2"].xs("weak", level="generalists").unstack()
    bottom = by_part[["basal", "mean_trophic_level"]]
    reached = (bottom >= study.REGRESSIONS["r2"]["weak"][bottom.columns]).any(axis=1).sum()
    spans = [f"{r2.min():.2f} to {r2.max():.2f}" for _, r2 in bottom.items()]
    say(f"""
    Could the gap be chance in the paper's own sample? We cut ours, under the {design.web_rules}
    rules, into {len(by_part)} samples of {first_slopes["webs"].max():,} webs. Their $r^2$ runs from
    {spans[0]} for producers, and from {spans[1]} for trophic level. Of these samples,
    {reached or "none"} reached either published value.
    {"So chance may be enough." if reached > 0.05 * len(by_part) else "We cannot explain the gap."}
    """)

# %% [markdown]
# ### Does the model of production matter?
#
# The paper says, without showing it, that these trends do not depend on the model of production.

# %% tags=["hide-input"]
split = study.regressions_by(properties, "production", **reading)
for kind, rows in figures.production_table(slopes, split).groupby("generalists"):
    show_table(
        rows.droplevel("generalists"),
        caption=f"Table 2 by model of production, {kind} generalists: slopes, with r² in brackets.",
    )
if len(design.productions) > 1 and split["r2"].notna().all():
    signs = (split["slope"] > 0).groupby(["generalists", "property"]).nunique()
    r2 = split["r2"].unstack("production")
    kind, name = widest = (r2.max(axis=1) - r2.min(axis=1)).idxmax()
    steady = "All" if (signs == 1).all() else f"{(signs == 1).sum()} of the"
    say(f"""
    {steady} {len(signs)} slopes keep their sign under every model. How much a property explains does
    depend on the model, though. With {kind} generalists, the $r^2$ of
    {study.PROPERTY_NAMES[name].lower()} is {listed(r2.loc[widest].rename(study.PRODUCTION_NAMES))}.
    """)
    if weak_varies:
        weak = r2.loc["weak"].rename(columns=study.PRODUCTION_NAMES)
        leads = weak.loc[["basal", "mean_trophic_level"]].min() > weak.loc["top"]
        say(f"""
        The bottom of the web outweighs the top, as the paper has it for weak generalists, under
        {leads.sum()} of the {len(leads)} models ({", ".join(leads.index[leads]) or "none"}).
        """)

# %% [markdown]
# ### Two ambiguous properties
#
# The paper defines two of the properties twice, and does not say what the generality of top species
# is in a web that has none. We compare each reading with the published numbers.

# %% tags=["hide-input"]
columns = {
    "slope": "slope",
    "published_slope": "published slope",
    "r2": "r²",
    "published_r2": "published r²",
}
readings = study.other_readings(first)[list(columns)]
show_table(
    readings.rename(index=study.PROPERTY_NAMES, columns=columns),
    caption="Other readings of two properties, in our first sample.",
    formats=".3f",
)
say(f"""
At the paper's parameters, the generality of top species matches if diets are divided by $L/S$ and
a web with no top species scores 0. We chose that reading after seeing this table. Of our webs,
{properties["top_generality"].isna().mean():.0%} have no top species, so part of the effect of their
generality is that of having any. The two definitions of omnivory give much the same answer, and we
use the first.
""")

# %% [markdown]
# ## Run length and threshold
#
# Persistence is counted at an arbitrary time, against an arbitrary threshold. The paper says that
# changing either has only a slight effect. We rerun the first webs of the experiment for twice as
# long, with a higher and a lower threshold.

# %% tags=["hide-input"]
duration = runner.run(study.duration_sweep(design)).table()
show(
    figures.duration(study.means(duration, ["threshold", "response", "time"])),
    caption="Mean persistence over time at three extinction thresholds, with 95% bands.",
    alt="Persistence falls with time and with a higher threshold; the responses keep their order.",
)
mean = duration.groupby(["time", "threshold"])["persistence"].mean().unstack()
lowest, usual, highest = mean.columns
at_end = mean.loc[design.t_end]
swing = at_end[lowest] - at_end[highest]
by_structure = study.means(factorial, "structure")["mean"]
ends = duration[duration["time"] == design.t_end]
winner = ends.pivot_table("persistence", "structure", "threshold").idxmax()
say(f"""
Doubling the run takes mean persistence from {at_end[usual]:.2f} to {mean[usual].iloc[-1]:.2f}.
At the usual length, a threshold of {figures.power_of_ten(highest)} makes it {at_end[highest]:.2f},
and one of {figures.power_of_ten(lowest)} makes it {at_end[lowest]:.2f}.
{"**Here we disagree with the paper**" if swing > 0.1 else "That is slight"}:
the threshold moves persistence by {swing:.2f}, where the best and the worst structure differ by
{by_structure.max() - by_structure.min():.2f}. The paper does not say which thresholds it tried, and
they may have been closer together than ours.

Some of the survivors are only dying slowly, so do not read persistence as the share of species
that coexist for ever.
""")
if winner[lowest] != winner[usual]:
    say(f"""
    The threshold can even reorder the structures: {winner[usual]} webs keep the most species at
    the usual one, and {winner[lowest]} webs at the lowest.
    """)

# %% [markdown]
# ## Change the experiment
#
# The paper's consumers are all invertebrates. Would the response matter as much for fish, which
# burn more for their mass, and can eat only four times what they burn rather than eight? We copy the
# replicate into a function, run each web as both types, and sweep the Hill exponent. A `Sweep` calls
# the function for every cell and replicate, each time with random numbers of its own, and gathers
# what it returns in a table. This cell needs nothing from the rest of the page: paste it into an
# empty notebook.

# %% tags=["standalone"]
import foodweb as fw
from foodweb.display import show, subplots
from foodweb.sweep import Runner, Sweep, grid


def one_web(rng, hill):
    web = fw.niche(30, 0.15, within_axis=True, rng=rng)
    start = rng.uniform(0.1, 1, 30)
    masses = 100 ** (fw.trophic_levels(web, "shortest") - 1)
    persistence = {}
    for kind in ["invertebrate", "vertebrate"]:  # the paper's, and our change
        model = fw.bioenergetic(
            web,
            metabolic_type=kind,
            masses=masses,
            hill=hill,
            generalists="strong",
            production="system",
            carrying_capacity=2.5,
        )
        persistence[kind] = fw.persistence(fw.simulate(model, start, t_end=4000))
    return persistence


sweep = Sweep("fish", one_web, cells=grid(hill=[1, 1.1, 1.2, 1.5, 2]), replicates=15)
table = Runner().run(sweep).table()  # kept in ./foodweb-results, so that a rerun is instant

figure, ax = subplots(height=3)
by_hill = table.groupby("hill")[["invertebrate", "vertebrate"]]
by_hill.mean().plot(ax=ax, yerr=by_hill.sem(), marker="o", xlim=(0.95, 2.05), ylim=(0, 1))
ax.set(xlabel="Hill exponent $h$", ylabel="Persistence")
show(
    figure,
    caption="""The paper's invertebrates beside vertebrates, with strong generalists: mean
    persistence of 15 niche webs, and its standard error.""",
    alt="For both metabolic types, persistence rises steeply as the Hill exponent leaves 1.",
)

# %% [markdown]
# The response matters for fish too. For either type, nearly all the gain comes between $h = 1$ and
# 1.1. Any argument of `fw.bioenergetic` can be changed in the same way, and raising `replicates`
# computes only the new webs.
#
# ## Published against reproduced

# %% tags=["hide-input"]
show_claims(study.claims(factorial, enrichment, properties, **reading))

# %% [markdown]
# ## Where we depart from the paper
#
# - **$K$ is fitted, and $B_0$ is from a later program** (`carrying_capacity`, `half_saturation`).
#   That program is not the paper's code: it sets body masses and starting biomasses in other ways.
#   We use one $K$ for all three models of production.
# - **We did not have the appendix on the generators** (`web_rules`). We apply the same rules to all
#   four structures, though the later program has only the niche model.
# - **Niche ranges stay inside the niche axis** (`within_axis`), which raises the share of top
#   species. The text of {cite:t}`williams2000` lets a range pass the top of the axis. We chose our
#   rule after seeing that we match the tables of that earlier paper only if none does;
#   {cite:t}`williams2016` has the same rule.
# - **Each web of the main experiment is run under all eighteen models**, from one start. The paper
#   does not say whether it reused webs. Our intervals resample webs, but the F ratios treat runs as
#   independent, as the paper's do.
# - **Table 2 has webs of its own** (`sample_multiple`), new for each model of production, and pools
#   their runs. The paper says that it averaged over those models. Averaging each web's runs should
#   raise $r^2$, but the paper calls an $r^2$ of 0.008 marginally significant, which suits 600
#   pooled runs and not 200 averages. A web with no top species scores 0 for their generality
#   (`no_top_as_zero`).
# - **The definition of the CV and the values of $K$ in Fig. 2 are ours**
#   (`enrichment_capacities`). We had the paper's text and tables but not its figures, so those are
#   tested only for the orders that the text states. At the book's parameters, W7 holds only narrowly
#   for strong generalists with a capacity per species: they are almost level from our lowest $K$ on.
# - **A species that touches the threshold is removed at once**, and cannot recover.
#
# ## Rerunning this chapter
#
# ```bash
# foodweb run williams2008 -p scale quick -p species 20
# foodweb run williams2008 -p structures "niche, random" -p mass_ratio 10 -p sample_multiple 1
# foodweb run williams2008 -p web_rules later
# ```
#
# Table 2's large sample is most of the work of a full run, and `sample_multiple` shrinks it.
# A new value of a model's parameter does not refit $K$: read the best value from the figure, and
# pass it as `carrying_capacity`. The guide has more on [rerunning](../book/guide/rerunning.md).
#
# ## Exercises
#
# **Exercise 1.** Interference also tames a type II response. How much of it does the replicate's
# web need, with strong generalists, to keep as many species as under weak type III?


# %% tags=["hide-cell", "solution"]
def persistence(**options):
    model = fw.bioenergetic(web, **(shared | options))
    return fw.persistence(fw.simulate(model, start, t_end=design.t_end))


by_d = {
    f"$d$ = {d}": persistence(hill=1, interference=d, generalists="strong") for d in (0, 1, 3, 10)
}
say(f"""
Persistence is {listed(by_d)}, against {measured["weak type III", "strong"]:.2f} under weak type III.
Interference checks a consumer that is common, but gives no refuge to a prey that is rare.
""")

# %% [markdown]
# **Exercise 2.** Below what $K$ does every consumer starve? Work it out from
# {eq}`williams-biomass` and {eq}`williams-response` for type II, weak generalists and a capacity
# per species. Then check it.

# %% tags=["hide-cell", "solution"]
critical = design.half_saturation / 7
below, above = (
    persistence(hill=1, production="per_species", carrying_capacity=factor * critical)
    for factor in (0.5, 2)
)
say(f"""
A consumer grows only if $y \\sum_j F_{{ij}} > 1$. At best its prey are all producers at capacity,
so that $\\sum_j F_{{ij}} = K / (B_0 + K)$. It therefore needs $K > B_0 / (y - 1)$ = {critical:.3f}.
At half that $K$, persistence is {below:.2f}, and at twice that $K$ it is {above:.2f}. Producers
make up {web.producers.mean():.2f} of this web, and are all that is left when every consumer starves.
""")
