package subspace

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// A table is the matrix with its missing cells filled, and what is measured of it once.
type table struct {
	x                         *pass.Matrix
	k                         int
	iteration                 *linalg.SubspaceIteration
	byRow, byColumn           sums
	rowSquares, columnSquares []float64
	// rows and columns have their Observed and Count.
	rows, columns Side
	// observed is the share of cells that are not missing.
	observed float64
	// report is called before each decomposition, of which there have been that many.
	report func(done int)
	done   int
}

func newTable(job fit.Job, k int, fill fit.Factors) *table {
	p := job.Problem
	const decompositions = 8 // As many as Find makes.
	t := &table{x: filled(p, fill), k: k, report: func(done int) {
		job.Report(fit.Progress{Stage: "noise scales", Done: done, Total: decompositions, Objective: math.NaN(), RelativeError: math.NaN()})
	}}
	t.iteration = linalg.NewSubspaceIteration(t.x, k+1, job.Seed, p.Threads)
	t.byRow, t.byColumn = sums{t.x, p.Threads, true}, sums{t.x, p.Threads, false}
	if t.x.IsWide() {
		t.byRow, t.byColumn = sums{t.x.T(), p.Threads, false}, sums{t.x.T(), p.Threads, true}
	}
	t.rowSquares, t.columnSquares = t.byRow.weightedSquares(linalg.Ones(t.x.Cols)), t.byColumn.weightedSquares(linalg.Ones(t.x.Rows))
	inRow, inColumn := p.ObservedShares()
	t.observed = kernel.Sum(kernel.Vector(inRow)) / float64(len(inRow))
	t.rows, t.columns = newSide(inRow, t.rowSquares), newSide(inColumn, t.columnSquares)
	return t
}

func newSide(observed, sumsOfSquares []float64) Side {
	s := Side{Observed: observed}
	for i, sum := range sumsOfSquares {
		if sum > 0 && observed[i] > 0 {
			s.Count++
		} else {
			observed[i] = 0
		}
	}
	return s
}

// filled returns X with the model in its missing cells.
func filled(p fit.Problem, model fit.Factors) *pass.Matrix {
	if p.Weights == nil {
		return p.X
	}
	return p.X.Map(func(i, j int, v float64) float64 {
		if v == 0 && p.Weights.At(i, j) == 0 {
			return model.At(i, j)
		}
		return v
	})
}

// sums adds up along each row of x, or else down each column. The matrix is never wide, so
// that a pass cuts its longer side into blocks.
type sums struct {
	x         *pass.Matrix
	threads   int
	alongRows bool
}

// weightedSquares returns Σ weight·x² for each line.
func (s sums) weightedSquares(weights []float64) []float64 {
	return s.product(kernel.Vector(weights), true).Row(0)
}

// residuals returns Σ weight·(x − model)² for each line, where the model is ownᵀ·other.
// Expanding the square spares sparse data its absent cells.
func (s sums) residuals(own, other kernel.Mat, weights []float64) []float64 {
	k := own.Rows
	weighted, gram := kernel.NewMat(k, other.Cols), kernel.NewMat(k, k)
	kernel.ScaleColumns(weighted, other, weights)
	kernel.Gram(gram, weighted, other, false)
	terms := s.product(weighted, false)
	kernel.Scale(terms, -2)
	kernel.AddMul(terms, gram, own)
	residuals := s.weightedSquares(weights)
	for a := range k {
		floats.Mul(terms.Row(a), own.Row(a))
		floats.Add(residuals, terms.Row(a))
	}
	return residuals
}

// product returns the inner products of each line, or of its squared cells, with the rows of factor.
func (s sums) product(factor kernel.Mat, squared bool) kernel.Mat {
	walk := pass.New(s.x, s.threads)
	product, stores := walk.NewProduct(s.x, factor.Rows), make([]kernel.Mat, walk.Workers())
	cellsOf := func(b *pass.Block) kernel.Mat {
		cells := product.Cells(b)
		if !squared {
			return cells
		}
		out := product.Blank(b, &stores[b.Worker])
		for r := range cells.Rows {
			kernel.ScaleColumns(out.RowRange(r, r+1), cells.RowRange(r, r+1), cells.Row(r))
		}
		return out
	}
	if !s.alongRows {
		product.Accumulating()
		walk.Run(func(b *pass.Block) { product.Accumulate(b, b.Of(factor), cellsOf(b)) })
		return product.Total().Clone()
	}
	out := kernel.NewMat(factor.Rows, s.x.Rows)
	product.SetRight(factor)
	walk.Run(func(b *pass.Block) { product.Project(b, b.Of(out), cellsOf(b)) })
	return out
}
