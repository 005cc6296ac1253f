import shutil

import pytest

from tests.operations.postgresql import POSTGRESQL
from tests.operations.sites import Site


@pytest.fixture(scope="session")
def seeded(tmp_path_factory):
    """`seeded(on_postgresql)` is the lab of `seed.py`, made once, for tests to copy."""
    made = {}

    def get(on_postgresql):
        if on_postgresql not in made:
            made[on_postgresql] = site = Site(tmp_path_factory.mktemp("seed"))
            if on_postgresql:
                site.use_postgresql()
            site.python("-m", "tests.operations.seed")
        return made[on_postgresql]

    yield get
    for site in made.values():
        site.close()


@pytest.fixture
def new_site(tmp_path_factory, seeded):
    """On the database that the suite is running on, unless told otherwise. Nothing is started yet."""
    sites = []

    def make(*, empty=False, on_postgresql=bool(POSTGRESQL)):
        sites.append(site := Site(tmp_path_factory.mktemp("site")))
        seed = None if empty else seeded(on_postgresql)
        if seed:
            shutil.copytree(seed.data, site.data)
        if on_postgresql:
            site.use_postgresql(seed.database_name if seed else "template0")
        return site

    yield make
    for site in sites:
        if (site.folder / "log").exists():
            print(site.log)
        site.close()


@pytest.fixture
def site(new_site):
    """One of the two set-ups: SQLite alone, or PostgreSQL with Celery on Redis."""
    site = new_site()
    if POSTGRESQL:
        site.start_redis()
    return site


@pytest.fixture
def own_keys(settings, tmp_path):
    """For a test that changes the keys, which the others share."""
    settings.DATA_DIR = tmp_path
