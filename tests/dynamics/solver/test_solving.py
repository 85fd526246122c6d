"""The solver as a program: other processors, interruption and memory."""

import json
import os
import signal
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import foodweb as fw
from tests.dynamics import twin


def sample():
    """Runs side by side, spread, and with terms per link."""
    models = [twin.random_model(0, alike=True)] * 8
    models += [twin.random_model(seed, alike=seed < 5) for seed in range(1, 9)]
    starts = [twin.random_biomass(seed) for seed in range(len(models))]
    runs = fw.simulate_many(models, starts, t_end=40, extinction_threshold=1e-3, tolerance=1e-10)
    return [[*run.final_biomass, run.summary.total_std] for run in runs]


@pytest.mark.slow
def test_a_processor_without_wide_vectors_gives_the_same_answers(tmp_path, pytestconfig):
    code = "import json, tests.dynamics.solver.test_solving as t; print(json.dumps(t.sample()))"
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": tmp_path}
    printed = subprocess.check_output(
        [sys.executable, "-c", code], env=os.environ | generic, cwd=pytestconfig.rootpath
    )
    assert np.array(json.loads(printed)) == pytest.approx(np.array(sample()), rel=1e-7)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
@pytest.mark.parametrize("growth_rate", [1, 1e6], ids=["explicit", "stiff"])
def test_an_endless_run_can_be_interrupted(growth_rate):
    code = f"""
import signal, foodweb as fw
signal.signal(signal.SIGINT, signal.default_int_handler)
web = fw.FoodWeb([[0, 0, 0], [1, 0, 0], [0, 0, 0]])
model = fw.bioenergetic(web, hill=1, growth_rate=[1, 0, {growth_rate}])
fw.simulate(model, 0.5)
print("ready", flush=True)
fw.simulate(model, 0.5, t_end=1e15, shortcuts=False, max_steps=10**15)
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as process:
        try:
            assert process.stdout.readline() == "ready\n"
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.5)
            process.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


@pytest.mark.parametrize("growth_rate", [1, 1e6], ids=["explicit", "stiff"])
def test_memory_does_not_grow_with_the_length_of_a_run(growth_rate):
    web = fw.FoodWeb([[0, 0, 0], [1, 0, 0], [0, 0, 0]])
    model = fw.bioenergetic(web, hill=1, growth_rate=[1, 0, growth_rate])  # it cycles for ever

    def peak(t_end):
        tracemalloc.start()
        fw.simulate(model, 0.5, t_end=t_end, shortcuts=False)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(500)
    # Other threads' memory is traced too, and can only add to a peak.
    assert min(peak(20_000) for _ in range(3)) < 1.5 * peak(500)
