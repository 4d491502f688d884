package rank

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// checkedSurvey surveys a sample, and checks its model on all the data. Rows and columns that the
// model misses join the sample, and the survey is made again.
func checkedSurvey(pl *pool, o Options) *survey {
	const maxRounds = 3
	chosen, added := sampleOf(pl), 0
	for round := 1; ; round++ {
		s := surveyOf(pl, chosen.table(pl.job.Problem), o)
		s.Sampled, s.Added = chosen.isPartial, added
		// Where most cells are gaps, a row with few of them is fitted exactly by any model.
		if !s.Sampled || s.isMostlyGaps() || pl.failure() != nil {
			return s
		}
		k := last(usualSweep, s.even.has)
		if a, decided := s.withoutVote(); decided && s.even.has(a.Rank) {
			k = a.Rank
		}
		rows, cols := misfits(pl, s.equalized, s.even.fits[k])
		newRows := largest(without(rows.missed, chosen.rows), rows.errors, roomBeside(chosen.rows))
		newCols := largest(without(cols.missed, chosen.cols), cols.errors, roomBeside(chosen.cols))
		if len(newRows) > 0 { // What those rows hold may lie in columns that the sample lacks.
			_, squares := sumsOfSquares(rowsOf(pl.job.Problem.X, newRows), nil, pl.job.Problem.H.Weights)
			newCols = largest(without(positive(squares), chosen.cols), squares, roomBeside(chosen.cols))
		}
		if len(newRows)+len(newCols) == 0 || round == maxRounds {
			if len(s.Outliers) == 0 { // Otherwise they are the cause, and are reported as such.
				s.Missed, s.MissedShare = len(rows.missed), rows.missedShare()
			}
			return s
		}
		chosen.rows, chosen.cols = union(chosen.rows, newRows), union(chosen.cols, newCols)
		added += len(newRows) + len(newCols)
	}
}

// roomBeside is how many may join those sampled. A tenth more is enough to show a component, and
// leaves the survey's cost about as it was.
func roomBeside(sampled []int) int { return max(len(sampled)/10, usualSweep) }

// A misfit holds the squared error of each row, or each column, and lists those that the model misses.
type misfit struct {
	errors []float64
	missed []int
}

// misfits extends a model of the equalized table to all columns of its rows, and then to all rows.
// That is the model that the verdict is about: one of the plain table would bend toward a bright row.
func misfits(pl *pool, t equalized, f fit.Factors) (rows, cols misfit) {
	p := pl.job.Problem
	p.Beta = fit.Frobenius
	sampled := problemOfRows(p, t.rows)
	x := dividedRows(sampled.X, t.rowScales)
	weightedX := x
	if sampled.WeightedX != sampled.X {
		weightedX = dividedRows(sampled.WeightedX, t.rowScales)
	}
	sampled.X, sampled.WeightedX, sampled.W.Weights = x, weightedX, nil
	h, errors, sizes := pl.ontoSpan(sampled.Measured().T(), f.W)
	cols = misfitOf(errors, sizes, t.cols)
	_, errors, sizes = pl.ontoSpan(p, h)
	return misfitOf(errors, sizes, t.rows), cols
}

// problemOfRows is PickRows without a copy of dense cells, of which a wide matrix may have very many.
func problemOfRows(p fit.Problem, rows []int) fit.Problem {
	if p.Weights != nil || p.X.IsSparse() {
		return p.PickRows(rows)
	}
	p.X, p.W.Weights = rowsOf(p.X, rows), pick(p.W.Weights, rows)
	p.WeightedX = p.X
	return p.Measured()
}

// dividedRows returns x with each row divided by its scale. Streamed cells are not copied.
func dividedRows(x *pass.Matrix, scales []float64) *pass.Matrix {
	if x.IsStreamed() {
		return pass.Streamed(x.Rows, x.Cols, dividingReader{x, scales})
	}
	return x.Map(func(i, _ int, v float64) float64 { return v / scales[i] })
}

type dividingReader struct {
	from   *pass.Matrix
	scales []float64
}

func (d dividingReader) ReadBlock(dst []float64, stride, r0, r1, c0, c1 int) {
	d.from.ReadBlock(dst, stride, r0, r1, c0, c1)
	for i, scale := range d.scales[r0:r1] {
		floats.Scale(1/scale, dst[i*stride:][:c1-c0])
	}
}

// ontoSpan projects each row onto the span of h. It returns the coefficients, and each row's squared
// error and sum of squares. The coefficients may be negative: a missed component is a new direction,
// while a row that is only outside the cone of h shows no more than that the cone is not unique.
func (pl *pool) ontoSpan(p fit.Problem, h kernel.Mat) (w kernel.Mat, errors, sizes []float64) {
	const passes = 3
	pl.report("rank check", 0, passes)
	basis, k := h.Clone(), h.Rows
	linalg.Orthonormalize(basis, nil)
	if p.Weights == nil && p.H.Weights == nil {
		w = kernel.NewMat(k, p.X.Rows)
		pass.NewMultiplier(p.X, k, p.Threads).Project(w, basis)
	} else {
		// Each row has a problem of its own. A signed coefficient is the difference of two non-negative ones.
		bothSigns := kernel.NewMat(2*k, h.Cols)
		kernel.AddScaled(bothSigns.RowRange(0, k), 1, basis)
		kernel.AddScaled(bothSigns.RowRange(k, 2*k), -1, basis)
		parts := pl.amounts(p, bothSigns)
		w = parts.RowRange(0, k)
		kernel.AddScaled(w, -1, parts.RowRange(k, 2*k))
	}
	errors, sizes = make([]float64, p.X.Rows), make([]float64, p.X.Rows)
	pl.report("rank check", 1, passes)
	p.Residual(fit.Factors{W: w, H: basis}, true, errors)
	pl.report("rank check", 2, passes)
	p.Residual(fit.NewFactors(p.X, 1), true, sizes)
	pl.fail(pl.job.Err())
	return w, errors, sizes
}

// misfitOf finds the rows that are fitted far worse than the sampled ones, both in absolute terms
// and for their size.
func misfitOf(errors, sizes []float64, sampled []int) misfit {
	const upperQuantile = 0.99
	shares := make([]float64, len(sampled))
	for n, i := range sampled {
		shares[n] = errors[i] / sizes[i]
	}
	usualError := nth(pick(errors, sampled), int(upperQuantile*float64(len(sampled)-1)))
	usualShare := max(median(shares), maxExactShare)
	return misfit{errors, slices.DeleteFunc(count(len(errors)), func(i int) bool {
		return !(errors[i] > minMissedRatio*max(usualError, usualShare*sizes[i]))
	})}
}

func (m misfit) missedShare() float64 {
	if len(m.missed) == 0 {
		return 0
	}
	return kernel.Sum(kernel.Vector(pick(m.errors, m.missed))) / kernel.Sum(kernel.Vector(m.errors))
}
