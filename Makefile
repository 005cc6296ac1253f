PYTHON ?= python3
PORT ?= 8000
SAMPLES ?= 100000
BIN := .venv/bin
# Many container images set this, and then every process compiles the whole product again.
unexport PYTHONDONTWRITEBYTECODE
SOURCE := $(wildcard standards lab certificates fuels calorimetry boilers quality labsite bench manage.py)

.PHONY: install demo run test test-servers test-releases test-package test-pdfa lint bench

install: .venv/installed

.venv/installed: requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Joulebook needs Python 3.11 or later: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements.txt
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements-dev.txt
	touch $@

demo: install
	$(BIN)/python manage.py serve --demo --port $(PORT)

run: install
	$(BIN)/python manage.py serve --port $(PORT)

test: .venv/installed-dev
	@$(BIN)/python -m labsite.pango
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

# The tests again, on a throwaway PostgreSQL server and with Celery on Redis. Both must be installed.
test-servers: .venv/installed-dev
	.ci/postgresql $(BIN)/pytest -n auto --dist worksteal $(ARGS)

# Today's code against each commit in .ci/released-commits. Needs git's history and PostgreSQL.
test-releases: .venv/installed-dev
	.ci/postgresql $(BIN)/pytest -n 3 --releases tests/releases $(ARGS)

test-package: .venv/installed-dev
	.ci/package

# Needs veraPDF on the PATH.
test-pdfa: .venv/installed-dev
	$(BIN)/pytest tests/pdfa.py $(ARGS)

bench: install
	$(BIN)/python -m bench --samples $(SAMPLES) $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy $(SOURCE)
	$(BIN)/lint-imports
	$(BIN)/python manage.py translations --check
	$(BIN)/python -m django makemigrations --check --dry-run --settings tests.settings
