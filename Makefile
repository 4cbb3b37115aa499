PYTHON ?= python3
BIN := .venv/bin
FOLDERS := cli dashboards data pipelines schema sql transforms

.PHONY: demo test lint docs benchmark

demo: .venv/.installed
	$(BIN)/soilbatch demo

test: .venv/.installed-dev
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

# mypy cannot follow the mapping from folders to packages, so it reads a tree of links.
lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/typed/soilbatch && mkdir -p build/typed/soilbatch
	for path in api/__init__.py api/py.typed $(FOLDERS); do ln -s ../../../$$path build/typed/soilbatch/; done
	cd build/typed && ../../$(BIN)/mypy --strict --config-file ../../pyproject.toml -p soilbatch
	$(BIN)/sqlfluff lint --processes 0 sql

docs: .venv/.installed
	$(BIN)/python docs/reference.py

benchmark: .venv/.installed-dev
	$(BIN)/pip install --quiet -r benchmarks/requirements.txt
	$(BIN)/python benchmarks/measure.py
	$(BIN)/python benchmarks/archives.py
	$(BIN)/python benchmarks/macros.py
	$(BIN)/python benchmarks/stages.py
	$(BIN)/python benchmarks/postgres.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet -c constraints.txt -e .
	$(BIN)/python -m compileall -q api $(FOLDERS)
	touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet -c constraints.txt -e ".[dev]"
	$(BIN)/python -m compileall -q api $(FOLDERS)
	touch $@ .venv/.installed
