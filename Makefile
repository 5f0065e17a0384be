GO ?= go
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS := linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
# The commits whose API must keep working.
RELEASES := 3f00d13659985cc502d647182826d7bbd511e74d 55f94dd9e28b4131eb2b4f3f7c94f5bb59a5e12f
LINT_VERSION := 2.15.0
# The linter on the PATH if it is the right version, or else one built into bin/.
LINT = $(shell golangci-lint version 2>/dev/null | grep -q 'version $(LINT_VERSION) ' \
	&& command -v golangci-lint || echo $(CURDIR)/bin/lint-$(LINT_VERSION)/golangci-lint)
MODULES = $(dir $(shell find . -name go.mod -not -path '*/testdata/*' -not -path './dist/*'))

.PHONY: build test bench bench-peers lint apidiff generate profile dist clean

build:
	$(GO) build -o bin/ ./cmd/...

test:
	$(GO) test ./...

bench:
	$(GO) test -run '^$$' -bench . -benchmem ./...

# GRAPHS names a folder of benchmark graphs and JOBS a table of spectral jobs. Each adds the rows that need it.
bench-peers: build
	bin/decycle-bench peers --decycle bin/decycle $(if $(GRAPHS),--graphs $(GRAPHS)) $(if $(JOBS),--jobs $(JOBS))

lint:
	test -x $(LINT) || GOBIN=$(dir $(LINT)) $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(LINT_VERSION)
	for module in $(MODULES); do \
		(cd $$module && $(GO) vet ./... && $(LINT) run --allow-parallel-runners --config $(CURDIR)/.golangci.yml ./...) || exit 1; \
	done

apidiff:
	for release in $(RELEASES); do GO=$(GO) scripts/apidiff.sh $$release || exit 1; done

generate:
	$(GO) generate ./internal/kernel

# RUN names a command line to profile, such as RUN="rho graph.txt". The default passes through every phase.
profile: build
	mkdir -p out && rm -f out/*.pprof
ifdef RUN
	bin/decycle $(RUN) --cpuprofile out/run.pprof > /dev/null
else
	bin/decycle-bench generate random -n 200000 > out/profile.txt
	bin/decycle maxmas out/profile.txt --method spectral --cpuprofile out/spectral.pprof > /dev/null
	bin/decycle mas out/profile.txt --effort fast --cpuprofile out/search.pprof > /dev/null
endif
	$(GO) tool pprof -tags bin/decycle out/*.pprof
	$(GO) tool pprof -top -nodecount 20 bin/decycle out/*.pprof

dist:
	rm -rf dist
	GO=$(GO) scripts/dist.sh $(VERSION) $(PLATFORMS)

clean:
	rm -rf bin dist out
