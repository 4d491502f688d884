# `make help` lists the targets. All that they install or write goes to build/.

GONB_VERSION      := v0.11.4
GOIMPORTS_VERSION := v0.50.0
GOPLS_VERSION     := v0.23.0
GOLANGCI_VERSION  := v2.15.0
APIDIFF_VERSION   := v0.0.0-20261121134650-e1094eeca1b5

# The commit of the latest release, whose exported API must keep working.
RELEASE ?= 7f58963

PYTHON    ?= python3
ENGINE    ?= auto
NOTEBOOKS ?= $(sort $(wildcard notebooks/*.ipynb))

# The underscore keeps `go build ./...` out of the folder.
TOOLS     := build/_tools
GOIMPORTS := $(TOOLS)/goimports-$(GOIMPORTS_VERSION)/goimports
GOPLS     := $(TOOLS)/gopls-$(GOPLS_VERSION)/gopls
GOLANGCI  := $(TOOLS)/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint
APIDIFF   := $(TOOLS)/apidiff-$(APIDIFF_VERSION)/apidiff
GENERATORS := nmfkit/internal/kernel/gen internal/packed/gen

.PHONY: help notebooks report lab need-gonb test test-mpi bench bench-rank bench-components bench-constraints lint lint-go lint-python generate api clean

help: ## List the targets.
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-17s %s\n", $$1, $$2 }' Makefile

notebooks: ## Run every notebook, and write its page to build/notebooks. Needs only Go.
	GOGC=400 go build ./datasets ./viz
	go run ./notebooks/runner -engine $(ENGINE) $(FLAGS) $(NOTEBOOKS)

# File names travel in the environment, unexpanded, so that any character is safe.
unexport DATA OUT READ PREPARE FIT DIR
report: export NMFKIT_REPORT_DATA := $(value DATA)
report: export NMFKIT_REPORT_DIR := $(value OUT)
report: export NMFKIT_REPORT_READ := $(value READ)
report: export NMFKIT_REPORT_PREPARE := $(value PREPARE)
report: export NMFKIT_REPORT_FIT := $(value FIT)
report: ## Factor DATA=file into a report, in build/report or OUT=folder. READ, PREPARE and FIT: see docs/results.md.
	@go run ./notebooks/runner -engine builtin -report -out build/report

lab: export NMFKIT_LAB_DIR := $(value DIR)
lab: need-gonb ## Open the notebooks in JupyterLab, or DIR=folder of your own. Needs gonb and Python.
	@$(MAKE) --no-print-directory $(TOOLS)/lab/installed $(GOIMPORTS) $(GOPLS)
	export PATH="$$PWD/$(TOOLS)/lab/bin:$$PWD/$(dir $(GOIMPORTS)):$$PWD/$(dir $(GOPLS)):$$PATH" \
		JUPYTER_DATA_DIR="$$PWD/$(TOOLS)/jupyter" && \
	first=notebooks && \
	if [ -n "$$NMFKIT_LAB_DIR" ]; then dir=$$(go run ./notebooks/runner -starter) && cd "$$dir" && first=nmfkit-start.ipynb; fi && \
	gonb --install && \
	exec jupyter lab --LabApp.default_url=/lab/tree/$$first $(FLAGS)

need-gonb:
	@command -v gonb >/dev/null || { \
		echo 'gonb, the Go kernel for Jupyter, is not on PATH. Install it with:'; \
		echo; \
		echo '    go install github.com/janpfeifer/gonb@$(GONB_VERSION)'; \
		echo '    export PATH="$$PATH:$$(go env GOPATH)/bin"'; \
		echo; \
		exit 1; } >&2

test: ## Run the tests.
	go test $(FLAGS) ./...

test-mpi: ## Test the cluster back end. Needs Open MPI.
	go test -tags mpi $(FLAGS) ./nmfkit/mpi/...

bench: $(TOOLS)/bench/installed ## Time nmfkit beside scikit-learn. FLAGS=-help lists the choices.
	go run ./bench/speed -python $(TOOLS)/bench/bin/python $(FLAGS)

bench-rank: ## Score the rank estimate on data of known rank.
	go run ./bench/rank $(FLAGS)

bench-components: $(TOOLS)/bench/installed ## Score the components against the truth, beside scikit-learn and pyMCR.
	go run ./bench/components -python $(TOOLS)/bench/bin/python $(FLAGS)

bench-constraints: $(TOOLS)/constraints/installed ## Score error bars, outliers and constraints, beside pyMCR and esat.
	go run ./bench/constraints -python $(TOOLS)/constraints/bin/python $(FLAGS)

lint: lint-go lint-python ## Run the linters. The mpi tag is included where Open MPI is installed.

lint-go: $(GOLANGCI)
	$(GOLANGCI) run ./...
	$(GOLANGCI) run --build-tags purego ./nmfkit/internal/kernel/...
	if command -v mpicc >/dev/null; then $(GOLANGCI) run --build-tags mpi ./...; fi
	for dir in $(GENERATORS); do (lint="$$PWD/$(GOLANGCI)" && cd $$dir && GOWORK=off "$$lint" run ./...) || exit; done

lint-python: SOURCES = $(shell git ls-files --cached --others --exclude-standard '*.py')
lint-python: $(TOOLS)/lint/installed
	$(TOOLS)/lint/bin/ruff check --config .ci/ruff.toml $(SOURCES)
	$(TOOLS)/lint/bin/ruff format --config .ci/ruff.toml --check $(SOURCES)
	$(TOOLS)/lint/bin/mypy --config-file .ci/mypy.ini $(SOURCES)

generate: ## Write the assembly kernels again.
	go generate ./...

api: MODULE = $(shell go list -m)
api: export GOFLAGS += $(if $(shell command -v mpicc),-tags=mpi)
api: $(APIDIFF) ## List the changes to the exported API since the release, and fail if one would break a program.
	rm -rf build/_release && mkdir -p build/_release
	git archive $(RELEASE) | tar -x -C build/_release
	cd build/_release && GOWORK=off "$(CURDIR)/$(APIDIFF)" -m -w api.export $(MODULE)
	$(APIDIFF) -m build/_release/api.export $(MODULE) >build/_release/changes.txt
	@cat build/_release/changes.txt && ! grep -q '^Incompatible' build/_release/changes.txt

clean: ## Remove build/.
	rm -rf build

$(GOIMPORTS):
	GOBIN="$$PWD/$(@D)" go install golang.org/x/tools/cmd/goimports@$(GOIMPORTS_VERSION)

$(GOPLS):
	GOBIN="$$PWD/$(@D)" go install golang.org/x/tools/gopls@$(GOPLS_VERSION)

$(APIDIFF):
	GOBIN="$$PWD/$(@D)" go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

$(GOLANGCI):
	GOBIN="$$PWD/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

# One Python environment for each job, from its list of pinned packages.
$(TOOLS)/lab/installed: notebooks/requirements.txt
$(TOOLS)/bench/installed: bench/requirements.txt
$(TOOLS)/constraints/installed: bench/constraints/requirements.txt
$(TOOLS)/lint/installed: .ci/requirements.txt bench/requirements.txt
$(TOOLS)/%/installed:
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check $(addprefix -r ,$^)
	touch $@
