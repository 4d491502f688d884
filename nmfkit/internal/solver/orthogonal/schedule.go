package orthogonal

import (
	"context"
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A schedule is the outer loop of Algorithm 2: it solves the relaxed problem roughly, and then raises the penalties.
type schedule interface {
	// stage runs iteration k of that loop, counted from 1, and reports whether it was the last.
	stage(ctx context.Context, h *homotopy, k int) (isLast bool)
}

const maxPaperStages = 40_000

// paperSchedule is Algorithm 2 with the constants of the paper's section 4, applied to X/unit.
type paperSchedule struct {
	lambda, mu float64
	// sigmaMax is the largest singular value of X/unit.
	sigmaMax, unit float64
	previousW      kernel.Mat
}

func newPaperSchedule(sigmaMax, unit float64) *paperSchedule {
	return &paperSchedule{lambda: 1, mu: 0.1, sigmaMax: sigmaMax / unit, unit: unit}
}

func (s *paperSchedule) stage(ctx context.Context, h *homotopy, k int) bool {
	const (
		maxSteps, stepTol, stageTol = 10_000, 1e-5, 1e-6
		cLambda, cMu                = 1.5, 1.2
	)
	if k == 1 {
		s.previousW = h.w.Clone()
	}
	s.previousW.Copy(h.w)

	// Line 4 gives the step length, 2/β. Line 10 is then W ← Π(V + length·(XXᵀV − μV₋ + λW)), with V₋ = V − V₊.
	length := 1 / (s.sigmaMax*s.sigmaMax + s.mu)
	step := gradientStep{v: 1 - s.mu*length, vPlus: s.mu * length, w: s.lambda * length, xxtV: length / (s.unit * s.unit)}
	h.solve(ctx, step, 1, maxSteps, stepTol)

	negativity, normGap := h.infeasibility()
	s.lambda += cLambda * normGap / math.Sqrt(float64(k+1)) // Line 12.
	s.mu += cMu * negativity / math.Sqrt(float64(k+1))      // Line 13.
	return math.Sqrt(kernel.SquaredDistance(h.w, s.previousW)) <= stageTol || k == maxPaperStages
}

// scaleFreeSchedule is not in the paper. It bounds the concave −‖XᵀW‖² by its tangent, as equation 12
// does the λ term, which lengthens the step from 1/(σ₁² + μ) to 1/μ. It measures μ against the
// weakest direction that must be resolved, and λ against μ: ν = λ/μ.
type scaleFreeSchedule struct{ mu, nu float64 }

func newScaleFreeSchedule(sigmaMax, sigmaMin float64) *scaleFreeSchedule {
	return &scaleFreeSchedule{mu: 0.1 * max(sigmaMin*sigmaMin, 1e-6*sigmaMax*sigmaMax)}
}

func (s *scaleFreeSchedule) stage(ctx context.Context, h *homotopy, k int) bool {
	const (
		minSteps, maxSteps, stepTol = 3, 50, 1e-4
		maxStages, growth           = 100, 1.5
		maxInfeasibility            = 1e-5 // For each component.
	)
	// W ← Π(V₊ + νW + XXᵀW/μ).
	h.solve(ctx, gradientStep{vPlus: 1, w: s.nu, xxtW: 1 / s.mu}, minSteps, maxSteps, stepTol)

	negativity, normGap := h.infeasibility()
	rank := float64(h.w.Rows)
	s.nu += growth * normGap / rank
	s.mu *= growth
	return max(negativity, normGap) <= maxInfeasibility*rank || k == maxStages
}
