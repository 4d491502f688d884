package regularized

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// fullLoss returns ⟨E, A·E·B⟩ for E = X − WH, a few rows at a time.
func (s *Solver) fullLoss(f fit.Factors) (loss float64) {
	const rowsPerBatch = 64
	p, a, b := s.p, s.w.form.Weights.Cells, s.h.form.Weights
	size := min(rowsPerBatch, p.X.Rows)
	left, right := kernel.NewMat(size, p.X.Cols), kernel.NewMat(size, p.X.Cols)
	errs, mixed := kernel.NewMat(size, p.X.Cols), kernel.NewMat(size, f.Rank())
	byB, negated := newCoupling(b, size, p.Threads), f.W.T()
	kernel.Scale(negated, -1)
	var rowsOfA kernel.Mat
	var byX *pass.Multiplier
	if a != nil {
		rowsOfA, byX = kernel.NewMat(size, p.X.Rows), pass.NewMultiplier(p.X, size, p.Threads)
	}
	for lo := 0; lo < p.X.Rows; lo += size {
		count := min(size, p.X.Rows-lo)
		p.X.ReadBlock(errs.Data, errs.Stride, lo, lo+count, 0, p.X.Cols)
		kernel.AddMul(errs.RowRange(0, count), negated.RowRange(lo, lo+count), f.H)
		if a != nil {
			a.ReadBlock(rowsOfA.Data, rowsOfA.Stride, lo, lo+count, 0, a.Cols)
			left.Copy(byX.Accumulate(rowsOfA))
			kernel.Mul(mixed, rowsOfA, negated)
			kernel.AddMul(left, mixed, f.H)
		} else {
			left.Copy(errs)
		}
		if p.H.Weights != nil {
			kernel.ScaleColumns(left, left, p.H.Weights)
		}
		weighted := byB.times(right, errs)
		for i := range count {
			loss += fit.WeightAt(p.W.Weights, lo+i) * kernel.Inner(left.RowRange(i, i+1), weighted.RowRange(i, i+1))
		}
	}
	return loss
}
