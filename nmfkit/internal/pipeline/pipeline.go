// Package pipeline takes a checked job from its start to its factors: the pilot of a robust or a
// constrained fit, the runs, the shrinkage for missing cells, and any refinement.
package pipeline

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/informed"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/robust"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/project"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/shrink"
)

// A Run is one fit. The caller sets the fields up to Place, and reads the others afterwards.
type Run struct {
	// Job's problem ends as the one that was solved, with any shrinkage.
	Job       fit.Job
	Algorithm fit.Algorithm
	Traits    fit.Traits
	// Refiner is the second phase of a method that has one. Algorithm and Traits are then the first's.
	Refiner fit.Refiner

	// Start has a rank of 0 unless the user gave it, and Fixed holds the known components.
	Start fit.Factors
	Fixed kernel.Mat
	Init  fit.Init
	// Restarts is 0 to leave the number of runs to the method.
	Restarts int
	// Robust says that the user asked for a robust fit, and FoundOutliers that the rank estimate calls for one.
	Robust, FoundOutliers bool
	// Select keeps, for each sample, only those of the known components that it needs.
	Select bool
	// Surveyed holds the components that a rank estimate ended with, if they are worth starting from.
	Surveyed kernel.Mat
	// Place names a cell in a message.
	Place func(row, column int) string

	// Shrinkage is set if the fit was shrunk for its missing cells.
	Shrinkage *shrink.Shrinkage
	// Reweighting and Outliers are set if the fit was robust.
	Reweighting *robust.Reweighting
	Outliers    []robust.Cell

	// pilot is the model that chose the shrinkage or the scale of the noise, or the best of several trials.
	pilot fit.Factors
}

// Factorize takes the job from its start to its factors. With an error, it returns the latest that are usable.
func (r *Run) Factorize() (result fit.Result, err error) {
	observed := r.Job.Problem
	if err := r.preparePilot(); err != nil {
		return result, err
	}
	switch {
	case r.Select:
		r.Job.Problem = observed
		result, err = r.selectComponents()
	case observed.Weights != nil && r.Traits.Ranking == fit.FixedRank:
		result, err = r.solveWithGaps()
	default:
		result, err = r.solve()
	}
	// The survey's components are judged by the plain loss alone, which none of these fits minimizes.
	if err == nil && r.Surveyed.Rows > 0 && r.Shrinkage == nil && r.Reweighting == nil && !observed.HasConstraints() {
		result, err = r.refitFromSurvey(result)
	}
	if r.Reweighting != nil && result.Factors.Rank() > 0 {
		r.Outliers = r.Reweighting.Outliers(result.Factors)
		r.Job.Problem = robust.Cleaned(observed, r.Outliers)
	}
	if err == nil && r.seeksTruth(result) {
		result, err = informed.Refine(r.Job, result, r.arrange)
	}
	if err == nil && r.Refiner != nil {
		result, err = r.refine(result)
	}
	if r.Reweighting != nil && result.Factors.Rank() > 0 {
		r.Job.Problem = observed
		notes, warnings := r.outlierNotice(r.Outliers, result.Factors)
		result.Notes, result.Warnings = append(result.Notes, notes...), append(result.Warnings, warnings...)
	}
	if err == nil && observed.W.Constraints.SumToOne && !sumsToOne(result.Factors.W) {
		return fit.Result{}, errkind.Errorf(errkind.ErrSetting, "nmfkit: no amounts were found that satisfy SumToOne, Unimodal and FixAmounts together: drop one")
	}
	return result, err
}

// seeksTruth reports whether a constrained fit may give up the last of its objective for truer
// components. It may not if the user has said where to start or when to stop, or has added terms to the objective.
func (r *Run) seeksTruth(first fit.Result) bool {
	p := r.Job.Problem
	isCutShort := !first.Converged && r.Job.MaxIter != nil
	return p.HasConstraints() && r.needsInformedStart() && r.Job.Tol == nil && !isCutShort && !p.IsPenalized() && r.Shrinkage == nil
}

func sumsToOne(w kernel.Mat) bool {
	sums := make([]float64, w.Cols)
	for j := range w.Rows {
		floats.Add(sums, w.Row(j))
	}
	return max(floats.Max(sums)-1, 1-floats.Min(sums)) <= 2*fit.MaxSumError
}

// preparePilot does the work that comes before the first run of a robust or a constrained fit.
func (r *Run) preparePilot() (err error) {
	if !r.isRobust() && !r.needsInformedStart() {
		return nil
	}
	if err := r.checkMemory(); err != nil {
		return err
	}
	if r.isRobust() {
		return r.prepareReweighting()
	}
	r.pilot, err = r.firstStart(r.Job)
	return err
}

func (r *Run) selectComponents() (fit.Result, error) {
	if err := r.checkMemory(); err != nil {
		return fit.Result{}, err
	}
	algorithm := project.Rowwise{H: r.Fixed, Options: project.Options{Select: true}}
	if r.Reweighting != nil {
		algorithm.Options.Noise = r.Reweighting.Scale()
	}
	return algorithm.Fit(r.Job)
}

func (r *Run) refine(first fit.Result) (fit.Result, error) {
	result, err := r.Refiner.Refine(r.Job, first)
	if result.Method != "" {
		r.Shrinkage = nil // It served the first fit alone.
	}
	return result, err
}

// solve makes the runs. A rank-finding method that was given no bound gets a
// modest one, and wider ones for as long as its answer asks for that.
func (r *Run) solve() (fit.Result, error) {
	best := func() (fit.Result, error) {
		if err := r.checkMemory(); err != nil {
			return fit.Result{}, err
		}
		runs := cmp.Or(r.Restarts, r.Traits.Restarts, 1)
		if r.Job.Given {
			runs = 1
		}
		return fit.Best(r.Algorithm, r.Job, runs, r.starter)
	}
	if r.Traits.Ranking == fit.FixedRank || r.Job.Bound > 0 {
		return best()
	}
	const firstBound, maxBound = 20, 160
	side := min(r.Job.Problem.X.WholeDims())
	r.Job.Bound = max(min(firstBound, 2*side), 2*r.Job.Rank)
	result, err := best()
	for wider := result; err == nil && r.Job.Rank == 0 && r.Job.Bound < min(side, maxBound); {
		isAtBound := wider.Factors.Rank() >= r.Job.Bound-1
		if !isAtBound && (wider.Path == nil || wider.Path.Clear || r.Job.Bound > firstBound) {
			break
		}
		r.Job.Bound *= 2
		wider, err = best()
		if err == nil && (isAtBound || wider.Path.Clear || wider.Factors.Rank() >= r.Job.Bound-1) {
			result = wider
		}
	}
	return result, err
}
