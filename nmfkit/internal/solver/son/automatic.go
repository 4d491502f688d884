package son

import (
	"cmp"
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/penalty"
)

// Automatic raises the penalty until one component is left, and takes the rank at
// which the error has its last knee.
type Automatic struct {
	// Invalid is passed on in the traits.
	Invalid error
}

// Traits implements fit.Algorithm.
func (a Automatic) Traits() fit.Traits {
	return fit.Traits{Name: "SumOfNorms", Takes: takes, Ranking: fit.Automatic, Init: fit.Random, Invalid: a.Invalid}
}

// Fit implements fit.Algorithm.
func (Automatic) Fit(job fit.Job) (fit.Result, error) {
	const sampleSize = 1000
	sample := penalty.Sample(job, sampleSize)
	t, v, err := decide(sample)
	if err != nil {
		return penalty.CutShort(job, t.latest, err)
	}
	v.rank = cmp.Or(job.Rank, v.rank)
	if v.constraint != fit.Simplex {
		return v.choice(t).Finish(job)
	}
	unpenalizedError, err := v.penalizeWeakly(sample, t.models)
	if err != nil {
		return penalty.CutShort(job, v.scored[v.rank-1].Factors, err)
	}
	choice := v.choice(t)
	choice.Solver = func(start fit.Factors) fit.Solver { return newWeaklyPenalized(job.Problem, start, unpenalizedError) }
	return choice.Finish(job)
}

// Choose follows the path on all of the job's rows, and finishes no model.
func Choose(job fit.Job) (penalty.Choice, error) {
	t, v, err := decide(job)
	if err != nil {
		return penalty.Choice{}, err
	}
	return v.choice(t), nil
}

func decide(job fit.Job) (t pathModels, v selection, err error) {
	t, err = follow(job)
	if err == nil {
		v, err = selectRank(job, t)
	}
	return t, v, err
}

func (v selection) choice(t pathModels) penalty.Choice {
	return penalty.Choice{Factors: v.scored[v.rank-1].Factors, Constraint: v.constraint, Path: &fit.Path{
		Parameter: "ρ", Chosen: t.models[v.rank-1].rho, Points: t.points, Candidates: v.scored.Candidates(v.constraint), Clear: v.isClear,
	}}
}

// pathModels holds what following the path has found.
type pathModels struct {
	points []fit.PathPoint
	// models holds the first model of each rank, from 1 to the bound.
	models []pathModel
	// distinct counts the directions that a moderate penalty leaves.
	distinct int
	latest   fit.Factors
}

type pathModel struct {
	fit.Factors
	rho float64
}

func follow(job fit.Job) (t pathModels, err error) {
	// A component within these distances of the others is pruned. They are shares of a typical sample's norm.
	const maxHullDistance, maxConeDistance = 0.02, 0.05
	schedule := penalty.Schedule{First: 0x1p-14, Last: 0x1p-1, PerOctave: 2, Limits: fit.Limits{MaxIter: 20}}
	start, scale := pathStart(job), scaleOf(job.Problem)
	t.models = make([]pathModel, job.Bound)
	keep := func(f fit.Factors, rho float64) {
		if t.models[f.Rank()-1].Rank() == 0 {
			t.models[f.Rank()-1] = pathModel{f.Clone(), rho}
		}
	}
	t.points, err = schedule.Follow(job, newMixture(job.Problem, start.Clone()), func(rho float64, f fit.Factors) int {
		if rho == schedule.First {
			keep(f, rho)
		}
		r := reductionOf(f.H)
		r.prune(hull, maxHullDistance*scale, 1)
		t.latest = r.apply(f.W)
		keep(t.latest, rho)
		if math.Abs(rho/moderateRho-1) < 0.01 {
			r.prune(cone, maxConeDistance*scale, 1)
			t.distinct = r.rank
		}
		return t.latest.Rank()
	})
	if err != nil {
		return t, err
	}
	keep(start, schedule.First)
	for k := job.Bound - 1; k > 0; k-- {
		above := t.models[k]
		if t.models[k-1].Rank() == 0 {
			keep(withoutNearest(above.Factors), above.rho)
		}
	}
	return t, nil
}

// withoutNearest prunes the component that is nearest to the hull of the others.
func withoutNearest(f fit.Factors) fit.Factors {
	r := reductionOf(f.H)
	r.prune(hull, math.Inf(1), f.Rank()-1)
	return r.apply(f.W)
}
