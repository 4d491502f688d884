// Package informed steers a fit under constraints or error bars.
//
// Such a fit has more local minima than a plain one, so Start tries several starts. Constraints
// also seldom remove all freedom to rotate, and what is left is used to fit the noise, so Refine
// looks for a truer model among those that fit as well.
package informed

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
	"github.com/nmfkit/nmfkit/nmfkit/internal/start"
)

// An Arranger makes any start suit the fixed components and the constraints.
type Arranger func(fit.Factors) fit.Factors

// IsNeeded reports whether the problem calls for Start at rank k.
func IsNeeded(p fit.Problem, k int) bool {
	return (p.HasConstraints() || p.HasErrorBars) && p.H.Fixed < k && p.Beta == fit.Frobenius && p.X.RowShard == nil
}

// The purpose for which the job's generator is used.
const drawStarts = 0x696e666f

var firstTrial, secondTrial = fit.Limits{MaxIter: 30, Tol: 1e-4}, fit.Limits{MaxIter: 150, Tol: 1e-4}

// Start returns the best of several starts of the job's rank, after a short trial of all and a
// longer one of the best few.
func Start(job fit.Job, arrange Arranger) (fit.Factors, error) {
	const (
		randomStartsForErrorBars, randomStarts, finalists = 16, 4, 3
		// maxTrialCells bounds the cells of the data times the random starts. Large data has fewer poor minima.
		maxTrialCells = 4_000_000
	)
	p, k := job.Problem, job.Rank
	plain, err := unconstrained(job)
	if err != nil {
		return plain, err
	}
	starts, count := []fit.Factors{plain, start.Make(p, fit.SPA, k, job.Seed)}, randomStarts
	if p.HasErrorBars { // The other starts ignore the weights, and so overlook the small but precise cells.
		count = randomStartsForErrorBars
	}
	seeds := job.Random(drawStarts)
	for range min(count, maxTrialCells/max(p.X.Stored(), 1)) {
		starts = append(starts, start.Make(p, fit.Random, k, seeds.Uint64()))
	}
	trials := make([]fit.Result, len(starts))
	for i, f := range starts {
		trials[i].Factors = arrange(f)
	}
	for _, limits := range []fit.Limits{firstTrial, secondTrial} {
		for i, trial := range trials {
			trials[i], err = job.RunQuietly(hals.New(p, trial.Factors), limits)
			if err != nil {
				return fit.Factors{}, err
			}
		}
		slices.SortStableFunc(trials, byObjective)
		trials = trials[:min(len(trials), finalists)]
	}
	return trials[0].Factors, nil
}

// byObjective orders results. Those that differ by rounding alone are equal.
func byObjective(a, b fit.Result) int {
	if math.Abs(a.Objective-b.Objective) <= 1e-9*a.Objective {
		return 0
	}
	return int(math.Copysign(1, a.Objective-b.Objective))
}

// unconstrained returns a short fit that knows nothing of the constraints or the penalties.
func unconstrained(job fit.Job) (fit.Factors, error) {
	p := job.Problem.Unconstrained()
	p.W.Penalty, p.H.Penalty = fit.Penalty{}, fit.Penalty{}
	job.Problem = p
	result, err := job.RunQuietly(hals.New(p, start.Make(p, fit.NNDSVD, job.Rank, job.Seed)), firstTrial)
	return result.Factors, err
}
