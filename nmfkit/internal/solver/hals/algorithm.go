package hals

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/divergence"
)

// Algorithm is the default method. Under a loss other than the Frobenius one, a
// block has no closed-form minimum, and takes a majorization step instead.
type Algorithm struct{}

// Traits implements fit.Algorithm.
func (Algorithm) Traits() fit.Traits {
	return fit.Traits{Name: "HALS", Takes: ^fit.Feature(0), Init: fit.NNDSVD}
}

// Fit implements fit.Algorithm.
func (Algorithm) Fit(job fit.Job) (fit.Result, error) {
	p, limits := job.Problem, fit.DefaultLimits
	start, err := startOf(job)
	if err != nil {
		return fit.Result{}, err
	}
	if wantsChiSquareStart(job) {
		limits.HeadStart = chiSquareHeadStart
	}
	// A penalty or a precise cell moves the components slowly, but to a purpose.
	if p.IsPenalized() || p.HasErrorBars && !p.HasConstraints() {
		return job.Run(For(p, start), limits)
	}
	limits.Loosest = 1e-3
	if p.Beta != fit.Frobenius || job.Given || p.IsConstrained() || p.HasPrior() {
		return job.Run(For(p, start), limits)
	}
	return job.Run(&exchanger{Solver: New(p, start), job: job}, limits)
}

// startLimits end the iterations that only improve a start.
var startLimits = fit.Limits{MaxIter: 20, Tol: 1e-4, Window: 2}

// startOf returns the job's start, improved where that pays.
func startOf(job fit.Job) (fit.Factors, error) {
	switch {
	case wantsChiSquareStart(job):
		return chiSquareStart(job)
	case job.Problem.Beta == fit.Frobenius && wantsApproximation(job):
		return fitApproximation(job)
	}
	return warm(job, job.Start(job.Rank))
}

// For returns the fastest solver for the problem's loss. It takes over the start.
func For(p fit.Problem, start fit.Factors) fit.Solver {
	if p.Beta == fit.Frobenius {
		return New(p, start)
	}
	return divergence.New(p, start, true)
}

// warm guards a penalized fit against its start. An exact step from a poor one
// empties components, and under a penalty they never come back. So it tries a few
// iterations without the penalties, at the data's scale, and keeps whichever start is
// better with them.
func warm(job fit.Job, start fit.Factors) (fit.Factors, error) {
	p := job.Problem
	if !p.IsPenalized() || p.Beta != fit.Frobenius {
		return start, nil
	}
	job.Problem.W.Penalty, job.Problem.H.Penalty = fit.Penalty{}, fit.Penalty{}
	result, err := job.RunQuietly(New(job.Problem, toScale(p, start)), fit.Limits{MaxIter: 10})
	if err != nil {
		return start, err
	}
	p.Balance(result.Factors)
	objective := func(f fit.Factors) float64 {
		return p.Residual(f, true, nil)/2 + p.X.RowShard.Total(p.W.Of(f.W)) + p.H.Of(f.H)
	}
	// A start that is far too small is as good as WH = 0, which is no reason to keep it.
	const maxUsefulShare = 0.99
	if objective(start) <= min(objective(result.Factors), maxUsefulShare*p.WeightedSumOfSquares/2) {
		return start, nil
	}
	return result.Factors, nil
}

// toScale returns a balanced copy of f, whose product has about the size of X.
func toScale(p fit.Problem, f fit.Factors) fit.Factors {
	f = f.Clone()
	if size := floats.Dot(p.Norms(f)); size > 0 {
		kernel.Scale(f.W, math.Sqrt(p.SumOfSquares)/size)
	}
	p.Balance(f)
	return f
}
