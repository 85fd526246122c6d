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
# # Feng et al. 2023: feedback loops and the stability of real food webs
#
# Counting species and links says almost nothing about how stable a real food web is.
# {cite:t}`feng2023` look instead at its feedback loops: chains of effects that lead from a species
# back to itself. They add up the loops of each length, and report that the ratio of the 3-link
# total to the 2-link total explains 90% of the variance in stability among 127 marine ecosystems.
# The ratios of 5 to 4 links and of 7 to 6 do as well.
#
# We work through the idea on three species, repeat the analysis on real and on simulated webs, and
# then ask how much weight the result can bear. **Our real webs are from the paper's source,
# EcoBase, but they are not its 127.** We have 200 marine models, and do not know which of them the
# authors used. So this is a test of the claims on similar data, not a rerun.

# %% tags=["parameters"]
scale = "book"  # "quick", "book" or "paper"
seed = 0

# The real webs
download = False  # fetch the Ecopath models (27 MB), which only new shuffles need
collection = None  # the main sample: "ecobase" for marine webs, otherwise "beauchesne"
habitat = "marine"  # of Beauchesne's webs; or "freshwater", "terrestrial", "all"
keep_duplicates = False  # keep those of Beauchesne's webs that repeat another

# The simulated webs
connectance = 0.15
hill = 1.3  # the Hill exponent h (stand-in)
handling_time = 0.4  # at unit body masses (stand-in)
metabolic_exponent = -0.25  # of body mass (stand-in)
plant_metabolism = 0.0  # metabolic rate of plants (stand-in)
t_max = 20000  # the longest wait for a steady state

# The size of the run: None lets `scale` decide
shuffles = None  # randomisations of each real web; 200 in the book
species = None  # sizes of the simulated webs; 5 to 100
replicates = None  # simulated webs of each size; 150

# Where to compute
engines = None  # local engines to start; 0 computes in this process
cluster = None  # a running ipyparallel cluster to use instead
results = None  # the folder for new results
use_stored = True  # read the results that come with the book, where they match

# %% tags=["hide-input"]
from dataclasses import replace

import pandas as pd

from foodweb.display import say, show, show_agreement, show_claims, show_table, use_style
from foodweb.studies import feng2023 as study
from foodweb.studies.feng2023 import figures
from foodweb.studies.settings import runner_of

use_style()
design = study.Design.of(globals())  # the parameters above, checked and with each None filled in
has_data = study.has_data(download=download)
runner = runner_of(globals())

# %% [markdown]
# ## Loops and their weights
#
# Near an equilibrium, a food web is summed up by its community matrix $\Gamma$. The entry
# $\gamma_{ij}$ is the effect of a little more of species $j$ on the growth of species $i$:
#
# $$
# \gamma_{ij} = \left. \frac{\partial (\mathrm{d}B_i/\mathrm{d}t)}{\partial B_j} \right|_{B^*}
# $$ (feng-jacobian)
#
# The diagonal, each species' effect on itself, is rarely known, and the paper sets it to zero. The
# eigenvalues then sum to zero, so the largest real part, $\mathrm{Re}(\lambda_\max)$, is never
# negative. It is the self-damping that every species would need for the web to be stable:
# **lower is more stable**.
#
# The product of the effects round a loop is positive if the loop amplifies a disturbance, and
# negative if it opposes it. The total over all loops of $n$ links needs no search, because it is
# the trace of a matrix power. The paper's predictors are ratios of these totals:
#
# $$
# a_n = \operatorname{tr}(\Gamma^n), \qquad \left| \frac{a_n}{a_{n-1}} \right|^l
# $$ (feng-ratio)
#
# The exponent $l$ is 1 unless we say otherwise. A trace counts every closed walk, including those
# that pass through a species twice. We call a loop *simple* if it does not.

# %% tags=["hide-input"]
show(
    figures.loop_shapes(),
    caption="""Kinds of loop (after the paper's Fig. 1). An arrow is an effect. **a** An omnivory
    loop; taking away one species at a time leaves three 2-link loops. **b**, **c** Simple loops.
    **d** A walk of five links that visits one species twice, and the five walks of four links that
    go back and forth along two neighbouring links of the same module.""",
    alt="Twelve small diagrams of three to five species joined by arrows into closed loops.",
)

# %% [markdown]
# ## Three species
#
# The smallest web with a 3-link loop is intraguild predation {cite:p}`holt1997`. Zooplankton $N$
# eat phytoplankton $R$, and shrimps $P$ eat both:
#
# $$
# \begin{aligned}
# \mathrm{d}R/\mathrm{d}t &= R \, [\, r (1 - R/K) - a N - a' P \,] \\
# \mathrm{d}N/\mathrm{d}t &= N \, (a b R - \alpha P - m) \\
# \mathrm{d}P/\mathrm{d}t &= P \, (a' b' R + \alpha \beta N - m')
# \end{aligned}
# $$ (feng-toy)
#
# Here $a$, $a'$ and $\alpha$ are attack rates, $b$, $b'$ and $\beta$ are efficiencies, and $m$ and
# $m'$ are death rates. The paper gives no values, so we choose some at which all three coexist. We
# let the web settle, and take the Jacobian there.

# %%
import foodweb as fw

triangle = fw.FoodWeb([[0, 0, 0], [1, 0, 0], [1, 1, 0]], names=["R", "N", "P"])  # rows eat columns
toy = fw.Model(
    triangle,
    carrying_capacity=3,
    preference=[[0, 0, 0], [1, 0, 0], [0.1, 0.6, 0]],  # a, a' and α
    gain=0.5,  # b, b' and β
    mortality=[0, 0.3, 0.2],
    handling=0,  # so that feeding never saturates
)
rest = fw.steady_state(toy, [1, 1, 1])
gamma = fw.jacobian(toy, rest)
a = fw.loop_traces(gamma, 3)
toy_loops = fw.simple_loops(gamma, 3)

# %% tags=["hide-input"]
show(
    figures.toy_loops(gamma),
    caption="""The toy and its five loops (after the paper's Fig. 2). Numbers are the effects
    $\\gamma_{ij}$ at equilibrium, on arrows from $j$ to $i$.""",
    alt="Four triangles of phytoplankton, zooplankton and shrimps: the feeding links, three 2-link "
    "loops, and a 3-link loop in each direction.",
)

# %%
say(f"""
The web comes to rest at $R$ = {rest[0]:.2f}, $N$ = {rest[1]:.2f} and $P$ = {rest[2]:.2f}. Each
predator makes a negative loop with each of its prey, and these three sum to
{toy_loops.total[2]:.3f}. The triangle can be travelled both ways. One way, more phytoplankton feeds
more zooplankton, which feed more shrimps, which eat the phytoplankton: negative feedback. The other
way, more phytoplankton feeds more shrimps, which eat the zooplankton, which frees the
phytoplankton: positive feedback. The two sum to {toy_loops.total[3]:.4f}.

A trace meets each loop once from each of its species, so $a_2$ = {a[2]:.3f} is twice the first sum
and $a_3$ = {a[3]:.4f} is three times the second. Their ratio is {abs(a[3] / a[2]):.4f}, and with a
zero diagonal $\\mathrm{{Re}}(\\lambda_\\max)$ is
{fw.largest_real_part(gamma, zero_diagonal=True):.4f}. With the phytoplankton's own crowding put
back it is {fw.largest_real_part(gamma):.3f}, so the real equilibrium is stable.
""")

# %% [markdown]
# ## The real webs
#
# An Ecopath model lists each group's biomass $B_i$, its production and consumption per unit
# biomass, $(P/B)_i$ and $(Q/B)_i$, and the share $DC_{ij}$ of each prey in its diet. Production
# balances the losses to fishing $f_i$, to predators and to other causes $M_{0i}$:
#
# $$
# \frac{\mathrm{d}B_i}{\mathrm{d}t} = B_i (P/B)_i - f_i - \sum_k B_k (Q/B)_k DC_{ki} - M_{0i} B_i = 0
# $$ (feng-ecopath)
#
# If feeding is proportional to both biomasses, then where $i$ eats $j$ {cite:p}`jacquet2016`
#
# $$
# \gamma_{ij} = (P/B)_i \, DC_{ij} \frac{B_i}{B_j}, \qquad \gamma_{ji} = -(Q/B)_i \, DC_{ij}
# $$ (feng-community)
#
# `fw.community_matrix` applies {eq}`feng-community` to the living groups. So the analysis of a real
# web, or of [a model of your own](your_web.ipynb), is this:
#
# ```python
# for name, ecopath in fw.load_ecobase(habitat="marine").items():
#     gamma = fw.community_matrix(ecopath)
#     print(name, fw.loop_ratios(gamma, 3)[3], fw.largest_real_part(gamma, zero_diagonal=True))
# ```
#
# The models are those of EcoBase {cite:p}`colleter2015`, as
# [J. Ruzicka saved them](https://github.com/JimRuzicka-NOAA/SmallPelagicFish_EwEreview), and each
# has its `reference`. As a second sample, `fw.load_ecopath_webs` gives
# [D. Beauchesne's collection](https://github.com/david-beauchesne/Interaction_catalog). The book
# stores what we measured on each web, so it builds without either download.

# %% tags=["hide-input"]
tables = study.run_chapter(design, runner)
real, samples = tables.real, tables.samples
second = samples[study.SECOND]
fits = study.fit_table(real, study.PREDICTORS, intervals=False)
sizes = f"{len(real)} webs of {real.species.min():.0f} to {real.species.max():.0f} living groups"
if design.main == "ecobase":
    say(f"""
    The main sample has {sizes}. The second has {len(second)} webs, of which
    {len(real) + len(second) - len(samples[study.POOLED])} are in EcoBase too.
    """)
else:
    say(f"In this run the main sample is Beauchesne's {sizes} (habitat: {design.habitat}).")
if not has_data and (design.seed, design.shuffles) != (0, tables.shuffles):
    say(f"""
    **The Ecopath models are not all on this machine**, so the shuffles below are the stored ones
    (seed 0, {tables.shuffles} of each). Run with `-p download True` to make new ones.
    """)

# %% [markdown]
# ### Complexity says little
#
# {cite:t}`may1972` showed that a random matrix loses stability as $\sigma \sqrt{SC}$ grows, where
# $S$ is the number of species, $C$ the connectance and $\sigma$ the standard deviation of the
# interaction strengths. We try that, its parts, and the shape of the distribution of strengths, each
# on the axes that the paper uses.

# %% tags=["hide-input"]
classic = study.fit_table(real, study.DESCRIPTOR_AXES, study.DESCRIPTOR_AXES, intervals=False)
show(
    figures.descriptors(real, classic),
    caption="""Stability against classic descriptors (the paper's Fig. 3). Each point is a web.
    Panels **c** and **e** to **g** describe the non-zero interaction strengths. The line in **e**
    is fitted on linear axes, and bends because we spread the points on a logarithmic one.""",
    alt="Seven scatter plots with little or no trend, and a histogram of the sizes of the webs.",
)
say(f"""
Size, connectance, skewness and kurtosis each explain at most
{classic.r2[["species", "connectance", "skewness", "kurtosis"]].max():.0%} of the variance, where
the paper has under 1%. It finds a little more in $\\sigma$, May's complexity and the coefficient of
variation: $R^2$ = 0.08, 0.12 and 0.11. We have {classic.r2["std"]:.2f}, {classic.r2["may"]:.2f} and
{classic.r2["cv"]:.2f}.
""")

# %% [markdown]
# ### The ratios say much more
#
# Now the paper's own predictors. Their rival is the metric of {cite:t}`tang2014`, which knows about
# pairs of species but not about longer loops. With $E$ and $V$ the mean and variance of the entries
# off the diagonal, and $\rho$ the correlation between $\gamma_{ij}$ and $\gamma_{ji}$, it is
#
# $$
# \sqrt{SV} \, (1 + \rho) - E
# $$ (feng-tang)

# %% tags=["hide-input"]
show(
    figures.ratios(real, fits),
    caption="""Stability against the ratios of loop totals and the pairwise metric (the paper's
    Fig. 4a–d). The lines are least-squares fits on linear axes, so those in **b** and **c**, whose
    ratios need a logarithmic axis, look bent.""",
    alt="The largest real part rises along a straight line with each odd-over-even ratio, with "
    "most webs crowded near the origin. It is high only where the other two ratios are small, and "
    "rises weakly with Tang's metric.",
)
odd = fits.loc[list(study.ODD_RATIOS)]
say(f"""
The three odd-over-even ratios give $R^2$ = {", ".join(f"{r2:.2f}" for r2 in odd.r2)}, against the
paper's 0.90, 0.91 and 0.90. Their slopes are {", ".join(f"{slope:.2f}" for slope in odd.slope)}.
The even-over-odd ratios give {fits.r2["ratio4"]:.2f} and {fits.r2["ratio6"]:.2f}, and Tang's
metric {fits.r2["tang"]:.2f}, where the paper has 0.36.
""")
show(
    figures.strong_links(study.extremes(design)),
    caption="""The least stable web (left) and the most stable (the paper's Fig. 4e, f). Wider
    links have stronger effects; those under 0.15 per year are dotted. Height and colour show the
    trophic level, weighted by diet. Detritus counts as level 1, but is not drawn.""",
    alt="Two food webs drawn by trophic level, with links of very unequal width.",
)

# %% [markdown]
# ### What the totals are made of
#
# `fw.simple_loops` visits every simple loop of up to five links, so we can see how much of each
# trace they supply. `fw.heaviest_loop` finds the heaviest of any length, where a loop's *weight* is
# the geometric mean of the sizes of its effects {cite:p}`neutel2002`.

# %% tags=["hide-input"]
excess = study.trace_over_cycles(real)
heaviest = study.fit_table(real, ["max_weight3", "heaviest_weight"], intervals=False)
show(
    figures.decomposition(real, excess, heaviest),
    caption="""Traces and simple loops (the paper's Fig. 5a–c). **a** Cumulative distributions of
    the traces, in units of year$^{-n}$. The dotted curves are $a_4$ and $a_5$ without their simple
    loops. **b** Each trace over the sum of the simple loops of its length. **c**, **d** Stability
    against the weight of the heaviest loop.""",
    alt="Traces grow steeply with length, and those of four and five links are thousands of times "
    "the sums of simple loops. The largest real part rises with the weight of the heaviest loop.",
)
n_loops = real[[f"count{n}" for n in range(2, 6)]].to_numpy().sum()
say(f"""
In {study.has_sign_pattern(real).sum()} of the {len(real)} webs, $a_2$, $a_5$ and $a_6$ are negative
and $a_3$, $a_4$ and $a_7$ positive, as the paper says. The webs hold {n_loops:,.0f} simple loops of up
to five links. They make up the whole of $a_2$ and $a_3$, but in the median web $a_4$ is
{excess[4].abs().median():,.0f} times their sum and $a_5$ is {excess[5].abs().median():,.0f} times.
A trace meets each loop 4 or 5 times, which explains little of that. As the paper finds, the longer
traces are made of walks that revisit a species, not of long simple loops.

The heaviest 3-link loop gives $R^2$ = {heaviest.r2["max_weight3"]:.2f}, against the paper's 0.72.
In {(real.heaviest_length == 3).sum()} webs it outweighs every longer loop. In the paper it is
nearly always the heaviest of "all lengths". We take those to start from three, having found that a
2-link loop is the heaviest of all in {(real.max_weight2 > real.heaviest_weight).sum()} webs.
""")
show(
    figures.loop_spread(study.eritrea()),
    caption="""Every simple loop of up to five links in the Eritrean coral reef (the paper's
    Fig. 5d). EcoBase's model 496 has 18 living groups, where the paper counts 25 species. Positive
    loops are above the line; a 2-link loop can be positive where two groups eat each other. The
    axis is linear between −1 and 1, and logarithmic beyond.""",
    alt="Loop weights by length. Most 2-link loops are negative; longer ones take both signs.",
)

# %% [markdown]
# ## How robust is the headline?
#
# First, does it depend on the sample? We had settled on leaving detritus out before we saw
# EcoBase's models, and tried two variants only afterwards. One keeps detritus as one more prey,
# since the paper does not say what it did. The other keeps the first model of each name, since
# EcoBase often has one ecosystem in several years. Names that differ only in spelling, a year or a
# leading region count as one.

# %% tags=["hide-input"]
by_sample = study.sample_table(samples, [*study.ODD_RATIOS, "tang", "may", "max_weight3"])
show_table(
    by_sample.rename(index=figures.NAMES),
    caption="R² in each sample, with its number of webs. May's complexity is on log axes.",
    formats=".2f",
)

# %% [markdown]
# Second, a high $R^2$ on linear axes can come from a few points far from the rest. So we leave out
# the webs with the largest ratios, and try logarithms and ranks. Third, both axes are rates, so an
# ecosystem that simply runs faster scores higher on both. Dividing each matrix by $\sqrt{|a_2|}$
# removes its time scale. These tests are ours, chosen after seeing the scatter.

# %% tags=["hide-input"]
tested = {name: study.robustness(samples[name], ["ratio3"]) for name in (study.MAIN, study.SECOND)}
robust = pd.concat(tested, names=["sample"]).reset_index("sample")
robust = robust[~robust.variant.str.contains("the largest$|3 largest|slowest")]
show(
    figures.robustness(real, study.fit_table(real, ["ratio3"], "log", intervals=False), robust),
    caption="""**a** The headline on logarithmic axes, in the main sample. **b** The variance that
    $|a_3/a_2|$ explains under each test, in each collection. "As published" is the paper's method
    on our webs, and "ranks" the square of Spearman's correlation. Intervals come from resampling
    the webs.""",
    alt="On log axes the webs form a broad rising cloud. Without the largest ratios the fit holds "
    "in EcoBase but not in Beauchesne's webs. In the lower half of either it vanishes.",
    key=True,
)
wide, narrow = (table.set_index("variant").r2 for table in tested.values())
named = study.robustness(samples[study.ONE_PER_NAME], ["ratio3"]).set_index("variant").r2


def three_tests(r2):
    values = r2[["without the 10 largest", "without the largest tenth", "no time scale"]]
    return ", ".join("no fit" if pd.isna(value) else f"{value:.2f}" for value in values)


ecobase = samples[study.MAIN]
top = ecobase.nlargest(len(ecobase) // 10, "ratio3").title
say(f"""
In EcoBase the fit does not hang on a few webs. From {wide["as published"]:.2f}, $R^2$ goes to
{wide["without the 10 largest"]:.2f} without the ten largest ratios, and to
{wide["without the largest tenth"]:.2f} without the largest tenth. Nor is it only a matter of speed:
with the time scale removed it is {wide["no time scale"]:.2f}. Related models do help it, for
{top.str.contains("Benguela").sum()} of the {len(top)} largest ratios are from the Benguela current.
The same three tests leave {three_tests(named)} with one model per name, and {three_tests(narrow)} in
Beauchesne's {len(second)} webs.

In the half of EcoBase with the smaller ratios, $R^2$ is {wide["lower half only"]:.2f} (in
Beauchesne's, {narrow["lower half only"]:.2f}). **The ratio picks out the least stable webs. It is a
poor guide to which of two ordinary webs is the more stable.**
""")

# %% [markdown]
# ### Why the ratios behave as they do
#
# A trace is also the sum of the powers of the eigenvalues, so the eigenvalue of largest modulus
# dominates it. The paper suggests that this may be $\lambda_\max$ itself. But a strong link between
# a predator and its prey makes a fast oscillation, a pair $-\delta \pm i\omega$ whose frequency
# $\omega$ far exceeds its damping $\delta$. If such a pair dominates, then for odd $n$
#
# $$
# \left| \frac{a_n}{a_{n-1}} \right| \approx n |\delta|, \qquad
# \left| \frac{a_{n+1}}{a_n} \right| \approx \frac{\omega^2}{n |\delta|}
# $$ (feng-fastest)
#
# This argument is ours, not the paper's, and the webs can test it.

# %% tags=["hide-input"]
show(
    figures.fastest_mode(real),
    caption="""**a** The odd ratios, each divided by its length, against the damping of the fastest
    oscillation. **b** Stability against the same damping. The grey lines mark equality. A web with
    $\\delta = 0$ cannot be drawn.""",
    alt="The scaled ratios lie close to the line of equality. The largest real part follows it "
    "where damping is strong, and lies far above it where damping is weak.",
)
agreement = (real.ratio7 / (7 * real.damping.abs())).between(0.9, 1.1)
say(f"""
In {(real.frequency > real.damping.abs()).sum()} of the {len(real)} webs the dominant eigenvalue is
such a pair, and in {agreement.sum()} of them $|a_7/a_6|$ is within 10% of $7|\\delta|$. So the
three odd ratios measure nearly the same thing, which is why they fit about equally. Their slopes
should fall as $1/n$, and multiplied by 3, 5 and 7 they are
{", ".join(f"{slope:.2f}" for slope in odd.slope * [3, 5, 7])}. The paper takes the falling slopes to
mean that short loops matter most, but they would fall anyway. A damped pair ($\\delta > 0$) also gives exactly the six signs
that the paper reports. The even ratios divide by $\\delta$, so they run to huge values
where it is small, and no straight line fits them.

Why should the damping of one oscillation say anything about instability? The real parts sum to
zero. Whatever the fastest pair gains in damping, the other eigenvalues must make up in growth.
Where $\\delta$ is small there is little to make up, and the slower eigenvalues decide.
""")

# %% [markdown]
# ## Shuffling the webs
#
# Which features of a real web does the relation need? `fw.randomise_matrix` applies the eight tests
# of {cite:t}`jacquet2016`. Each destroys some features and keeps the others.
#
# | Test | Who eats whom | Pairing of a link's two effects | Distribution of strengths |
# |---|---|---|---|
# | H1 | kept, but links swap strengths | kept | kept |
# | H2 | shuffled | kept | kept |
# | H3 | kept | shuffled | kept |
# | H4 | kept | correlation kept | normal |
# | H5 | shuffled | shuffled | kept |
# | H6 | shuffled | correlation kept | normal |
# | H7 | kept | shuffled | normal |
# | H8 | shuffled | independent | normal |

# %% tags=["hide-input"]
shuffled = study.randomisation_table(real, tables.randomised)
show(
    figures.randomisations(shuffled, study.JACQUET_SLOPES),
    caption=f"""**a** The variance in stability explained after each randomisation, with every web's
    statistics averaged over {tables.shuffles} shuffles. **b** A check of the randomisations
    themselves: the slope of stability on $\\sigma \\sqrt{{SC}}$, beside the slopes that Jacquet
    et al. found in their own webs.""",
    alt="Bars of R squared for three predictors under eight randomisations, and our slopes on "
    "May's complexity beside those of Jacquet and others.",
)
show_table(
    shuffled.drop(columns=["ratio6", "ratio7", "may_slope"]).rename(
        columns=figures.NAMES | {"lead": "lead of |a₃/a₂| over Tang"}
    ),
    caption="R² under each randomisation, and the first ratio's lead with its 95% interval",
    formats=".2f",
)


def listed(chosen):
    return ", ".join(shuffled.index[chosen & (shuffled.index != "none")]) or "no test"


apart = (shuffled.ratio5 - shuffled.ratio3).abs().drop("none").reindex(shuffled.index)
say(f"""
The paper has $|a_3/a_2|$ ahead of the pairwise metric under H2, H4 and H8, behind under H5, H6 and
H7, and both weak under H1 and H3. We find it clearly ahead under {listed(shuffled.low > 0)} and
clearly behind under {listed(shuffled.high < 0)}; the other intervals include zero. Its $R^2$ is at
most {shuffled.ratio3[["H2", "H5", "H6", "H8"]].max():.2f} where who eats whom is shuffled, and at
most {shuffled.ratio3[["H1", "H3"]].max():.2f} where the real strengths are moved between links (H1
and H3, under which the pairwise metric has {shuffled.tang["H1"]:.2f} and {shuffled.tang["H3"]:.2f}).
With the real links and normal strengths (H4 and H7) it is {shuffled.ratio3["H4"]:.2f} and
{shuffled.ratio3["H7"]:.2f}.

The paper also says that $|a_5/a_4|$ plays almost the same role as $|a_3/a_2|$ in these tests. Here
their $R^2$ are within 0.1 of each other under {listed(apart <= 0.1)}, and further apart under
{listed(apart > 0.1)}. The widest gap is under {apart.idxmax()}, where $|a_5/a_4|$ has
{shuffled.ratio5[apart.idxmax()]:.2f} and $|a_3/a_2|$ has {shuffled.ratio3[apart.idxmax()]:.2f}.
""")

# %% [markdown]
# Fully random matrices are the last step. As in the paper, we also try them with every positive
# entry above the diagonal and every negative one below.

# %% tags=["hide-input"]
on_random = {
    signs: study.fit_table(rows, ["ratio3"], intervals=False)
    for signs, rows in tables.random.groupby("signs")
}
show(
    figures.random_matrices(tables.random, on_random),
    caption=f"""Stability of {len(tables.random)} random matrices, of the same sizes as the
    simulated webs below. $R^2$ is that of a straight line on linear axes.""",
    alt="Two clouds of points in which the ratio says little about stability.",
)

# %% [markdown]
# ### Explore
#
# Choose a predictor, the axes and a randomisation, and point at a web for its name. The slider
# drops the webs with the most influence on the line, by Cook's distance, refitting after each.

# %% tags=["hide-input"]
figures.explorer(*study.influence(real, tables.randomised))

# %% [markdown]
# ## Simulated webs
#
# The paper's last test uses niche webs {cite:p}`williams2000` with the dynamics of
# {cite:t}`dominguez2019`. With $M_i$ for body mass, and growth only for plants,
#
# $$
# \frac{\mathrm{d}B_i}{\mathrm{d}t} = r_i B_i \left(1 - \frac{B_i}{K}\right) + B_i \sum_j e_j F_{ij}
#   - \sum_k B_k F_{ki} - (x_i + d_i) B_i
# $$ (feng-dynamics)
#
# $$
# F_{ij} = \frac{w_i c_{ij} B_j^h}{M_i \left(1 + w_i \sum_k c_{ik} \tau_{ik} B_k^h \right)}
# $$ (feng-response)
#
# The paper lists no values. Ours are second-hand, and those marked *stand-in* are not the
# authors' own: they were calibrated by a third party.
#
# | Parameter | Default | Meaning |
# |---|---|---|
# | $C$ | 0.15 | connectance of the niche webs |
# | $r$, $K$ | 1, 1 | growth rate and carrying capacity of each plant |
# | $M_i$ | $1.5^{\,T_i - 1}$ | body mass, from the prey-averaged trophic level $T_i$ |
# | $e_j$ | 0.45 plants, 0.85 animals | efficiency, by prey |
# | $x_i$ | $0.314 M_i^{-0.25}$; 0 for plants | metabolism; the exponent and the 0 are *stand-ins* |
# | $d_i$ | $0.1 x_i$; 0.0138 for plants | death rate |
# | $c_{ij}$ | $50 M_i^a M_j^b$; $10 M_i^a$ on plants | capture rate |
# | $\tau_{ij}$ | $0.4 M_i^u M_j^v$ | handling time; the 0.4 is a *stand-in* |
# | $a, b, u, v$ | 0.7, 0.4, −0.6, 0.5 | means of normal draws for each web, with 10% spread |
# | $w_i$ | 1 / number of prey at the start | share of effort |
# | $h$ | 1.3 | Hill exponent, a *stand-in* |
#
# Biomasses start uniform on (0.05, 1), and a species dies below $10^{-6} M_i$. A web has come to
# rest if its run ends within 0.1% of a stable equilibrium. As the paper does, we then drop extinct
# species and plants from the Jacobian. For these webs the paper sets the exponent $l$ of
# {eq}`feng-ratio` to $2/n$, where $n$ is the longer of the two lengths. So the predictors are
# $|a_3/a_2|^{2/3}$, $|a_5/a_4|^{2/5}$ and $|a_7/a_6|^{2/7}$.
#
# ### One replicate
#
# Here is the first web of about 30 species. `fw.Model` takes the terms of {eq}`feng-dynamics` and
# {eq}`feng-response` as arrays, so it can hold a model that has no function of its own. `design`
# has the parameters at the top of the page. `task_rng` gives the random numbers that this replicate
# has in the full experiment, or [*sweep*](../book/guide/rerunning.md).

# %% tags=["replicate"]
import numpy as np
import pandas as pd

import foodweb as fw
from foodweb.sweep import task_rng

size = min(design.species, key=lambda s: abs(s - 30))
rng = task_rng(design.seed, {"species": size}, replicate=0)
one_link = 1 / (design.connectance * size**2)
web = fw.niche(size, design.connectance, tolerance=max(0.03, one_link), rng=rng)

# The rates of the table above. Matrices are [consumer, prey].
a, b, u, v = rng.normal([0.7, 0.4, -0.6, 0.5], [0.07, 0.04, 0.06, 0.05])
plants, mass = web.producers, 1.5 ** (fw.trophic_levels(web) - 1)
consumer, prey = mass[:, None], mass[None, :]
effort = 1 / np.maximum(web.adjacency.sum(axis=1, keepdims=True), 1)
capture = effort * consumer**a * np.where(plants, 10, 50 * prey**b)
metabolism = np.where(plants, design.plant_metabolism, 0.314 * mass**design.metabolic_exponent)
model = fw.Model(
    web,
    mortality=metabolism + np.where(plants, 0.0138, 0.1 * metabolism),
    gain=web.adjacency * np.where(plants, 0.45, 0.85),
    preference=capture / consumer,
    handling=capture * design.handling_time * consumer**u * prey**v,
    hill=design.hill,
)
start = rng.uniform(0.05, 1, size)
biomass = fw.steady_state(model, start, t_max=design.t_max, extinction_threshold=1e-6 * mass)

# The matrix is the Jacobian of the surviving consumers, if the web came to rest.
measured = pd.Series({"steady": biomass is not None}, dtype=float)
if biomass is not None and (kept := (biomass > 0) & ~plants).any():
    matrix = fw.jacobian(model, biomass)[np.ix_(kept, kept)]
    measured["consumers"] = kept.sum()
    measured["largest_real_part"] = fw.largest_real_part(matrix, zero_diagonal=True)
    measured["ratio3"] = fw.loop_ratios(matrix, 3)[3]
    measured["tang"] = fw.tang_metric(matrix)

# %% tags=["hide-input", "replicate"]
say("That is one row of the sweep. Here it is, beside the row that is stored for the same web.")
sweep = replace(study.simulated_sweep(design), cells=[{"species": size}], replicates=1)
stored = runner.run(sweep).table().iloc[0]
labels = figures.NAMES | {"steady": "Came to rest (1 is yes)", "consumers": "Surviving consumers"}
labels["largest_real_part"] = "Re(λmax)"
show_agreement(measured.rename(labels), stored.rename(labels))

# %% [markdown]
# ### All the simulated webs

# %% tags=["hide-input"]
simulated = tables.simulated
raised = study.with_paper_exponents(simulated)
in_model = study.fit_table(raised, study.PREDICTORS, intervals=False)
show(
    figures.simulations(raised, in_model),
    caption="Stability of the simulated webs that came to rest (the paper's Fig. 6).",
    alt="The largest real part rises with each of three loop ratios, in a cloud with a sharp lower "
    "edge. It shows no trend with Tang's metric.",
)
others = study.fit_table(simulated, ["species", "matrix_connectance", "may"], intervals=False)
ended = tables.readings.ending.value_counts()
say(f"""
Of {len(simulated):,} webs of {min(design.species)} to {max(design.species)} species,
{(~simulated.steady & ~simulated.failed).sum():,} had not come to rest by $t$ = {design.t_max:,.0f},
and the solver failed on {simulated.failed.sum() or "none"}. In another
{simulated.steady.sum() - in_model.points["ratio3"]:,} the surviving consumers form no 2-link loop,
so the ratios are undefined. That leaves {in_model.points["ratio3"]:,} webs.

Why does a web not rest? Among the first {tables.readings.replicate.nunique()} of each size, we
watched the last tenth of every such run. In {ended.get("oscillating", 0):,} the web oscillates: some
biomass both rises and falls by over 0.1%. In {ended.get("drifting", 0):,} a biomass still drifts
that far one way. The other {ended.get("still", 0):,} are all but still, yet not within 0.1% of a
stable equilibrium that is isolated (not one of a continuous range of them).

The three ratios give $R^2$ = {", ".join(f"{in_model.r2[r]:.2f}" for r in study.ODD_RATIOS)}, where
the paper has about 0.45. Tang's metric gives {in_model.r2["tang"]:.2f}, and the even-over-odd
ratios {in_model.r2["ratio4"]:.2f} and {in_model.r2["ratio6"]:.2f}. The starting number of species
gives {others.r2["species"]:.2f}, the connectance among surviving consumers
{others.r2["matrix_connectance"]:.2f} and May's complexity {others.r2["may"]:.2f}; the paper reports no relation for these three.
""")

# %% [markdown]
# ### What sets the fit?
#
# Having seen that fit, we tried to move it. First, we measure the same webs in three other ways:
# without the smallest, which keep very few consumers; with those that never rest, whose treatment
# the paper does not give; and with the plants left in. Second, we change one stand-in at a time.

# %% tags=["hide-input"]
readings = study.raised_fits(study.other_readings(tables.readings))
changed = study.raised_fits(study.stand_in_variants(simulated, tables.stand_ins))
for table, what in ((readings, "Other readings"), (changed, "Other stand-ins")):
    show_table(
        table.rename(columns={"r2": "R²"}).rename_axis("variant"),
        caption=f"{what}, on the first webs of each size: the fit of |a₃/a₂| to the power 2/3, "
        "with its 95% interval. The paper has about 0.45.",
        formats={"R²": ".2f", "low": ".2f", "high": ".2f", "webs": ",.0f"},
    )
usual, larger, restless, with_plants = readings.r2
near = changed.iloc[1:].query("abs(r2 - 0.45) <= 0.1").index
say(f"""
Leaving out the small webs takes $R^2$ from {usual:.2f} to {larger:.2f}, counting the restless ones
takes it to {restless:.2f}, and keeping the plants to {with_plants:.2f}. A single stand-in moves it
anywhere from {changed.r2.min():.2f} to {changed.r2.max():.2f}, though these small samples are
rough. It comes within 0.1 of the paper's with {" or ".join(f"`{n}`" for n in near) or "none of them"}.
So the size of $R^2$ depends on values that we do not know. We adopt none of these variants,
since that would be choosing one for its result.
""")

# %% [markdown]
# The paper calls the exponent a key parameter, and uses different ones for real and for simulated
# webs. We try them all on both.

# %% tags=["hide-input"]
curves = {
    "Simulated webs": study.exponent_curves(simulated),
    "Real webs": study.exponent_curves(real),
}
show(
    figures.exponents(curves),
    caption="""The variance explained as the exponent varies. Markers are at the paper's exponents
    for simulated webs; for real webs it uses 1.""",
    alt="Curves of R squared against the exponent, for three ratios, in simulated and real webs.",
)
best = {name: table.dropna().ratio3.nlargest(1) for name, table in curves.items()}
say(
    "For $|a_3/a_2|$ the best exponent is "
    + " and ".join(
        f"{exponent:.2f} in the {name.lower()} ($R^2$ = {r2:.2f})"
        for name, peak in best.items()
        for exponent, r2 in peak.items()
    )
    + ". Only an exponent of 1 gives a ratio the units of a growth rate. With it, the three ratios "
    + f"give {', '.join(f'{study.r2(simulated, r):.2f}' for r in study.ODD_RATIOS)} in the "
    + "simulated webs."
)

# %% [markdown]
# ## Change the experiment
#
# The paper drops the plants from the Jacobian, and with them every loop that passes through a
# plant. Does the ratio still predict stability if they stay? We copy the replicate into a function,
# with the exponents of mass at their means, measure each web both ways, and sweep its size. This
# cell needs nothing from the rest of the page: paste it into an empty notebook.

# %% tags=["standalone"]
import numpy as np

import foodweb as fw
from foodweb.display import show, subplots
from foodweb.sweep import Runner, Sweep, grid


def loops_at_rest(rng, species):
    web = fw.niche(species, 0.15, rng=rng)
    plants, mass = web.producers, 1.5 ** (fw.trophic_levels(web) - 1)
    consumer, prey = mass[:, None], mass[None, :]
    effort = 1 / np.maximum(web.adjacency.sum(axis=1, keepdims=True), 1)
    capture = effort * consumer**0.7 * np.where(plants, 10, 50 * prey**0.4)
    model = fw.Model(
        web,
        mortality=np.where(plants, 0.0138, 1.1 * 0.314 * mass**-0.25),
        gain=web.adjacency * np.where(plants, 0.45, 0.85),
        preference=capture / consumer,
        handling=capture * 0.4 * consumer**-0.6 * prey**0.5,
        hill=1.3,
    )
    start = rng.uniform(0.05, 1, species)
    biomass = fw.steady_state(model, start, t_max=20_000, extinction_threshold=1e-6 * mass)
    rows = []
    for name, among in {"without plants": ~plants, "with plants": True}.items():  # paper's, ours
        row = {"matrix": name, "ratio": np.nan, "growth": np.nan}  # unless the web came to rest
        if biomass is not None and (kept := (biomass > 0) & among).any():
            matrix = fw.jacobian(model, biomass)[np.ix_(kept, kept)]
            row["ratio"] = fw.loop_ratios(matrix, 3, exponent=2 / 3)[3]
            row["growth"] = fw.largest_real_part(matrix, zero_diagonal=True)
        rows.append(row)
    return rows


sweep = Sweep("plants", loops_at_rest, cells=grid(species=[20, 30, 40]), replicates=30)
table = Runner().run(sweep).table()  # kept in ./foodweb-results, so that a rerun is instant

figure, axes = subplots(1, 2, height=3)
for ax, (name, webs) in zip(axes, table.dropna().groupby("matrix", sort=False), strict=True):
    ax.scatter(webs["ratio"], webs["growth"], s=12)
    fit = f"$R^2$ = {webs['ratio'].corr(webs['growth']) ** 2:.2f} in {len(webs)} of 90 webs"
    ax.set(title=f"{name.capitalize()}: {fit}", xlabel="$|a_3/a_2|^{2/3}$")
axes[0].set_ylabel(r"Re($\lambda_\mathrm{max}$)")
show(
    figure,
    caption="""Stability against the first ratio, in the paper's matrix and in one that keeps the
    plants. Webs that did not come to rest, or have no ratio, are left out.""",
    alt="Two scatter plots of stability against the loop ratio, without plants and with them.",
)

# %% [markdown]
# These few webs give a rough version of the comparison under "What sets the fit?". The same function serves
# for any other measure of a Jacobian, or any other model.
#
# ## Published against reproduced
#
# A claim takes the verdict of its weakest part. A published $R^2$ is *reproduced* if ours is within
# 0.1 of it, with an interval no wider than 0.4. It is *not reproduced* only if our whole interval is
# further off than 0.1, on either side, and is otherwise *undecided*. So a value just inside the band
# passes though its interval reaches outside, while one just outside needs a narrow interval to fail.
#
# Two steps were taken after seeing undecided results. We tripled the paper's 50 simulated webs of
# each size. And a part of F1 to F8 that EcoBase leaves undecided is judged on both collections
# together, with shared models counted once. In the book's run, these make misses of F10 and of F8.
# F1's checks of $\sigma$ and of the coefficient of variation were also added later, with the same
# tolerance as its others.

# %% tags=["hide-input"]
claims = study.claims(tables)
show_claims(claims)
if design.main == "ecobase":
    alone = study.verdicts_on(second)
    differ = alone[alone != claims.set_index("id").verdict[alone.index]]
    exceptions = " and ".join(f"{name} is {verdict}" for name, verdict in differ.items())
    say(f"""
    On Beauchesne's {len(second)} webs alone, F1 to F8 get the same
    verdicts{f", except that {exceptions}" if exceptions else ""}.
    """)

# %% [markdown]
# ## Where we depart from the paper
#
# - **Other webs.** We did not have the authors' data
#   ([doi:10.6084/m9.figshare.16622305.v1](https://doi.org/10.6084/m9.figshare.16622305.v1)).
#   We take EcoBase's balanced values as they are, where the paper first ran each
#   model to a steady state. We leave out detritus, and do not rescale the diets. With imports, some
#   diets sum to over 1.05 in models 289, 567 and 568. The variant with detritus omits pools that
#   have no biomass, in 24 models, and has no flows into detritus.
# - **Related webs.** Models of one ecosystem are not independent, but we resample them as if they
#   were, so our intervals are too narrow. One model per name removes only some of these relatives.
#   When we pool the collections, one of Beauchesne's models counts as shared if over half of its
#   groups have a twin in one EcoBase model, to 1% in biomass and in $P/B$.
# - **Beauchesne's webs** keep his habitat codes, under which three models of Laguna de Bay, a lake,
#   are marine. Two models repeat others exactly, and a third differs only in $Q/B$;
#   `keep_duplicates` restores them. We take the unit of time to be the year, though the rates of
#   Palude della Rosa look like rates per day. That one web lifts May's $R^2$ in this sample from
#   0.04 to 0.22.
# - **The community matrix.** The paper's Eq. 2 is garbled, so {eq}`feng-community` follows its
#   source. Where two groups eat each other, we add the effects.
# - **Tang's metric.** The paper prints $1 + \rho$ under the root; {eq}`feng-tang` is the original.
# - **Connectance and $\sigma$** are those of the non-zero entries of the matrix, two to a link. The
#   coefficient of variation divides $\sigma$ by the size of their mean, which is nearly always
#   negative.
# - **Simple loops.** The paper lists them for its 74 smaller webs, and seeks the heaviest as far as
#   its computer allows. We cover every web, and our search for the heaviest is exact.
# - **Figures.** We had the paper's text, but neither its figures nor its supplement. Ours follow
#   the captions, and the drawing of the 5-link module is our reading of its Fig. 1d.
# - **Randomisations.** Under H2 we move pairs over the upper triangle without flipping them, which
#   matches the slope that {cite:t}`jacquet2016` publish; exchanging $\gamma_{ij}$ and
#   $\gamma_{ji}$, as their text has it, does not. In the four tests with normal draws our slopes
#   are above theirs in EcoBase and below in Beauchesne's webs, so we cannot confirm that those
#   tests are the paper's. Averaging over shuffles, and the sizes and density of the random
#   matrices, are our choices.
# - **Simulated webs.** Four parameters are stand-ins, and none was fitted here. We use the analytic
#   Jacobian, and leave out and count the webs that do not come to rest at an isolated, stable
#   equilibrium. A web's connectance is within 3% of the target, or within one link if it is too
#   small for that.
#
# ## Rerunning this chapter
#
# ```bash
# foodweb run feng2023 -p collection beauchesne
# foodweb run feng2023 -p habitat freshwater
# foodweb run feng2023 -p scale quick -p hill 2
# foodweb run feng2023 -p download True -p scale paper
# ```
#
# The scale `book` already has more simulated webs than the paper; `paper` only raises the shuffles
# from 200 to 1,000, which takes about an hour on one core. The [guide](../book/guide/rerunning.md) has more, and
# [Your own web](your_web.ipynb) places an Ecopath model of yours among real webs.
#
# ## Exercises
#
# **Exercise 1.** Measure the toy's time in units twelve times as long, which multiplies every rate
# by 12. What happens to $\mathrm{Re}(\lambda_\max)$, to $|a_3/a_2|$ and to $|a_3/a_2|^{2/3}$? What
# does that mean for comparing ecosystems?

# %% tags=["hide-cell", "solution"]
slow, fast = (
    np.array(
        [
            fw.largest_real_part(matrix, zero_diagonal=True),
            fw.loop_ratios(matrix, 3)[3],
            fw.loop_ratios(matrix, 3, exponent=2 / 3)[3],
        ]
    )
    for matrix in (gamma, 12 * gamma)
)
say(f"""
They grow by factors of {", ".join(f"{factor:.2f}" for factor in fast / slow)}. Copies of one web
running at different speeds would lie on a perfect line, $R^2 = 1$, without any difference in
structure. With an exponent other than 1, even the slope depends on the unit of time.
""")

# %% [markdown]
# **Exercise 2.** The paper studies marine webs only. Does our marine line predict Beauchesne's
# freshwater webs? Leave out `EtangThau` and `RiaFormosa`, two lagoons that are among EcoBase's marine models
# and so helped to fit it. `study.real_webs` gives the statistics of a `collection` or a `habitat`.

# %% tags=["hide-cell", "solution"]
sea, lakes = study.real_webs(collection="ecobase"), study.real_webs(habitat="freshwater")
lakes = lakes[~lakes.web.isin(["EtangThau", "RiaFormosa"])]
sea_line = study.fit_table(sea, ["ratio3"]).loc["ratio3"]
error = lakes.largest_real_part - (sea_line.intercept + sea_line.slope * lakes.ratio3)
skill = 1 - (error**2).mean() / lakes.largest_real_part.var(ddof=0)
own_line = study.fit_table(lakes, ["ratio3"]).loc["ratio3"]
say(f"""
On the {len(lakes)} freshwater webs the marine line scores $R^2$ = {skill:.2f}, where 0 is no better
than guessing their mean. A line of their own has slope {own_line.slope:.2f}, against
{sea_line.slope:.2f} at sea, and $R^2$ = {own_line.r2:.2f}, with an interval of {own_line.low:.2f} to
{own_line.high:.2f}.
""")
