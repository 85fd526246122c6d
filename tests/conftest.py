import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.support import missing

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

# What --quick leaves out: the book and its studies, and whatever starts kernels or clusters.
NOT_QUICK = ["book", "browser", "chapters", "studies", "test_cli.py", "test_compiling.py"]
NOT_QUICK += ["sweep/test_*_cluster.py", "sweep/test_guide.py", "sweep/test_recipes.py"]


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="only the tests for everyday work")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes many seconds, so --quick skips it")


def pytest_runtest_setup(item):
    if item.config.getoption("quick") and item.get_closest_marker("slow"):
        pytest.skip("too slow for --quick")


def pytest_ignore_collect(collection_path, config):
    slow = any(collection_path.match(f"tests/{pattern}") for pattern in NOT_QUICK)
    return True if slow and config.getoption("quick") else None


@pytest.fixture(scope="session")
def data_dir():
    folder = os.environ.get("FOODWEB_DATA")
    if not folder or not Path(folder).is_dir():
        missing("FOODWEB_DATA does not name a folder with the real food webs")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def samples_dir(data_dir):
    folder = data_dir.parent / "samples"
    if not folder.is_dir():
        missing("there is no samples folder beside FOODWEB_DATA")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _fresh_results(tmp_path_factory):
    """No test reads what an earlier run of the tests, or the developer, has computed."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FOODWEB_RESULTS", str(tmp_path_factory.mktemp("results")))
        yield


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Under xdist, tests that share a costly fixture stay together, and the slowest go first."""
    slowest_first = ["browser", "chapters", "sweep"]

    def rank(item):
        folder = item.path.parent.name
        return slowest_first.index(folder) if folder in slowest_first else len(slowest_first)

    items.sort(key=rank)
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            group = "browser" if rank(item) == 0 else f"{item.path.parent.name}.{item.path.stem}"
            item.add_marker(pytest.mark.xdist_group(group))
