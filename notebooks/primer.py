# ---
# jupyter:
#   jupytext:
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
# # From web to simulation
#
# Every chapter of this book takes the same three steps: make a network of who eats whom, give it
# dynamics, and see what lasts. Here we take those steps once, slowly.

# %% tags=["parameters"]
species = 20  # S
connectance = 0.15  # C
seed = 0  # of the web and its initial biomasses
scale = "book"  # "quick", "book" or "paper": how large the explorer's webs get

# %% tags=["remove-cell"]
from foodweb import niche
from foodweb.display import say, use_style
from foodweb.studies.settings import BaseDesign

use_style()
checked = BaseDesign(scale, seed=seed)
largest = {"quick": 20, "book": 40, "paper": 60}[checked.scale]
_ = niche(species, connectance, rng=seed)  # so that any bad value stops here

# %%
import foodweb as fw

web = fw.niche(species, connectance, rng=seed)
web

# %% [markdown]
# ## A web
#
# A food web has $S$ species and $L$ feeding links. Its connectance, $C = L / S^2$, is the share of
# possible links that exist. We keep the links in a matrix, whose entry in row $i$ and column $j$ is
# true when $i$ eats $j$.
#
# We have just drawn a web from the **niche model** {cite:p}`williams2000`. That model gives each
# species a value $n_i$ between 0 and 1, which you may think of as its body size. The species eats
# everything in one interval of that axis, centred below its own value. The interval's width is
#
# $$
# r_i = X_i n_i, \qquad X_i \sim \mathrm{Beta}(1, \beta),
# $$ (primer-range)
#
# where $\beta$ is chosen so that the mean of $X_i$ is $2C$.

# %%
from foodweb import display

figure, (left, right) = display.subplots(1, 2, height=3.6)
display.draw_niche_axis(web, ax=left)
display.draw_matrix(web, ax=right)
display.show(
    figure,
    caption="""Left: each species (dot) eats all those whose niche values lie within its bar.
    Right: the same links as a matrix. Each diet is an unbroken run, mostly below the diagonal.""",
    alt="Feeding ranges on the niche axis, beside a matrix with one run of links in each row.",
)

# %% [markdown]
# Species that eat nothing are producers, at trophic level 1. Any other species stands one level
# above the mean of its prey.

# %%
figure, ax = display.subplots(height=3.8)
display.draw_web(web, ax=ax)
display.show(
    figure,
    caption="The same web by trophic level. Producers are green, and a ring marks a cannibal.",
    alt=f"A network of {web.n_species} species, with producers at the bottom.",
)

# %%
say(f"""
This web has {web.n_links} links, so $C$ = {web.connectance:.3f}. Of its {web.n_species} species,
{web.producers.sum()} are producers, and the highest trophic level is
{fw.trophic_levels(web).max():.2f}. `fw.structure(web)` gives many more such measures.
""")

# %% [markdown]
# ## Explore the structure
#
# The Extended Niche model {cite:p}`perala2024` frees the first parameter of the beta distribution
# in {eq}`primer-range`. One number, $\chi$, then sets how alike the widths are, while their mean
# stays the same. At low $\chi$ most consumers are specialists and a few eat nearly everything. At
# high $\chi$ the diets are more even.


# %%
def example(size, density, chi):
    rules = {"tolerance": 0.1, "producer_share": None, "acyclic": False}
    return fw.extended_niche(size, density, chi, rng=seed, **rules)


figure, axes = display.subplots(1, 3, height=2.7)
for ax, chi in zip(axes, [0.25, 2, 16], strict=True):
    display.draw_matrix(example(30, 0.15, chi), ax=ax).set_title(f"χ = {chi}")
display.show(
    figure,
    caption=r"Three webs with $S$ = 30 and $C$ near 0.15, whose diets differ through $\chi$.",
    alt="Three feeding matrices, for low, middling and high chi.",
)

# %% [markdown]
# Move the sliders, and point at a species or a cell to read it. Each setting shows one random web.


# %% tags=["hide-input"]
from functools import cache

example = cache(example)


def niche_axis(size, density, chi):
    return display.NicheAxis(example(size, density, chi), title="The niche axis")


def matrix(size, density, chi):
    drawn = example(size, density, chi)
    specialists = (drawn.adjacency.sum(axis=1) == 1).sum()
    note = f"Links: {drawn.n_links}. Consumers with a single prey: {specialists}."
    return display.Matrix(drawn, title="The matrix", note=note)


def network(size, density, chi):
    return display.Network(example(size, density, chi), title="The web", wide=True)


display.Explorer(
    niche_axis,
    matrix,
    network,
    controls={
        "size": display.Slider("Species S", range(10, largest + 1, 10), value=20),
        "density": display.Slider("Connectance C", [0.1, 0.15, 0.2, 0.25, 0.3], value=0.15),
        "chi": display.Slider("Evenness of diets χ", [0.25, 0.5, 1, 2, 4, 8, 16], value=2),
    },
)

# %% [markdown]
# ## Dynamics
#
# Now each species gets a biomass $B_i$. In the bioenergetic model {cite:p}`yodzis1992`, a producer
# grows logistically towards a carrying capacity $K$. A consumer gains by feeding, and loses biomass
# at its metabolic rate $x_i$. Both lose what is eaten:
#
# $$
# \begin{aligned}
# \text{producers:} \quad \frac{\mathrm{d}B_i}{\mathrm{d}t} &= B_i \Bigl(1 - \frac{B_i}{K}\Bigr)
#   - \sum_k \frac{x_k y B_k F_{ki}}{e_{ki}}, \\
# \text{consumers:} \quad \frac{\mathrm{d}B_i}{\mathrm{d}t} &= x_i B_i \Bigl(y \sum_j F_{ij} - 1\Bigr)
#   - \sum_k \frac{x_k y B_k F_{ki}}{e_{ki}}.
# \end{aligned}
# $$ (primer-dynamics)
#
# Here $y$ is the fastest that a consumer can feed, relative to its metabolism, and $e_{ki}$ is the
# share of a meal that it assimilates. Consumers are larger than their prey, and larger bodies have
# lower $x_i$. Time is measured in units of the producers' growth.
#
# The functional response $F_{ij}$ says how much of its appetite $i$ satisfies from $j$:
#
# $$
# F_{ij} = \frac{w_{ij} B_j^h}{B_0^h (1 + d B_i) + \sum_k w_{ik} B_k^h}.
# $$ (primer-response)
#
# The weights $w_{ij}$ share the consumer's effort among its prey, $B_0$ is the half-saturation
# biomass, and $d$ measures how much consumers get in each other's way. With a Hill exponent $h$
# above 1, rare prey are left almost alone. That is a *type III* response, and $h$ = 1 is *type II*.
#
# `fw.bioenergetic` fills in {eq}`primer-dynamics` and {eq}`primer-response` for a web, and
# `fw.simulate` solves them. We run our web twice from the same start, and change only $h$.

# %%
import numpy as np

start = np.random.default_rng(seed).uniform(0.05, 1, web.n_species)
times = np.linspace(0, 500, 1001)
runs = {
    hill: fw.simulate(fw.bioenergetic(web, hill=hill), start, t_end=500, times=times)
    for hill in (1, 2)
}

figure, axes = display.subplots(1, 2, sharey=True)
for ax, (hill, run) in zip(axes, runs.items(), strict=True):
    display.draw_biomass(run.time, run.biomass, web, ax=ax, legend=hill == 2)
    ax.set(title=f"$h$ = {hill}", ylim=(1e-6, 3))
    ax.label_outer()
display.show(
    figure,
    caption="One web under a type II (left) and a type III (right) functional response.",
    alt="Biomass of every species over time, on a log axis, for Hill exponents 1 and 2.",
)

# %%
say(f"""
A species counts as extinct once its biomass falls below $10^{{-15}}$. The share that remains at
the end is the web's **persistence**: here {fw.persistence(runs[1]):.2f} with $h$ = 1, and
{fw.persistence(runs[2]):.2f} with $h$ = 2.
""")

# %% [markdown]
# One web proves nothing, so the chapters repeat such runs on thousands of webs. Each repeat is a
# *replicate*, and the whole set a [*sweep*](../book/guide/rerunning.md). The chapters judge
# stability in different ways: by [persistence](williams2008.ipynb), by the size of
# [oscillations](perala2024.ipynb), by [variation between years](nonaka2021.ipynb), and by the
# [response to a small disturbance](feng2023.ipynb).
#
# ## A playground
#
# Here is our web again, alive: your browser solves {eq}`primer-dynamics` as you watch. Lower $h$
# and raise $K$ until the biomasses boom and bust, then see how much interference it takes to calm
# them. Remove a species, and see who follows it. So that you need not wait, a species here dies
# below $10^{-6}$.

# %%
display.living_web(web, hill=1.2, rng=seed)

# %% [markdown]
# Any web of up to 100 species will do, such as [your own](your_web.ipynb) from `fw.read_web`, and
# so will the other arguments of `fw.bioenergetic`, such as `mass_ratio=100`. In a running notebook,
# `display.playground(web)` has controls for six more of the settings.

# %% [markdown]
# ## Exercises
#
# **Exercise 1.** Build a chain of a producer, a herbivore and a carnivore by hand. Does the
# producer end with more biomass with the carnivore or without it?

# %% tags=["hide-cell", "solution"]
chain = fw.FoodWeb([[0, 0, 0], [1, 0, 0], [0, 1, 0]], names=["alga", "water flea", "fish"])
with_fish = fw.simulate(fw.bioenergetic(chain), [0.5, 0.5, 0.5]).final_biomass[0]
without_fish = fw.simulate(fw.bioenergetic(chain), [0.5, 0.5, 0]).final_biomass[0]
say(f"""
The alga ends at {with_fish:.3f} with the fish, and at {without_fish:.3f} without. The fish holds
the water flea down and so releases the alga: a trophic cascade.
""")

# %% [markdown]
# **Exercise 2.** Keep $h = 1$ in our web, and raise the interference $d$. What happens to
# persistence?

# %% tags=["hide-cell", "solution"]
levels = [0, 0.5, 1, 2, 5]
models = [fw.bioenergetic(web, hill=1, interference=d) for d in levels]
for d, run in zip(levels, fw.simulate_many(models, start), strict=True):
    print(f"d = {d}: persistence {fw.persistence(run):.2f}")
