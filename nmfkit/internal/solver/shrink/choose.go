package shrink

import (
	"math"
	"math/rand/v2"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
)

const (
	// The strengths that are tried, as multiples of the share of cells that are observed.
	maxStrength, minStrength, strengthRatio = 16, 1e-10, 4
	// A fold holds out one in foldCount of the observed cells. Folds are added until
	// minHeldOut cells are held out in all.
	foldCount, minHeldOut = 5, 2000
	// A weaker prior must lower the held-out error by minGain of it. The search ends after
	// maxFailures in a row do not.
	minGain, maxFailures = 1e-3, 2
	// It must gain far more if its model is inflated: skewed data can hide its largest cells in gaps.
	minGainIfInflated = 0.1
	// An exact fit counts as evidence only with minCellsPerParameter observed cells.
	minCellsPerParameter = 1.5
)

var stageLimits, plainLimits = fit.Limits{MaxIter: 60, Tol: 1e-4}, fit.Limits{MaxIter: 300, Tol: 1e-2}

// Choose finds the strength under which a model predicts held-out cells best. It lowers
// the strength by stages, each from where the last ended. Data that determines its model
// ends with a strength too small to matter.
//
// It also returns factors that were fitted at that strength, which are a good start.
func Choose(job fit.Job, start fit.Factors) (*Shrinkage, fit.Factors, error) {
	p := job.Problem
	rows, cols := p.X.WholeDims()
	observed := p.Observed()
	density := observed / float64(rows) / float64(cols)
	s := search{job: job, ceiling: ceiling(p), best: fitLevels(p)}
	if plain, exact, err := fitsExactly(job, start); exact || err != nil {
		s.best.Strength = density * minStrength
		return &s.best, plain, err
	}
	for i := range min(foldCount, int(math.Ceil(minHeldOut*foldCount/observed))) {
		s.folds = append(s.folds, newFold(p, job.Seed, i, start.Clone()))
	}
	stages := int(math.Log(maxStrength/minStrength)/math.Log(strengthRatio)) + 1
	least, failures := math.Inf(1), 0
	for stage := 0; stage < stages && failures < maxFailures; stage++ {
		missed, err := s.try(density * maxStrength * math.Pow(strengthRatio, -float64(stage)))
		if err != nil {
			return nil, start, err
		}
		job.Report(fit.Progress{Stage: "shrinkage of the gaps", Done: stage + 1, Total: stages, Objective: math.NaN(), RelativeError: math.NaN()})
		failures++
		if missed < (1-minGain)*least {
			least, failures = missed, 0
		}
	}
	return &s.best, s.factors, nil
}

// fitsExactly reports whether a plain fit is exact, although it has far fewer parameters
// than there are cells. Such data needs no prior, and holding cells out could only mislead.
func fitsExactly(job fit.Job, start fit.Factors) (fit.Factors, bool, error) {
	p := job.Problem
	if p.Observed() < minCellsPerParameter*parameters(p, start.Rank()) {
		return start, false, nil
	}
	result, err := job.RunQuietly(hals.For(p, start.Clone()), plainLimits)
	if err != nil {
		return start, false, err
	}
	f := result.Factors
	return f, p.Residual(f, false, nil) <= fit.MinGramShare*p.SumOfSquares && !IsInflated(p, f), nil
}

// A search keeps the best strength so far, with its held-out error and its factors.
type search struct {
	job     fit.Job
	folds   []fold
	ceiling float64

	best    Shrinkage
	missed  float64
	factors fit.Factors
}

// try refits every fold, and returns their error on the held-out cells.
func (s *search) try(strength float64) (missed float64, err error) {
	gain := minGain
	for i := range s.folds {
		f := &s.folds[i]
		if err := f.refit(s.job, strength); err != nil {
			return 0, err
		}
		missed += f.heldOut.Residual(f.factors, true, nil)
		if exceeds(s.job.Problem, f.factors, s.ceiling) {
			gain = minGainIfInflated
		}
	}
	if s.factors.Rank() == 0 || missed < (1-gain)*s.missed {
		s.best.Strength, s.missed, s.factors = strength, missed, s.folds[0].factors.Clone()
	}
	return missed, nil
}

// A fold fits some of the observed cells, and is scored on the others.
type fold struct {
	training, heldOut fit.Problem
	levels            Shrinkage
	factors           fit.Factors
}

func newFold(p fit.Problem, seed uint64, index int, start fit.Factors) fold {
	first := p.X.RowShard.First()
	isHeldOut := func(i, j int) bool {
		// A cell's fold depends on its place alone, however the data is stored or shared out.
		const oddMultiplier = 0x9e3779b97f4a7c15
		var source rand.PCG
		source.Seed(seed+uint64(first+i)*oddMultiplier, uint64(j)*oddMultiplier)
		return source.Uint64()%foldCount == uint64(index)
	}
	f := fold{training: without(p, isHeldOut), factors: start}
	if f.training.WeightedSumOfSquares == 0 { // There are too few cells to spare any.
		f.training = p
	}
	f.heldOut = without(p, func(i, j int) bool { return !isHeldOut(i, j) })
	f.levels = fitLevels(f.training)
	// Squared errors under these weights stand for the loss, which can be infinite on a held-out cell.
	f.heldOut.W.Weights = priorOf(p.W, p.Beta, f.levels.tallyRows(f.training).levels(f.levels.Pooling), 1).Weights
	f.heldOut.H.Weights = priorOf(p.H, p.Beta, f.levels.Levels, 1).Weights
	return f
}

func (f *fold) refit(job fit.Job, strength float64) error {
	f.levels.Strength = strength
	job.Problem = f.levels.Apply(f.training)
	result, err := job.RunQuietly(hals.For(job.Problem, f.factors), stageLimits)
	f.factors = result.Factors
	return err
}

// without returns the problem with more cells missing.
func without(p fit.Problem, isMissing func(i, j int) bool) fit.Problem {
	hide := func(m *pass.Matrix) *pass.Matrix {
		if p.Weights.IsComplement() {
			m = m.Like(&pass.Matrix{})
		}
		return m.Map(func(i, j int, v float64) float64 {
			if isMissing(i, j) {
				return 0
			}
			return v
		})
	}
	q := p
	q.X, q.Weights = hide(p.X), hide(p.Weights)
	q.WeightedX = q.X
	if p.WeightedX != p.X {
		q.WeightedX = hide(p.WeightedX)
	}
	return q.Measured()
}
