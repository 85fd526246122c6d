"""The cost of the seasonal model: 60 nodes, a denominator per link, 1,000 seasons of 90 steps.

Run alone with ``python -m tests.benchmarks.seasons``.
"""

import time

import numpy as np
import pandas as pd

from foodweb.studies import nonaka2021 as study
from foodweb.studies.nonaka2021 import one_web


def time_seasons(webs=30, seed=0):
    """Processor seconds per run, over the linked and unlinked runs of `webs` baseline webs."""
    parameters = study.Parameters()

    def simulated(rng, **options):
        start = study.replicate(parameters, rng=rng)
        for linked in (True, False):
            run = study.run_seasons(*start, parameters, linked=linked, **options)
            assert not run.failed

    workloads = {
        "every year simulated": lambda rng: simulated(rng, shortcuts=False),
        "repeating years copied": simulated,
        "as the sweep runs it, with measures": lambda rng: one_web(rng, parameters=parameters),
    }
    simulated(np.random.default_rng(seed), years=2, recorded_years=1)  # compiles
    rows = {}
    for name, workload in workloads.items():
        seconds = []
        for web in range(webs):
            started = time.process_time()
            workload(np.random.default_rng([seed, web]))
            seconds.append((time.process_time() - started) / 2)
        rows[name] = {"mean": np.mean(seconds), "median": np.median(seconds), "max": max(seconds)}
    return pd.DataFrame(rows).T


def report(webs=30):
    """Print the timings."""
    print(f"Seasonal model, {webs} webs linked and unlinked, seconds per run:")
    print(time_seasons(webs).to_string(float_format="{:.3f}".format))


if __name__ == "__main__":
    report()
