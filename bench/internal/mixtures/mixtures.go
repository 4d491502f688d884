// Package mixtures reads the public data sets of known make-up that the benchmarks score.
//
// They are in the folder "mixtures" under NMFKIT_TESTDATA. Its index.tsv has a line for each
// set, and each set is an .npz file with X and, where they are known, H and W.
package mixtures

import (
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/npz"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Set is one data set, with the truth about it.
type Set struct {
	Name string
	// Measured says that X came from an instrument, and was not mixed numerically.
	Measured bool
	// X has a row for each sample. H and W are true up to each component's scale, or nil.
	X, H, W *mat.Dense
	// Rank is the designed rank, and Low and High bound the ranks that can be defended.
	Rank, Low, High int
}

// ErrNoFolder is returned when the environment does not say where the sets are.
var ErrNoFolder = errors.New(`set NMFKIT_TESTDATA to the folder that holds "mixtures"`)

// All returns the sets in the order of their index.
func All() ([]Set, error) {
	lines, err := readIndex()
	if err != nil {
		return nil, err
	}
	var sets []Set
	for _, line := range lines[1:] {
		set, err := readSet(lines[0], line)
		if err != nil {
			return nil, fmt.Errorf("mixture %s: %w", line[0], err)
		}
		sets = append(sets, set)
	}
	return sets, nil
}

// Named returns one of the sets.
func Named(name string) (Set, error) {
	lines, err := readIndex()
	if err != nil {
		return Set{}, err
	}
	at := slices.IndexFunc(lines, func(line []string) bool { return line[0] == name })
	if at < 1 {
		return Set{}, fmt.Errorf("the index has no mixture %q", name)
	}
	return readSet(lines[0], lines[at])
}

// BatonRouge returns 307 air samples by 41 species, and the standard deviation of each cell. It is
// an example of the US EPA's PMF program, and has no designed rank.
func BatonRouge() (concentrations, deviations *nmfkit.Data, err error) {
	open := func(name string) (*nmfkit.Data, error) {
		path, err := pathOf("unranked", name)
		if err != nil {
			return nil, err
		}
		return datasets.Open(path)
	}
	concentrations, err = open("baton-rouge-concentrations.csv")
	if err != nil {
		return nil, nil, err
	}
	deviations, err = open("baton-rouge-uncertainties.csv")
	return concentrations, deviations, err
}

// PBMC returns the sparse counts of 10x Genomics' PBMC 3k: 2638 blood cells of nine types,
// by 13,714 genes. It has no designed rank.
func PBMC() (*nmfkit.Data, error) {
	path, err := pathOf("unranked", "pbmc3k.npz")
	if err != nil {
		return nil, err
	}
	return datasets.Open(path)
}

func pathOf(parts ...string) (string, error) {
	root := os.Getenv("NMFKIT_TESTDATA")
	if root == "" {
		return "", ErrNoFolder
	}
	return filepath.Join(root, "mixtures", filepath.Join(parts...)), nil
}

// readIndex returns the index's lines, of which the first is its header.
func readIndex() ([][]string, error) {
	path, err := pathOf("index.tsv")
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // It was only read.
	reader := csv.NewReader(file)
	reader.Comma, reader.LazyQuotes = '\t', true
	lines, err := reader.ReadAll()
	if err == nil && len(lines) < 2 {
		err = fmt.Errorf("%s lists no sets", path)
	}
	return lines, err
}

func readSet(header, line []string) (Set, error) {
	field := func(name string) string {
		if at := slices.Index(header, name); at >= 0 {
			return line[at]
		}
		return ""
	}
	set := Set{Name: field("name"), Measured: field("kind") == "measured"}
	for name, rank := range map[string]*int{"rank": &set.Rank, "rank_low": &set.Low, "rank_high": &set.High} {
		var err error
		*rank, err = strconv.Atoi(field(name))
		if err != nil {
			return set, fmt.Errorf("column %s of the index: %w", name, err)
		}
	}
	path, err := pathOf(set.Name + ".npz")
	if err != nil {
		return set, err
	}
	arrays, err := npz.ReadFile(path)
	if err != nil {
		return set, err
	}
	set.X, set.H, set.W = matrixOf(arrays["X"]), matrixOf(arrays["H"]), matrixOf(arrays["W"])
	if set.X == nil {
		return set, fmt.Errorf("%s has no matrix X", path)
	}
	return set, nil
}

// matrixOf returns nil for an array that is absent, or is not a matrix of numbers.
func matrixOf(a npz.Array) *mat.Dense {
	if len(a.Shape) != 2 || len(a.Values) == 0 {
		return nil
	}
	return mat.NewDense(a.Shape[0], a.Shape[1], a.Values)
}
