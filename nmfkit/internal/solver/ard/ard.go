// Package ard is automatic relevance determination under the Frobenius loss (Tan and
// Févotte). Component k has a relevance v_k with an inverse-gamma(a, b) prior, and its
// entries are exponential with mean v_k, or half-normal with variance v_k. With the
// relevances solved for, it minimizes
//
//	½‖X − WH‖² + φ·c·Σ log(1 + (q(w_k) + q(h_k))/b),   q(x) = Σx or ½‖x‖².
package ard

import (
	"cmp"
	"fmt"
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/penalty"
)

// Algorithm is the method with its priors. Shape is a, and Variance is φ.
type Algorithm struct {
	L2              bool
	Shape, Variance float64
}

// Traits implements fit.Algorithm.
func (a Algorithm) Traits() fit.Traits {
	t := fit.Traits{Name: "ARD", Takes: fit.SparseInput | fit.ChosenStart, Ranking: fit.Pruning, Init: fit.Random, Multiplies: true,
		Invalid: cmp.Or(penalty.Check("ARD", "Shape", a.Shape), penalty.Check("ARD", "Variance", a.Variance))}
	minShape := 2.0
	if a.L2 {
		minShape = 1
	}
	if a.Shape > 0 && a.Shape <= minShape {
		t.Invalid = fmt.Errorf("nmfkit: ARD.Shape is %v: under this prior it must be above %v, or 0 to have it chosen", a.Shape, minShape)
	}
	return t
}

// Fit implements fit.Algorithm.
func (a Algorithm) Fit(job fit.Job) (fit.Result, error) {
	s := a.newSolver(job.Problem, job.Start(job.Bound))
	result, err := job.Run(s, fit.Limits{MaxIter: 3000, Tol: 1e-6})
	switch rank := result.Factors.Rank(); {
	case rank == 0 && err == nil:
		return fit.Result{}, penalty.Emptied("ARD", fmt.Sprintf("lower Variance, which is %.3g, toward that of the noise in a cell", s.Variance))
	case rank == 0:
		return result, err
	}
	result.Raw, result.Penalty = s.f, (fit.Penalty{L1: s.Variance})
	if a.L2 {
		result.Penalty = fit.Penalty{L2: s.Variance}
	}
	for _, j := range s.relevant {
		gauge := s.relevance[j]
		if a.L2 {
			gauge = math.Sqrt(gauge)
		}
		result.Gauge = append(result.Gauge, gauge)
	}
	result.Warnings = append(result.Warnings, penalty.AtBound(len(s.relevant), job.Bound)...)
	return result, err
}

type solver struct {
	Algorithm
	p    fit.Problem
	b, c float64

	f         fit.Factors
	relevance []float64
	relevant  []int
	// change is the most that the last step changed a relevance, as a share of it.
	change float64

	products                *pass.Multiplier
	gramW, gramH, projected kernel.Mat
	modelW, modelH          kernel.Mat
}

func (a Algorithm) newSolver(p fit.Problem, start fit.Factors) *solver {
	k, size := start.Rank(), float64(p.X.Rows+p.X.Cols)
	a.Shape, a.Variance = cmp.Or(a.Shape, max(math.Log(size), 3)), cmp.Or(a.Variance, 1)
	s := &solver{
		Algorithm: a, p: p, f: start, relevance: make([]float64, k), relevant: make([]int, k),
		b: math.Sqrt((a.Shape - 1) * (a.Shape - 2) * p.Mean / float64(k)), c: size + a.Shape + 1,
		products: pass.NewMultiplier(p.X, k, p.Threads), gramW: kernel.NewMat(k, k), gramH: kernel.NewMat(k, k),
		projected: kernel.NewMat(k, p.X.Rows), modelW: kernel.NewMat(k, p.X.Rows), modelH: kernel.NewMat(k, p.X.Cols),
	}
	if a.L2 {
		s.b, s.c = math.Pi*(a.Shape-1)*p.Mean/float64(2*k), size/2+a.Shape+1
	}
	kernel.Gram(s.gramW, start.W, start.W, false)
	kernel.Gram(s.gramH, start.H, start.H, false)
	s.updateRelevance()
	return s
}

func (s *solver) Step() fit.Status {
	s.multiply(s.f.H, s.gramH, s.gramW, s.products.Accumulate(s.f.W), s.modelH)
	s.products.Project(s.projected, s.f.H)
	s.multiply(s.f.W, s.gramW, s.gramH, s.projected, s.modelW)
	squared := max(0, s.p.SumOfSquares-2*kernel.Inner(s.projected, s.f.W)+kernel.Inner(s.gramW, s.gramH))
	prior := s.updateRelevance()
	return fit.Status{Objective: squared/2 + prior, SquaredError: squared, Rank: len(s.relevant), Finished: len(s.relevant) == 0}
}

// multiply updates the factor f and its Gram matrix, from the other's and its product with X.
func (s *solver) multiply(f, own, other, product, model kernel.Mat) {
	const minEntry = 1e-100 // It keeps denormal numbers out, and 0/0.
	kernel.Mul(model, other, f)
	for j, relevance := range s.relevance {
		constant, slope := s.Variance/relevance, 0.0
		if s.L2 {
			constant, slope = minEntry*minEntry, constant
		}
		row, numerators, denominators := f.Row(j), product.Row(j), model.Row(j)
		for i, v := range row {
			row[i] = v * numerators[i] / (denominators[i] + constant + slope*v)
			if row[i] < minEntry {
				row[i] = minEntry
			}
		}
	}
	kernel.Gram(own, f, f, false)
}

// updateRelevance returns the prior's part of the objective.
func (s *solver) updateRelevance() (prior float64) {
	const minRelevantSize = 1e-6
	s.relevant, s.change = s.relevant[:0], 0
	for j, before := range s.relevance {
		size := (s.gramW.At(j, j) + s.gramH.At(j, j)) / 2
		if !s.L2 {
			size = kernel.Sum(s.f.W.RowRange(j, j+1)) + kernel.Sum(s.f.H.RowRange(j, j+1))
		}
		if size > minRelevantSize*s.b {
			s.relevant = append(s.relevant, j)
		}
		s.relevance[j] = (size + s.b) / s.c
		s.change = max(s.change, math.Abs(s.relevance[j]/before-1))
		prior += s.Variance * s.c * math.Log1p(size/s.b)
	}
	return prior
}

func (s *solver) Factors() fit.Factors { return s.f.Pick(s.relevant) }

// Converged is the authors' rule.
func (s *solver) Converged(_ []fit.Step, tol float64) bool { return s.change <= tol }
