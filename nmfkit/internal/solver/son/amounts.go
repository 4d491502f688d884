// Package son is sum-of-norms NMF (Ang, Hamed and De Sterck). It minimizes
//
//	½‖X − WH‖² + λ·Σ ‖h_i − h_j‖,   each row of W on the simplex,
//
// where the sum takes each pair of components once, and fuses the spare ones.
// [Given] is the paper's solver, and [Automatic] follows a path of λ.
package son

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

const takes = fit.SparseInput | fit.NegativeCells | fit.ChosenStart

// scaleOf returns the typical norm of a sample: the unit of distances between components.
func scaleOf(p fit.Problem) float64 { return math.Sqrt(p.SumOfSquares / float64(p.X.Rows)) }

// An amountUpdater improves a block of W from its gradient. Both have a row for each sample.
type amountUpdater interface {
	updateAmounts(worker int, w, gradient kernel.Mat)
}

// An amountPass updates W block by block, and leaves the sums that H is updated from.
type amountPass struct {
	f fit.Factors
	// gram is HHᵀ, as of the last measure.
	gram    kernel.Mat
	updater amountUpdater

	walk                            *pass.Pass
	x                               *pass.Product
	gramW                           pass.Sum
	negated                         kernel.Mat
	gradient                        pass.Scratch
	transposedW, transposedGradient []kernel.Mat
	visit                           func(*pass.Block)
}

func newAmountPass(p fit.Problem, f fit.Factors, updater amountUpdater) *amountPass {
	k, walk := f.Rank(), pass.New(p.X, p.Threads)
	s := &amountPass{
		f: f, gram: kernel.NewMat(k, k), updater: updater, walk: walk, x: walk.NewProduct(p.X, k).Accumulating(),
		gramW: walk.NewSum(k, k), negated: kernel.NewMat(k, p.X.Cols), gradient: walk.NewScratch(k),
	}
	for range walk.Workers() {
		s.transposedW = append(s.transposedW, kernel.NewMat(walk.BlockRows(), k))
		s.transposedGradient = append(s.transposedGradient, kernel.NewMat(walk.BlockRows(), k))
	}
	s.visit = s.updateBlock
	kernel.Gram(s.gram, f.H, f.H, false)
	return s
}

// run updates W, and returns WᵀW and WᵀX.
func (s *amountPass) run() (a, b kernel.Mat) {
	s.negated.Copy(s.f.H)
	kernel.Scale(s.negated, -1)
	s.x.SetRight(s.negated)
	s.walk.Run(s.visit)
	return s.gramW.Total(), s.x.Total()
}

func (s *amountPass) updateBlock(b *pass.Block) {
	w, gradient, cells := b.Of(s.f.W), s.gradient.For(b), s.x.Operand(b)
	s.x.Project(b, gradient, cells)
	kernel.AddMul(gradient, s.gram, w)
	transposedW, transposedGradient := s.transposedW[b.Worker].RowRange(0, w.Cols), s.transposedGradient[b.Worker].RowRange(0, w.Cols)
	kernel.Transpose(transposedW, w)
	kernel.Transpose(transposedGradient, gradient)
	s.updater.updateAmounts(b.Worker, transposedW, transposedGradient)
	kernel.Transpose(w, transposedW)
	s.x.Accumulate(b, w, cells)
	kernel.Gram(s.gramW.Part(b), w, w, true)
}

// measure takes note of a new H, and returns ‖X − WH‖² from what run returned.
func (s *amountPass) measure(p fit.Problem, a, b kernel.Mat) float64 {
	kernel.Gram(s.gram, s.f.H, s.f.H, false)
	return max(0, p.SumOfSquares-2*kernel.Inner(b, s.f.H)+kernel.Inner(a, s.gram))
}

func distance(h kernel.Mat, i, j int) float64 {
	return math.Sqrt(kernel.SquaredDistance(h.RowRange(i, i+1), h.RowRange(j, j+1)))
}
