"""The throwaway server of `.ci/postgresql`, if the tests are running under it."""

import os

import psycopg

POSTGRESQL = os.environ.get("TEST_DATABASE_URL", "")


def on_postgresql_server(statement):
    with psycopg.connect(POSTGRESQL, autocommit=True) as connection:
        connection.execute(statement)
