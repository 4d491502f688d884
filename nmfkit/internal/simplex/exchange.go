// Package simplex solves least-squares problems whose weights are non-negative and sum to 1.
package simplex

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A Solver minimizes ½wᵀGw − pᵀw on the simplex, by moving weight between two
// entries at a time. It is workspace for one goroutine.
type Solver struct {
	gradient []float64
	support  []int
}

// NewSolver makes room for problems of up to k entries.
func NewSolver(k int) *Solver { return &Solver{make([]float64, k), make([]int, k)} }

// Solve sets w to the minimum, starting from the best vertex. An entry whose p is
// −Inf stays 0.
func (s *Solver) Solve(w []float64, gram kernel.Mat, p []float64) {
	s.SolveWithin(w, gram, p, 100*len(w))
}

// SolveWithin is Solve in at most that many exchanges.
func (s *Solver) SolveWithin(w []float64, gram kernel.Mat, p []float64, exchanges int) {
	vertex := 0
	for j := range w {
		if gram.At(j, j)/2-p[j] < gram.At(vertex, vertex)/2-p[vertex] {
			vertex = j
		}
	}
	clear(w)
	w[vertex] = 1
	s.Improve(w, gram, p, exchanges)
}

// Improve makes up to that many exchanges on w, which is on the simplex.
func (s *Solver) Improve(w []float64, gram kernel.Mat, p []float64, exchanges int) {
	g := s.gradient[:len(w)]
	for j := range g {
		g[j] = -p[j]
	}
	for l, weight := range w {
		if weight > 0 {
			for j, v := range gram.Row(l)[:len(g)] {
				g[j] += weight * v
			}
		}
	}
	s.Exchange(w, g, gram, exchanges)
}

// Exchange is Improve for a caller that has the gradient g = Gw − p. It keeps g current.
func (s *Solver) Exchange(w, g []float64, gram kernel.Mat, exchanges int) {
	g = g[:len(w)]
	support, size := s.support[:0], 0.0
	for j, weight := range w {
		if weight > 0 {
			support, size = append(support, j), size+weight*gram.At(j, j)
		}
	}
	// An exchange leaves two gradients equal, and rounding must not choose between them.
	to, tie, least := 0, 1e-12*size, math.Inf(1)
	for j, v := range g {
		if v < least {
			to, least = j, v-tie
		}
	}
	for range exchanges {
		gaining := gram.Row(to)[:len(g)]
		place, amount, gain := -1, 0.0, 1e-16*size
		for at, l := range support {
			// The first test bounds the fall, and spares most entries a division.
			if slope := g[l] - g[to]; w[l]*slope > gain {
				curvature := gaining[to] + gram.At(l, l) - 2*gaining[l]
				step := w[l]
				if slope < step*curvature {
					step = slope / curvature
				}
				if fall := step * (slope - curvature*step/2); fall > gain {
					place, amount, gain = at, step, fall
				}
			}
		}
		if place < 0 {
			return
		}
		from := support[place]
		w[from] -= amount
		if w[from] == 0 {
			support[place] = support[len(support)-1]
			support = support[:len(support)-1]
		}
		if w[to] == 0 {
			support = append(support, to)
		}
		w[to] += amount
		least = math.Inf(1)
		for j, losing := range gram.Row(from)[:len(g)] {
			g[j] += amount * (gaining[j] - losing)
			if g[j] < least {
				to, least = j, g[j]-tie
			}
		}
	}
}
