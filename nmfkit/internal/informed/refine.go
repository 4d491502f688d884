package informed

import (
	"fmt"
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/unmix"
	"github.com/nmfkit/nmfkit/nmfkit/internal/start"
)

// Refine returns a model that meets the constraints and fits as well as best does, within chance,
// but is nearer to the truth. It returns best if it finds none.
//
// The wider the cone of the components, the less noise the constraints cut off. So the last
// percent of the objective is gained by turning the components away from the truth, often by ten
// degrees. Refine starts instead from two estimates of the truth, that of package unmix and the
// purest samples, and stops once the fit is good enough: Morozov's discrepancy principle. The
// estimate that gets there first is the one that the constraints agree with.
func Refine(job fit.Job, best fit.Result, arrange Arranger) (fit.Result, error) {
	p, k := job.Problem, job.Rank
	job.Journal = nil
	if k > min(p.X.Rows, p.X.Cols) {
		return best, nil
	}
	quiet := job
	quiet.Observe, quiet.MaxIter = nil, nil
	unmixed, obstacle, err := unmix.Solve(quiet, best.Factors, 0)
	if err != nil || obstacle != "" {
		return best, err
	}
	least := p.Residual(best.Factors, true, nil) / 2
	allowance := Chance(p, least, k)
	run := func(f fit.Factors) fit.Solver { return &untilGoodEnough{hals.New(p, f.Clone()), least, allowance} }
	limits := fit.Limits{MaxIter: 300, Tol: 1}
	if job.MaxIter != nil {
		limits.MaxIter = min(limits.MaxIter, *job.MaxIter)
	}
	var winner fit.Factors
	for _, estimate := range []fit.Factors{arrange(unmixed.Factors), arrange(start.Make(p, fit.SPA, k, job.Seed))} {
		trial, err := job.RunQuietly(run(estimate), limits)
		if err != nil {
			return best, err
		}
		if trial.Converged {
			winner, limits.MaxIter = estimate, len(trial.Trace)-1
		}
	}
	if winner.Rank() == 0 {
		return best, nil
	}
	limits.MaxIter++
	result, err := job.Run(run(winner), limits)
	if err != nil {
		return best, err
	}
	const minNoticeableExcess = 1e-3
	if excess := result.Objective/least - 1; excess > minNoticeableExcess && least > fit.MinGramShare*p.WeightedSumOfSquares {
		result.Notes = append(result.Notes, fmt.Sprintf("the squared error is %.2g%% above the least that the constraints allow, "+
			"since the rest would be gained by fitting noise: Tol(1e-5) goes on to the least", 100*excess))
	}
	return result, nil
}

// Chance returns by how much the objectives of two models that are both right can differ: a few
// standard deviations of the part of the noise that the parameters take up.
func Chance(p fit.Problem, objective float64, k int) float64 {
	const standardDeviations = 3
	parameters := p.Parameters(k)
	share := standardDeviations * math.Sqrt(2*parameters) / max(p.Observed()-parameters, parameters)
	return share*objective + fit.MinGramShare*p.WeightedSumOfSquares
}

// untilGoodEnough is a solver whose run ends within the allowance of the least objective.
type untilGoodEnough struct {
	fit.Solver
	least, allowance float64
}

// Converged implements fit.Stopper. What the data determines well converges fast, and is waited for.
func (s *untilGoodEnough) Converged(trace []fit.Step, _ float64) bool {
	const window, maxFallShare = 3, 0.1
	last := len(trace) - 1
	return last >= window && trace[last].Objective <= s.least+s.allowance &&
		trace[last-window].Objective-trace[last].Objective <= maxFallShare*s.allowance
}
