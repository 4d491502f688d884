package simplex

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A Partial works on a point of the simplex of which some entries are known. In known, NaN marks
// the free entries, which share what the others leave of 1. It is workspace for one goroutine.
type Partial struct {
	solver    *Solver
	free      []int
	w, target []float64
	gram      kernel.Mat
}

// NewPartial makes room for points of k entries.
func NewPartial(k int) *Partial {
	return &Partial{NewSolver(k), make([]int, k), make([]float64, k), make([]float64, k), kernel.NewMat(k, k)}
}

// Project replaces w with the nearest such point.
func (s *Partial) Project(w, known []float64) {
	rest := 1.0
	s.free = s.free[:0]
	for j, v := range known {
		if math.IsNaN(v) {
			s.free = append(s.free, j)
		} else {
			w[j], rest = v, rest-v
		}
	}
	own := s.w[:len(s.free)]
	clear(own)
	if rest > 0 && len(own) > 0 {
		for a, j := range s.free {
			own[a] = w[j] / rest
		}
		Project(own)
	}
	for a, j := range s.free {
		w[j] = own[a] * max(rest, 0)
	}
}

// Improve projects w, and then lowers ½wᵀGw − pᵀw by up to that many exchanges.
func (s *Partial) Improve(w, known []float64, gram kernel.Mat, p []float64, exchanges int) {
	s.Project(w, known)
	if len(s.free) == len(w) {
		s.solver.Improve(w, gram, p, exchanges)
		return
	}
	n := len(s.free)
	if n < 2 {
		return
	}
	for a, j := range s.free {
		s.w[a], s.target[a] = w[j], p[j]
		for l, v := range known {
			if v > 0 {
				s.target[a] -= gram.At(j, l) * v
			}
		}
		for b, l := range s.free {
			s.gram.Set(a, b, gram.At(j, l))
		}
	}
	s.solver.Improve(s.w[:n], s.gram, s.target, exchanges)
	for a, j := range s.free {
		w[j] = s.w[a]
	}
}
