package orthogonal

import (
	"context"
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// A homotopy solves the paper's relaxed problem (10),
//
//	minimize −‖XᵀW‖² + μ‖W₋‖² − λ‖W‖² over S, the set of W with no singular value above 1,
//
// by the accelerated projected gradient steps of Algorithm 2, lines 5 to 11. The paper's Z is Xᵀ
// here, and its X is Wᵀ. A step reads X once: the projection Π onto S only mixes the components,
// so XᵀW follows from the product with the point before the projection.
type homotopy struct {
	// w is the iterate, and y the point that the step projects.
	w, previousW, y kernel.Mat
	// xtW is XᵀW. The combination is that of it and the previous one which a step multiplies by X.
	xtW, previousXtW, combination kernel.Mat
	// alpha is the weight of the extrapolation, and delta the sequence that gives it (line 8).
	alpha, delta float64
	step         gradientStep

	gradientPass, projectionPass *pass.Pass
	stepBlock, projectBlock      func(*pass.Block) // Bound once, so that a step allocates nothing.
	x                            *pass.Product
	scratch                      pass.Scratch
	gramY, squaredMove           pass.Sum
	root                         *linalg.InverseRoot
	projector                    kernel.Mat
}

// A gradientStep holds the coefficients of the point that line 10 projects. With V the extrapolated W,
//
//	Y = v·V + vPlus·V₊ + w·W + XXᵀ(xxtV·V + xxtW·W).
type gradientStep struct{ v, vPlus, w, xxtV, xxtW float64 }

func newHomotopy(x *pass.Matrix, start kernel.Mat, threads int) *homotopy {
	k := start.Rows
	h := &homotopy{
		w: start, previousW: start.Clone(), y: start.Clone(), root: linalg.NewInverseRoot(k),
		xtW:          pass.NewMultiplier(x, k, threads).Accumulate(start).Clone(),
		gradientPass: pass.New(x, threads), projectionPass: pass.New(x, threads),
	}
	h.previousXtW, h.combination = h.xtW.Clone(), h.xtW.Clone()
	h.x, h.scratch = h.gradientPass.NewProduct(x, k).Accumulating(), h.gradientPass.NewScratch(k)
	h.gramY, h.squaredMove = h.gradientPass.NewSum(k, k), h.projectionPass.NewSum(1, 1)
	h.stepBlock, h.projectBlock = h.formY, h.project
	return h
}

// solve is the inner loop, lines 5 to 11. From minSteps on, it ends when W moves by tol or less.
func (h *homotopy) solve(ctx context.Context, step gradientStep, minSteps, maxSteps int, tol float64) {
	h.restart(step)
	for j := 1; j <= maxSteps && ctx.Err() == nil; j++ {
		moved := h.advance()
		if moved <= tol && j >= minSteps {
			return
		}
	}
}

// restart is line 5: the next step starts from W, with no momentum.
func (h *homotopy) restart(step gradientStep) { h.step, h.delta = step, 1 }

// advance takes one step, and returns how far W moved.
func (h *homotopy) advance() float64 {
	// Line 8, with the usual sequence: the printed one lacks a term.
	nextDelta := (1 + math.Sqrt(1+4*h.delta*h.delta)) / 2
	h.alpha, h.delta = (h.delta-1)/nextDelta, nextDelta

	// Line 9, V = W + α(W − previous W), and the gradient step of line 10.
	h.combination.Fill(0)
	kernel.AddScaled(h.combination, h.step.xxtW+h.step.xxtV*(1+h.alpha), h.xtW)
	kernel.AddScaled(h.combination, -h.step.xxtV*h.alpha, h.previousXtW)
	h.x.SetRight(h.combination)
	h.gradientPass.Run(h.stepBlock)

	// The projection of line 10 caps the singular values: Π(Y) = Y·max(YᵀY, I)^(−1/2).
	h.projector = h.root.Of(h.gramY.Total(), 1)
	h.w, h.previousW = h.previousW, h.w
	h.xtW, h.previousXtW = h.previousXtW, h.xtW
	kernel.Mul(h.xtW, h.projector, h.x.Total())
	h.projectionPass.Run(h.projectBlock)
	return math.Sqrt(h.squaredMove.Total().Data[0])
}

// formY sets a block of Y, and adds its part of YᵀY and XᵀY.
func (h *homotopy) formY(b *pass.Block) {
	w, previousW, y, cells := b.Of(h.w), b.Of(h.previousW), b.Of(h.y), h.x.Cells(b)
	h.x.Project(b, y, cells)
	kernel.AddScaled(y, h.step.w+h.step.v*(1+h.alpha), w)
	if h.step.v != 0 {
		kernel.AddScaled(y, -h.step.v*h.alpha, previousW)
	}
	vPlus := h.scratch.For(b)
	vPlus.Copy(w)
	kernel.Extrapolate(vPlus, previousW, h.alpha)
	kernel.AddScaled(y, h.step.vPlus, vPlus)
	kernel.Gram(h.gramY.Part(b), y, y, true)
	h.x.Accumulate(b, y, cells)
}

func (h *homotopy) project(b *pass.Block) {
	kernel.Mul(b.Of(h.w), h.projector, b.Of(h.y))
	h.squaredMove.Part(b).Data[0] += kernel.SquaredDistance(b.Of(h.w), b.Of(h.previousW))
}

// infeasibility returns what lines 12 and 13 raise the penalties by: ‖W₋‖², and how far ‖W‖² is
// below that of orthonormal columns.
func (h *homotopy) infeasibility() (negativity, normGap float64) {
	return Negativity(h.w), float64(min(h.w.Rows, h.w.Cols)) - kernel.Inner(h.w, h.w)
}
