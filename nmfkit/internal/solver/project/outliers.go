package project

import (
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/robust"
)

// minimizeRobustly solves row i under the robust loss, and sets the discounts.
func (s *rowSolver) minimizeRobustly(i int) {
	n := len(s.row)
	row := robust.Row{
		Cells: make([]float64, n), Weights: slices.Repeat([]float64{1}, n), Beta: s.p.Beta,
		Deviation: s.options.Noise.At, Influential: s.influential,
	}
	s.p.X.ReadRow(row.Cells, i)
	if s.p.Weights != nil {
		s.p.Weights.ReadRow(row.Weights, i)
	}
	for j, x := range row.Cells {
		if s.weights[j] == 0 || x == 0 && s.p.X.IsSparse() {
			row.Weights[j] = 0
		}
	}
	row.Solve = func(discounts []float64) []float64 {
		s.discounts = discounts
		s.minimize(i)
		kernel.Mul(kernel.Vector(s.model), kernel.Vector(s.w), s.h)
		return s.model
	}
	row.Fit(make([]float64, n), nil)
}
