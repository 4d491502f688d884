package hals

import (
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// A filler stands the model in for the missing cells. The loss of the filled matrix
// touches that of the observed cells from above, so a step on it descends too, and all
// rows can share one Gram matrix. A gap then costs k operations, and not k²/2.
type filler struct {
	gaps      *pass.Product
	projected pass.Scratch

	// The gaps have a walk of their own, to measure a model without reading X.
	walk     *pass.Pass
	measured *pass.Product
	squares  pass.Sum
	w        kernel.Mat
	measure  func(*pass.Block)
}

// fillable reports whether filling beats Gram matrices for each row. The gaps hold a
// step back in proportion to their share of a row or column, so none may be mostly gaps.
func fillable(p fit.Problem, k int) bool {
	if p.Weights == nil || !p.Weights.IsComplement() || p.IsWeighted() || p.HasPrior() || max(p.W.Fixed, p.H.Fixed) == k {
		return false
	}
	inRow, inColumn := make([]float64, p.X.Rows), make([]float64, p.X.Cols)
	p.Weights.Each(func(i, j int, _ float64) {
		inRow[i]++
		inColumn[j]++
	})
	p.X.ColShard.Sum(kernel.Vector(inRow))
	p.X.RowShard.Sum(kernel.Vector(inColumn))
	rows, cols := p.X.WholeDims()
	crowded := 0.0
	if 3*slices.Max(inRow) > float64(cols) || 3*slices.Max(inColumn) > float64(rows) {
		crowded = 1
	}
	return p.Total(crowded) == 0
}

func newFiller(p fit.Problem, k int, walk *pass.Pass) *filler {
	gaps := p.Weights.Gaps()
	f := &filler{gaps: walk.NewProduct(gaps, k).Accumulating(), projected: walk.NewScratch(k), walk: pass.New(gaps, p.Threads)}
	f.measured, f.squares = f.walk.NewProduct(gaps, k), f.walk.NewSum(1, 1)
	f.measure = func(b *pass.Block) {
		_, squares, _ := kernel.Moments(f.measured.Model(b, b.Of(f.w)).Row(0))
		f.squares.Part(b).Data[0] += squares
	}
	return f
}

// project adds the gaps' part to H·Xᵀ.
func (f *filler) project(b *pass.Block, projected, w kernel.Mat) {
	part := f.projected.For(b)
	f.gaps.Project(b, part, f.gaps.Model(b, w))
	kernel.AddScaled(projected, 1, part)
}

func (f *filler) accumulate(b *pass.Block, w kernel.Mat) { f.gaps.Accumulate(b, w, f.gaps.Model(b, w)) }

// squaresOf returns Σ (WH)² over the gaps in this process's columns.
func (f *filler) squaresOf(model fit.Factors) float64 {
	f.w = model.W
	f.measured.SetRight(model.H)
	f.walk.Run(f.measure)
	return f.squares.Total().Data[0]
}
