// Package fit states the problem, and holds the one loop that drives every solver.
package fit

import (
	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// Values of β with a loss of their own name.
const (
	Frobenius    = 2
	KL           = 1
	ItakuraSaito = 0
)

// Problem is the objective: the β-divergence of X from WH, each cell times its
// row's, its column's and its own weight, plus the penalties.
type Problem struct {
	// X is 0 in its missing cells.
	X *pass.Matrix
	// Weights is nil, a complement of gaps, or laid out as X is. A sparse one gives
	// the cells that it does not store a weight of 0. WeightedX is its product with
	// X, cell by cell, and is X itself where all weights are 0 or 1.
	Weights, WeightedX *pass.Matrix
	W, H               Side
	Beta               float64
	Threads            int
	// HasErrorBars says that the weights on cells are 1/σ², so that their size has a meaning.
	HasErrorBars bool

	// SumOfSquares is ‖X‖² and Mean the mean cell, over the observed cells, with no weights.
	SumOfSquares, Mean float64
	// WeightedSumOfSquares is the Frobenius loss of WH = 0, doubled.
	WeightedSumOfSquares float64
}

// Side is what concerns one factor.
type Side struct {
	Penalty
	// Weights has one for each of the factor's rows of X (W) or columns (H), or is nil.
	Weights []float64
	// Fixed counts the leading components that stay as they are.
	Fixed int
	// Constraints needs the Frobenius loss, and a single process.
	Constraints Constraints
	// Prior is set on both sides or on neither, and only with weights on cells.
	Prior Prior
}

// Penalty is L1·Σ entries + ½·L2·Σ entries² + Overlap·Σ inner products between
// components, each pair once.
type Penalty struct{ L1, L2, Overlap float64 }

// IsZero reports whether there is no penalty.
func (p Penalty) IsZero() bool { return p == Penalty{} }

// Of returns the penalty of a factor, or of some of its columns.
func (p Penalty) Of(f kernel.Mat) (value float64) {
	if p.L1 != 0 {
		value += p.L1 * kernel.Sum(f)
	}
	if p.L2 != 0 {
		value += p.L2 / 2 * kernel.Inner(f, f)
	}
	for i := 0; p.Overlap != 0 && i < f.Cols; i++ {
		before := 0.0
		for j := range f.Rows {
			value += p.Overlap * before * f.At(j, i)
			before += f.At(j, i)
		}
	}
	return value
}

// Quadratic returns entry (j, l) of the penalty's Hessian.
func (p Penalty) Quadratic(j, l int) float64 {
	if j == l {
		return p.L2
	}
	return p.Overlap
}

// NewProblem returns the plain Frobenius problem for x, which has no missing cells.
func NewProblem(x *pass.Matrix, threads int) Problem {
	p := Problem{X: x, WeightedX: x, Beta: Frobenius, Threads: threads}
	return p.Measured()
}

// IsWeighted reports whether the loss differs from the plain one over the observed cells.
func (p Problem) IsWeighted() bool {
	return p.W.Weights != nil || p.H.Weights != nil || p.WeightedX != p.X
}

// IsPenalized reports whether either factor has a penalty.
func (p Problem) IsPenalized() bool { return !p.W.IsZero() || !p.H.IsZero() }

// Plain returns the Frobenius problem on the same observed cells, with nothing else.
func (p Problem) Plain() Problem {
	return Problem{
		X: p.X, WeightedX: p.X, Weights: p.observedMask(), Beta: Frobenius, Threads: p.Threads,
		SumOfSquares: p.SumOfSquares, WeightedSumOfSquares: p.SumOfSquares, Mean: p.Mean,
	}
}

// CellWeights returns the weights laid out cell for cell as X is. It is nil if there
// are none, or if they are the gaps of a sparse X.
func (p Problem) CellWeights() *pass.Matrix {
	switch {
	case p.Weights == nil || p.X.IsSparse() && p.Weights.IsComplement():
		return nil
	case p.X.IsSparse():
		return p.Weights
	}
	return p.Weights.Like(p.X)
}

// T returns the problem for Xᵀ ≈ Hᵀ·Wᵀ.
func (p Problem) T() Problem {
	p.X, p.WeightedX, p.W, p.H = p.X.T(), p.WeightedX.T(), p.H, p.W
	if p.Weights != nil {
		p.Weights = p.Weights.T()
	}
	return p
}

// WithCells returns the problem for other cells, which are laid out as those of X are.
func (p Problem) WithCells(x *pass.Matrix) Problem {
	hasOwnWeights := p.WeightedX != p.X
	p.X, p.WeightedX = x, x
	if hasOwnWeights {
		weights := p.Weights
		p.WeightedX = x.Map(func(i, j int, v float64) float64 { return v * weights.At(i, j) })
	}
	return p.Measured()
}

// PickRows returns the problem for some of the samples.
func (p Problem) PickRows(rows []int) Problem {
	q := p
	if p.W.Constraints.HasKnown() {
		q.W.Constraints.Known = p.W.Constraints.Known.T().Pick(rows).T()
	}
	q.X = p.X.PickRows(rows)
	q.WeightedX = q.X
	if p.WeightedX != p.X {
		q.WeightedX = p.WeightedX.PickRows(rows)
	}
	if p.Weights != nil {
		q.Weights = p.Weights.PickRows(rows)
	}
	if p.W.Weights != nil {
		q.W.Weights = make([]float64, len(rows))
		for to, from := range rows {
			q.W.Weights[to] = p.W.Weights[from]
		}
	}
	return q.Measured()
}

// Factors holds both factors with a row for each component, so that a sweep runs
// across vector lanes: W is k×samples, the transpose of the user's, and H is k×features.
type Factors struct{ W, H kernel.Mat }

// NewFactors returns zero factors of rank k for x.
func NewFactors(x *pass.Matrix, k int) Factors {
	return Factors{kernel.NewMat(k, x.Rows), kernel.NewMat(k, x.Cols)}
}

// Rank returns the number of components.
func (f Factors) Rank() int { return f.H.Rows }

// T returns the factors of the transposed problem.
func (f Factors) T() Factors { return Factors{f.H, f.W} }

// Clone returns a copy.
func (f Factors) Clone() Factors { return Factors{f.W.Clone(), f.H.Clone()} }

// Pick returns a copy of the given components, in that order.
func (f Factors) Pick(components []int) Factors {
	return Factors{f.W.Pick(components), f.H.Pick(components)}
}

// Rescale multiplies component j of W by s and divides that of H by it.
func (f Factors) Rescale(j int, s float64) {
	floats.Scale(s, f.W.Row(j))
	floats.Scale(1/s, f.H.Row(j))
}
