// Package newton holds the projected Newton methods: group-sparse NMF (Giampouras,
// Rontogiannis and Koutroumbas), which minimizes
//
//	½‖X − WH‖² + λ·Σ √(‖w_k‖² + ‖h_k‖² + η²)
//
// and so removes spare components, and the fixed-rank method of Gong and Zhang.
package newton

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A hessian is the matrix Q that all rows of a factor share. Each row w minimizes
// ½wᵀQw − bᵀw over w ≥ 0.
type hessian struct {
	q, inverse kernel.Mat
	// invertible says that inverse is accurate enough to derive directions from.
	invertible bool
	// epsilon is the most that an active entry can be, and unit the size of Q's entries.
	epsilon, unit float64
}

// A row is one row of a factor, with its gradient and its Newton direction.
type row struct{ w, g, p []float64 }

// rowWork is one goroutine's workspace.
type rowWork struct {
	*hessian
	active, free, moved []int
	factor, x           []float64
}

func newRowWork(h *hessian) *rowWork {
	k := h.q.Rows
	return &rowWork{h, make([]int, k), make([]int, k), make([]int, k), make([]float64, k*k), make([]float64, k)}
}

// invert sets the inverse from a new Q.
func (r *rowWork) invert() {
	r.free = r.free[:r.q.Rows]
	for j := range r.free {
		r.free[j] = j
	}
	r.invertible = r.factorize(r.q, r.free) > 1e-7
	if r.invertible {
		r.inverse.Fill(0)
		for j := range r.free {
			r.inverse.Set(j, j, 1)
			r.solve(r.inverse.Row(j))
		}
	}
}

// split sorts a row's entries into the active ones, which are at zero with a positive gradient, and the
// free ones. It returns the squared norm of the projected gradient.
func (r *rowWork) split(w, g []float64) (stationarity float64) {
	perUnit := 1 / r.unit
	for j, v := range w {
		step := min(g[j]*perUnit, v)
		stationarity += step * step
	}
	limit := min(r.epsilon, math.Sqrt(stationarity))
	// Each entry is written to both lists, and counted in one: a branch would often be mispredicted.
	active, free, actives := r.active[:len(w)], r.free[:len(w)], 0
	for j, v := range w {
		active[actives], free[j-actives] = j, j
		actives += count(v <= limit) & count(g[j] > 0)
	}
	r.active, r.free = active[:actives], free[:len(w)-actives]
	return stationarity
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// direct sets the direction of the row that was last split: Newton's on the free
// entries, and a diagonal one on the others. If Q is invertible, p comes in as Q⁻¹g,
// and it is cheaper to correct that for a few active entries than to start afresh.
func (r *rowWork) direct(at row) {
	if r.invertible && len(r.active) <= len(r.free) {
		for i, x := range r.solveOn(r.inverse, r.active, at.p) {
			floats.AddScaled(at.p, -x, r.inverse.Row(r.active[i]))
		}
	} else {
		for i, x := range r.solveOn(r.q, r.free, at.g) {
			at.p[r.free[i]] = x
		}
	}
	for _, j := range r.active {
		at.p[j] = at.w[j]
		if r.q.At(j, j) > 0 {
			at.p[j] = at.g[j] / r.q.At(j, j)
		}
	}
}

// solveOn solves a·x = b within some of the rows and columns.
func (r *rowWork) solveOn(a kernel.Mat, within []int, b []float64) []float64 {
	x := r.x[:len(within)]
	for i, j := range within {
		x[i] = b[j]
	}
	r.factorize(a, within)
	r.solve(x)
	return x
}

// factorize takes the Cholesky factor of a part of a, with reciprocals on its diagonal.
// A ridge and a floor carry it through a singular matrix. It returns the least
// squared pivot, as a share of its diagonal entry.
func (r *rowWork) factorize(a kernel.Mat, within []int) (weakest float64) {
	n, weakest := len(within), 1.0
	for i, from := range within {
		source, lower := a.Row(from), r.factor[i*n:][:i+1]
		pivot := source[from] * (1 + 1e-12)
		for j, column := range within[:i] {
			above, sum := r.factor[j*n:][:j+1], source[column]
			for l, v := range above[:j] {
				sum -= v * lower[l]
			}
			sum *= above[j]
			lower[j], pivot = sum, pivot-sum*sum
		}
		if !(source[from] > 0) {
			lower[i], weakest = 0, 0
			continue
		}
		lower[i] = 1 / math.Sqrt(max(pivot, 1e-14*source[from]))
		if pivot < weakest*source[from] {
			weakest = pivot / source[from]
		}
	}
	return weakest
}

// solve overwrites x with the solution of the system that was last factorized.
func (r *rowWork) solve(x []float64) {
	n := len(x)
	for i, sum := range x {
		lower := r.factor[i*n:][:i+1]
		for l, v := range lower[:i] {
			sum -= v * x[l]
		}
		x[i] = sum * lower[i]
	}
	for i := n - 1; i >= 0; i-- {
		lower := r.factor[i*n:][:i+1]
		x[i] *= lower[i]
		for l, v := range lower[:i] {
			x[l] -= v * x[i]
		}
	}
}

// try returns how far the quadratic falls at max(w − αp, 0), and the first-order decrease
// that Armijo's rule compares that with, for the row that was last split.
//
// The step is −αp on the free entries, where Qp = g, plus a correction e on the few
// entries that stop at zero or are active. So Q is needed on those alone.
func (r *rowWork) try(at row, alpha float64) (decrease, predicted float64) {
	slope, moved, e := 0.0, r.moved[:0], r.x
	for _, j := range r.free {
		slope += at.g[j] * at.p[j]
		if over := alpha*at.p[j] - at.w[j]; over > 0 {
			moved, e[j] = append(moved, j), over
			decrease -= (1 - alpha) * at.g[j] * over
		}
	}
	decrease, predicted = decrease+alpha*(1-alpha/2)*slope, alpha*slope
	for _, j := range r.active {
		if at.w[j] == 0 {
			continue
		}
		moved, e[j] = append(moved, j), -min(at.w[j], alpha*at.p[j])
		coupling := 0.0
		for _, l := range r.free {
			coupling += r.q.At(j, l) * at.p[l]
		}
		decrease, predicted = decrease-e[j]*(at.g[j]-alpha*coupling), predicted-e[j]*at.g[j]
	}
	for _, j := range moved {
		q, sum := r.q.Row(j), 0.0
		for _, l := range moved {
			sum += q[l] * e[l]
		}
		decrease -= e[j] * sum / 2
	}
	return decrease, predicted
}

func (at row) move(alpha float64) {
	for j, p := range at.p {
		at.w[j] = max(at.w[j]-alpha*p, 0)
	}
}

// armijo returns the first of 1, ½, ¼, … whose decrease is that share of the predicted one, or 0.
func armijo(share float64, try func(alpha float64) (decrease, predicted float64)) float64 {
	const maxHalvings = 30
	alpha := 1.0
	for range maxHalvings {
		if decrease, predicted := try(alpha); decrease >= share*predicted {
			return alpha
		}
		alpha /= 2
	}
	return 0
}
