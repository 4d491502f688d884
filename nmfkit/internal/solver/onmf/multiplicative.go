package onmf

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// DTPP returns the method of Ding, Li, Peng and Park. With P = XHᵀ, W ← W∘√(P/(W·WᵀP)).
func DTPP() Algorithm { return multiplying("DTPP", false) }

// ONMFS returns Choi's method: W ← W∘P/(W·PᵀW), with its columns then at norm 1.
func ONMFS() Algorithm { return multiplying("ONMFS", true) }

func multiplying(name string, stiefel bool) Algorithm {
	return Algorithm{
		name: name, takes: fit.ChosenStart, multiplies: true, limits: fit.Limits{MaxIter: 500},
		newSolver: func(job fit.Job) fit.Solver {
			return &multiplicative{newState(job.Problem, job.Start(job.Rank)), kernel.NewMat(job.Rank, job.Rank), stiefel}
		},
	}
}

type multiplicative struct {
	*state
	mixing  kernel.Mat
	stiefel bool
}

// Step implements fit.Solver.
func (s *multiplicative) Step() fit.Status {
	w := s.f.W
	s.multiplyByH()
	if s.stiefel {
		kernel.MulT(s.mixing, w, s.hXt)
	} else {
		kernel.MulT(s.mixing, s.hXt, w)
	}
	kernel.Mul(s.scratch.W, s.mixing, w)
	multiply(w, s.hXt, s.scratch.W, !s.stiefel)
	for j := 0; s.stiefel && j < w.Rows; j++ {
		linalg.Normalize(w.RowRange(j, j+1))
	}
	s.multiplyByW()
	kernel.Mul(s.scratch.H, s.gramW, s.f.H)
	multiply(s.f.H, s.wX, s.scratch.H, false)
	return s.status()
}

// multiply scales each entry by a ratio, or by its root.
func multiply(f, numerators, denominators kernel.Mat, root bool) {
	const minEntry = 1e-100 // Products of smaller entries would be denormal, and slow.
	for j := range f.Rows {
		row, numerator, denominator := f.Row(j), numerators.Row(j), denominators.Row(j)
		for i, v := range row {
			if v == 0 || !(denominator[i] > 0) {
				continue
			}
			ratio := numerator[i] / denominator[i]
			if root {
				ratio = math.Sqrt(ratio)
			}
			row[i] = v * ratio
			if row[i] < minEntry && ratio > 0 {
				row[i] = minEntry
			}
		}
	}
}
