package nmfkit

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/internal/errkind"
)

// NewSparse makes data from compressed sparse rows, as in SciPy's csr_matrix:
// row i holds values[indptr[i]:indptr[i+1]], in the columns that indices gives
// at the same places. Columns may come in any order, and repeats are added up.
// The slices are copied.
func NewSparse(rows, cols int, indptr, indices []int, values []float64) (*Data, error) {
	switch {
	case rows < 1 || cols < 1 || rows > math.MaxInt32 || cols > math.MaxInt32:
		return nil, errkind.Errorf(errkind.ErrData, "nmfkit: a sparse matrix cannot be %d×%d: each side must be from 1 to %d", rows, cols, math.MaxInt32)
	case len(indptr) != rows+1:
		return nil, errkind.Errorf(errkind.ErrData, "nmfkit: indptr has %d entries: %d rows need %d", len(indptr), rows, rows+1)
	case len(indices) != len(values):
		return nil, errkind.Errorf(errkind.ErrData, "nmfkit: %d indices for %d values: give a column for each value", len(indices), len(values))
	case indptr[0] != 0 || indptr[rows] != len(values):
		return nil, errkind.Errorf(errkind.ErrData, "nmfkit: indptr runs from %d to %d: it must run from 0 to the number of values, %d",
			indptr[0], indptr[rows], len(values))
	}
	for i := range rows {
		if indptr[i] > indptr[i+1] {
			return nil, errkind.Errorf(errkind.ErrData, "nmfkit: indptr falls from %d to %d at row %d: it must never fall", indptr[i], indptr[i+1], i)
		}
	}
	for p, j := range indices {
		if j < 0 || j >= cols {
			return nil, errkind.Errorf(errkind.ErrData, "nmfkit: indices[%d] is %d: columns run from 0 to %d", p, j, cols-1)
		}
	}
	return NewData(csr.Collect(rows, cols, func(emit func(i, j int, v float64)) {
		for i := range rows {
			for p := indptr[i]; p < indptr[i+1]; p++ {
				emit(i, indices[p], values[p])
			}
		}
	})), nil
}

// nonZerosOf returns a listing of m's non-zeros, or nil if m is dense.
func nonZerosOf(m mat.Matrix) csr.Listing {
	inner, transposed := untransposed(m)
	doer, ok := inner.(mat.NonZeroDoer)
	if !ok {
		return nil
	}
	if !transposed {
		return doer.DoNonZero
	}
	return func(emit func(i, j int, v float64)) {
		doer.DoNonZero(func(i, j int, v float64) { emit(j, i, v) })
	}
}
