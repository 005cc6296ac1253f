"""What every test needs on account of the product's own defences. `pyproject.toml` loads it."""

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
