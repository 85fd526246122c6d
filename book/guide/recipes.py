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
# # Recipes
#
# Short examples of the models and analyses. They are run whenever the book is built. Each needs
# only the first cell, which makes an invented pond, so you can copy it and change it.
# [The model](model.md) has the equations, and the [reference](../api/index.md) every option.

# %% tags=["parameters", "remove-cell"]
# A build may pass `scale` to every notebook. The recipes are the same at any scale.

# %%
import numpy as np
import pandas as pd

import foodweb as fw
from foodweb.display import draw_biomass, show, show_table, subplots, use_style

use_style()
diets = {
    "water flea": ["alga"],
    "snail": ["alga", "pondweed"],
    "roach": ["water flea", "snail"],
    "perch": ["water flea", "roach"],
    "pike": ["roach", "perch"],
}
links = [(consumer, prey) for consumer in diets for prey in diets[consumer]]
pond = fw.FoodWeb.from_links(links, names=["alga", "pondweed", *diets])

# %% [markdown]
# ## Models
#
# ### The classic response
#
# `fw.classic` describes feeding by an attack rate and a handling time, which follow from body mass
# {cite:p}`miele2019`. Without `masses`, each trophic level is ten times heavier than the one below.

# %%
run = fw.simulate(fw.classic(pond), 0.5, t_end=100)

figure, ax = subplots(height=3)
draw_biomass(run.time, run.biomass, pond, ax=ax)
show(
    figure,
    caption="The pond under the classic response, from a biomass of 0.5 for each species.",
    alt="Seven lines of biomass over time, which swing at first and then level off.",
)

# %% [markdown]
# ### Temperature
#
# `fw.thermal` scales every rate with mass and temperature {cite:p}`binzer2016`. It has real units:
# grams, square metres and, unless you choose another `time_unit`, seconds.

# %%
grams = pd.Series([0.01, 0.01, 1, 1, 100, 300, 10_000], index=pond.names)
means = {}
for celsius in [5, 15, 25, 35]:
    model = fw.thermal(pond, masses=grams, celsius=celsius, enrichment=5, time_unit="year")
    means[f"{celsius} °C"] = fw.simulate(model, 1, t_end=10_000, burn_in=9000).summary.mean
show_table(
    pd.DataFrame(means, index=pond.names),
    caption="Mean biomass in g/m² over the last 1,000 of 10,000 years. A dash is an extinction.",
)

# %% [markdown]
# ### A web from body masses
#
# In the L-matrix of {cite:t}`schneider2016`, an animal feeds best on species a hundred times
# lighter than itself. How well it feeds on each becomes the link's weight.

# %%
masses = {"diatom": 1, "weed": 10, "grazer": 200, "hunter": 5000}
show_table(fw.web_from_masses(masses, producers=2).links)

# %% [markdown]
# `fw.allometric_web` draws the masses at random too.

# %%
web = fw.allometric_web(24, producers=8, rng=1)

figure, ax = subplots(height=3.4)
web.plot(ax=ax, sizes=0.3 + np.log10(web.masses) / 4, labels=False)
show(
    figure,
    caption="A web drawn from random masses. Larger dots are heavier species.",
    alt="A web of 24 species in which the dots grow with trophic level.",
)

# %% [markdown]
# ### Nutrients
#
# In `fw.nutrient_limited`, producers compete for nutrients, and the scarcest one sets each
# producer's growth {cite:p}`brose2008,schneider2016`. Here each producer is the better at taking up
# one of two. Nutrients are not species: a run keeps them apart, and they never count as extinct.

# %%
pool = fw.Nutrients(
    supply=(10, 8),
    half_saturation=[[0.1, 0.2], [0.2, 0.1]],  # [producer, nutrient]
    names=["nitrate", "phosphate"],
)
run = fw.simulate(fw.nutrient_limited(pond, nutrients=pool, mass_ratio=10), 1, t_end=100)

figure, (left, right) = subplots(1, 2, height=3)
left.plot(run.time, run.nutrients, label=pool.names)
left.set(xlabel="Time", ylabel="Nutrient level", yscale="log")
left.legend()
draw_biomass(run.time, run.biomass, pond, ax=right)
show(
    figure,
    caption="Nitrate runs short, and the alga, which needs less of it, drives out the pondweed.",
    alt="Two panels over time: the levels of two nutrients, and the biomasses of seven species.",
)

# %% [markdown]
# ### A Hill exponent for each consumer
#
# Every model takes one `hill` for all, or one for each species. An exponent of 1 is a type II
# response, and a higher one spares rare prey. Whose response matters?

# %%
grazers, fish = ["water flea", "snail"], ["roach", "perch", "pike"]
rows = {}
for who, names in {"none": [], "grazers": grazers, "fish": fish, "all": grazers + fish}.items():
    hill = pd.Series(1, index=pond.names)
    hill[names] = 2
    run = fw.simulate(fw.bioenergetic(pond, hill=hill), 0.5, t_end=4000, burn_in=3000)
    rows[who] = {"persistence": fw.persistence(run), "biomass CV": fw.biomass_cv(run)}
show_table(pd.DataFrame(rows).T.rename_axis("type III for"), formats=".2f")

# %% [markdown]
# ## Losing species
#
# ### Secondary extinctions
#
# Given a web, `fw.secondary_extinctions` goes by links alone: a consumer is lost when no chain of
# prey leads to a producer or, with a `threshold`, when less than that share of its diet is left.
# Given a model, it simulates.

# %%
print("By links:        ", fw.secondary_extinctions(pond, "pondweed"))
print("With a threshold:", fw.secondary_extinctions(pond, "pondweed", threshold=0.6))
print("By simulation:   ", fw.secondary_extinctions(fw.bioenergetic(pond), "pondweed"))

# %% [markdown]
# `fw.removal_effects` tries each species in turn. Its `shift` is how far the others' log₁₀
# biomasses move, on average.

# %%
effects = fw.removal_effects(fw.bioenergetic(pond))
show_table(effects.assign(lost_species=effects["lost_species"].str.join(", ")))

# %% [markdown]
# ### Robustness
#
# $R_{50}$ is the share of species that must be removed before half of all are gone
# {cite:p}`dunne2002`. The order may also be `"least_connected"`, `"random"` or a list of names.

# %%
web = fw.niche(40, 0.1, rng=0)

figure, ax = subplots(height=3)
for name, system in {"by links": web, "by simulation": fw.bioenergetic(web)}.items():
    result = fw.robustness(system, order="most_connected")
    remaining = [result.n_species, *result.curve["remaining"]]
    ax.plot(remaining, label=f"{name}: $R_{{50}}$ = {result.r50:.2f}")
ax.set(xlabel="Species removed", ylabel="Species remaining", xlim=0, ylim=0)
ax.legend()
show(
    figure,
    caption="""Removing the best-connected species of a niche web first. A model starts from the
    species that survive while it settles.""",
    alt="Two falling lines of species remaining against species removed.",
)

# %% [markdown]
# ## Disturbing an equilibrium
#
# ### A lasting change
#
# `fw.press_response` says how far each biomass moves for a constant inflow to each species, and
# `fw.sensitivity` for a change in its growth per capita. Both are `[affected, cause]`, and count
# every indirect path. We use them to forecast two small changes, and check one by simulation.

# %%
model = fw.bioenergetic(pond)
rest = fw.steady_state(model, 0.5)  # None if the web does not come to rest

fishing = 0.002 * (np.array(pond.names) == "pike")
fished = fw.steady_state(model.replace(mortality=model.mortality + fishing), rest)
changes = {
    "stocking pike": fw.press_response(model, rest)["pike"] * 0.001,
    "fishing pike": -fw.sensitivity(model, rest) @ fishing,
    "fishing, simulated": fished - rest,
}
show_table(pd.DataFrame(changes), caption="Change in biomass.", formats="+.5f")

# %% [markdown]
# A species' `fw.keystoneness` sums the sizes of its effects on all the others.

# %%
model = fw.bioenergetic(pond)
show_table(fw.keystoneness(model, fw.steady_state(model, 0.5)).nlargest(3))

# %% [markdown]
# ### A passing disturbance
#
# *Resilience* is the rate at which a small disturbance dies away in the end. *Reactivity* is the
# fastest that it can grow at first {cite:p}`neubert1997`. Both also take a Jacobian in place of the
# model and its biomasses.

# %%
model = fw.bioenergetic(pond)
rest = fw.steady_state(model, 0.5)
print(f"Resilience {fw.resilience(model, rest):.3f}, reactivity {fw.reactivity(model, rest):.3f}")

# %% [markdown]
# ## Flows
#
# ### Fluxes from biomasses
#
# If measured biomasses are steady, each consumer must eat enough to cover its metabolism and what
# its predators take {cite:p}`gauzens2019`. The fluxes have the unit of biomass times losses.

# %%
biomass = pd.Series([20, 150, 6, 12, 8, 3, 1], index=pond.names)  # g/m²
losses = pd.Series([0, 0, 30, 5, 2.5, 2, 1.2], index=pond.names)  # per year
fluxes = fw.fluxes(pond, biomass=biomass, losses=losses)
show_table(fluxes.iloc[2:, :-1].replace(0, np.nan), caption="Fluxes in g/m² per year.")
print(fw.feeding_totals(fluxes).round(1).to_dict())

# %% [markdown]
# ### Flow indices and trophic impact
#
# A `fw.FlowNetwork` is a whole budget: the flows between compartments, and those into and out of
# the system. `fw.read_flows` gets one from a SCOR file, a matrix or an Ecopath model.

# %%
network = fw.FlowNetwork(
    [[0, 0, 0, 0], [40, 0, 0, 20], [0, 15, 0, 0], [30, 15, 5, 0]],  # [recipient, donor]
    names=["plants", "grazers", "fish", "detritus"],
    inputs=[100, 0, 0, 0],
    exports=[0, 0, 2, 10],
    respiration=[30, 30, 8, 20],
    living=[True, True, True, False],
)
show_table(fw.flow_indices(network))
show_table(
    fw.trophic_impact(network),
    caption="The net effect of a little more of each column on each row.",
    formats="+.2f",
)

# %% [markdown]
# ## Motifs
#
# `fw.motifs` counts the thirteen ways in which three species can be linked {cite:p}`stouffer2007`.
# `fw.motif_scores` also compares each count with those of shuffled webs, in which every species
# keeps its numbers of prey and of predators.

# %%
scores = fw.motif_scores(fw.niche(40, 0.1, rng=0), draws=200, rng=0)
show_table(scores.head(5), caption="The five motifs without a mutual pair, in a niche web.")
