package hals

import (
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// An exchanger is a Solver that tries other components once it has converged. Where a
// model leaves more than it explains, as one of topics does, many components would do
// about as well as its weakest, and the start decides which of them it finds.
type exchanger struct {
	*Solver
	job fit.Job
	// converged holds the model while there is no Solver.
	converged fit.Factors
}

// Factors implements fit.Solver.
func (e *exchanger) Factors() fit.Factors {
	if e.Solver == nil {
		return e.converged
	}
	return e.Solver.Factors()
}

// Escape implements fit.Escaper. It lets spare components compete with the model's own,
// drops the least useful, and keeps the result only if it is better.
func (e *exchanger) Escape() (moved bool, err error) {
	const longIterations, shortIterations, maxObjectiveRatio = 8, 4, 1 - 1e-4
	p, k, objective := e.job.Problem, e.job.Rank, e.momentum.Objective()
	enlarged := k + max(2, k/4)
	if 2*objective < p.WeightedSumOfSquares/2 || enlarged > min(p.X.WholeDims()) {
		return false, nil
	}
	// The run ends here or goes on with a new solver, so this one's memory can serve the trial.
	e.converged, e.Solver = e.Factors(), nil
	trial := fit.Result{Factors: e.job.Start(enlarged)}
	trial.Factors.W.RowRange(0, k).Copy(e.Factors().W)
	trial.Factors.H.RowRange(0, k).Copy(e.Factors().H)
	for _, stage := range []struct{ rank, iterations int }{{enlarged, longIterations}, {(enlarged + k) / 2, shortIterations}, {k, longIterations}} {
		for trial.Factors.Rank() > stage.rank {
			trial.Factors = withoutLeastUseful(p, trial.Factors)
		}
		trial, err = e.job.RunQuietly(New(p, trial.Factors), fit.Limits{MaxIter: stage.iterations})
		if err != nil {
			return false, err
		}
	}
	if trial.Objective >= maxObjectiveRatio*objective {
		return false, nil
	}
	e.Solver = New(p, trial.Factors)
	return true, nil
}

// withoutLeastUseful drops the component that a mixture of the others stands in for at
// the least cost, and gives them its part of W.
func withoutLeastUseful(p fit.Problem, f fit.Factors) fit.Factors {
	const sweeps = 20
	k := f.Rank()
	gram, rule := kernel.NewMat(k, k), kernel.NewRule(k)
	kernel.Gram(gram, f.H, f.H, false)
	// Column j of mixtures is the best mixture for component j, which a negative target keeps out of it.
	mixtures, targets, fitted := kernel.NewMat(k, k), gram.Clone(), kernel.NewMat(k, k)
	for j := range k {
		targets.Set(j, j, -gram.At(j, j))
	}
	rule.Set(gram, 0, 0)
	kernel.Sweep(mixtures, targets, rule, sweeps)
	kernel.Mul(fitted, gram, mixtures)
	sizes, _ := p.Norms(f)
	costs, others := make([]float64, k), make([]int, k)
	for j := range k {
		missed := gram.At(j, j)
		for l := range k {
			missed += mixtures.At(l, j) * (fitted.At(l, j) - 2*gram.At(l, j))
		}
		costs[j], others[j] = missed*sizes[j]*sizes[j], j
	}
	tied := slices.Min(costs) + 1e-12*p.SumOfSquares // Rounding must not choose between equal ones.
	least := max(0, slices.IndexFunc(costs, func(cost float64) bool { return cost <= tied }))
	others = slices.Delete(others, least, least+1)
	rest := f.Pick(others)
	kernel.AddMul(rest.W, mixtures.Pick(others).ColRange(least, least+1), f.W.RowRange(least, least+1))
	return rest
}
