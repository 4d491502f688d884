package newton

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/noise"
	"github.com/nmfkit/nmfkit/nmfkit/internal/penalty"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
	"github.com/nmfkit/nmfkit/nmfkit/internal/start"
)

const (
	stepsPerOctave = 4
	// minSignalToNoise is how far a signal must rise over the noise's edge to count.
	minSignalToNoise = 1.1
)

// A search is the state of the automatic method.
type search struct {
	job    fit.Job
	points []fit.PathPoint
	// models holds a model of each rank from 1 to the bound, once it has been met.
	models []fit.Factors
	latest fit.Factors
}

// automatic follows the path on a sample, and refits one of its ranks to all rows.
func (g GroupSparse) automatic(job fit.Job) (fit.Result, error) {
	const sampleSize = 1500
	choice, err := g.Choose(penalty.Sample(job, sampleSize))
	if err != nil {
		return penalty.CutShort(job, choice.Factors, err)
	}
	return choice.Finish(job)
}

// Choose follows the path on all of the job's rows, and finishes no model. With an
// error, it returns the latest factors.
func (g GroupSparse) Choose(job fit.Job) (penalty.Choice, error) {
	s := &search{job: job, models: make([]fit.Factors, job.Bound)}
	if err := s.follow(g.policy()); err != nil {
		return penalty.Choice{Factors: s.latest}, err
	}
	scored, err := s.refit()
	if err != nil {
		return penalty.Choice{Factors: s.latest}, err
	}
	rank, isClear := s.chooseRank(scored)
	rank = cmp.Or(job.Rank, rank)
	path := &fit.Path{Parameter: "Threshold", Points: s.points, Candidates: scored.Candidates(fit.Free), Clear: isClear}
	path.Chosen = s.points[max(0, slices.IndexFunc(s.points, func(p fit.PathPoint) bool { return p.Rank <= rank }))].Penalty
	return penalty.Choice{Factors: scored[rank-1].Factors, Path: path}, nil
}

func (s *search) keep(f fit.Factors) {
	if k := f.Rank(); k > 0 {
		s.latest = f.Clone()
		if s.models[k-1].Rank() == 0 {
			s.models[k-1] = s.latest
		}
	}
}

// follow raises the threshold from just above the noise that a pilot with no penalty
// leaves. If that is not white, the noise level is unknown, and it starts at 1% of ‖X‖.
func (s *search) follow(rule policy) error {
	job, p := s.job, s.job.Problem
	if !job.Chosen {
		job.Start = func(k int) fit.Factors { return start.Make(p, fit.Random, k, job.Seed) }
	}
	pilot, err := job.RunQuietly(hals.New(p, job.Start(job.Bound)), fit.Limits{MaxIter: 100, Tol: 1e-3})
	s.keep(pilot.Factors)
	if err != nil {
		return err
	}
	residual, minThreshold := noise.Measure(p, pilot.Factors, job.Seed), 0.01
	if residual.IsWhite() {
		minThreshold = 1e-4
	}
	schedule := penalty.Schedule{First: max(minSignalToNoise*residual.Edge(), minThreshold), Last: 1, PerOctave: stepsPerOctave, Limits: fit.Limits{MaxIter: 200, Tol: 1e-5}}
	p.Balance(pilot.Factors)
	s.points, err = schedule.Follow(job, newSolver(p, pilot.Factors, rule, 0), func(_ float64, f fit.Factors) int {
		s.keep(f)
		return f.Rank()
	})
	return err
}

// refit fits the model of each rank again without the penalty. A rank that the path
// skipped comes from the one above.
func (s *search) refit() (scored penalty.ScoredModels, err error) {
	job, p := s.job, s.job.Problem
	for k := job.Bound; k > 0; k-- {
		if s.models[k-1].Rank() == 0 {
			s.models[k-1] = withoutWeakest(p, s.models[k])
		}
		result, err := job.RunQuietly(hals.New(p, s.models[k-1].Clone()), fit.Limits{MaxIter: 50, Tol: 1e-3})
		if err != nil {
			return nil, err
		}
		s.models[k-1] = result.Factors
		job.Report(fit.Progress{Stage: "scoring ranks", Done: job.Bound - k + 1, Total: job.Bound,
			Objective: result.Objective, RelativeError: result.Trace[len(result.Trace)-1].RelativeError})
	}
	for _, f := range s.models {
		scored = scored.With(job, f)
	}
	return scored, nil
}

func withoutWeakest(p fit.Problem, f fit.Factors) fit.Factors {
	sizes, norms := p.Norms(f)
	floats.Mul(sizes, norms)
	weakest, kept := floats.MinIdx(sizes), []int(nil)
	for j := range sizes {
		if j != weakest {
			kept = append(kept, j)
		}
	}
	return f.Pick(kept)
}

// chooseRank looks no further than the least rank that leaves nothing above the noise. If
// there is none, it returns the first plateau of the path, or a later knee.
func (s *search) chooseRank(scored penalty.ScoredModels) (rank int, isClear bool) {
	for i, model := range scored {
		if model.Residual.IsWhite() {
			return lastGainingRank(scored[:i+1]), i > 0 || model.Score >= penalty.MinSupportedScore
		}
	}
	// A rank of the shorter side fits anything, so its score says nothing.
	most := min(len(scored), min(s.job.Problem.X.WholeDims())-1)
	rank, isClear = s.plateau(scored[:most])
	if knee, sharp := scored.Knee(most); sharp && knee >= rank {
		return knee, true
	}
	return rank, isClear
}

// lastGainingRank returns the last rank above 1 with a score of MinSupportedScore, or else the last of all.
// Noise of uneven size takes many components to whiten, none of which stands out.
func lastGainingRank(scored penalty.ScoredModels) int {
	for k := len(scored); k >= 2; k-- {
		if scored[k-1].Score >= penalty.MinSupportedScore {
			return k
		}
	}
	return len(scored)
}

// plateau weighs the octaves for which each rank holds by its score. It returns the
// first rank with the weight of a weak gain for one octave or, failing that, the heaviest.
func (s *search) plateau(scored penalty.ScoredModels) (rank int, isClear bool) {
	octaves := make([]float64, s.job.Bound+1)
	for _, point := range s.points {
		octaves[point.Rank] += 1.0 / stepsPerOctave
	}
	rank = 1
	for k, heaviest := len(scored), 0.0; k >= 2; k-- {
		weight := octaves[k] * scored[k-1].Score
		if weight >= penalty.MinSupportedScore {
			return k, true
		}
		if weight > heaviest {
			rank, heaviest = k, weight
		}
	}
	return rank, false
}
