package nmfkit

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"unsafe"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/archive"
	"github.com/nmfkit/nmfkit/nmfkit/internal/diskcache"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

var cacheFormat = archive.Format{Name: "nmfkit cache entry", Version: 1}

// remember returns what compute does, from the cache if the builder uses it. A
// cache that cannot be written costs only time, so that is a warning.
func remember[T any](r *run, kind string, compute func() (*T, error)) (*T, error) {
	if !r.cached {
		return compute()
	}
	key, err := r.fingerprint(kind)
	if err != nil {
		return nil, err
	}
	return diskcache.Remember(key, cacheFormat, compute, func(failure error) {
		r.warnings = append(r.warnings, warning.New(warning.NotCached, "the result was not cached (%v): NMFKIT_CACHE names another folder", failure))
	})
}

// fingerprint identifies all that bears on a result.
func (r *run) fingerprint(kind string) (string, error) {
	sum := sha256.New()
	_, _ = fmt.Fprintf(sum, "%s %s %s %T %v %t;", kind, codeVersion(), kernel.Name(), r.method, r.extras, r.foundOutliers) // A hash does not fail.
	g := r.given
	for _, m := range []*Data{r.data, g.StartW, g.StartH, g.Fixed, g.Weights, g.Deviations, g.Amounts} {
		hashCells(sum, m)
	}
	_, _ = fmt.Fprintf(sum, "%q %q %q %q;", r.data.RowNames(), r.data.ColumnNames(), g.Fixed.RowNames(), g.Amounts.ColumnNames()) // The result quotes them.
	err := archive.Identify(sum, &struct {
		Settings      settings
		Method        Method
		Rows, Columns []float64
	}{r.set, r.method, g.RowWeights, g.ColumnWeights}, func(m mat.Matrix) { hashCells(sum, NewData(m)) })
	return hex.EncodeToString(sum.Sum(nil)), err
}

func hashCells(sum hash.Hash, d *Data) {
	rows, cols := d.Dims()
	_, _ = fmt.Fprintf(sum, "%d %d %t;", rows, cols, d.IsSparse())
	if d.check() != nil {
		return
	}
	m := d.matrix()
	if m.IsSparse() {
		m.EachSparseRow(func(_ int, columns []int32, values []float64) {
			hashNumbers(sum, []int{len(columns)})
			hashNumbers(sum, columns)
			hashNumbers(sum, values)
		})
		return
	}
	if dense, ok := d.cells.(*mat.Dense); ok {
		for i := range rows {
			hashNumbers(sum, dense.RawRowView(i))
		}
		return
	}
	row := make([]float64, cols)
	for i := range rows {
		m.ReadRow(row, i)
		hashNumbers(sum, row)
	}
}

func hashNumbers[T int | int32 | float64](sum hash.Hash, v []T) {
	sum.Write(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(v))), len(v)*int(unsafe.Sizeof(v[0]))))
}
