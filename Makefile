# Every target sets up what it needs, in ./.venv and ./build.
PYTHON ?= python3
# Extra CMake options, such as -DBARVINOK_WERROR=ON.
CMAKE_OPTIONS ?=
# Extra arguments for `make test` (pytest's) and `make benchmark` (see `python -m benchmarks --help`).
ARGS ?=

BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
NATIVE := CMakeLists.txt $(wildcard cones/native/* ehrhart/native/*)
SANITIZED := $(CURDIR)/build/sanitized

.PHONY: run test lint sanitize benchmark clean toolchain always

run: .venv/built
	$(BIN)/barvinok count data/table.latte

test: .venv/built .venv/tools
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: .venv/built .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The sanitized build is a whole copy of the packages. `python -S` keeps the editable install's import hook
# from loading, and -P the checkout from the path. The interpreter is not instrumented, so the sanitizer's and
# C++'s run times are preloaded, and what it never frees is not counted as a leak.
sanitize: .venv/built .venv/tools
	$(BIN)/pip install --quiet --no-build-isolation --no-deps --upgrade --target $(SANITIZED) \
		-Cbuild-dir=build/sanitize -Ccmake.define.BARVINOK_SANITIZE=ON -Cinstall.strip=false .
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 \
	PYTHONPATH="$(SANITIZED):$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("platlib"))')" \
		$(BIN)/python -S -P -m pytest -o pythonpath=tests --capture=sys tests/kernel $(ARGS)

benchmark: .venv/built
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf .venv .peers build

toolchain:
	@PYTHON="$(PYTHON)" CXX="$(CXX)" sh .ci/check-toolchain

.venv/created: pyproject.toml | toolchain
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check scikit-build-core nanobind cmake ninja
	@touch $@

# Rewritten only when the options change, which then causes a rebuild.
.venv/options: always | .venv/created
	@echo '$(CMAKE_OPTIONS)' | cmp -s - $@ || { rm -f build/release/CMakeCache.txt; echo '$(CMAKE_OPTIONS)' > $@; }

.venv/built: .venv/created .venv/options $(NATIVE)
	CMAKE_ARGS="$(CMAKE_OPTIONS)" $(BIN)/pip install --quiet --disable-pip-version-check \
		--no-build-isolation -Cbuild-dir=build/release --editable .
	$(BIN)/python -m compileall -q barvinok ehrhart cones
	@touch $@

.venv/tools: .venv/created
	$(BIN)/python -c 'import tomllib; project = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
		print(*project["optional-dependencies"]["dev"], sep="\n")' > .venv/tools.txt
	$(BIN)/pip install --quiet --disable-pip-version-check --requirement .venv/tools.txt
	@touch $@
