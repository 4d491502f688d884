package hals

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// batchColumns is how many columns with Gram matrices of their own are swept at once.
const batchColumns = 64

// A quadratic solves for one factor with the other held. Column i minimizes
//
//	weight_i·(½fᵀG_i·f − p_iᵀf) + penalty(f),  f ≥ 0.
//
// Under weights on cells, each column has its own G_i. Otherwise they share one.
type quadratic struct {
	side   fit.Side
	budget float64 // The most sweeps.
	sweeps int
	gram   kernel.Mat // Shared, with the penalty's Hessian if rule is in use.
	rule   kernel.Rule
	pairs  kernel.Pairs
	order  kernel.Order
	own    []columnProblems // For each worker; nil if the rule serves.
	// other holds the other factor's part of the prior, or is nil.
	other *fit.PriorSums
	// constraints is nil if the factor need only be non-negative.
	constraints *constraints
}

type columnProblems struct{ p, grams, gain kernel.Mat }

func (w columnProblems) columns(lo, hi int) columnProblems {
	return columnProblems{w.p.ColRange(lo, hi), w.grams.ColRange(lo, hi), w.gain.ColRange(lo, hi)}
}

func newQuadratic(side fit.Side, k, columns int, budget float64, workers int, cellWeights bool) *quadratic {
	q := &quadratic{side: side, budget: budget, gram: kernel.NewMat(k, k), rule: kernel.NewRule(k)}
	if side.Constraints.IsSet() && side.Fixed < k {
		q.constraints = newConstraints(side, k, columns, workers)
	}
	// A column's weight cancels, unless it is to be set against a penalty.
	if cellWeights || q.constraints != nil || side.Weights != nil && !side.IsZero() {
		var count int
		q.pairs, count = kernel.NewPairs(k)
		q.order = kernel.NewOrder(k)
		for range workers {
			q.own = append(q.own, columnProblems{kernel.NewMat(k, batchColumns), kernel.NewMat(count, batchColumns), kernel.NewMat(k, batchColumns)})
		}
	}
	return q
}

// share sets the Gram matrix that all columns have, but for weights on cells.
func (q *quadratic) share(gram kernel.Mat) {
	// One sweep is exact for orthogonal components. The more alike they are, the more it takes.
	q.sweeps = min(1+int(math.Round(q.budget*meanCosine(gram))), kernel.MostSweeps)
	q.gram.Copy(gram)
	if q.own != nil {
		return
	}
	for j := range gram.Rows {
		for l := range gram.Cols {
			q.gram.Row(j)[l] += q.side.Quadratic(j, l)
		}
	}
	q.rule.Set(q.gram, q.side.L1, q.side.Fixed)
}

func meanCosine(gram kernel.Mat) (mean float64) {
	k := gram.Rows
	for j := range k {
		for l, v := range gram.Row(j)[:j] {
			if v > 0 {
				mean += min(1, v/math.Sqrt(gram.At(j, j)*gram.At(l, l))) / float64(k*(k-1)/2)
			}
		}
	}
	return mean
}

// improve sweeps a block's columns of the factor. Grams holds theirs by pairs, or has no rows.
// If the columns are coupled it only states their problems, and improveCoupled must follow.
func (q *quadratic) improve(b *pass.Block, f, p, grams kernel.Mat) {
	weights := b.Part(q.side.Weights)
	switch {
	case q.side.Fixed == f.Rows:
	case q.own == nil:
		kernel.Sweep(f, p, q.rule, q.sweeps)
	default:
		for lo := 0; lo < f.Cols; lo += batchColumns {
			hi := min(lo+batchColumns, f.Cols)
			work := q.own[b.Worker].columns(0, hi-lo)
			if q.isCoupled() {
				work = q.constraints.whole.columns(b.Lo+lo, b.Lo+hi)
			}
			q.assemble(work, p.ColRange(lo, hi), grams.ColRange(lo, hi), weights[min(lo, len(weights)):min(hi, len(weights))])
			if q.other != nil {
				q.addPrior(work, b.Lo+lo)
			}
			if !q.isCoupled() {
				q.sweep(b.Worker, f.ColRange(lo, hi), work, b.Lo+lo)
			}
		}
	}
}

// sweep improves the columns of the factor from first on, whose problems are in work.
func (q *quadratic) sweep(worker int, f kernel.Mat, work columnProblems, first int) {
	q.setGains(work, f)
	if q.side.Constraints.SumToOne {
		q.constraints.exchangeShares(worker, f, work, first, q.sweeps)
		return
	}
	q.constraints.holdKnown(f, work.gain, first)
	kernel.SweepEach(f, work.p, work.grams, work.gain, q.pairs, q.order[:q.sweeps*f.Rows])
}

// isCoupled reports whether a constraint ties the columns together, so that no block can be solved by itself.
func (q *quadratic) isCoupled() bool { return q.constraints != nil && q.side.Constraints.Unimodal }

// improveCoupled sweeps the whole factor, once improve has seen every block.
func (q *quadratic) improveCoupled(f kernel.Mat) {
	q.constraints.sweepUnimodal(f, q.order[:q.sweeps*f.Rows])
}

// assemble writes out each column's problem, weight and penalty included.
func (q *quadratic) assemble(work columnProblems, p, grams kernel.Mat, weights []float64) {
	k := p.Rows
	work.p.Copy(p)
	if len(weights) > 0 {
		kernel.ScaleColumns(work.p, p, weights)
	}
	for j := range k {
		if q.side.L1 != 0 {
			floats.AddConst(-q.side.L1, work.p.Row(j))
		}
		for l, pair := range q.pairs[j*k:][:j+1] {
			row := work.grams.Row(pair)
			switch {
			case grams.Rows == 0 && len(weights) == 0:
				kernel.Vector(row).Fill(q.gram.At(j, l))
			case grams.Rows == 0:
				floats.ScaleTo(row, q.gram.At(j, l), weights)
			case len(weights) > 0:
				floats.MulTo(row, grams.Row(pair), weights)
			default:
				copy(row, grams.Row(pair))
			}
			if extra := q.side.Quadratic(j, l); extra != 0 {
				floats.AddConst(extra, row)
			}
		}
	}
}

// addPrior adds the prior to the problems of the columns from first on.
func (q *quadratic) addPrior(work columnProblems, first int) {
	k := work.p.Rows
	weights, levels := q.side.Prior.Weights[first:][:work.p.Cols], q.side.Prior.Levels[first:]
	for j, cross := range q.other.Cross {
		targets := work.p.Row(j)
		for i, weight := range weights {
			targets[i] += weight * levels[i] * cross
		}
		for l, pair := range q.pairs[j*k:][:j+1] {
			floats.AddScaled(work.grams.Row(pair), q.other.Gram.At(j, l), weights)
		}
	}
}

// setGains inverts the diagonals. An entry that no observed cell bears on becomes 0.
func (q *quadratic) setGains(work columnProblems, f kernel.Mat) {
	k := f.Rows
	work.gain.Fill(0)
	for j := q.side.Fixed; j < k; j++ {
		gain := work.gain.Row(j)
		for i, curvature := range work.grams.Row(q.pairs[j*k+j]) {
			if curvature > 0 {
				gain[i] = 1 / curvature
			} else if q.side.L1 > 0 || unobserved(work.grams, i) {
				f.Set(j, i, 0)
			}
		}
	}
}

func unobserved(grams kernel.Mat, i int) bool {
	for pair := range grams.Rows {
		if grams.At(pair, i) > 0 {
			return false
		}
	}
	return true
}

// multiplyPairs sets the rows of dst to the products of the rows of a and b, by pairs.
func multiplyPairs(dst, a, b kernel.Mat) {
	pair := 0
	for j := range a.Rows {
		kernel.ScaleColumns(dst.RowRange(pair, pair+j+1), b, a.Row(j))
		pair += j + 1
	}
}

// innerPairs returns the inner product of symmetric matrices that are stored by pairs.
func innerPairs(a, b kernel.Mat, k int) float64 {
	sum := 2 * kernel.Inner(a, b)
	for j := range k {
		diagonal := j * (j + 3) / 2
		sum -= floats.Dot(a.Row(diagonal), b.Row(diagonal))
	}
	return sum
}
