package penalty

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/noise"
)

const (
	// MinScore is the score at which a component counts.
	MinScore = 10
	// MinSupportedScore is the score at which it counts if there is other evidence for it.
	MinSupportedScore = 2
	// MinGainShare is the share of ‖X‖² that a component must explain to matter.
	MinGainShare = 1e-5
)

// A ScoredModel is a model without a penalty, with the evidence for its rank.
type ScoredModel struct {
	fit.Factors
	Residual noise.Residual
	// Score is what the last component gained, over the most that one more could.
	Score float64
}

// ScoredModels holds a model of each rank, from 1 up. They are not scored by the rank survey's gain
// ratio: under a constraint, the next model gains too erratically to measure this one by.
type ScoredModels []ScoredModel

// With scores a model of the next rank, and appends it.
func (l ScoredModels) With(job fit.Job, f fit.Factors) ScoredModels {
	norm, top := 1.0, 1.0
	for _, model := range l {
		norm, top = min(norm, model.Residual.Norm), min(top, model.Residual.Top)
	}
	r := noise.Measure(job.Problem, f, job.Seed)
	// One component explains one direction. Any further gain is only a better fit of the others.
	gain := min(norm*norm-r.Norm*r.Norm, top*top)
	return append(l, ScoredModel{f, r, gain / max(r.Top*r.Top, MinGainShare)})
}

// Knee returns the last rank up to maxRank whose component counts, stopping at one that
// leaves only noise. Failing that, it returns the best score, and is not clear.
func (l ScoredModels) Knee(maxRank int) (rank int, isClear bool) {
	best := 0
	for i, model := range l[:max(1, min(maxRank, len(l)))] {
		if model.Score > l[best].Score {
			best = i
		}
		if r := model.Residual; model.Score >= MinScore || model.Score >= MinSupportedScore && r.IsWhite() {
			// The first component is the mean, which stands out in nearly all non-negative data.
			rank, isClear = i+1, i > 0 || r.IsWhite() || r.Norm*r.Norm < MinGainShare
			if r.IsWhite() {
				break
			}
		}
	}
	if rank == 0 {
		return best + 1, false
	}
	return rank, isClear
}

// Candidates returns the models as a path keeps them.
func (l ScoredModels) Candidates(constraint fit.Constraint) (candidates []fit.Candidate) {
	for _, model := range l {
		candidates = append(candidates, fit.Candidate{H: model.H, Constraint: constraint, RelativeError: model.Residual.Norm, Score: model.Score})
	}
	return candidates
}
