package newton

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// A policy says how one factor is improved while the other is held.
type policy struct {
	// shared takes one step length for the whole factor, not one for each row.
	shared bool
	// steps is the most Newton steps. They end once the projected gradient is small.
	steps int
	// sufficient is Armijo's constant, and epsilon the most that an active entry can
	// be where ‖X‖ is 1.
	sufficient, epsilon float64
}

// A subproblem improves one factor. The factor is k×n, so its "rows" are columns here.
type subproblem struct {
	policy
	hessian
	f, b  kernel.Mat
	alpha float64

	walk             *pass.Pass
	sums             pass.Sum
	gradient, newton pass.Scratch
	work             []*rowWork
	// transposed holds w, g and p with a row for each: of a block for each worker or, for a
	// shared step, of the whole factor.
	transposed           [][3]kernel.Mat
	direct, weigh, shift func(*pass.Block)
}

// newSubproblem prepares for a factor whose entries have the size of root, which is √‖X‖.
func newSubproblem(rule policy, f kernel.Mat, root float64, threads int) *subproblem {
	k, walk := f.Rows, pass.Over(f.Cols, threads)
	h := &subproblem{
		policy: rule, f: f, walk: walk, sums: walk.NewSum(1, 2), gradient: walk.NewScratch(k), newton: walk.NewScratch(k),
		hessian: hessian{q: kernel.NewMat(k, k), inverse: kernel.NewMat(k, k), epsilon: rule.epsilon * root, unit: root * root},
	}
	copies, rows := walk.Workers(), walk.BlockRows()
	if rule.shared {
		copies, rows = 1, f.Cols
	}
	for range copies {
		h.transposed = append(h.transposed, [3]kernel.Mat{kernel.NewMat(rows, k), kernel.NewMat(rows, k), kernel.NewMat(rows, k)})
	}
	for range walk.Workers() {
		h.work = append(h.work, newRowWork(&h.hessian))
	}
	h.direct, h.weigh, h.shift = h.directBlock, h.weighBlock, h.shiftBlock
	return h
}

// improve descends the quadratic of q, which the caller has set, and b.
func (h *subproblem) improve(b kernel.Mat) {
	const minGradientRatio, rounding = 1e-3, 1e-26
	h.b = b
	h.work[0].invert()
	first := 0.0
	for step := range h.steps {
		h.walk.Run(h.direct)
		stationarity := h.sums.Total().Data[0]
		if step == 0 {
			first = stationarity
		}
		if stationarity <= max(minGradientRatio*minGradientRatio*first, rounding*h.unit) {
			return
		}
		if h.shared {
			h.alpha = armijo(h.sufficient, h.tryAll)
			h.walk.Run(h.shift)
		}
	}
}

func (h *subproblem) rowsOf(b *pass.Block) (w, g, p kernel.Mat) {
	own, lo := 0, b.Lo
	if !h.shared {
		own, lo = b.Worker, 0
	}
	t, hi := h.transposed[own], lo+b.Hi-b.Lo
	return t[0].RowRange(lo, hi), t[1].RowRange(lo, hi), t[2].RowRange(lo, hi)
}

// directBlock finds the directions and, unless the step is shared, moves along them.
func (h *subproblem) directBlock(b *pass.Block) {
	w, g, p := h.rowsOf(b)
	gradient, work, stationarity := h.gradient.For(b), h.work[b.Worker], 0.0
	kernel.Mul(gradient, h.q, b.Of(h.f))
	kernel.AddScaled(gradient, -1, b.Of(h.b))
	kernel.Transpose(w, b.Of(h.f))
	kernel.Transpose(g, gradient)
	if h.invertible {
		kernel.Mul(h.newton.For(b), h.inverse, gradient)
		kernel.Transpose(p, h.newton.For(b))
	}
	for i := range w.Rows {
		at := row{w.Row(i), g.Row(i), p.Row(i)}
		stationarity += work.split(at.w, at.g)
		work.direct(at)
		if !h.shared {
			at.move(armijo(h.sufficient, func(alpha float64) (float64, float64) { return work.try(at, alpha) }))
		}
	}
	h.sums.Part(b).Data[0] += stationarity
	kernel.Transpose(b.Of(h.f), w)
}

func (h *subproblem) tryAll(alpha float64) (decrease, predicted float64) {
	h.alpha = alpha
	h.walk.Run(h.weigh)
	return h.sums.Total().Data[0], h.sums.Total().Data[1]
}

func (h *subproblem) weighBlock(b *pass.Block) {
	w, g, p := h.rowsOf(b)
	work, sums := h.work[b.Worker], h.sums.Part(b).Data
	for i := range w.Rows {
		work.split(w.Row(i), g.Row(i))
		decrease, predicted := work.try(row{w.Row(i), g.Row(i), p.Row(i)}, h.alpha)
		sums[0], sums[1] = sums[0]+decrease, sums[1]+predicted
	}
}

func (h *subproblem) shiftBlock(b *pass.Block) {
	w, g, p := h.rowsOf(b)
	for i := range w.Rows {
		row{w.Row(i), g.Row(i), p.Row(i)}.move(h.alpha)
	}
	kernel.Transpose(b.Of(h.f), w)
}
