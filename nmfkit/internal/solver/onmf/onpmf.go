package onmf

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/orthogonal"
)

// ONPMF returns the method of Pompili, Gillis, Absil and Glineur: W stays orthonormal,
// and an augmented Lagrangian makes it non-negative. The model is its positive part.
func ONPMF() Algorithm {
	return Algorithm{name: "ONPMF", takes: fit.NegativeCells, limits: fit.Limits{MaxIter: 3000, Tol: 1e-3}, newSolver: newONPMF}
}

type onpmf struct {
	*state
	w, trial, descent, multipliers kernel.Mat
	root                           *linalg.InverseRoot
	rho, length, negativity        float64
	iteration                      int
}

func newONPMF(job fit.Job) fit.Solver {
	p, k := job.Problem, job.Rank
	blank := func() kernel.Mat { return kernel.NewMat(k, p.X.Rows) }
	s := &onpmf{
		state: newState(p, fit.NewFactors(p.X, k)), w: orthogonal.Start(orthogonal.Decompose(job, k), job),
		trial: blank(), descent: blank(), multipliers: blank(), root: linalg.NewInverseRoot(k), rho: 0.01, length: 1,
	}
	s.negativity = orthogonal.Negativity(s.w)
	return s
}

// Step implements fit.Solver.
func (s *onpmf) Step() fit.Status {
	const rhoGrowth, dualStep, maxRho = 1.01, 100, 1e100
	s.iteration++
	s.rho = min(rhoGrowth*s.rho, maxRho)
	s.f.H.Copy(s.x.Accumulate(s.w))
	s.f.H.ClipNegatives()
	s.multiplyByH()
	s.search()
	kernel.AddScaled(s.multipliers, -dualStep/float64(s.iteration), s.w)
	s.multipliers.ClipNegatives()

	s.f.W.Copy(s.w)
	s.f.W.ClipNegatives()
	kernel.Gram(s.gramW, s.f.W, s.f.W, false)
	return s.statusWith(kernel.Inner(s.f.W, s.hXt))
}

// search takes a projected gradient step, halving it until the Lagrangian falls.
func (s *onpmf) search() {
	const growth, maxHalvings, rounding = 1.1, 60, 1e-14
	kernel.Mul(s.descent, s.gramH, s.w)
	for j := range s.w.Rows {
		descent, products, multipliers := s.descent.Row(j), s.hXt.Row(j), s.multipliers.Row(j)
		for i, v := range s.w.Row(j) {
			descent[i] = products[i] - descent[i] + multipliers[i] - s.rho*min(v, 0)
		}
	}
	now, length, y := s.lagrangian(s.w, s.negativity), s.length, s.scratch.W
	for range maxHalvings {
		y.Copy(s.w)
		kernel.AddScaled(y, length, s.descent)
		kernel.Gram(s.gramW, y, y, false)
		kernel.Mul(s.trial, s.root.Of(s.gramW, rounding), y)
		negativity := orthogonal.Negativity(s.trial)
		// Rounding in a long step can leave the trial far from orthonormal.
		orthonormal := math.Abs(kernel.Inner(s.trial, s.trial)-float64(min(y.Rows, y.Cols))) < 1e-6
		if orthonormal && s.lagrangian(s.trial, negativity) < now {
			s.w, s.trial, s.length, s.negativity = s.trial, s.w, growth*length, negativity
			return
		}
		length /= 2
	}
}

// lagrangian leaves out the terms that are the same for every orthonormal w.
func (s *onpmf) lagrangian(w kernel.Mat, negativity float64) float64 {
	return s.rho/2*negativity - kernel.Inner(w, s.hXt) - kernel.Inner(w, s.multipliers)
}

// Converged implements fit.Stopper: ‖W₋‖ is less than that share of ‖W‖.
func (s *onpmf) Converged(_ []fit.Step, tol float64) bool {
	return s.negativity < tol*tol*float64(s.w.Rows)
}
