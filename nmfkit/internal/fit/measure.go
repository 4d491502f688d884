package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// Moments are the sums that one quick pass over a matrix gives.
type Moments struct {
	Sum, Squares float64
	// Signed says that some cell is negative. NaN and Inf show in Squares.
	Signed bool
}

// MomentsOf reads the stored cells of x once.
func MomentsOf(x *pass.Matrix, threads int) Moments {
	walk := pass.New(x, threads)
	product, sums := walk.NewProduct(x, 0), walk.NewSum(1, 3)
	walk.Run(func(b *pass.Block) {
		cells, out := product.Cells(b), sums.Part(b).Data
		for r := range cells.Rows {
			sum, squares, below := kernel.Moments(cells.Row(r))
			out[0], out[1], out[2] = out[0]+sum, out[1]+squares, out[2]+below
		}
	})
	total := sums.Total()
	x.ColShard.Sum(total)
	return Moments{total.Data[0], total.Data[1], total.Data[2] < 0}
}

// NonZeros counts the cells of X that are not zero. All that a sparse X stores count as such.
func (p Problem) NonZeros() float64 {
	if p.X.IsSparse() {
		return p.Total(float64(p.X.Stored()))
	}
	walk := pass.New(p.X, p.Threads)
	product, sum := walk.NewProduct(p.X, 0), walk.NewSum(1, 1)
	walk.Run(func(b *pass.Block) { sum.Part(b).Data[0] += float64(linalg.NonZeros(product.Cells(b))) })
	return p.X.ColShard.Total(sum.Total().Data[0])
}

// Measured returns the problem with its sums of squares and mean filled in.
func (p Problem) Measured() Problem { return p.WithMoments(MomentsOf(p.X, p.Threads)) }

// WithMoments is Measured, for moments of X that are already known.
func (p Problem) WithMoments(m Moments) Problem {
	p.SumOfSquares, p.Mean, p.WeightedSumOfSquares = m.Squares, m.Sum/max(p.Observed(), 1), m.Squares
	if p.IsWeighted() {
		p.WeightedSumOfSquares = p.Residual(NewFactors(p.X, 1), true, nil)
	}
	return p
}

// Total adds v up over the processes that share X.
func (p Problem) Total(v float64) float64 { return p.X.RowShard.Total(p.X.ColShard.Total(v)) }

// MinGramShare is the fraction of the sum of squares below which an error in Gram form has
// too few digits left, and is better computed directly.
const MinGramShare = 1e-9

// RelativeError returns ‖X − WH‖/‖X‖ over the observed cells, computed directly.
func (p Problem) RelativeError(f Factors) float64 {
	return math.Sqrt(p.Residual(f, false, nil) / p.SumOfSquares)
}

// Residual returns Σ (X − WH)² over the observed cells, weighted or not. If byRow is
// not nil, it also receives each row's part.
func (p Problem) Residual(f Factors, weighted bool, byRow []float64) float64 {
	if byRow == nil && p.X.IsWide() {
		p, f = p.T(), f.T()
	}
	if !weighted {
		p.W.Weights, p.H.Weights = nil, nil
	}
	clear(byRow)
	if !p.X.IsSparse() || p.Weights != nil && !p.Weights.IsComplement() {
		return p.sumCells(f, weighted, byRow, 0)
	}
	// The cells that are not stored count too: take them all in Gram form, and correct the others.
	sum := p.storedCorrection(f, weighted, byRow) + p.modelSquares(f, byRow)
	rows, cols := p.X.WholeDims()
	const maxDirectCells = 1 << 28
	if sum < MinGramShare*p.SumOfSquares && float64(rows)*float64(cols) <= maxDirectCells {
		p.X = p.X.Like(&pass.Matrix{})
		return p.Residual(f, weighted, byRow)
	}
	return max(sum, 0)
}

// storedCorrection returns Σ weight·((x − model)² − model²) over the stored cells of sparse X. With no
// weights that is ‖X‖² − 2·⟨X, WH⟩, which takes one product.
func (p Problem) storedCorrection(f Factors, weighted bool, byRow []float64) float64 {
	if byRow != nil || p.Weights != nil || p.IsWeighted() || p.X.RowShard != nil || p.X.ColShard != nil {
		return p.sumCells(f, weighted, byRow, 1)
	}
	projected := kernel.NewMat(f.Rank(), p.X.Rows)
	pass.NewMultiplier(p.X, f.Rank(), p.Threads).Project(projected, f.H)
	return p.SumOfSquares - 2*kernel.Inner(projected, f.W)
}

// Residuals returns each row's and each column's part of the unweighted Residual, for a
// single process. The cells are walked along the longer side, where blocks are small.
func (p Problem) Residuals(f Factors) (byRow, byColumn []float64) {
	if p.X.IsWide() {
		byColumn, byRow = p.T().Residuals(f.T())
		return byRow, byColumn
	}
	if !p.X.IsSparse() {
		return p.storedResiduals(f, 0)
	}
	p.W.Weights, p.H.Weights = nil, nil
	if p.Weights == nil { // As in Residual, the cells that are not stored are taken in Gram form.
		byRow, byColumn = p.storedResiduals(f, 1)
		p.modelSquares(f, byRow)
		p.T().modelSquares(f.T(), byColumn)
		if kernel.Sum(kernel.Vector(byRow)) >= MinGramShare*p.SumOfSquares {
			return byRow, byColumn
		}
	}
	byRow, byColumn = make([]float64, p.X.Rows), make([]float64, p.X.Cols)
	p.Residual(f, false, byRow)
	p.T().Residual(f.T(), false, byColumn)
	return byRow, byColumn
}

// storedResiduals adds up (x − model)² − less·model² over the stored, observed cells of each row and each column.
func (p Problem) storedResiduals(f Factors, less float64) (byRow, byColumn []float64) {
	byRow, byColumn = make([]float64, p.X.Rows), make([]float64, p.X.Cols)
	walk := pass.New(p.X, p.Threads)
	product, sums := walk.NewProduct(p.X, f.Rank()), walk.NewSum(1, p.X.Cols)
	product.SetRight(f.H)
	var weights *pass.Product
	if w := p.CellWeights(); w != nil {
		weights = walk.NewProduct(w, 0)
	}
	walk.Run(func(b *pass.Block) {
		cells, model, columns := product.Cells(b), product.Model(b, b.Of(f.W)), sums.Part(b).Data
		var own kernel.Mat
		if weights != nil {
			own = weights.Cells(b)
		}
		product.EachCell(b, func(r, c, i, j int) {
			if weights == nil || own.At(r, c) != 0 {
				x, m := cells.At(r, c), model.At(r, c)
				term := (x-m)*(x-m) - less*m*m
				byRow[i] += term
				columns[j] += term
			}
		})
	})
	copy(byColumn, sums.Total().Row(0))
	return byRow, byColumn
}

// sumCells adds up weight·((x − model)² − less·model²) over the stored cells of X.
func (p Problem) sumCells(f Factors, weighted bool, byRow []float64, less float64) float64 {
	walk := pass.New(p.X, p.Threads)
	product, sum := walk.NewProduct(p.X, f.Rank()), walk.NewSum(1, 1)
	product.SetRight(f.H)
	var weights *pass.Product
	if w := p.CellWeights(); w != nil {
		weights = walk.NewProduct(w, 0)
	}
	plain := weights == nil && p.W.Weights == nil && p.H.Weights == nil && byRow == nil && less == 0
	walk.Run(func(b *pass.Block) {
		cells, model, part := product.Cells(b), product.Model(b, b.Of(f.W)), 0.0
		if plain {
			sum.Part(b).Data[0] += kernel.SquaredDistance(cells, model)
			return
		}
		var own kernel.Mat
		if weights != nil {
			own = weights.Cells(b)
		}
		product.EachCell(b, func(r, c, i, j int) {
			weight := WeightAt(p.W.Weights, i) * WeightAt(p.H.Weights, j)
			if weights != nil && (weighted || own.At(r, c) == 0) {
				weight *= own.At(r, c)
			}
			x, m := cells.At(r, c), model.At(r, c)
			term := weight * ((x-m)*(x-m) - less*m*m)
			part += term
			if byRow != nil {
				byRow[i] += term
			}
		})
		sum.Part(b).Data[0] += part
	})
	return p.X.ColShard.Total(sum.Total().Data[0])
}

// modelSquares returns Σ weight·(WH)² over all cells but the gaps.
func (p Problem) modelSquares(f Factors, byRow []float64) float64 {
	k := f.Rank()
	gram, h := kernel.NewMat(k, k), f.H
	if p.H.Weights != nil {
		h = h.Clone()
		kernel.ScaleColumns(h, h, p.H.Weights)
	}
	kernel.Gram(gram, h, f.H, false)
	rows := make([]float64, p.X.Rows)
	walk := pass.New(p.X, p.Threads)
	scratch := walk.NewScratch(k)
	walk.Run(func(b *pass.Block) {
		w, gw, out := b.Of(f.W), scratch.For(b), b.Part(rows)
		kernel.Mul(gw, gram, w)
		for j := range k {
			floats.Mul(gw.Row(j), w.Row(j))
			floats.Add(out, gw.Row(j))
		}
	})
	if p.Weights != nil {
		p.Weights.Each(func(i, j int, _ float64) {
			m := f.At(i, j)
			rows[i] -= WeightAt(p.H.Weights, j) * m * m
		})
	}
	if p.W.Weights != nil {
		floats.Mul(rows, p.W.Weights)
	}
	if byRow != nil {
		floats.Add(byRow, rows)
	}
	return p.Total(kernel.Sum(kernel.Vector(rows)))
}

// At returns cell (i, j) of WH.
func (f Factors) At(i, j int) (cell float64) {
	for c := range f.Rank() {
		cell += f.W.At(c, i) * f.H.At(c, j)
	}
	return cell
}

// WeightAt returns weights[i], or 1 if there are none.
func WeightAt(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

// Norms returns the norm of each component of W and of H.
func (p Problem) Norms(f Factors) (w, h []float64) {
	norms := func(m kernel.Mat, shard *pass.Shard) []float64 {
		out := make([]float64, m.Rows)
		for j := range out {
			out[j] = floats.Dot(m.Row(j), m.Row(j))
		}
		shard.Sum(kernel.Vector(out))
		for j, v := range out {
			out[j] = math.Sqrt(v)
		}
		return out
	}
	return norms(f.W, p.X.RowShard), norms(f.H, p.X.ColShard)
}

// Balance gives each free component the same norm in W as in H. WH is unchanged.
func (p Problem) Balance(f Factors) {
	w, h := p.Norms(f)
	for j := range f.Rank() {
		if p.HasFreeScale(j) && w[j] > 0 && h[j] > 0 {
			f.Rescale(j, math.Sqrt(h[j]/w[j]))
		}
	}
}

// RowSquares returns the squared norm of each sample.
func (p Problem) RowSquares() []float64 {
	squares := make([]float64, p.X.Rows)
	p.Residual(NewFactors(p.X, 1), false, squares)
	return squares
}
