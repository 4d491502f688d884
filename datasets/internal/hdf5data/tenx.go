package hdf5data

import (
	"cmp"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/hdf5"
	"github.com/nmfkit/nmfkit/datasets/internal/tenx"
)

// isTenX reports whether o is Cell Ranger's group "matrix" or, before its version 3, that of a genome.
func isTenX(o *hdf5.Object) bool {
	return isSparse(o) && o.Has("shape", "barcodes") && (o.Has("features/name") || o.Has("gene_names"))
}

func (l *lister) addTenX(group *hdf5.Object, name string) {
	l.primary = append(l.primary, name)
	sample, err := readTenX(group)
	if err != nil {
		l.found = append(l.found, format.Candidate{Name: name, Problem: err})
		return
	}
	l.found = append(l.found, sample.Candidates(name, l.options)...)
}

func readTenX(group *hdf5.Object) (s tenx.Sample, err error) {
	var firstErr error
	texts := func(names ...string) []string {
		for _, name := range names {
			if group.Has(name) {
				column, err := readVectorAt(group, name)
				firstErr = cmp.Or(firstErr, err)
				return asText(column)
			}
		}
		return nil
	}
	s = tenx.Sample{
		Barcodes: texts("barcodes"), Names: texts("features/name", "gene_names"), IDs: texts("features/id", "genes"),
		Types: texts("features/feature_type"), Genomes: texts("features/genome"),
	}
	shape, err := numbersAt(group, "shape")
	if err := cmp.Or(firstErr, err); err != nil {
		return s, err
	}
	counts, err := sparseVectors(group, format.Ints(shape))
	// The file has features × cells, column by column, which is cells × features, row by row.
	counts.Rows, counts.Cols = counts.Cols, counts.Rows
	s.Counts = counts.Listing
	return s, err
}
