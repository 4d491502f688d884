package penalty

import (
	"errors"
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/project"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// A Choice is the model that a path has led to, perhaps on a sample.
type Choice struct {
	fit.Factors
	Constraint fit.Constraint
	Path       *fit.Path
	// Solver makes the solver that finishes the model. It is nil for HALS.
	Solver func(start fit.Factors) fit.Solver
}

// Finish is the run that the user sees: it takes the choice to all samples.
func (c Choice) Finish(job fit.Job) (result fit.Result, err error) {
	start := c.Clone()
	if start.W.Cols != job.Problem.X.Rows {
		start.W, err = project.Onto(job, start.H, c.Constraint)
		if err != nil {
			return CutShort(job, c.Factors, err)
		}
	}
	if c.Solver == nil {
		c.Solver = func(start fit.Factors) fit.Solver { return hals.New(job.Problem, start) }
	}
	result, err = job.Run(c.Solver(start), fit.Limits{MaxIter: 2000, Tol: 1e-3})
	if result.Factors.Rank() == 0 {
		return CutShort(job, c.Factors, err)
	}
	rank := c.Rank()
	chosen := &c.Path.Candidates[rank-1]
	chosen.H, chosen.RelativeError = result.Factors.H, result.Trace[len(result.Trace)-1].RelativeError
	result.Constraint, result.Path = c.Constraint, c.Path
	if job.Rank > 0 {
		return result, err
	}
	result.Warnings = append(result.Warnings, AtBound(rank, job.Bound)...)
	if !c.Path.Clear {
		result.Warnings = append(result.Warnings, warning.New(warning.Rank, "the penalty path has no clear knee, so rank %d is a guess: "+
			"look at Path(), try other ranks with AtRank, raise MaxRank, or call EstimateRank", rank))
	}
	return result, err
}

// CutShort returns the latest components of a job that was cancelled, with the W that
// one more pass over all samples gives.
func CutShort(job fit.Job, latest fit.Factors, cause error) (fit.Result, error) {
	if latest.Rank() == 0 || errors.Is(cause, fit.ErrNumerical) {
		return fit.Result{}, cause
	}
	p := job.Problem
	p.H.Fixed = latest.Rank()
	solver := hals.New(p, fit.Factors{W: kernel.NewMat(latest.Rank(), p.X.Rows), H: latest.H})
	solver.Step()
	return fit.Result{Factors: solver.Factors(), Objective: math.Inf(1)}, cause
}
