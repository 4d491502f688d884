package onmf

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// NCP returns the method of Wang, Chang, Cui and Pang: projected gradient steps, by
// turns, under a growing penalty on the overlap of the columns of W.
func NCP() Algorithm {
	return Algorithm{
		name: "NCP", takes: fit.ChosenStart | fit.NegativeCells, limits: fit.Limits{MaxIter: 3000, Tol: 1e-10}, newSolver: newNCP, normalizesH: true,
	}
}

type ncp struct {
	*state
	rho, maxEntry, last, overlap float64
	steps                        int // At this rho.
}

func newNCP(job fit.Job) fit.Solver {
	p, f := job.Problem, positiveStart(job)
	typical := p.SumOfSquares / float64(p.X.Rows)
	normalizeW(f.T())
	for j := range f.Rank() {
		f.Rescale(j, 1/math.Sqrt(typical))
	}
	s := &ncp{state: newState(p, f), rho: 1e-5 * typical}
	p.X.Each(func(_, _ int, v float64) { s.maxEntry = max(s.maxEntry, v) })
	return s
}

// Step implements fit.Solver.
func (s *ncp) Step() fit.Status {
	const minRelativeChange, maxStepsPerRho, rhoGrowth = 1e-5, 100, 1.5
	s.multiplyByH()
	penalty := fit.Penalty{Overlap: s.rho}
	for j := range s.gramH.Rows {
		for l := range s.gramH.Cols {
			s.gramH.Row(j)[l] += penalty.Quadratic(j, l)
		}
	}
	descend(s.f.W, s.hXt, s.gramH, s.scratch.W, math.Inf(1))
	s.multiplyByW()
	descend(s.f.H, s.wX, s.gramW, s.scratch.H, s.maxEntry)

	status, between, within := s.status(), 0.0, 0.0
	for j := range s.gramW.Rows {
		between, within = between+kernel.Sum(kernel.Vector(s.gramW.Row(j)[:j])), within+s.gramW.At(j, j)
	}
	s.overlap = 0
	if between > 0 {
		s.overlap = between / within
	}
	objective := status.Objective + s.rho*between
	s.steps++
	if between > 0 && (s.steps == maxStepsPerRho || math.Abs(objective-s.last) < minRelativeChange*objective) {
		s.rho, s.steps = rhoGrowth*s.rho, 0
	}
	s.last = objective
	return status
}

// descend takes a gradient step on ½⟨F, gram·F⟩ − ⟨target, F⟩, of nearly the longest length that is safe.
func descend(f, target, gram, scratch kernel.Mat, maxEntry float64) {
	largest := linalg.Eigenvalues(gram)[0]
	if !(largest > 0) {
		return
	}
	length := 1 / (0.51 * largest)
	kernel.Mul(scratch, gram, f)
	for j := range f.Rows {
		row, images, targets := f.Row(j), scratch.Row(j), target.Row(j)
		for i, v := range row {
			row[i] = min(max(v-length*(images[i]-targets[i]), 0), maxEntry)
		}
	}
}

// Converged implements fit.Stopper: the columns of W overlap by at most that share of their size.
func (s *ncp) Converged(_ []fit.Step, tol float64) bool { return s.overlap <= tol }
