// Package tenx reads the counts that 10x Genomics' Cell Ranger writes.
package tenx

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/market"
	"github.com/nmfkit/nmfkit/datasets/internal/table"
	"github.com/nmfkit/nmfkit/nmfkit"
)

const matrixName = "matrix.mtx"

// Format is a folder with matrix.mtx, barcodes.tsv, and features.tsv or genes.tsv.
// Each may be gzipped, and the three may share a prefix, as they do on GEO.
var Format = format.Format{
	Name:  "a 10x Genomics folder",
	Takes: []string{"Variable"},
	Match: func(f *format.File) bool { return len(prefixes(f)) > 0 },
	Read:  readFolder,
}

func readFolder(folder *format.File, o format.Options) (*nmfkit.Data, error) {
	var candidates []format.Candidate
	all := prefixes(folder)
	for _, prefix := range all {
		sample, err := files{folder, prefix}.sample()
		if err != nil {
			candidates = append(candidates, format.Candidate{Name: prefix + matrixName, Load: func() (*nmfkit.Data, error) { return nil, err }})
			continue
		}
		candidates = append(candidates, sample.Candidates(prefix+matrixName)...)
	}
	if o.Variable == "" && len(all) == 1 {
		return format.Choose(candidates, candidates[0].Name)
	}
	return format.Choose(candidates, format.Complete(candidates, o.Variable, "/"))
}

func prefixes(folder *format.File) (found []string) {
	for _, entry := range folder.Entries {
		prefix, ok := strings.CutSuffix(strings.TrimSuffix(entry.Name(), ".gz"), matrixName)
		if ok && !strings.HasPrefix(prefix, ".") && !slices.Contains(found, prefix) {
			found = append(found, prefix)
		}
	}
	return found
}

// files are those of a folder that share a prefix.
type files struct {
	folder *format.File
	prefix string
}

func (s files) sample() (*Sample, error) {
	barcodes, err := s.columns("barcodes.tsv")
	if err != nil {
		return nil, err
	}
	features, err := s.columns("features.tsv", "genes.tsv")
	if err != nil {
		return nil, err
	}
	// A feature's line gives its id, its symbol and its type.
	sample := &Sample{Barcodes: barcodes[0], IDs: features[0], Names: features[min(1, len(features)-1)]}
	if len(features) > 2 {
		sample.Types = features[2]
	}
	sample.Counts = func() (*nmfkit.Data, error) { return s.counts(len(sample.Barcodes), len(sample.Names)) }
	return sample, nil
}

// counts reads the matrix, which must fit lists of the given lengths.
func (s files) counts(barcodes, features int) (*nmfkit.Data, error) {
	content, err := s.file(matrixName)
	if err != nil {
		return nil, err
	}
	stored, err := market.Parse(content)
	if err != nil {
		return nil, err
	}
	const misfit = "%s has %d lines, and the matrix needs %d: take all three files from one run"
	switch rows, cols := stored.Dims(); {
	case cols != barcodes:
		return nil, fmt.Errorf(misfit, "barcodes.tsv", barcodes, cols)
	case rows != features:
		return nil, fmt.Errorf(misfit, "features.tsv or genes.tsv", features, rows)
	}
	return nmfkit.NewData(stored.T()), nil
}

// file reads the first of the names that the sample has.
func (s files) file(names ...string) ([]byte, error) {
	for _, name := range names {
		for _, entry := range s.folder.Entries {
			if strings.TrimSuffix(entry.Name(), ".gz") != s.prefix+name {
				continue
			}
			content, err := format.ReadFile(filepath.Join(s.folder.Path, entry.Name()))
			if err != nil {
				err = fmt.Errorf("%s: %w", entry.Name(), err)
			}
			return content, err
		}
	}
	return nil, fmt.Errorf("there is no %s beside it: add that file, or open the matrix by itself", s.prefix+names[0])
}

// columns reads the first three columns of a list.
func (s files) columns(names ...string) ([][]string, error) {
	content, err := s.file(names...)
	if err != nil {
		return nil, err
	}
	text, _, err := table.Decode(content, "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", names[0], err)
	}
	columns := make([][]string, 3)
	for line := range strings.Lines(strings.TrimSpace(text)) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		columns = columns[:min(len(columns), len(fields))]
		for j := range columns {
			columns[j] = append(columns[j], fields[j])
		}
	}
	return columns, nil
}
