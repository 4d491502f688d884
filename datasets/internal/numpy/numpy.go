// Package numpy reads NumPy's .npy and .npz files, and SciPy's sparse matrices.
package numpy

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/npz"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Array is the .npy file.
var Array = format.Format{
	Name:   "a .npy file",
	Match:  func(f *format.File) bool { return f.HasPrefix(npz.Magic) },
	Read:   func(f *format.File, _ format.Options) (*nmfkit.Data, error) { return dense(npz.ReadArray(f.Reader())) },
	Locate: locate,
}

// Archive is the .npz file.
var Archive = format.Format{
	Name:  "an .npz file",
	Takes: []string{"Variable"},
	Match: func(f *format.File) bool {
		return f.ZipHolds(func(name string) bool { return strings.HasSuffix(name, ".npy") })
	},
	Read: readArchive,
}

func dense(a npz.Array, err error) (*nmfkit.Data, error) {
	if err != nil {
		return nil, err
	}
	if a.Strings != nil {
		return nil, errors.New("the array holds text: save x.astype(float)")
	}
	return format.Dense(a.Shape, a.Values)
}

func readArchive(f *format.File, o format.Options) (*nmfkit.Data, error) {
	archive, err := npz.NewArchive(f.Reader(), f.Reader().Size())
	if err != nil {
		return nil, err
	}
	names := archive.Names()
	if o.Variable == "" && slices.Contains(names, "format") && slices.Contains(names, "shape") && slices.Contains(names, "data") {
		return readSparse(archive, o)
	}
	candidates := make([]format.Candidate, len(names))
	for i, name := range names {
		header, err := archive.Header(name)
		if err != nil {
			return nil, err
		}
		_, problem := header.Number()
		candidates[i] = format.Candidate{
			Name: name, Shape: append([]int{}, header.Shape...), Problem: problem,
			Load: func() (*nmfkit.Data, error) { return dense(archive.Read(name)) },
		}
	}
	return format.Choose(candidates, o.Variable)
}

// readSparse reads what scipy.sparse.save_npz writes.
func readSparse(archive *npz.Archive, o format.Options) (*nmfkit.Data, error) {
	parts := map[string]npz.Array{}
	for _, name := range archive.Names() {
		var err error
		if parts[name], err = archive.Read(name); err != nil {
			return nil, err
		}
	}
	layout, shape, values := strings.Join(parts["format"].Strings, ""), format.Ints(parts["shape"].Values), parts["data"].Values
	if len(shape) != 2 {
		return nil, fmt.Errorf("the sparse array is %s: reshape it to two dimensions", format.Shape(shape...))
	}
	switch layout {
	case "csr", "csc":
		return format.Compressed{
			Rows: shape[0], Cols: shape[1], ByColumn: layout == "csc",
			Start: format.Floats(parts["indptr"].Values), Index: format.Floats(parts["indices"].Values), Values: format.Floats(values),
		}.Sparse(o)
	case "coo":
		return format.Coordinates{
			Rows: shape[0], Cols: shape[1],
			RowOf: format.Floats(parts["row"].Values), ColumnOf: format.Floats(parts["col"].Values), Values: format.Floats(values),
		}.Listing().Sparse(o)
	}
	return nil, fmt.Errorf("SciPy's sparse format %q is not read: save x.tocsr()", layout)
}
