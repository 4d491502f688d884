package numpy

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/raster"
	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/internal/npz"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// sparseMatrix is what scipy.sparse.save_npz writes, with its cells still in the file.
type sparseMatrix struct {
	layout     string
	rows, cols int
	// The vectors are "indptr" and "indices", or for the layout "coo" they are "row" and "col".
	major, minor, values *npz.Vector
}

func isSparse(archive *npz.Archive) bool {
	names := archive.Names()
	return slices.Contains(names, "format") && slices.Contains(names, "shape") && slices.Contains(names, "data")
}

func describeSparse(archive *npz.Archive) (s sparseMatrix, err error) {
	layout, err := archive.Read("format")
	if err != nil {
		return s, err
	}
	sides, err := archive.Read("shape")
	if err != nil {
		return s, err
	}
	shape := format.Ints(sides.Values)
	if len(shape) != 2 {
		return s, fmt.Errorf("the sparse array is %s: reshape it to two dimensions", format.Shape(shape...))
	}
	s.layout, s.rows, s.cols = strings.Join(layout.Strings, ""), shape[0], shape[1]
	major, minor := "indptr", "indices"
	switch s.layout {
	case "csr", "csc":
	case "coo":
		major, minor = "row", "col"
	default:
		return s, fmt.Errorf("SciPy's sparse format %q is not read: save x.tocsr()", s.layout)
	}
	s.major, err = archive.Vector(major)
	if err != nil {
		return s, err
	}
	s.minor, err = archive.Vector(minor)
	if err != nil {
		return s, err
	}
	s.values, err = archive.Vector("data")
	return s, err
}

func (s sparseMatrix) compressed() format.Compressed {
	return format.Compressed{Rows: s.rows, Cols: s.cols, ByColumn: s.layout == "csc", Start: s.major, Index: s.minor, Values: s.values}
}

func readSparse(archive *npz.Archive, o format.Options) (*nmfkit.Data, error) {
	s, err := describeSparse(archive)
	switch {
	case err != nil:
		return nil, err
	case s.layout == "coo":
		return format.Coordinates{Rows: s.rows, Cols: s.cols, RowOf: s.major, ColumnOf: s.minor, Values: s.values}.Listing().Sparse(o)
	}
	return s.compressed().Sparse(o)
}

// mapSparse leaves the cells in the file. Only the start of each row, or of each column, is read into memory.
func mapSparse(f *format.File) (*nmfkit.Data, error) {
	archive, err := npz.NewArchive(f.Reader(), f.Reader().Size())
	if err != nil {
		return nil, err
	}
	if !isSparse(archive) {
		return nil, format.ErrNotMappable
	}
	s, err := describeSparse(archive)
	if err != nil {
		return nil, err
	}
	if s.layout == "coo" || s.minor.IsCompressed() || s.values.IsCompressed() {
		return nil, errors.New("only an uncompressed sparse matrix in the format csr or csc can be mapped: " +
			"write it with scipy.sparse.save_npz(path, x.tocsr(), compressed=False), or use datasets.Open")
	}
	start, err := s.compressed().Starts()
	if err != nil {
		return nil, err
	}
	cells, err := s.mapCells(f.Path)
	if err != nil {
		return nil, err
	}
	lineLength := s.cols
	if s.layout == "csc" {
		lineLength = s.rows
	}
	m, err := csr.InFile(len(start)-1, lineLength, start, cells)
	if errors.Is(err, csr.ErrUnsorted) {
		err = fmt.Errorf("%w, so it cannot be mapped: call x.sum_duplicates() before you save it, or use datasets.Open", err)
	}
	switch {
	case err != nil:
		return nil, errors.Join(err, cells.Close())
	case s.layout == "csc":
		return nmfkit.NewData(m.T()), nil
	}
	return nmfkit.NewData(m), nil
}

func (s sparseMatrix) mapCells(path string) (*raster.MappedCells, error) {
	var located [2]raster.Vector
	for i, v := range []*npz.Vector{s.minor, s.values} {
		offset, err := v.Offset()
		if err != nil {
			return nil, err
		}
		located[i] = raster.Vector{Type: v.Type, Offset: offset, Length: v.Len()}
	}
	return raster.MapCells(path, located[0], located[1])
}
