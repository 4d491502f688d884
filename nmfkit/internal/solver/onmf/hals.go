package onmf

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// HALS returns the method of Kimura, Tanaka and Kudo: each column of W in turn is
// solved for, made orthogonal to the sum of the others, clipped and brought to norm 1.
func HALS() Algorithm {
	return Algorithm{name: "OrthogonalHALS", takes: fit.ChosenStart | fit.NegativeCells, limits: fit.Limits{MaxIter: 200}, newSolver: newHALS}
}

type hals struct {
	*state
	others, column, weights kernel.Mat
	rule                    kernel.Rule
}

func newHALS(job fit.Job) fit.Solver {
	f := positiveStart(job)
	normalizeW(f)
	return &hals{newState(job.Problem, f), kernel.NewMat(1, f.W.Cols), kernel.NewMat(1, f.W.Cols), kernel.NewMat(1, f.Rank()), kernel.NewRule(f.Rank())}
}

// Step implements fit.Solver.
func (s *hals) Step() fit.Status {
	s.multiplyByH()
	for j := range s.f.Rank() {
		s.weights.Fill(1)
		s.weights.Set(0, j, 0)
		kernel.Mul(s.others, s.weights, s.f.W)
		s.weights.Copy(s.gramH.RowRange(j, j+1))
		s.weights.Set(0, j, 0)
		kernel.Scale(s.weights, -1)
		s.column.Copy(s.hXt.RowRange(j, j+1))
		kernel.AddMul(s.column, s.weights, s.f.W)
		if linalg.Normalize(s.others) > 0 {
			kernel.AddScaled(s.column, -kernel.Inner(s.others, s.column), s.others)
		}
		s.column.ClipNegatives()
		if linalg.Normalize(s.column) > 0 {
			s.f.W.RowRange(j, j+1).Copy(s.column)
		}
	}
	s.multiplyByW()
	s.rule.Set(s.gramW, 0, 0)
	kernel.Sweep(s.f.H, s.wX, s.rule, 1)
	return s.status()
}
