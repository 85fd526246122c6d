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
# # Do the conclusions survive a change of model?
#
# A result from a simulated food web is a result about one set of equations. Had its authors picked
# another respectable set, would they have written the same abstract? We take one conclusion from
# each of three papers, and try it on the same webs under other models.
#
# 1. {cite:t}`williams2008`: **the functional response decides persistence**, generalists come
#    second, and the structure of the web matters little.
# 2. {cite:t}`perala2024`: **interference among consumers calms a web.**
# 3. {cite:t}`feng2023`: **ratios of feedback loops predict the leading eigenvalue** of a
#    community matrix.
#
# We wrote down the tests before we ran them. You may like to write down your guesses.

# %% tags=["parameters"]
scale = "book"  # "quick", "book" or "paper" (here a run of about the three papers' sizes)
seed = 0

# The webs
species = 30  # S
connectance = 0.15  # C

# The dynamics, in the units of the control
hill = 1.2  # h of the weak type III response, in questions 1 and 2
interference = 0.5  # d of the interference response, in question 1
extinction_threshold = 1e-15  # in question 1
enrichment = 10  # the factor on every model's resources, in questions 2 and 3
resting_hill = 2  # h in question 3

# The size of the run: None lets `scale` decide
temperatures = None  # 5, 15, 25 and 35 °C in the book
ranking_webs = None  # webs of each structure in question 1; 80
t_end = None  # 4,000
calming_webs = None  # webs in question 2; 100
interference_levels = None  # six, from 0.01 to 10
burn_in = None  # 18,000
recorded = None  # 2,000
loop_webs = None  # webs in question 3; 400
t_max = None  # 20,000

# Where to compute
engines = None  # local engines to start; 0 computes in this process
cluster = None  # a running ipyparallel cluster to use instead
results = None  # the folder for new results
use_stored = True  # read the results that come with the book, where they match

# %% tags=["hide-input"]
from dataclasses import replace

from foodweb.display import say, show, show_agreement, show_claims, show_table, use_style
from foodweb.studies import other_models as study
from foodweb.studies.other_models import figures
from foodweb.studies.settings import runner_of
from foodweb.studies.williams2008 import means

use_style()
design = study.Design.of(globals())  # the parameters above, checked and with each None filled in
runner = runner_of(globals())

# %% [markdown]
# ## A control and three rivals
#
# The control is the **bioenergetic** model, as [Williams](williams2008.ipynb) used it, with a
# carrying capacity for each producer. There a consumer's greatest rate of feeding is a fixed multiple
# of its metabolism. The rivals build feeding from an attack rate $\alpha$ and a handling time
# $\tau$, which depend on the masses of both consumer and prey. A consumer $i$ eats its prey $j$ at
# a rate in proportion to
#
# $$
# \frac{w_{ij} \alpha_{ij} B_j^h}{1 + c B_i + \sum_k w_{ik} \alpha_{ik} \tau_{ik} B_k^h} .
# $$ (other-response)
#
# - The **classic** model {cite:p}`miele2019` keeps the logistic producers.
# - In the model with **nutrients** {cite:p}`schneider2016`, producers have no carrying capacity.
#   They compete for two nutrients, and the scarcer one limits their growth.
# - In the **thermal** model {cite:p}`binzer2016`, every rate depends on temperature. Warming speeds
#   up metabolism more than attack, and lowers the carrying capacity.
#
# Each keeps its own rates, masses and resources. Masses rise along the shortest path from a
# producer, tenfold at each link in the classic model and a hundredfold in the others.
#
# ## A fair translation
#
# Equation {eq}`other-response` has a place for each of the papers' treatments. The Hill exponent is
# $h$. Weak generalists have $w_{ij}$ = 1 over their number of prey, and strong ones have 1.
# Interference, the papers' $d$, becomes $c$. But we cannot simply copy the numbers. Williams ran for
# 4,000 units of time, and the thermal model counts in seconds or days. His interference of 0.5 is *per unit of biomass*,
# and so is a mild dose in one model and a heavy one in another.
#
# So we measure each model with its own ruler. Take a plant with growth rate $r$, and a specialist
# grazer that clears it at the rate $a$ per unit of its own biomass while the plant is rare. Then
#
# $$
# T = 1 / r \qquad\text{and}\qquad U = r / a
# $$ (other-units)
#
# are a time and a biomass: how long the plant takes to grow, and how much grazer holds it in check.
# We convert everything by the ratios of $T$ and $U$ to those of the control.
#
# - **Run length** is the same number of plant generations, so a cold web gets more days.
# - **Starting biomasses and the extinction threshold** are multiplied by the unit of biomass, and
#   **interference** is divided by it.
# - **A change of $h$** turns the response about one density of prey, at which feeding stays as it
#   was. For Williams that is $B_0$ = 0.5, which we convert likewise.
#
# A model that was only the control in other units would now give the very same runs. What still
# differs is biology, such as the last two columns here.

# %% tags=["hide-input"]
portraits = study.portraits(design.setup)
show_table(
    portraits.rename_axis("model"),
    caption="""One grazer on one plant. Units are relative to the control's; the thermal model's are
    days and g/m². The plant's biomass is what it reaches ungrazed.""",
)

# %% [markdown]
# The classic grazer has plenty of food, but can eat little more than it burns. The thermal grazer
# could eat a great deal, but never finds enough to be sated, and finds less as the water warms.
#
# Our rulers are a choice. So we also run everything under a *literal* translation, which converts
# time alone, as someone would who typed the papers' numbers into another program.

# %% tags=["hide-input"]
parameters = design.to_frame().drop(index="matched")
show_table(parameters[["meaning", "value", "source"]].rename_axis("parameter"))

# %% [markdown]
# ## One replicate
#
# A replicate draws one web and one start, and runs them under every model. Here is the first niche
# web of question 1, which is also the first of the chapter on Williams. We build each model with a
# type II response and weak generalists. `design` holds the parameters above, and `task_rng` gives
# the random numbers that this replicate has in the [*sweep*](../book/guide/rerunning.md).

# %% tags=["replicate"]
import numpy as np
import pandas as pd

import foodweb as fw
from foodweb.sweep import task_rng

rng = task_rng(design.seed, {"structure": "niche"}, replicate=0)
web = fw.niche(design.species, design.connectance, within_axis=True, rng=rng)
start = rng.uniform(0.1, 1, web.n_species)
pool = fw.Nutrients(supply=(10, 10), half_saturation=rng.uniform(0.1, 0.2, (web.n_species, 2)))

steps = fw.trophic_levels(web, "shortest") - 1
common = {"hill": 1, "interference": 0, "preference": 1 / np.maximum(web.adjacency.sum(axis=1), 1)}
models = {
    "bioenergetic": fw.bioenergetic(web, masses=100**steps, carrying_capacity=2.5, **common),
    "classic": fw.classic(web, masses=10**steps, **common),
    "nutrients": fw.nutrient_limited(web, masses=1000 * 100**steps, nutrients=pool, **common),
}
for celsius in design.temperatures:
    warm = fw.thermal(web, masses=0.01 * 100**steps, celsius=celsius, time_unit="day", **common)
    models[f"{celsius:g} °C"] = warm

# %% [markdown]
# All of these are cases of [one equation](../book/guide/model.md), so one function can measure
# their units, and one can give them a treatment. We try two of Williams's responses.


# %% tags=["replicate"]
def units(model):
    grazer, plant = np.argwhere(web.adjacency & web.producers)[0]
    r = model.growth_rate[plant]
    a = model.loss[grazer, plant] / model.saturation_constant[grazer, plant]
    return np.array([1 / r, r / a])


def persistence(model, h, d):
    time, biomass = units(model) / units(models["bioenergetic"])
    saturation = model.saturation_constant * (0.5 * biomass) ** (h - 1)
    model = model.replace(hill=h, saturation_constant=saturation)
    model = model.replace(interference=d / biomass * saturation)
    end, floor = design.t_end * time, design.extinction_threshold * biomass
    run = fw.simulate(model, start * biomass, t_end=end, extinction_threshold=floor)
    return fw.persistence(run)


shapes = {"interference": (1, design.interference), "weak type III": (design.hill, 0)}
measured = pd.Series(
    {(name, kind): persistence(models[name], *shapes[kind]) for name in models for kind in shapes}
)

# %% [markdown]
# Here is the share of species that survived each run, beside what the sweep has stored.

# %% tags=["hide-input", "replicate"]
sweeps = study.sweeps(design)
rows = runner.run(replace(sweeps["ranking"], cells=[{"structure": "niche"}], replicates=1)).table()
stored = rows.set_index(["generalists", "model", "response"])["persistence"]["weak"]
show_agreement(measured.rename_axis(["model", "response"]), stored)

# %% [markdown]
# ## The tests, fixed beforehand
#
# Each test is applied to each model. It *holds* if its whole 95% interval is on the stated side,
# *fails* if the whole interval is on the other, and is otherwise *undecided*.
#
# | Test | Quantity | Must be |
# |---|---|---|
# | 1a | the response's share of the variance in persistence, less that of generalists | above 0 |
# | 1b | the generalists' share, less that of structure | above 0 |
# | 1c | the smaller step in persistence, from type II to interference to weak type III | above 0 |
# | 1d | persistence with weak generalists, less that with strong ones | above 0 |
# | 2a | the share of the swing in biomass that goes, from the lowest $d$ to the highest | above 0.5 |
# | 2b | the share of webs that oscillate at the highest $d$ | below 0.1 |
# | 3a | the lowest $R^2$ of the three ratios with the eigenvalue (the paper has about 0.45) | above 0.35 |
# | 3b | their lowest rank correlation with it, once the time scale is taken out | above 0.5 |
#
# There is *no test* in question 2 unless ten webs oscillate at the lowest $d$, nor in question 3
# unless thirty come to rest with a loop of three consumers. Numbers below follow your parameters;
# the words that interpret them describe the book's run.
#
# ## Question 1: what decides persistence?
#
# We cross Williams's four structures with his three responses and two kinds of generalist, under
# every model. We leave out his fourth factor, production, which the change of model replaces.

# %% tags=["hide-input"]
tables = {name: runner.run(sweep).table() for name, sweep in sweeps.items()}
ranking, calming, loops = tables.values()
found = study.estimates(**tables)
value = found["value"]
coldest, hottest = design.models[3], design.models[-1]
persisting = means(ranking, ["model", "response", "generalists"])
show(
    figures.ranking(found, persisting),
    caption="""Left: the share of variance that each factor explains alone, with 95% intervals.
    Right: mean persistence with weak generalists (filled) and strong ones (hollow).""",
    alt="The response explains most in every model. In the thermal one, structure rivals generalists.",
)
shares = value.xs("response", level="quantity")
say(f"""
Of {len(ranking):,} runs, {ranking["persistence"].isna().sum() or "none"} failed. **First place is
safe.** The response explains from {shares.min():.0%} to {shares.max():.0%} of the variance, and the
three responses keep their order in every model.

**Second place is not.** In the control, generalists explain
{value["bioenergetic", "generalists"]:.0%} and structure {value["bioenergetic", "structure"]:.0%}.
At {coldest} those shares are {value[coldest, "generalists"]:.0%} and
{value[coldest, "structure"]:.0%}, and at {hottest} they are {value[hottest, "generalists"]:.1%} and
{value[hottest, "structure"]:.0%}. The sweep is a plain table, here called `ranking`, so we can ask
which structures suffer.
""")

# %%
by_structure = ranking.pivot_table("persistence", "model", "structure", sort=False)
show_table(by_structure, caption="Mean persistence.", formats=".2f")

# %% tags=["hide-input"]
weak, strong = (persisting["mean"][hottest, "weak type III", kind] for kind in ("weak", "strong"))
say(f"""
Random webs do badly at every temperature, and cascade webs join them in the heat. The heat also
turns the effect of generalists around. At {hottest}, under weak type III, weak generalists keep
{weak:.0%} of the species and strong ones {strong:.0%}. The likely cause is hunger: when food is
scarce, a consumer that divides its effort cannot cover its metabolism. Williams saw the same
reversal at low carrying capacity, and exercise 1 puts that explanation to a test.
""")

# %% [markdown]
# ### Explore
#
# The web and its start stay the same as you change the model. Try weak and strong generalists at
# the highest temperature, and watch whether species crash or slowly starve.

# %% tags=["hide-input"]
figures.explorer(persisting, *study.example(design))

# %% [markdown]
# ## Question 2: does interference calm a web?
#
# Here we use the acyclic niche webs of [Perälä et al.](perala2024.ipynb), with $\chi$ = 1, their
# weak type III response and their range of $d$. Their webs are rich, so we multiply every model's
# carrying capacity or supply of nutrients by `enrichment`. As they do, we set no extinction
# threshold, and leave out species in steady decline. The *swing* is their $O_\text{indiv}$: the
# range of a species' $\log_{10}$ biomass, averaged over species. A slow drift also has a range, so
# we say that a web *oscillates* only if its swing is 0.01 more than its trends account for.

# %% tags=["hide-input"]
by_d = ["model", "d"]
swings = means(calming, by_d, "swing")
oscillating = means(calming.assign(oscillates=study.oscillates(calming)), by_d, "oscillates")
show(
    figures.calming(swings, oscillating),
    caption="**a** The mean swing and **b** the share of webs that oscillate, with 95% bands.",
    alt="The classic model calms steadily, the control peaks at moderate d, and the rest are still.",
)
low, high = design.interference_levels[0], design.interference_levels[-1]
swing, share = swings["mean"], oscillating["mean"]
peak = share["bioenergetic"].fillna(0).idxmax()
say(f"""
Of {len(calming):,} runs, {calming["swing"].isna().sum() or "none"} failed. **The classic model bears
the paper out.** Its mean swing falls from {swing["classic", low]:.1f} orders of magnitude at
$d$ = {low:g} to {swing["classic", high]:.3f} at $d$ = {high:g}.

**The other rivals have almost nothing to calm.** At $d$ = {low:g}, {share["nutrients", low]:.0%} of
webs oscillate with nutrients, and at most {share[list(design.models[3:])].xs(low, level="d").max():.0%}
at any temperature. That is no evidence for the conclusion or against it. Exercise 2 suggests why
these webs are so quiet, and below we stir one up.

**The surprise is the control.** It passes both tests, which look only at the two ends. But
{share["bioenergetic", low]:.0%} of its webs oscillate at $d$ = {low:g}, and
{share["bioenergetic", peak]:.0%} at $d$ = {peak:g}. Strong interference stills these webs, while
moderate interference sets them swinging. We had planned no test for that. It is no quirk of this
control: exercise 3 finds it in the model of Perälä et al. as well.
""")

# %% [markdown]
# ## Question 3: do the loop ratios predict the eigenvalue?
#
# We run niche webs to rest, and follow [Feng et al.](feng2023.ipynb): take the Jacobian of the
# surviving consumers, set its diagonal to zero, and call it $\Gamma$. With
# $a_n = \operatorname{tr}(\Gamma^n)$, they regress the largest real part of its eigenvalues on
# $|a_n / a_{n-1}|^{2/n}$, for $n$ = 3, 5 and 7. Only a web at rest has such a matrix, so we use
# enriched webs with a full type III response. Many still do not qualify.

# %% tags=["hide-input"]
outcomes = pd.crosstab(loops["model"], loops["outcome"]).reindex(
    index=design.models, columns=["usable", "no 3-link loop", "never rests", "failed"], fill_value=0
)
show_table(
    outcomes,
    caption="What became of the webs. One that never rests may oscillate, or still be drifting.",
)

# %% [markdown]
# There is a trap here. The ratio and the eigenvalue are both rates. Run a web twice as fast and both
# double, so a mixture of fast and slow webs gives a correlation even if loops explain nothing. Test
# 3b therefore divides each matrix by its own time scale, $\sqrt{|a_2|}$.

# %% tags=["hide-input"]
show(
    figures.loop_fits(found, [study.CRITERIA[test].threshold for test in ("3a", "3b")]),
    caption="""How well each ratio predicts the largest real part, with 95% intervals. A test holds
    if the lowest of the three is clearly to the right of the dashed line.""",
    alt="R² is mostly below its threshold, while every rank correlation is well above its own.",
)
r2, rho = (value.xs(name, level="quantity") for name in ("least r2", "least rho"))
why = study.misfit(loops)
say(f"""
**The ratios put webs in the right order, but fit a line badly.** The lowest of the three $R^2$ is
between {r2.min():.2f} and {r2.max():.2f}, according to the model, though the first ratio alone
reaches {value.xs("r2 3", level="quantity").max():.2f} at best. The control misses the mark too, so the
rivals are not to blame. Yet with no time scale the lowest rank correlation is
{rho["bioenergetic"]:.2f} in the control, and at least {rho.iloc[1:].min():.2f} in its rivals.

How can both be true? A few wild ratios are not to blame: without the highest 2% of each, the
lowest $R^2$ is still at most {why["trimmed r2"].max():.2f}. The cause lies in the eigenvalues, which
span orders of magnitude. The tenth of webs with the largest hold {why["top variance"].min():.0%} to
{why["top variance"].max():.0%} of the variance, and so decide $R^2$. Among those webs, the rank
correlation with $|a_3/a_2|$ is only {why["top rho"].median():.2f} in the median model, partly
because their range is narrow. The ratios tell a small eigenvalue from a large one far better than
they tell how large.

Temperature lets us set the trap on purpose. We pool all temperatures, and then shuffle the
eigenvalues among the webs of each. Any correlation that is left comes from temperature alone.
""")
trials = study.clock_trials(loops, rng=design.seed)
show(
    figures.clocks(trials, design.models),
    caption="""The thermal model's webs at all temperatures. Log axes leave out the few whose
    largest real part is zero.""",
    alt="Points follow a line over many orders of magnitude, with or without a time scale, unless shuffled.",
)
pooled, shuffled, timeless = (
    webs["ratio3"].corr(webs[study.EIGENVALUE], method="spearman") for webs in trials.values()
)
say(f"""
The rank correlation is {pooled:.2f} as the webs stand, {shuffled:.2f} after the shuffle, and
{timeless:.2f} with no time scale. So temperature does make a correlation out of nothing, but only a
small one: webs at one temperature differ far more than the temperatures do.
""")

# %% [markdown]
# ## Change the experiment
#
# Question 2 left the thermal model untested, since its webs were already still. Let us take away
# the refuge of rare prey, by lowering $h$ to 1, and see whether interference then has work to do.
# Here $c$ is in the model's own m²/g. This cell needs nothing from the rest of the page: paste it
# into an empty notebook.

# %% tags=["standalone"]
import foodweb as fw
from foodweb.display import show, subplots
from foodweb.sweep import Runner, Sweep, grid


def one_web(rng, c):
    web = fw.extended_niche(20, 0.15, 1, rng=rng)
    start = rng.uniform(0.1, 1, 20)
    shared = {
        "masses": 0.01 * 100 ** (fw.trophic_levels(web, "shortest") - 1),
        "preference": 1 / web.adjacency.sum(axis=1).clip(min=1),
        "celsius": 5,
        "enrichment": 50,
        "time_unit": "year",
    }
    swing = {}
    for hill in [1.2, 1]:  # as in question 2, and our change
        model = fw.thermal(web, hill=hill, interference=c, **shared)
        run = fw.simulate(model, start, burn_in=4000, t_end=5000)
        swing[f"h = {hill}"] = fw.biomass_swing(run)
    return swing


sweep = Sweep("stirred", one_web, cells=grid(c=[0.01, 0.1, 1, 10]), replicates=12)
table = Runner().run(sweep).table()  # kept in ./foodweb-results, so that a rerun is instant

figure, ax = subplots(height=3)
by_c = table.groupby("c")[["h = 1.2", "h = 1"]]
by_c.mean().plot(ax=ax, yerr=by_c.sem(), marker="o", logx=True, xlim=(0.007, 14))
ax.set(xlabel="Interference $c$ (m²/g)", ylabel="Swing (orders of magnitude)")
show(
    figure,
    caption="The thermal model at 5 °C: the mean swing of 12 webs, and its standard error.",
    alt="With h = 1 the swing is large at weak interference and falls as interference rises.",
)

# %% [markdown]
# Given something to calm, interference calms it here too. We thought of this trial after seeing the
# results, so it earns no verdict.
#
# ## The verdicts
#
# A conclusion holds only if it does so under every model that could be tested.

# %% tags=["hide-input"]
verdicts = study.verdicts(found, calming, loops)
show_claims(study.claims(verdicts), words=study.WORDS)
marks = {"holds": "✓", "fails": "✗", "undecided": "?", "no test": "–"}
names = {test: f"{test}. {criterion.conclusion}" for test, criterion in study.CRITERIA.items()}
marked = verdicts["verdict"].map(marks).unstack()[list(design.models)].rename(index=names)
show_table(
    marked.rename(columns=lambda model: model.replace(" ", "\N{NO-BREAK SPACE}")),
    caption="By model: " + ", ".join(f"{mark} {word}" for word, mark in marks.items()) + ".",
)

literal = study.sweeps(design.replace(matched=False))
literal = {name: runner.run(sweep).table() for name, sweep in literal.items()}
other = study.verdicts(study.estimates(**literal), literal["calming"], literal["loops"])
changed = verdicts["verdict"] != other["verdict"]
failed = literal["ranking"]["persistence"].isna().sum() + literal["calming"]["swing"].isna().sum()
failed += (literal["loops"]["outcome"] == "failed").sum()
say(f"""
Under the literal translation, {failed or "no"} runs failed, and {changed.sum() or "none"} of the
rivals' {len(study.CRITERIA) * (len(design.models) - 1)} verdicts change.
""")


def in_words(table):
    return [
        f"{verdict}: {value:.3f} ({low:.3f} to {high:.3f})".replace("-", "−")
        if np.isfinite(low)
        else verdict
        for value, low, high, verdict in table.to_numpy()
    ]


both = pd.DataFrame({"our translation": in_words(verdicts), "literal": in_words(other)})
both.index = verdicts.index
if changed.any():
    show_table(
        both[changed], caption="Verdicts that depend on the translation, with 95% intervals."
    )

# %% [markdown]
# The classic model is the one to watch: its consumers are scarce, so the papers' numbers, taken
# literally, give it a weak dose of interference.
#
# What survives is each paper's broadest statement. The functional response comes first, strong
# interference stills whatever oscillates, and loop ratios rank webs by their eigenvalue. What does
# not is the finer print: that structure matters little, that weak generalists help at any
# temperature, and how closely the ratios fit. Here is the number behind every verdict.

# %% tags=["hide-cell"]
show_table(both, caption="Every test, with its estimate and 95% interval.")

# %% [markdown]
# ## Limits
#
# - **Each rival changes many things at once.** The model with nutrients also has its own attack
#   rates and masses, so a difference cannot be laid at the door of nutrients alone.
# - **The rivals run on borrowed webs.** Schneider et al. derive links from masses, and spread their
#   producers over six orders of magnitude. Ours all have the middle mass. The nutrient supply is
#   fixed, and every attack succeeds.
# - **There is one control, that of Williams.** Perälä et al. use other masses, producers that
#   compete, and longer runs; Feng et al. use another model and many sizes of web. Their own
#   chapters test them on their own terms.
# - **A ranking depends on the levels compared.** A smaller step in $h$ would lower the response's
#   share of the variance.
# - **Question 3 speaks only of webs that rest**, and the models differ in which do. There a species
#   dies at $10^{-6}$ of the unit of biomass. All these webs are stable: the eigenvalue is that of a
#   matrix without its diagonal, and [is not the one that decides stability](stability_measures.ipynb).
# - **Warming here has no optimum.** Rates rise all the way to 35 °C, and no species adapts or
#   shrinks. Each temperature has its own unit of biomass, so its dose of interference is matched too.
# - **The intervals are not corrected for the number of tests.** A narrow verdict may be luck.
# - **Before the tests were fixed**, a pilot on other webs looked at computing time, at failures, and
#   at how many webs rest with a loop. For question 3 we took the $h$, enrichment and threshold
#   that left most such webs in the worst model. The pilot also showed that none is left at 35 °C without
#   enrichment.
# - **After seeing the results**, we changed no test, parameter or sample. We added the table of one
#   grazer's traits, the look at why $R^2$ is low, the shuffle, the changed experiment, the exercises and every
#   explanation.
#
# ## Rerunning this chapter
#
# ```bash
# foodweb run other_models -p scale quick
# foodweb run other_models -p scale quick -p temperatures "0, 20, 40" -p hill 1.1
# ```
#
# See [rerunning](../book/guide/rerunning.md) for more.
#
# ## Exercises
#
# **Exercise 1.** If hunger is what hurts weak generalists in the heat, food should cure it. Run the
# replicate's web at 35 °C under weak type III, with weak and with strong generalists, as you raise
# the `enrichment` of `fw.thermal` from its default of 5.

# %% tags=["hide-cell", "solution"]
fed = {}
for supply in (5, 20, 80):
    for kind, effort in {"weak": common["preference"], "strong": 1}.items():
        options = common | {"preference": effort, "enrichment": supply, "time_unit": "day"}
        hot = fw.thermal(web, masses=0.01 * 100**steps, celsius=35, **options)
        fed[supply, kind] = persistence(hot, design.hill, 0)
fed = pd.Series(fed).unstack(sort=False).rename_axis("enrichment")
show_table(fed, caption="Persistence of one web at 35 °C, by kind of generalist.", formats=".2f")
say("""
With more food, weak generalists regain their lead. It is one web, so sweep it before you believe
it. But it suggests that heat acts here through poverty.
""")

# %% [markdown]
# **Exercise 2.** A grazer at rest eats just enough to pay for its metabolism, which is $1/y$ of the
# most that it could gain; $y$ is the last column of the chapter's first table. Show that with no interference, one grazer on one logistic plant is stable
# at any carrying capacity if $h\,(1 - 1/y) \ge 1$. Which of our models meet that?

# %% tags=["hide-cell", "solution"]
elasticity = design.hill * (1 - 1 / portraits["greatest gain / metabolism"])
show_table(elasticity.rename("h (1 − 1/y)").rename_axis("model"), formats=".2f")
say("""
The pair is stable if the plant's growth per unit of its biomass falls as it becomes commoner.
Crowding always helps. Grazing helps too if it rises at least in proportion to the plant, that is,
if $\\mathrm{d}\\ln F / \\mathrm{d}\\ln B \\ge 1$. For a Hill curve that slope is $h\\,(1 - F)$, and
at rest $F = 1/y$. The classic model falls well short, and its webs swing. The control only just
qualifies, and the other models do so with more to spare. A web is not a pair, and a plant on nutrients is not
logistic, but the order is that
of question 2 at its lowest $d$.
""")

# %% [markdown]
# **Exercise 3.** Does moderate interference also stir up the webs of Perälä et al., under their own
# model? Their chapter's sweep is stored, so you need run nothing. Take the cell with $S$ = 30,
# $C$ = 0.15 and $\chi$ = 1, and work out $h\,(1 - 1/y)$ for their two kinds of consumer first.

# %% tags=["hide-cell", "solution"]
from foodweb.studies import perala2024

cell = {"species": 30, "connectance": 0.15, "chi": 1.0}
theirs = replace(perala2024.grid_sweep(perala2024.Design()), cells=[cell])
theirs = Runner(engines=0).run(theirs).table()
theirs = theirs.pivot_table("o_indiv", "interference", "metabolic_type")
show_table(theirs.iloc[::4].rename_axis("d").rename(index="{:.2g}".format), formats=".2f")
calm = theirs["invertebrate"]
say(f"""
The table has the mean swing. Vertebrates ($y$ = 4) fall short of the condition, and interference
calms them from the start. Invertebrates ($y$ = 8) meet it, as our control does, and their swing
first rises from {calm.iloc[0]:.2f} to {calm.max():.2f}, at $d$ = {calm.idxmax():.2g}.
""")
