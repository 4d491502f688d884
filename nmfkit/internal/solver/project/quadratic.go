package project

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/simplex"
)

// A quadraticSolver minimizes ½wᵀQw − cᵀw over w ≥ 0, with some entries known, and perhaps with a sum of 1.
type quadraticSolver struct {
	nnls     *nnls
	simplex  *simplex.Partial // Nil if the sum is free.
	free     []int
	q        kernel.Mat
	c, found []float64
}

func newQuadraticSolver(k int, sumToOne bool) *quadraticSolver {
	s := &quadraticSolver{nnls: newNNLS(k), q: kernel.NewMat(k, k), c: make([]float64, k), found: make([]float64, k)}
	if sumToOne {
		s.simplex = simplex.NewPartial(k)
	}
	return s
}

// solve overwrites w. Known has NaN at the free entries. It reports whether w meets the constraints.
func (s *quadraticSolver) solve(w, known []float64, q kernel.Mat, c []float64) bool {
	if s.simplex != nil {
		const maxExchangesPerEntry, maxSumError = 1000, 1e-9
		clear(w)
		s.simplex.Improve(w, known, q, c, maxExchangesPerEntry*len(w))
		return math.Abs(kernel.Sum(kernel.Vector(w))-1) <= maxSumError
	}
	s.free = s.free[:0]
	for j, v := range known {
		if math.IsNaN(v) {
			s.free = append(s.free, j)
		}
	}
	n := len(s.free)
	if n == len(w) {
		s.nnls.solve(w, q, c)
		return true
	}
	for a, j := range s.free {
		s.c[a] = c[j]
		for b, l := range s.free {
			s.q.Set(a, b, q.At(j, l))
		}
	}
	for l, v := range known {
		w[l] = v
		for a := 0; v > 0 && a < n; a++ {
			s.c[a] -= q.At(s.free[a], l) * v
		}
	}
	s.nnls.solve(s.found[:n], s.q, s.c)
	for a, j := range s.free {
		w[j] = s.found[a]
	}
	return true
}
