PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check

# The tests start hundreds of processes, and each would compile the source anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test peers lint bench

demo: .venv/installed
	$(BIN)/damlr demo $(if $(PORT),--port $(PORT))

test: peers
	$(BIN)/pytest -q -n auto --dist loadfile

peers: .venv/installed-dev
	@sh tests/peers/install.sh $$($(BIN)/python -c "from tests.peers.installed import missing; print(*missing())")

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: peers
	$(BIN)/python -m benchmarks

.venv/installed: setup.cfg
	$(PYTHON) -m venv .venv
	$(PIP) install --editable .
	@touch $@

.venv/installed-dev: setup.cfg
	$(PYTHON) -m venv .venv
	$(PIP) install --editable '.[dev]'
	@touch .venv/installed $@
