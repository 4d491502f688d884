package project

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// nnls minimizes ½wᵀGw − cᵀw over w ≥ 0 by the active-set method of Lawson and Hanson,
// "Solving Least Squares Problems", on a Gram matrix. Where G is singular or indefinite,
// it ends at a local minimum.
type nnls struct {
	// free lists the entries that are not held at zero. Row a of factor is that of the
	// Cholesky factor of their part of G.
	free   []int
	factor kernel.Mat
	z      []float64
}

func newNNLS(k int) *nnls {
	return &nnls{free: make([]int, 0, k), factor: kernel.NewMat(k, k), z: make([]float64, k)}
}

// solve overwrites w.
func (n *nnls) solve(w []float64, g kernel.Mat, c []float64) {
	const maxChangesPerEntry = 10
	clear(w)
	n.free = n.free[:0]
	for range maxChangesPerEntry * len(w) {
		entering := n.steepest(w, g, c)
		if entering < 0 {
			return
		}
		n.free = append(n.free, entering)
		if !n.factorRow(g, len(n.free)-1) && !n.exchange(w, g) {
			return
		}
		n.minimizeFree(w, g, c)
	}
}

// steepest returns the entry at zero whose release gains most, or -1.
func (n *nnls) steepest(w []float64, g kernel.Mat, c []float64) int {
	const rounding = 1e-14
	best, most := -1, 0.0
	for j, v := range w {
		if v > 0 || !(g.At(j, j) > 0) {
			continue
		}
		descent, row := c[j], g.Row(j)
		for _, l := range n.free {
			descent -= row[l] * w[l]
		}
		if gain := descent / math.Sqrt(row[j]); descent > rounding*math.Abs(c[j]) && gain > most {
			best, most = j, gain
		}
	}
	return best
}

// factorRow computes row a of the factor, and reports whether its pivot is positive.
func (n *nnls) factorRow(g kernel.Mat, a int) bool {
	const minPivot = 1e-14
	row, j := n.factor.Row(a), n.free[a]
	pivot := g.At(j, j)
	for b, l := range n.free[:a] {
		v, earlier := g.At(j, l), n.factor.Row(b)
		for i := range b {
			v -= row[i] * earlier[i]
		}
		row[b] = v / earlier[b]
		pivot -= row[b] * row[b]
	}
	row[a] = math.Sqrt(max(pivot, minPivot*g.At(j, j)))
	return pivot > minPivot*g.At(j, j)
}

// backSubstitute solves Lᵀx = z in place, for the leading rows of the factor L.
func (n *nnls) backSubstitute(z []float64) {
	for a := len(z) - 1; a >= 0; a-- {
		row := n.factor.Row(a)
		z[a] /= row[a]
		for b := range a {
			z[b] -= row[b] * z[a]
		}
	}
}

// exchange handles a last free entry that the others can stand in for. The objective
// falls without end as it takes their place, so it does until one of them is zero.
func (n *nnls) exchange(w []float64, g kernel.Mat) bool {
	last := len(n.free) - 1
	direction := n.z[:last+1]
	for a, v := range n.factor.Row(last)[:last] {
		direction[a] = -v
	}
	n.backSubstitute(direction[:last])
	direction[last] = 1
	if slices.Min(direction) >= 0 {
		return false
	}
	n.advance(w, g, direction, math.Inf(1))
	return true
}

// minimizeFree moves to the minimum over the free entries, and holds those that reach zero.
func (n *nnls) minimizeFree(w []float64, g kernel.Mat, c []float64) {
	for blocked := true; blocked; {
		z := n.z[:len(n.free)]
		for a, j := range n.free {
			row := n.factor.Row(a)
			z[a] = c[j]
			for b := range a {
				z[a] -= row[b] * z[b]
			}
			z[a] /= row[a]
		}
		n.backSubstitute(z)
		for a, j := range n.free {
			z[a] -= w[j]
		}
		blocked = n.advance(w, g, z, 1)
	}
}

// advance moves the free entries along the direction by at most that length, and reports
// whether one reached zero first.
func (n *nnls) advance(w []float64, g kernel.Mat, direction []float64, length float64) bool {
	blocking := -1
	for a, j := range n.free {
		if direction[a] < 0 && w[j] <= -length*direction[a] {
			blocking, length = j, -w[j]/direction[a]
		}
	}
	for a, j := range n.free {
		w[j] = max(0, w[j]+length*direction[a])
	}
	if blocking >= 0 {
		w[blocking] = 0
	}
	isZero := func(j int) bool { return w[j] == 0 }
	if first := slices.IndexFunc(n.free, isZero); first >= 0 {
		n.free = slices.DeleteFunc(n.free, isZero)
		for a := first; a < len(n.free); a++ {
			n.factorRow(g, a)
		}
	}
	return blocking >= 0
}
