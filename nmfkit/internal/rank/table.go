package rank

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/input"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// A table is a small dense piece of the data. It has no empty row or column.
type table struct {
	// cells is 0 wherever weights is.
	cells, weights kernel.Mat
	// rows and cols hold their places in the data.
	rows, cols []int
	// rowWeights and colWeights may be nil.
	rowWeights, colWeights []float64
	// countSize is what one count amounts to in cells, or 0 if the data is not counts.
	countSize float64
	// hasErrorBars says that weights holds one over the variance of each cell's noise.
	hasErrorBars bool
}

func count(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// pick returns the values at those places, or nil for nil.
func pick[T any](values []T, places []int) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(places))
	for to, from := range places {
		picked[to] = values[from]
	}
	return picked
}

func (t table) each(fn func(i, j int, v float64)) { pass.Dense(t.cells).Each(fn) }

func (t table) largest() (largest float64) {
	for i := range t.cells.Rows {
		largest = max(largest, slices.Max(t.cells.Row(i)))
	}
	return largest
}

func (t table) shortSide() int { return min(t.cells.Rows, t.cells.Cols) }

// observed counts the cells that are not missing.
func (t table) observed() int { return linalg.NonZeros(t.weights) }

// zeroShare is the share of the observed cells that are zero.
func (t table) zeroShare() float64 {
	return 1 - float64(linalg.NonZeros(t.cells))/float64(t.observed())
}

// parameters counts the free parameters of a model of rank k.
func (t table) parameters(k int) int { return k * (t.cells.Rows + t.cells.Cols - k) }

// saturation is the lowest rank with as many parameters as there are observed cells, so
// that it fits any data. Without gaps that is the shorter side.
func (t table) saturation() int {
	observed := t.observed()
	return first(t.shortSide(), func(k int) bool { return t.parameters(k) >= observed })
}

func (t table) transposed() table {
	return table{t.cells.T(), t.weights.T(), t.cols, t.rows, t.colWeights, t.rowWeights, t.countSize, t.hasErrorBars}
}

// withRows returns a copy that has only those of the table's rows.
func (t table) withRows(places []int) table {
	t.cells, t.weights = t.cells.Pick(places), t.weights.Pick(places)
	t.rows, t.rowWeights = pick(t.rows, places), pick(t.rowWeights, places)
	return t
}

func (t table) clone() table { return t.withRows(count(len(t.rows))) }

func (t table) withoutEmpties() table {
	for range 2 {
		t = t.withRows(slices.DeleteFunc(count(len(t.rows)), func(i int) bool {
			return !slices.ContainsFunc(t.cells.Row(i), func(v float64) bool { return v != 0 })
		})).transposed()
	}
	return t
}

// distinct drops repeated rows and columns, whose shared noise would pass for structure.
func (t table) distinct() table {
	for range 2 {
		seen := map[string]bool{}
		t = t.withRows(slices.DeleteFunc(count(len(t.rows)), func(i int) bool {
			var key []byte
			for _, v := range t.cells.Row(i) {
				key = binary.LittleEndian.AppendUint64(key, math.Float64bits(v))
			}
			defer func() { seen[string(key)] = true }()
			return seen[string(key)]
		})).transposed()
	}
	return t
}

// hiding returns a copy in which the cells that hide picks are missing.
func (t table) hiding(hide func(i, j int) bool) table {
	t = t.clone()
	for i := range t.cells.Rows {
		for j := range t.cells.Cols {
			if hide(i, j) {
				t.cells.Set(i, j, 0)
				t.weights.Set(i, j, 0)
			}
		}
	}
	return t
}

// problem states the fit of the table under a loss, for one thread.
func (t table) problem(beta float64) fit.Problem {
	p := fit.Problem{X: pass.Dense(t.cells), Weights: pass.Dense(t.weights), Beta: beta, Threads: 1}
	p.W.Weights, p.H.Weights = t.rowWeights, t.colWeights
	if allOnes(t.weights) {
		p.Weights, p.WeightedX = nil, p.X
		return p.Measured()
	}
	return input.Weighted(p)
}

// allOnes is quick: only ones have both a mean and a mean square of 1.
func allOnes(weights kernel.Mat) bool {
	for i := range weights.Rows {
		if sum, squares, _ := kernel.Moments(weights.Row(i)); sum != float64(weights.Cols) || squares != sum {
			return false
		}
	}
	return true
}

// modelOf returns WH.
func modelOf(f fit.Factors) kernel.Mat {
	model := kernel.NewMat(f.W.Cols, f.H.Cols)
	kernel.Mul(model, f.W.T(), f.H)
	return model
}

// residual returns X − WH, each cell times the root of its own weight.
func (t table) residual(f fit.Factors) kernel.Mat {
	r, negated := t.cells.Clone(), f.W.T()
	kernel.Scale(negated, -1)
	kernel.AddMul(r, negated, f.H)
	for i := range r.Rows {
		if allOnes(t.weights.RowRange(i, i+1)) {
			continue
		}
		row := r.Row(i)
		for j, weight := range t.weights.Row(i) {
			row[j] *= math.Sqrt(weight)
		}
	}
	return r
}
