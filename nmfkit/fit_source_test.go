package nmfkit

import (
	"io/fs"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/nmfkit/nmfkit/internal/csr"
)

func TestAnyEditChangesTheCodeVersion(t *testing.T) {
	const solver = "internal/solver/hals/solver.go"
	digestWith := func(name, content string) string {
		return digestOfSources(fstest.MapFS{"fit.go": {}, name: {Data: []byte(content)}})
	}
	if first := digestWith(solver, "a"); first == digestWith(solver, "b") || first == digestWith("internal/new/solver.go", "a") {
		t.Error("an edit leaves the digest as it was")
	}
	if digestWith("fit_test.go", "a") != digestWith("fit_test.go", "b") {
		t.Error("a test changes the digest")
	}
	if !strings.HasPrefix(codeVersion(), digestOfSources(sources)) {
		t.Errorf("the version %q does not hold the digest", codeVersion())
	}
}

func TestTheCodeVersionCoversAllThatAFitIsCompiledFrom(t *testing.T) {
	const module, gonum = "github.com/nmfkit/nmfkit/", "gonum.org/v1/gonum/"
	// These move bytes, ask the system a question or are linked unused, and compute no part of a result.
	exempt := []string{
		"internal/atomicfile", "internal/download", "internal/errkind", "internal/memory", "internal/npz", "internal/packed",
		"golang.org/x/tools/container/intsets",
	}
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f",
		`{{if not .Standard}}{{.ImportPath}} {{join .GoFiles " "}} {{join .SFiles " "}}{{end}}`, ".", "./baseline").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		fields := strings.Fields(line)
		name := strings.TrimPrefix(fields[0], module)
		if slices.Contains(exempt, name) || strings.HasPrefix(name, gonum) || strings.HasPrefix(name, "golang.org/x/sys/") {
			continue
		}
		for _, file := range fields[1:] {
			embedded, place := sources, strings.TrimPrefix(path.Join(name, file), "nmfkit/")
			if name == "internal/csr" {
				embedded, place = csr.Source, file
			}
			if _, err := fs.Stat(embedded, place); err != nil {
				t.Errorf("a change to %s/%s would leave stale results in the cache: add it to codeVersion", name, file)
			}
		}
	}
}
