// Package numpy reads NumPy's .npy and .npz files, and SciPy's sparse matrices.
package numpy

import (
	"errors"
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
	Map:  mapSparse,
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
	if o.Variable == "" && isSparse(archive) {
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
