PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALLED := .venv/installed
CHECKERS := node_modules/.package-lock.json

.PHONY: run test lint install

run: $(INSTALLED)
	$(BIN)/hexbeat

# In the order collected, so that the long browser tests start first.
test: $(INSTALLED)
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

lint: $(INSTALLED) $(CHECKERS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

install: $(INSTALLED)

$(INSTALLED): requirements.txt pyproject.toml
	@$(PYTHON) -I hexbeat/common/platforms.py
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

# Only linting needs Node, 18.18 or later.
$(CHECKERS): package.json package-lock.json
	npm ci --ignore-scripts
	touch $@
