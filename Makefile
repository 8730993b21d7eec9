GO  ?= go
MVN ?= mvn

# Without git, or outside a clone, the binary says "devel".
VERSION ?= $(shell [ -e .git ] && git describe --tags --always --dirty 2>/dev/null)
ENGINE  ?= $(if $(shell command -v docker),docker,podman)
COMPOSE ?= $(if $(filter %podman,$(ENGINE)),podman-compose,$(ENGINE) compose)

LINT_VERSION := v2.15.0
LINT         := bin/golangci-lint
PLATFORMS    := linux-amd64 linux-arm64 darwin-amd64 darwin-arm64
JARS         := neo4j/procedures/target/lcr-neo4j.jar sparql/jena/target/lcr-fuseki.jar
MAVEN        := $(MVN) --batch-mode --quiet
BOLT         := 127.0.0.1:7687

# Go compiles everything again for each set of flags, so all targets, and the
# go commands that tests run, share these. Only the race detector needs cgo.
export GOFLAGS     := $(filter-out -trimpath,$(shell $(GO) env GOFLAGS)) -trimpath
export CGO_ENABLED := 0
GO_TEST            := $(GO) test -vet=off -count=1
RACE_TEST          := CGO_ENABLED=1 $(GO_TEST) -race -exec 'env CGO_ENABLED=0'
UNIT_PACKAGES       = $$($(GO) list ./... | grep -v /integration)

.PHONY: build jar neo4j test test-quick test-java test-go test-integration test-compat test-deploy test-containers test-release
.PHONY: lint lint-go lint-java lint-tool buf-tool cross dist generate bench bench-release clean
# Maven's modules share their output folders.
.NOTPARALLEL:

build:
	$(GO) build -ldflags "-X main.version=$(VERSION)" -o bin/lcr-adapter ./cmd/lcr-adapter

jar:
	$(MAVEN) -DskipTests package

neo4j: build
	$(GO) build -o bin/playground ./integration/playground
	bin/playground -bolt $(BOLT) bin/lcr-adapter

test: test-java test-go test-integration test-compat test-deploy

# Go only, without the race detector or a Java server.
test-quick:
	$(GO_TEST) -short $(UNIT_PACKAGES) ./integration

test-java: build
	$(MAVEN) package

test-go:
	$(RACE_TEST) -timeout 30m $(UNIT_PACKAGES)

# The packages of RACED run the Go host, the service or the Neo4j source in the test's own process.
# The others only start programs. Every binary that a test builds is without the race detector.
RACED := integration integration/replicas integration/service integration/sparql
# The tests of ON_NEWEST run a second time, on the newest Neo4j with Cypher 25. ON_NEWEST=. selects all.
ON_NEWEST := Cypher25|Labels|NameNodes|TypeIndex|NamesStayText|TestAnswersAgree|DescribesItself|TakesNulls|Rewrites|KeepsKeys|ResumesAfter
test-integration:
	$(RACE_TEST) -timeout 30m $(RACED:%=./%)
	$(RACE_TEST) -timeout 30m -run '$(ON_NEWEST)' ./integration -newest
	$(GO_TEST) -timeout 30m $$($(GO) list ./integration/... | grep -v $(RACED:%=-e '/%$$') -e '/compat$$')

# Holds the working tree to the last release, which must be in the clone's history.
test-compat: buf-tool
	$(GO_TEST) -timeout 30m ./integration/compat

test-deploy:
	cd deploy && $(GO_TEST) ./...

# With STAND_INS=1, Podman runs on base images that are made from this machine's files.
test-containers: $(if $(STAND_INS),$(firstword $(JARS)))
	$(if $(STAND_INS),integration/containers/standins/run,LCR_TEST_ENGINE='$(ENGINE)' LCR_TEST_COMPOSE='$(COMPOSE)') \
		$(GO_TEST) -v -timeout 30m ./integration/containers

# A stand-in's build is offline, so Maven must have made the jar here once.
$(firstword $(JARS)):
	$(MAKE) jar

test-release: dist
	LCR_TEST_DIST='$(CURDIR)/dist' LCR_TEST_PLATFORMS='$(PLATFORMS)' $(GO_TEST) ./integration/release

lint: lint-go lint-java

lint-go: lint-tool
	$(LINT) run ./...
	$(GO) vet ./...
	cd deploy && ../$(LINT) run ./... && $(GO) vet ./...

# Maven compiles with -Xlint:all and -Werror.
lint-java:
	$(MAVEN) spotless:check test-compile

# Installed by version so that its dependencies stay out of go.mod.
lint-tool:
	@$(GO) version -m $(LINT) 2>/dev/null | grep -q 'golangci-lint/v2[[:space:]]*$(LINT_VERSION)' || \
		GOBIN="$(CURDIR)/bin" $(GO) install -ldflags '-s -w' github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

# Go compiles buf into its cache at the first use, which takes minutes.
buf-tool:
	@$(GO) tool -modfile=plugin/tools.mod buf --version >/dev/null

cross:
	@set -e; for platform in $(PLATFORMS); do \
		echo "building for $$platform"; \
		GOOS=$${platform%-*} GOARCH=$${platform#*-} \
			$(GO) build -ldflags "-s -w -X main.version=$(VERSION)" -o bin/$$platform/lcr-adapter ./cmd/lcr-adapter; \
	done

dist: cross jar
	GO='$(GO)' deploy/pack dist $(PLATFORMS:%=bin/%) $(JARS)

generate:
	$(GO) generate ./...

bench:
	$(GO) run ./integration/benchmarks

# Times pairs, sets and loads in the working tree and in the last release. CASES is a regular expression, such as ^pair/core.
ROUNDS ?= 6
bench-release:
	$(GO_TEST) -v -timeout 0 -run '^$$' -bench Release -benchtime 1x ./integration/compat -rounds $(ROUNDS) -cases '$(CASES)'

clean:
	rm -rf bin dist
	$(MAVEN) clean
