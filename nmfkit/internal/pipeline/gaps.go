package pipeline

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/shrink"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// solveWithGaps is solve for data with missing cells. It shrinks the fit if most cells are
// missing, or if a plain fit puts values in the gaps that are far beyond the data. Penalties
// on both factors do the same job, so a user who sets them gets just what they asked for.
func (r *Run) solveWithGaps() (result fit.Result, err error) {
	p := r.Job.Problem
	isBounded := func(side fit.Side) bool { return side.L1 > 0 || side.L2 > 0 }
	mayShrink := !isBounded(p.W) || !isBounded(p.H)
	if !mayShrink || p.H.Fixed == r.Job.Rank || !shrink.IsMostlyGaps(p) {
		result, err = r.solve()
		if err != nil || !shrink.IsInflated(p, result.Factors) {
			return result, err
		}
		mayShrink = mayShrink && (result.Converged || r.Job.MaxIter == nil) // A run that the user cut short stays as it is.
		r.Job.Journal = nil                                                 // Its snapshots are those of the plain fit.
	}
	if mayShrink {
		result, err = r.solveShrunk()
	}
	if err == nil && shrink.IsInflated(p, result.Factors) {
		result.Warnings = append(result.Warnings, warning.New(warning.Undetermined, "the model fills some gaps with values far above any observed cell: "+
			"lower the rank, or raise L2, before you trust Reconstruction there"))
	}
	return result, err
}

func (r *Run) solveShrunk() (result fit.Result, err error) {
	if err := r.checkMemory(); err != nil {
		return result, err
	}
	r.Shrinkage, r.pilot, err = shrink.Choose(r.Job, r.starter(r.Job)(r.Job.Rank))
	if err != nil {
		return result, err
	}
	r.Job.Problem = r.Shrinkage.Apply(r.Job.Problem)
	result, err = r.solve()
	const minNoticeable = 1e-4
	if r.Shrinkage.Strength >= minNoticeable {
		result.Warnings = append(result.Warnings, warning.New(warning.Undetermined, "the observed cells leave a model of rank %d partly undetermined, "+
			"so it is drawn toward the levels of the rows and columns, as far as predicts held-out cells best: "+
			"L2 on both factors replaces that", r.Job.Rank))
	}
	return result, err
}
