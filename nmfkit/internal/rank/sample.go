package rank

import (
	"cmp"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/shrink"
)

// The limits of a sample. The shorter side must be small enough for a full SVD.
const (
	maxCells     = 300_000
	maxShortSide = 400
	maxLongSide  = 5000
)

// A sample names the rows and columns that a survey looks at, in rising order.
type sample struct {
	rows, cols []int
	// isPartial says that some that are not empty were left out.
	isPartial bool
}

// sampleOf draws rows evenly, and columns by how much they hold. Of a table that is mostly gaps it
// takes the rows with the fewest, since the others can say little.
func sampleOf(pl *pool) (s sample) {
	job, p := pl.job, pl.job.Problem
	if p.X.Stored() > maxCells {
		pl.report("rank sample", 0, 1)
	}
	rowSquares, _ := sumsOfSquares(p.X, p.W.Weights, p.H.Weights)
	s.rows = positive(rowSquares)
	var otherRows []int
	if room := min(maxLongSide, maxCells/min(p.X.Cols, maxShortSide)); len(s.rows) > room {
		all := s.rows
		s.isPartial = true
		if shrink.IsMostlyGaps(p) {
			observed, _ := p.ObservedShares()
			s.rows = largest(all, observed, room)
		} else {
			s.rows = pick(all, linalg.Sample(job.Random(forRows), len(all), room))
			otherRows = without(all, s.rows)
			otherRows = pick(otherRows, linalg.Sample(job.Random(forOtherRows), len(otherRows), 2*room))
		}
	}

	_, colSquares := sumsOfSquares(rowsOf(p.X, s.rows), pick(p.W.Weights, s.rows), p.H.Weights)
	s.cols = positive(colSquares)
	room := maxShortSide
	if len(s.rows) <= maxShortSide {
		room = min(maxLongSide, maxCells/len(s.rows))
	}
	if len(s.cols) <= room {
		return s
	}
	// Most places go to the columns with most signal, if other rows can show which those are. The
	// sample's own rows must not, or their noise would pass for structure.
	var chosen []int
	if len(otherRows) >= len(s.rows) {
		chosen = largest(s.cols, columnSignals(job, rowsOf(p.X, otherRows)), room*3/4)
	}
	// The others are drawn in proportion to their sums of squares: a few often hold all there is.
	random, keys := job.Random(forColumns), make([]float64, p.X.Cols)
	for _, j := range s.cols {
		keys[j] = colSquares[j] / random.ExpFloat64()
	}
	s.cols, s.isPartial = union(chosen, largest(without(s.cols, chosen), keys, room-len(chosen))), true
	return s
}

// columnSignals returns each column's sum of squares within the leading singular vectors of x,
// with x scaled as counts.
func columnSignals(job fit.Job, x *pass.Matrix) []float64 {
	const rounds = 2
	rowScales, colScales := meanScales(x)
	iteration := linalg.NewSubspaceIteration(x, usualSweep, job.Seed, job.Problem.Threads)
	svd := iteration.Scaled(linalg.Reciprocals(rowScales), linalg.Reciprocals(colScales), rounds)
	signals := make([]float64, x.Cols)
	for k, value := range svd.Values {
		for j, v := range svd.V.Row(k) {
			signals[j] += value * value * v * v
		}
	}
	return signals
}

// table copies the sample's cells. It scales them to a root mean square of 1 and rounds them to
// 24 bits, so that the data's units leave no trace.
func (s sample) table(p fit.Problem) table {
	t := table{rows: s.rows, cols: s.cols, rowWeights: pick(p.W.Weights, s.rows), colWeights: pick(p.H.Weights, s.cols)}
	t.cells, t.weights = columnsOf(rowsOf(p.X, s.rows), s.cols), kernel.NewMat(len(s.rows), len(s.cols))
	t.weights.Fill(1)
	if p.Weights != nil {
		t.weights = columnsOf(rowsOf(p.Weights, s.rows), s.cols)
	}
	scale := math.Sqrt(kernel.Inner(t.cells, t.cells) / float64(len(s.rows)*len(s.cols)))
	round := func(v float64) float64 { return float64(float32(v)) }
	t.hasErrorBars = p.HasErrorBars
	if p.HasErrorBars {
		t.each(func(i, j int, _ float64) { t.weights.Set(i, j, round(t.weights.At(i, j)*scale*scale)) })
	} else {
		t.countSize = round(countSizeOf(t.cells) / scale)
	}
	t.each(func(i, j int, v float64) { t.cells.Set(i, j, round(v/scale)) })
	return t.withoutEmpties()
}

// sumsOfSquares returns the weighted sum of squares of each row and column of x.
func sumsOfSquares(x *pass.Matrix, rowWeights, colWeights []float64) (rows, cols []float64) {
	rows, cols = make([]float64, x.Rows), make([]float64, x.Cols)
	x.Each(func(i, j int, v float64) {
		square := v * v * fit.WeightAt(rowWeights, i) * fit.WeightAt(colWeights, j)
		rows[i], cols[j] = rows[i]+square, cols[j]+square
	})
	return rows, cols
}

// positive returns the places of the values that are above zero.
func positive(values []float64) []int {
	return slices.DeleteFunc(count(len(values)), func(i int) bool { return values[i] == 0 })
}

// largest returns, in rising order, at most n of the places: those with the largest keys.
func largest(places []int, keys []float64, n int) []int {
	places = slices.Clone(places)
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(keys[b], keys[a]) })
	return slices.Sorted(slices.Values(places[:min(n, len(places))]))
}

// without returns the places that are not among the sorted ones to drop.
func without(places, drop []int) []int {
	return slices.DeleteFunc(slices.Clone(places), func(i int) bool {
		_, found := slices.BinarySearch(drop, i)
		return found
	})
}

func union(a, b []int) []int { return slices.Sorted(slices.Values(slices.Concat(a, b))) }

// rowsOf views some rows of x without copying dense cells, which may be very many.
func rowsOf(x *pass.Matrix, rows []int) *pass.Matrix {
	if x.IsSparse() {
		return x.PickRows(rows)
	}
	return pass.Streamed(len(rows), x.Cols, pickedRows{x, rows})
}

type pickedRows struct {
	from *pass.Matrix
	rows []int
}

func (p pickedRows) ReadBlock(dst []float64, stride, r0, r1, c0, c1 int) {
	for i, row := range p.rows[r0:r1] {
		p.from.ReadBlock(dst[i*stride:], stride, row, row+1, c0, c1)
	}
}

func columnsOf(x *pass.Matrix, cols []int) kernel.Mat {
	out, row := kernel.NewMat(x.Rows, len(cols)), make([]float64, x.Cols)
	for i := range x.Rows {
		x.ReadRow(row, i)
		copy(out.Row(i), pick(row, cols))
	}
	return out
}
