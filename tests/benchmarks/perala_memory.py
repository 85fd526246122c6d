"""The peak memory of storing and summarising the whole design of Perälä et al.

The 23.4 million rows are invented, so nothing is simulated, but they go through the real store.
Run ``python -m tests.benchmarks.perala_memory``; it takes some minutes and about 500 MB of disk.
"""

import resource
import sys
import tempfile
import time
from dataclasses import replace
from unittest.mock import patch

from foodweb.studies import perala2024 as study
from foodweb.studies.perala2024 import experiment
from foodweb.studies.perala2024.hard_corner import corner_sweep
from foodweb.sweep import Runner
from tests.studies.perala2024.synthetic import known_effects


def report(stage):
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    print(f"{stage}: {time.process_time():.0f} s so far, peak {peak / 1e9:.2f} GB", flush=True)


def main():
    design = study.Design("paper")
    fixed = {"interference": design.interference, "metabolic_types": design.metabolic_types}
    sweep = replace(study.grid_sweep(design), task=known_effects, fixed=fixed, fingerprint=None)
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.object(experiment, "grid_sweep", lambda _: sweep),
    ):
        runner = Runner(engines=0, results=folder)
        runs = study.DistinctRuns(design, runner)
        report("stored")
        summary = study.summarise(design, runs)
        report(f"summarised {summary.endings.sum():,} rows")
        corner = study.corner_table(runner.run(corner_sweep(study.Design("quick"))).table())
        study.evidence(summary, corner, study.width_statistics(study.range_widths(design)))
        report("tested the claims")


if __name__ == "__main__":
    main()
