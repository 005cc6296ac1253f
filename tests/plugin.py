"""What every test needs on account of the product's own defences. `pyproject.toml` loads it."""

import gc
import os

import pytest


@pytest.fixture(autouse=True, scope="session")
def flush_past_the_guards():
    """Django empties every table after a transactional test, which the database would refuse."""
    from django.db.backends.base.operations import BaseDatabaseOperations

    from lab import guards

    flush = BaseDatabaseOperations.execute_sql_flush

    def unguarded_flush(self, sql_list):
        with guards.lifted():
            flush(self, sql_list)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", unguarded_flush)
        yield


@pytest.fixture(autouse=True)
def fresh_rate_limits():
    from django.core.cache import cache

    cache.clear()


@pytest.fixture(autouse=True)
def no_catalogue_of_an_earlier_test():
    from lab.methods import METHODS

    METHODS.keep_to("")


def pytest_addoption(parser):
    parser.addoption("--releases", action="store_true", help="run the tests against the released commits, alone")


def pytest_configure(config):
    config.addinivalue_line("markers", "releases: needs git's history, so only `make test-releases` runs it")
    config.addinivalue_line("markers", "servers: needs PostgreSQL and Redis, so only `make test-servers` runs it")


def pytest_collection_finish():
    """Every full collection would go through all the modules and tests again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_collection_modifyitems(config, items):
    left_out = [item for item in items if not _is_wanted(item, config.getoption("--releases"))]
    config.hook.pytest_deselected(items=left_out)
    unwanted = set(left_out)
    items[:] = sorted((item for item in items if item not in unwanted), key=_place_in_queue)


def _place_in_queue(item):
    """The longest first, or the run ends with one core waiting for the other."""
    if item.path.name in ("test_every_page.py", "test_demo_pages.py", "test_crowds.py") or "_demo_" in item.name:
        return 0
    return 1 if {"live_server", "new_site"} & set(getattr(item, "fixturenames", ())) else 2


def _is_wanted(item, releases):
    if bool(item.get_closest_marker("releases")) != releases:
        return False
    if not os.environ.get("TEST_DATABASE_URL"):
        return not item.get_closest_marker("servers")
    # Tests that never reach a database have nothing new to show on a second one.
    return releases or (_reaches_a_database(item) and not _adds_only_looks(item))


def _adds_only_looks(item):
    """Layout, and a browser's journey in a further language, are the same on any database."""
    language = getattr(getattr(item, "callspec", None), "params", {}).get("language", "fa")
    return item.path.name == "test_every_page.py" or (item.path.parent.name == "browser" and language != "fa")


def _reaches_a_database(item):
    fixtures = {"db", "transactional_db", "live_server", "new_site"} & set(getattr(item, "fixturenames", ()))
    return bool(fixtures or item.get_closest_marker("django_db") or item.get_closest_marker("servers"))
