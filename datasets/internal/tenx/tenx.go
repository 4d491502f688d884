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
		sampleFiles := &files{folder: folder, prefix: prefix}
		defer sampleFiles.close()
		sample, err := sampleFiles.sample()
		if err != nil {
			candidates = append(candidates, format.Candidate{Name: prefix + matrixName, Load: func() (*nmfkit.Data, error) { return nil, err }})
			continue
		}
		candidates = append(candidates, sample.Candidates(prefix+matrixName, o)...)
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
	// opened holds those that are to be closed once the counts have been read.
	opened []*format.File
}

func (s *files) close() {
	for _, f := range s.opened {
		f.Close()
	}
}

func (s *files) sample() (*Sample, error) {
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
	sample.Counts = func() (format.Listing, error) { return s.counts(len(sample.Barcodes), len(sample.Names)) }
	return sample, nil
}

// counts lists the matrix, which must fit lists of the given lengths.
func (s *files) counts(barcodes, features int) (stored format.Listing, err error) {
	path, err := s.find(matrixName)
	if err != nil {
		return stored, err
	}
	file, err := format.OpenStream(path)
	if err != nil {
		return stored, err
	}
	s.opened = append(s.opened, file)
	stored, err = market.List(file)
	const mismatch = "%s has %d lines, and the matrix needs %d: take all three files from one run"
	switch {
	case err != nil:
		return stored, err
	case stored.Cols != barcodes:
		return stored, fmt.Errorf(mismatch, "barcodes.tsv", barcodes, stored.Cols)
	case stored.Rows != features:
		return stored, fmt.Errorf(mismatch, "features.tsv or genes.tsv", features, stored.Rows)
	}
	return stored.T(), nil
}

// find returns the path of the first of the names that the sample has.
func (s *files) find(names ...string) (string, error) {
	for _, name := range names {
		for _, entry := range s.folder.Entries {
			if strings.TrimSuffix(entry.Name(), ".gz") == s.prefix+name {
				return filepath.Join(s.folder.Path, entry.Name()), nil
			}
		}
	}
	return "", fmt.Errorf("there is no %s beside it: add that file, or open the matrix by itself", s.prefix+names[0])
}

// columns reads the first three columns of a list.
func (s *files) columns(names ...string) ([][]string, error) {
	path, err := s.find(names...)
	if err != nil {
		return nil, err
	}
	content, err := format.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", filepath.Base(path), err)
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
