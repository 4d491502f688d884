package tenx

import (
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/nmfkit"
)

const (
	geneExpression = "Gene Expression"
	// allFeatures stands in a variable's name for every type of feature.
	allFeatures = "all"
)

// Sample is the output of one run of Cell Ranger, from a folder or an .h5 file.
type Sample struct {
	// Counts lists the matrix, as cells × features.
	Counts   func() (format.Listing, error)
	Barcodes []string
	// Names has one for each feature. So have the others, unless they are nil.
	Names, IDs, Types, Genomes []string
}

// Types lists the distinct types among those of the features.
func Types(ofFeatures []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(ofFeatures)))
}

// Candidates lists the sample under its name. If it has several types of feature, that stands
// for its genes, and each type follows as "name/type", and all of them together as "name/all".
func (s *Sample) Candidates(name string, o format.Options) []format.Candidate {
	types := Types(s.Types)
	candidate := func(name, featureType string) format.Candidate {
		return format.Candidate{Name: name, Load: func() (*nmfkit.Data, error) { return s.read(featureType, o) }}
	}
	if len(types) < 2 {
		return []format.Candidate{candidate(name, allFeatures)}
	}
	all := []format.Candidate{candidate(name, allFeatures)}
	if slices.Contains(types, geneExpression) {
		all[0] = candidate(name, geneExpression)
	}
	for _, featureType := range append(types, allFeatures) {
		all = append(all, candidate(name+"/"+featureType, featureType))
	}
	return all
}

// read returns the counts of the features of one type, or of all.
func (s *Sample) read(featureType string, o format.Options) (*nmfkit.Data, error) {
	counts, err := s.Counts()
	if err != nil {
		return nil, err
	}
	cells, features := counts.Rows, counts.Cols
	hasWrongLength := func(list []string) bool { return list != nil && len(list) != features }
	if len(s.Barcodes) != cells || len(s.Names) != features || slices.ContainsFunc([][]string{s.IDs, s.Types, s.Genomes}, hasWrongLength) {
		return nil, fmt.Errorf("%d barcodes and %d features do not fit the matrix of %d cells and %d features: take them all from one run",
			len(s.Barcodes), len(s.Names), cells, features)
	}
	info := nmfkit.Info{
		Quantity: "count", Rows: nmfkit.Dimension{Noun: "cell", Names: s.Barcodes},
		Notes: []string{"cells are the rows, and features the columns: the transpose of the stored matrix"},
	}
	if featureType != allFeatures {
		choices := append(Types(s.Types), allFeatures)
		s, counts = s.only(featureType, counts)
		info.Notes = append(info.Notes, fmt.Sprintf("only the type %q is read, which leaves out %s: pass datasets.Variable one of %q",
			featureType, format.Count(features-len(s.Names), "feature", "features"), choices))
	}
	types := Types(s.Types)
	info.Columns = nmfkit.Dimension{Noun: "gene", Names: s.Names}
	if slices.ContainsFunc(types, func(t string) bool { return t != geneExpression }) {
		info.Columns.Noun = "feature"
	}
	if len(types) > 1 {
		info.Notes = append(info.Notes, fmt.Sprintf("the columns mix features of the types %q, which are counted on different scales", types))
	}
	for _, label := range []nmfkit.Labels{{Name: "id", Text: s.IDs}, {Name: "type", Text: s.Types}, {Name: "genome", Text: s.Genomes}} {
		if label.Text != nil {
			info.Columns.Labels = append(info.Columns.Labels, label)
		}
	}
	d, err := counts.Sparse(o)
	if err != nil {
		return nil, err
	}
	return d.WithInfo(info), nil
}

// only returns the sample and its counts without the features of other types.
func (s *Sample) only(featureType string, counts format.Listing) (*Sample, format.Listing) {
	var kept []int
	newColumn := make([]int, len(s.Types))
	for j, t := range s.Types {
		newColumn[j] = -1
		if t == featureType {
			newColumn[j], kept = len(kept), append(kept, j)
		}
	}
	pick := func(all []string) (picked []string) {
		for _, j := range kept[:min(len(kept), len(all))] {
			picked = append(picked, all[j])
		}
		return picked
	}
	part := &Sample{Barcodes: s.Barcodes, Names: pick(s.Names), IDs: pick(s.IDs), Types: pick(s.Types), Genomes: pick(s.Genomes)}
	partCounts := counts
	partCounts.Cols = len(kept)
	partCounts.Each = func(withValues bool, emit format.Emitter) error {
		return counts.Each(withValues, func(i, j int, v float64) {
			if newColumn[j] >= 0 {
				emit(i, newColumn[j], v)
			}
		})
	}
	return part, partCounts
}
