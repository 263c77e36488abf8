# make run [ARGS="tree.nwk --port 8600"], make test, make quick, make lint, make bench, make screenshots
NEW_ENOUGH := -c 'import sys; sys.exit(sys.version_info < (3, 11))'
PYTHON ?= $(shell for name in python3 python python3.14 python3.13 python3.12 python3.11; do \
	$$name $(NEW_ENOUGH) 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin

.PHONY: run test quick lint bench screenshots

run: .venv/requirements.installed
	$(BIN)/python -m phylo_dash $(ARGS)

# In the order of their names, the slow browser tests come early and both workers end together.
test: .venv/requirements-dev.installed
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest \
		-n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

quick:
	$(MAKE) test ARGS="-q -m 'not slow' $(ARGS)"

lint: .venv/requirements-dev.installed .venv/requirements-lint.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/biome lint --error-on-warnings
	$(BIN)/mypy

bench: .venv/requirements-dev.installed
	$(BIN)/python -m benchmarks $(ARGS)

screenshots: .venv/requirements-dev.installed
	$(BIN)/python -m docs.screenshots

# pip, not python, marks the environment as made: a failed `venv` leaves python behind.
$(BIN)/pip:
	@"$(or $(PYTHON),false)" $(NEW_ENOUGH) || { \
		echo "phylo-dash needs Python 3.11 or later. Install it, or name it: make PYTHON=/path/to/python" >&2; \
		exit 1; }
	"$(PYTHON)" -m venv .venv

.venv/%.installed: %.txt requirements.txt | $(BIN)/pip
	$(BIN)/python -m pip install --disable-pip-version-check --no-compile -r $<
	@touch $@
