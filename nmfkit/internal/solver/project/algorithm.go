package project

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/robust"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
)

// Rowwise is the fit in which all components are known, and each row is solved by itself under
// those options, exactly as a new sample is. It takes one iteration.
type Rowwise struct {
	hals.Algorithm
	H       kernel.Mat
	Options Options
}

// Fit implements fit.Algorithm.
func (a Rowwise) Fit(job fit.Job) (fit.Result, error) {
	w, err := EachRowWith(job, a.H, a.Options)
	if err != nil {
		return fit.Result{}, err
	}
	return job.Run(solved{job.Problem, fit.Factors{W: w, H: a.H.Clone()}}, fit.Limits{MaxIter: 1, Tol: 1})
}

// solved presents finished factors to the driver.
type solved struct {
	p fit.Problem
	f fit.Factors
}

// Step implements fit.Solver. Its objective is the plain loss.
func (s solved) Step() fit.Status {
	status := fit.Status{SquaredError: math.NaN(), Finished: true}
	s.p.EachObserved(func(i, j int, x, weight float64) {
		weight *= fit.WeightAt(s.p.W.Weights, i) * fit.WeightAt(s.p.H.Weights, j)
		status.Objective += weight * robust.Deviance(x, s.f.At(i, j), s.p.Beta) / 2
	})
	return status
}

// Factors implements fit.Solver.
func (s solved) Factors() fit.Factors { return s.f }
