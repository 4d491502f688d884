// Package onmf holds the methods for orthogonal NMF that Liu, Shao and Ma compare
// theirs with. None meets the constraints exactly, and each keeps its authors' constants.
package onmf

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/start"
)

// An Algorithm is one of the methods.
type Algorithm struct {
	name       string
	takes      fit.Feature
	multiplies bool
	limits     fit.Limits
	newSolver  func(job fit.Job) fit.Solver
	// normalizesH says that labels are read with the rows of H at norm 1, rather than the columns of W.
	normalizesH bool
}

// Traits implements fit.Algorithm.
func (a Algorithm) Traits() fit.Traits {
	return fit.Traits{Name: a.name, Takes: a.takes | fit.SparseInput, Init: fit.NNDSVD, Multiplies: a.multiplies}
}

// Fit implements fit.Algorithm.
func (a Algorithm) Fit(job fit.Job) (fit.Result, error) {
	result, err := job.Run(a.newSolver(job), a.limits)
	result.Raw, result.Factors = result.Factors, result.Factors.Clone()
	if a.normalizesH {
		normalizeW(result.Factors.T())
	} else {
		normalizeW(result.Factors)
	}
	result.KeepScale, result.NoTransform = true, a.name+" ties each sample's row of W to all the others"
	return result, err
}

// normalizeW brings the components of W to norm 1. WH is unchanged.
func normalizeW(f fit.Factors) {
	for j := range f.Rank() {
		kernel.Scale(f.H.RowRange(j, j+1), linalg.Normalize(f.W.RowRange(j, j+1)))
	}
}

// state is the factors, and the products that every method forms from them.
type state struct {
	p fit.Problem
	f fit.Factors
	x *pass.Multiplier
	// hXt is H·Xᵀ, shaped like W, and wX is W·X, shaped like H.
	hXt, wX      kernel.Mat
	gramW, gramH kernel.Mat
	scratch      fit.Factors
}

func newState(p fit.Problem, f fit.Factors) *state {
	k := f.Rank()
	return &state{
		p: p, f: f, x: pass.NewMultiplier(p.X, k, p.Threads), hXt: kernel.NewMat(k, p.X.Rows),
		gramW: kernel.NewMat(k, k), gramH: kernel.NewMat(k, k), scratch: fit.NewFactors(p.X, k),
	}
}

// positiveStart returns the job's start, off zero unless the user gave it.
func positiveStart(job fit.Job) fit.Factors {
	f := job.Start(job.Rank)
	if !job.Given {
		start.Lift(job.Problem, f)
	}
	return f
}

func (s *state) multiplyByH() {
	s.x.Project(s.hXt, s.f.H)
	kernel.Gram(s.gramH, s.f.H, s.f.H, false)
}

func (s *state) multiplyByW() {
	s.wX = s.x.Accumulate(s.f.W)
	kernel.Gram(s.gramW, s.f.W, s.f.W, false)
}

// status describes the factors, where only H has changed since multiplyByW.
func (s *state) status() fit.Status {
	kernel.Gram(s.gramH, s.f.H, s.f.H, false)
	return s.statusWith(kernel.Inner(s.wX, s.f.H))
}

// statusWith takes ⟨X, WH⟩, where both Gram matrices are current.
func (s *state) statusWith(cross float64) fit.Status {
	squared := max(0, s.p.SumOfSquares-2*cross+kernel.Inner(s.gramW, s.gramH))
	return fit.Status{Objective: squared / 2, SquaredError: squared}
}

// Factors implements fit.Solver.
func (s *state) Factors() fit.Factors { return s.f }
