package main

import (
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

//go:embed counts.py
var countsScript string

const countsRank = 25

// A countsFile is generated single-cell data. Depth is the mean number of molecules in a cell.
type countsFile struct{ cells, genes, depth int }

// Each has about a thousand non-zeros in a row.
var (
	largeCounts = countsFile{20_000, 10_000, 1250}
	tenthAtlas  = countsFile{20_000, 20_000, 1130}
	wholeAtlas  = countsFile{200_000, 20_000, 1130}
)

// write returns the path of the file, which it makes unless this run has.
func (c countsFile) write(r *reference) (path string, err error) {
	path = filepath.Join(r.scratch, fmt.Sprintf("counts-%dx%d.h5ad", c.cells, c.genes))
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	cmd := exec.Command(r.python, append([]string{"-", path}, collect([]int{c.cells, c.genes, countsRank, c.depth}, strconv.Itoa)...)...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(countsScript), os.Stderr
	if err := cmd.Run(); err != nil {
		return "", fmt.Errorf("generating counts under %s: %w: make bench sets up a Python for it", r.python, err)
	}
	return path, nil
}

func (b *bench) countsCase() benchCase {
	return benchCase{name: "counts", title: "generated counts, sparse", rank: countsRank, sparse: true, load: func() (*nmfkit.Data, error) {
		path, err := largeCounts.write(b.sklearn)
		if err != nil {
			return nil, err
		}
		return datasets.Open(path)
	}}
}
