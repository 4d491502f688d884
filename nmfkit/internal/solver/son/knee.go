package son

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/penalty"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
)

// A selection holds the models of every rank under one constraint on W, and the rank to take.
type selection struct {
	scored     penalty.ScoredModels
	constraint fit.Constraint
	rank       int
	isClear    bool
}

func (v selection) residual() float64 { return v.scored[v.rank-1].Residual.Norm }

// selectRank refits each rank without the penalty, as a mixture and with free sums, and
// chooses the constraint and the rank. Mixtures have the better components, so free sums must
// find another rank, and fit as well at it.
func selectRank(job fit.Job, t pathModels) (selection, error) {
	mixed, free := selection{constraint: fit.Simplex}, selection{constraint: fit.Free}
	mixtures, err := refit(job, t.models)
	if err != nil {
		return selection{}, err
	}
	for k, mixture := range mixtures {
		unpenalized, err := job.RunQuietly(hals.New(job.Problem, mixture.Clone()), fit.Limits{MaxIter: 40, Tol: 1e-3})
		if err != nil {
			return selection{}, err
		}
		mixed.scored, free.scored = mixed.scored.With(job, mixture), free.scored.With(job, unpenalized.Factors)
		job.Report(fit.Progress{Stage: "scoring ranks", Done: k + 1, Total: len(t.models),
			Objective: unpenalized.Objective, RelativeError: free.scored[k].Residual.Norm})
	}
	// With free sums, a rank of the shorter side fits anything. A mixture needs one more.
	side := min(job.Problem.X.WholeDims())
	free.rank, free.isClear = free.scored.Knee(side - 1)
	mixed.rank, mixed.isClear = mixed.scored.Knee(side)
	// A weak component counts if its direction is distinct, and a moderate penalty leaves it.
	for mixed.rank >= 2 && mixed.rank < min(t.distinct, side) && mixed.scored[mixed.rank].Score >= penalty.MinSupportedScore {
		mixed.rank++
	}
	if e := free.residual(); free.rank != mixed.rank && e*e <= 1.05*mixed.residual()*mixed.residual()+penalty.MinGainShare {
		return free, nil
	}
	return mixed, nil
}

// refit returns each model as a mixture with no penalty. A model that the path reached
// late can lead to a poor minimum. Where the mixture above, less one component, does
// clearly better, it takes its place.
func refit(job fit.Job, models []pathModel) ([]fit.Factors, error) {
	const maxObjectiveRatio = 0.5
	mixtures, limits := make([]fit.Factors, len(models)), fit.Limits{MaxIter: 15}
	for k := len(models) - 1; k >= 0; k-- {
		own, err := job.RunQuietly(newMixture(job.Problem, models[k].Clone()), limits)
		if err != nil {
			return nil, err
		}
		mixtures[k] = own.Factors
		if k+1 == len(models) || models[k].rho <= models[k+1].rho {
			continue
		}
		other, err := job.RunQuietly(newMixture(job.Problem, withoutNearest(mixtures[k+1])), limits)
		if err != nil {
			return nil, err
		}
		if other.Objective < maxObjectiveRatio*own.Objective {
			mixtures[k], models[k].Factors = other.Factors, other.Factors
		}
	}
	return mixtures, nil
}

// penalizeWeakly replaces each mixture with one under the penalty that suits it, and returns
// the error that the chosen rank settles at without one.
func (v selection) penalizeWeakly(job fit.Job, models []pathModel) (unpenalizedError float64, err error) {
	p := job.Problem
	unpenalized, err := job.RunQuietly(newMixture(p, v.scored[v.rank-1].Clone()), fit.Limits{MaxIter: 100})
	if err != nil {
		return 0, err
	}
	for k, start := range models {
		model := &v.scored[k]
		penalized, err := job.RunQuietly(newWeaklyPenalized(p, start.Clone(), model.Residual.Norm), fit.Limits{MaxIter: 10})
		if err != nil {
			return 0, err
		}
		model.Factors, model.Residual.Norm = penalized.Factors, p.RelativeError(penalized.Factors)
	}
	return p.RelativeError(unpenalized.Factors), nil
}

// newWeaklyPenalized returns a solver that keeps its rank. Without a penalty, components spread
// out to enclose the noise. So they are pulled together with a force in proportion to
// it: to the relative error of the fit without a penalty.
func newWeaklyPenalized(p fit.Problem, start fit.Factors, unpenalizedError float64) *mixtureSolver {
	const rhoPerError = 0.15
	s, k := newMixture(p, start), start.Rank()
	s.lambda = lambdaAt(p, k, rhoPerError*unpenalizedError/float64(max(k-1, 1)))
	return s
}
