# ---
# jupyter:
#   jupytext:
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#       jupytext_version: 1.19.8
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Your own web
#
# This is a report on one food web: what its structure is like, whether it persists and which
# species it cannot do without. Where the file allows, it also follows the flow of energy, and
# compares the web's feedback loops with those of real ecosystems.

# %% [markdown] tags=["not-in-report"]
# One command writes it for your web, as a single page to open in a browser or send to a colleague:
#
# ```
# foodweb run your_web -p path lake.csv -o report.html
# ```
#
# The file may be a list of links or a matrix (CSV, TSV or xlsx), GraphML, GML, Pajek, SCOR, a
# cheddar community, or a model from Ecopath with Ecosim or Rpath.
# [Your own data](../book/guide/own_data.md) describes each. The code that is shown here works on any
# `web`, such as one from `fw.read_web`.

# %% tags=["parameters"]
scale = "book"  # "quick", "book" or "paper": more model webs and starting points
seed = 0

# The file
path = None  # yours; None is the invented example
species_table = None  # a table of body masses, metabolic types and biomasses
diet = None  # Ecopath's diet table, if it is not found beside path
catch = None  # likewise its catches
stanzas = None  # and Rpath's two tables of stanzas

# How to read it, as in `fw.read_web`: needed only if an error or a warning says so
consumers = None  # where they are: "first", "second", "rows", "columns" or a heading
resources = None  # the heading over the prey
weight = None  # the heading over the links' weights
header = None  # whether the first row is one
sheet = None
which_web = None  # of several in one file
interactions = None  # the kinds of link to keep
life_stages = None  # "merge" or "split"
repeats = None  # names that repeat: "merge" or "number"
negative = None  # amounts below zero: "skip" or "link"
ignore = None  # names to leave out
encoding = None
decimal = None

# The dynamics
hill = [1, 1.2, 1.5, 2]  # h: 1 is a type II response, 2 a type III
interference = [0, 0.1, 0.3, 1, 3, 10]  # d
removal_hill = 2  # h and d of the single run and of the removals
removal_interference = 1
carrying_capacity = 5  # K of each producer
mass_ratio = 10  # of consumer to prey, where masses are unknown
metabolic_type = "invertebrate"  # where it is unknown
use_masses = True  # False ignores measured masses

# The size of the run: None lets `scale` and the web decide
model_webs = None  # webs from each structural model, and shuffled webs; up to 200 in the book
starts = None  # starting points for each pair of h and d; up to 4
t_end = None  # 1,000 lifetimes of the slowest consumer

# Where to compute and save
engines = 0  # worker processes; 0 is enough for most webs, and None takes every core
cluster = None  # a running ipyparallel cluster to use instead
results = None  # the folder for computed results
use_stored = True  # this chapter has no stored results
export = None  # a folder to save the report's tables in, as CSV

# %% tags=["hide-input"]
from foodweb.display import plain, say, show, show_table, use_style
from foodweb.studies import your_web as study
from foodweb.studies.feng2023 import real_webs
from foodweb.studies.settings import runner_of
from foodweb.studies.your_web import figures

use_style()
design = study.Design.of(globals())
runner = runner_of(globals())
source = study.load(
    path,
    species_table=species_table,
    diet=diet,
    catch=catch,
    stanzas=stanzas,
    consumers=consumers,
    resources=resources,
    weight=weight,
    header=header,
    sheet=sheet,
    web=which_web,
    interactions=interactions,
    life_stages=life_stages,
    repeats=repeats,
    negative=negative,
    ignore=ignore,
    encoding=encoding,
    decimal=decimal,
)
web, bodies = source.web, study.bodies(source.web, design)

# %% [markdown]
# ## What was read

# %% tags=["hide-input"]
if path is None:
    say("""
    No file was given, so this is the report on **Make-Believe Mere**, an Ecopath model of a lake
    that does not exist. We invented its species and all its numbers. Nothing below is a finding
    about nature.
    """)
say(f"""
{plain(source.name)} gives a web of $S$ = {web.n_species:,} species and $L$ = {web.n_links:,}
links, so its connectance is $C$ = {web.connectance:.3f}. Species that eat nothing count as
producers, and that includes detritus. This web has {web.producers.sum():,}:
{figures.some(web.names_of(web.producers))}. If those are your top predators, the file was
read the wrong way round.
""")
say(figures.bullets(source.notes))
if source.doubts:
    say(f"**Please check:**\n\n{figures.bullets(source.doubts)}")

# %% tags=["hide-input"]
show(
    figures.web_by_level(web, source.levels),
    caption=f"""The web, with each species at its trophic level: one more than the mean level of
    its prey{", weighted by diet" if source.ecopath else ""}. A ring marks a cannibal.""",
    alt=f"A food web of {web.n_species} species, up to trophic level {source.levels.max():.1f}.",
)

# %% tags=["hide-input"]
species = study.species_table(source)
shown = "The species" if len(species) <= 25 else f"The first 25 of {len(species):,} species"
show_table(species.head(25), caption=f"{shown}, from the highest trophic level down.")

# %% [markdown]
# ## Structure
#
# Could a simple rule have made this web? We draw webs with as many species and, to within 3%, as
# many links from the four structural models of {cite:t}`williams2008`, and compare twelve
# properties. As is usual, species with the same prey and the same predators are first merged into
# *trophic species* {cite:p}`williams2000`.

# %%
import foodweb as fw

merged = fw.trophic_species(web)
observed = fw.structure(merged)

# %% tags=["hide-input"]
drawn = study.model_webs(merged, design, runner)
comparison = study.compare(merged, drawn)
show(
    figures.structure_ranges(comparison),
    caption="""The web's value (vertical line) against each model's median and central 95%. A
    range is blue if it holds that value. The first seven properties are shares of species, and
    a level is the mean of the shortest and the prey-averaged trophic level.""",
    alt="Twelve panels, each with the ranges of four models and a line at the observed value.",
)

scores = study.score(comparison, drawn)
show_table(scores, caption="Webs drawn from each model, and properties matched out of twelve.")
matched = scores["matched"].dropna()
if len(matched):
    say(f"""
    The web has {observed["species"]:,.0f} trophic species, with {observed["links"]:,.0f} links.
    The highest score, {matched.max():.0f} out of 12, goes to the
    {figures.some(list(matched.index[matched == matched.max()]))}
    {"models" if (matched == matched.max()).sum() > 1 else "model"}. The properties are not
    independent, and a small web fits wide ranges easily, so read the count as a description and
    not as a test.
    """)
if scores["not found"].any():
    say("Where webs were not found, that model seldom or never gives so many links, or so few.")

# %% [markdown]
# ### Which triples are common?
#
# Three linked species form one of thirteen *motifs* {cite:p}`stouffer2007`. We count them, and
# again in shuffled webs in which every species keeps its numbers of prey and of predators. A $z$
# beyond ±2 suggests more to the web than those numbers.

# %%
shuffles = design.model_webs_for(merged.n_species)
motifs = fw.motif_scores(merged, draws=shuffles, rng=design.seed)
show_table(
    motifs[motifs["count"] + motifs["mean"] > 0].rename(lambda name: name.replace("_", " ")),
    caption=f"The motifs that occur, with their mean and s.d. in {shuffles} shuffled webs.",
    formats={"mean": ",.1f", "sd": ",.1f", "z": "+.1f"},
)

# %% [markdown]
# ### How alike are its diets in breadth?
#
# The Extended Niche model {cite:p}`perala2024` adds one parameter to the niche model. A low χ gives
# many specialists and a few broad generalists, and a high χ gives diets of more even size. The
# chapter [on estimating χ](estimating_chi.ipynb) tests the estimator that we use here.

# %% tags=["hide-input"]
chi = study.chi_of(web, design)
if isinstance(chi, str):
    say(f"This web gives no estimate: {plain(chi)}")
else:
    evenness = "more even" if chi.chi > chi.niche_chi else "less even"
    verdict = f"rejects it: its diets are {evenness}" if chi.rejects_niche else "does not reject it"
    caveat = "The interval reaches an end of the range that was searched, so it is open there."
    level = f"{100 * chi.level:.0f}%"
    estimate = f"""The estimate is χ = {chi.chi:.3g}, with a {level} interval from {chi.low:.3g} to
    {chi.high:.3g}. {"" if chi.identified else caveat}"""
    if chi.low < chi.high and chi.chi in (chi.low, chi.high):  # only where the search stopped
        bound = f"at least {chi.low:.3g}" if chi.chi == chi.high else f"at most {chi.high:.3g}"
        estimate = f"This web shows only that χ is {bound}, with {level} confidence."
    say(f"""
    {estimate} At this connectance the classic niche
    model has χ = {chi.niche_chi:.3g}, and this web {verdict} ($p$ = {chi.p_value:.2g}).
    """)

# %% [markdown]
# ## Persistence and oscillation
#
# We now give the links the dynamics of `fw.bioenergetic`. Producers grow logistically, and
# consumer $i$ loses biomass at its metabolic rate $x_i$, which falls with body mass. It feeds on
# prey $j$ at a share of its greatest rate,
#
# $$
# F_{ij} = \frac{w_{ij} B_j^h}{B_0^h (1 + d B_i) + \sum_k w_{ik} B_k^h},
# $$ (your-web-response)
#
# with $B_0$ = 0.5 and equal preferences $w_{ij}$ that sum to 1. Two parameters of
# {eq}`your-web-response` are seldom measured and matter a great deal: the Hill exponent $h$, which
# protects rare prey, and the interference $d$ among consumers. Here is one run. The species' masses
# and metabolic types are filled in where the file has none.

# %%
import numpy as np

from foodweb.display import draw_biomass, subplots

model = fw.bioenergetic(
    web,
    masses=bodies.masses,  # from the file, or else from trophic level
    metabolic_type=bodies.types,
    carrying_capacity=design.carrying_capacity,
    hill=design.removal_hill,
    interference=design.removal_interference,
)
run = fw.simulate(model, 0.5, t_end=bodies.t_end, times=np.geomspace(1e-5, 1, 400) * bodies.t_end)

figure, ax = subplots()
draw_biomass(run.time, run.biomass, web, ax=ax).set(xscale="log")
show(
    figure,
    caption=f"""Biomass from an even start, at $h$ = {design.removal_hill:g} and
    $d$ = {design.removal_interference:g}. {"The run failed, and stops early." * run.failed}""",
    alt=f"Biomass over time on log axes; {run.survivors.sum()} of {web.n_species} species survive.",
)

# %% [markdown]
# We repeat this for several $h$ and $d$, from random starts.
# *Persistence* is the share of species that stay above a biomass of $10^{-15}$. *Oscillation* is
# the survivors' mean range of $\log_{10}$ biomass over the last quarter of a run, less any steady
# trend: 1 means tenfold swings.

# %% tags=["hide-input"]
runs = study.response_grid(bodies, design, runner)
summary = study.grid_summary(runs)
n_starts = runs["start"].nunique()
origin = f"Means over {n_starts} random starting points" if n_starts > 1 else "One random start"
show(
    figures.response_maps(summary),
    caption=f"""{origin}, after
    {bodies.t_end:,.0f} time units with $K$ = {design.carrying_capacity:g}. A dash means that
    nothing survived, or that no run finished.""",
    alt="Two grids of interference by Hill exponent, coloured by persistence and by oscillation.",
)
say(f"""
Persistence runs from {summary["persistence"].min():.2f} to {summary["persistence"].max():.2f}.
Every species persists in {(summary["persistence"] == 1).sum()} of the {len(summary)} settings,
and the web oscillates, by more than {study.OSCILLATING}, in
{(summary["oscillation"] > study.OSCILLATING).sum()}. Of the {len(runs):,} runs,
{runs["failed"].sum() or "none"} failed; a failed run is in no mean.
""")
say(plain(" ".join(bodies.notes)))

# %% [markdown]
# ## Losing species
#
# A species is *cut off* when no chain of prey leads from it to a producer. That needs no dynamics.
# Remove species one after another, and the web's *robustness* $R_{50}$ is the share that it takes
# to lose half of them in all {cite:p}`dunne2002`. It is about 0.5 if none is ever cut off.

# %%
figure, ax = subplots(height=3)
for order, style in {"most_connected": "-", "random": "--", "least_connected": ":"}.items():
    result = fw.robustness(web, order=order, rng=design.seed)
    label = f"{order.replace('_', ' ')}: $R_{{50}}$ = {result.r50:.2f}"
    ax.plot([web.n_species, *result.curve["remaining"]], style, label=label)
ax.set(xlabel="Species removed", ylabel="Species remaining", ylim=0, xlim=0)
ax.locator_params(integer=True)
ax.legend(title="Order of removal")
show(
    figure,
    caption="Where a line falls by more than one, a removal has cut other species off.",
    alt="Three falling lines of species remaining against species removed, one for each order.",
)

# %% [markdown]
# A species can also die with food in reach, when a rival or a predator is set free.
# `fw.removal_effects(model)` lets the web settle, and then runs it on twice: as it is, and with one
# species gone. A species that dies only in the second run is *lost*. Predators do not redirect the
# effort that they spent on the missing prey.

# %% tags=["hide-input"]
removed = study.removals(bodies, design, runner)
show(
    figures.removal_bars(removed),
    caption=f"""The removals with the largest effects, at $h$ = {design.removal_hill:g} and
    $d$ = {design.removal_interference:g}. The shift is the mean absolute change among the species
    that remain.""",
    alt="Bars for each removed species: how many others are lost, and how far the rest shift.",
)
done = removed[removed["outcome"] == "removed"]
say(f"""
Of the {web.n_species:,} species, {(removed["outcome"] == "already extinct").sum() or "none"} died
while the web settled, and {(removed["outcome"] == "run failed").sum() or "none"} had a run that
failed. Of the {len(done):,} removals, {(done["lost"] > 0).sum() or "none"} cost other species.
""")
if done["shift"].notna().any():
    strongest = done["shift"].idxmax()
    say(f"""
    The removal that moves the survivors most is that of {plain(strongest)}: their biomasses change
    by a factor of {10 ** done["shift"].max():.2g} on average.
    """)
if done["lost"].any():
    say(f"""
    The most species are lost by removing {plain(done.index[0])}, which takes with it
    {figures.some(done["lost_species"].iloc[0])}.
    """)

# %% [markdown]
# Choose a species to see which others go with it.

# %% tags=["hide-input"]
tables = {"species": species, "structure": comparison, "motifs": motifs}
tables |= {"dynamics": runs, "removals": removed}
figures.explorer(web, source.levels, removed)

# %% [markdown]
# ## The flow of energy
#
# Given biomasses, we can ask what each consumer must eat to cover its metabolism and its losses to
# predators {cite:p}`gauzens2019`. Metabolism falls with body mass, and detritus is a poorer food
# than plants or animals. Diets follow the file's weights, or else the prey's biomasses.

# %%
if source.biomass is not None:
    try:
        fluxes = fw.fluxes(
            web,
            biomass=source.biomass,
            losses=bodies.masses**-0.25,  # in no particular unit, so we report shares
            detritus=source.detritus,
            shares_by_biomass=web.weights is None,
        )
        tables["fluxes"] = fluxes / fluxes.sum(axis=None)
    except ValueError as error:
        say(f"This web gives no fluxes. {plain(error)}")

# %% tags=["hide-input"]
if source.biomass is None:
    say("This file has no biomasses. A column `biomass` in `species_table` would give them.")
elif "fluxes" in tables:
    feeding = study.feeding_shares(fluxes, source)
    show_table(feeding, caption="Shares of all that is eaten, by the kind of food.", formats=".1%")

# %% [markdown]
# Ecopath models, SCOR files and some matrices state all their flows, even those out of the system.
# `fw.read_flows` reads such a network, which has indices of its size, cycling and order.

# %%
if (network := source.network) is not None:
    try:
        indices, impact = fw.flow_indices(network), fw.trophic_impact(network)
        tables |= {"flow_indices": indices.to_frame("value"), "trophic_impact": impact}
    except ValueError as error:
        say(f"This network gives no indices. {plain(error)}")

# %% tags=["hide-input"]
if network is None:
    say("This file holds no complete budget of flows, so it has no such indices.")
elif "flow_indices" in tables:
    show_table(study.explained(indices), caption="Flows are in the file's own unit.")
    show(
        figures.impacts(impact),
        caption="""Mixed trophic impact: the net effect, by all paths, of a little more of the
        column's group on the row's. Blue is a gain and red a loss.""",
        alt="A square grid of groups, coloured by the effect that each has on each other.",
    )

# %% [markdown]
# ## Feedback loops
#
# An Ecopath model gives the strength of every link, and so a community matrix.
# {cite:t}`feng2023` relate the largest real part of its eigenvalues, which is how much
# self-limitation the web needs to be stable, to the ratios of $a_n$, the summed strength of its
# closed walks of $n$ links.

# %% tags=["hide-input"]
if source.ecopath is None:
    say("This file is not an Ecopath model, so it has no strengths to trace loops with.")
else:
    real = real_webs(collection="ecobase")
    place = tables["loop_ratios"] = study.place_among(source.ecopath, real)
    loops = tables["loops"] = study.heaviest_loops(source.ecopath)
    show(
        figures.among_real_webs(place, real),
        caption=f"""This model among {len(real)} marine Ecopath models from EcoBase. A value that is
        zero or undefined cannot be drawn. The comparison assumes that the model's rates are per
        year.""",
        alt="Three scatter plots of the largest real part against a loop ratio, with one star each.",
    )
    show_table(
        place.rename(index=figures.MEASURE_NAMES).set_axis(
            ["this model", "median of real webs", "real webs that are lower"], axis="columns"
        ),
        caption="Stability and its predictors, without detritus. Higher means less stable.",
        formats={"real webs that are lower": ".0%"},
    )
    show_table(
        loops,
        caption="The number of loops of each length, and the heaviest. Its weight is the "
        "geometric mean of its effects' sizes, and each group affects the next.",
    )

# %% [markdown]
# ## What this report cannot tell you
#
# The simulations know who eats whom, and body masses if you gave them. They do not use measured
# biomasses, diet shares or catches, and they treat detritus as a plant that regrows. Every
# producer has the same growth rate and carrying capacity. A species that dies here is one that
# this simple model cannot feed, which is no forecast for the real one. Trust the patterns that
# hold across $h$, $d$ and $K$ more than any one number.
#
# The estimated fluxes use one rule for metabolism and three efficiencies: 0.906 on animals, 0.545 on
# plants and 0.158 on detritus. They leave out growth, catches and imports, so they can be far from
# the flows that a file states, above all for detritus.
#
# The loop ratios predict the largest real part only loosely for any one web, and both are rates,
# so they change with the model's unit of time. [The chapter on feedback loops](feng2023.ipynb)
# finds that they pick out the least stable webs, but are a poor guide among ordinary ones.

# %% [markdown] tags=["not-in-report"]
# ## Rerunning this chapter
#
# ```
# foodweb run your_web -p path lake.csv -p species_table masses.csv -p export tables -o lake.html
# foodweb run your_web -p path matrix.xlsx -p consumers columns -p hill "1, 1.1, 1.2"
# foodweb run your_web -p path "Bay-Basic input.csv"
# foodweb run your_web -p path sites.csv -p which_web "North Bay" -p ignore "['Seal', 'Gull']"
# ```
#
# `--code` puts the code on the page too. Without `-o`, you get the notebook `your_web-output.ipynb`
# instead of a page. With `export`, the report's tables are saved in full.

# %% tags=["hide-input"]
if design.export is not None:
    say(f"Saved {plain(', '.join(study.export_tables(tables, design.export)))}.")

# %% [markdown]
# ## Exercises
#
# **Exercise 1.** Does enrichment unsettle this web? Simulate it with $h$ = 1.2 and $d$ = 1 at
# carrying capacities from 1 to 100, and compare the variability of its biomasses.

# %% tags=["hide-cell", "solution"]
capacities = [1, 5, 25, 100]
base = bodies.model(hill=1.2, interference=1)
models = [base.replace(carrying_capacity=k) for k in capacities]
enriched = fw.simulate_many(models, 0.5, t_end=bodies.t_end, burn_in=0.75 * bodies.t_end)
say(
    "\n".join(
        f"- $K$ = {k}: persistence {fw.persistence(run):.2f}, biomass CV {fw.biomass_cv(run):.2f}"
        for k, run in zip(capacities, enriched, strict=True)
    )
)

# %% [markdown]
# **Exercise 2.** Harvest the highest species that survived the single run above, by adding a
# mortality of one, two, four and eight times its metabolic rate. How much can it bear?

# %% tags=["hide-cell", "solution"]
survivors = np.flatnonzero((run.final_biomass > 0) & ~web.producers)
if len(survivors):
    top = survivors[source.levels[survivors].argmax()]
    say(f"The final biomass of {plain(web.names[top])}:")
    harvests = {}
    for m in [0, 1, 2, 4, 8]:
        mortality = model.mortality * (1 + m * (np.arange(web.n_species) == top))
        fished = fw.simulate(model.replace(mortality=mortality), 0.5, t_end=bodies.t_end)
        harvests[m] = fished.final_biomass[top]
    say("\n".join(f"- harvest at {m} times $x_i$: {left:.2g}" for m, left in harvests.items()))
else:
    say("No consumer is known to survive, so there is none to harvest.")
