// Package uncertainty says how far a least-squares model may be from the true components.
//
// Where the cones of package unmix describe the data, the truth is near their answer, and the
// distance to that is the measure. Where they do not, or the user has stated knowledge that they
// ignore, the model is refitted under its own settings, from displaced starts and on resampled rows.
package uncertainty

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/unmix"
	"github.com/nmfkit/nmfkit/nmfkit/internal/subspace"
)

// Of returns the uncertainty of f, which solves the job's problem.
func Of(job fit.Job, f fit.Factors) (*fit.Uncertainty, error) {
	job.MaxIter, job.Tol = nil, nil
	unmixed, obstacle, err := unmix.Solve(job, f, 0)
	if err != nil {
		return nil, err
	}
	hasCones := obstacle == ""
	if hasCones && !job.Problem.IsConstrained() {
		return throughUnmixing(f, unmixed), nil
	}
	var starts []fit.Factors
	if hasCones {
		starts = append(starts, unmixed.Factors)
	}
	u, err := byRefitting(job, f, starts)
	if err != nil || !hasCones {
		return u, err
	}
	s, err := subspace.Find(job, f.Rank(), f)
	if err != nil {
		return nil, err
	}
	misfit := unmix.MisfitAngles(s, f.H)
	clear(misfit[:job.Problem.H.Fixed])
	u.Widen(misfit, fit.Factors{})
	keepTighter(u, throughUnmixing(f, unmixed))
	return u, nil
}

// throughUnmixing bounds the distance to the truth by the triangle inequality.
func throughUnmixing(f fit.Factors, unmixed fit.Result) *fit.Uncertainty {
	order, _ := linalg.Match(f.H, unmixed.Factors.H)
	h, u := unmixed.Factors.H.Pick(order), unmixed.Uncertainty.Pick(order)
	for j := range order {
		u.Angles[j] = min(u.Angles[j]+linalg.Degrees(f.H.Row(j), h.Row(j)), fit.MaxAngle)
		u.Rescale(j, sumRatio(h, f.H, j))
	}
	u.Include(f)
	return u
}

// sumRatio returns the factor by which Rescale gives row j of h the sum of that of like.
func sumRatio(h, like kernel.Mat, j int) float64 {
	have, want := kernel.Sum(h.RowRange(j, j+1)), kernel.Sum(like.RowRange(j, j+1))
	if have == 0 || want == 0 {
		return 1
	}
	return have / want
}

// keepTighter takes the other's angle and bands for each component where its angle is the smaller.
func keepTighter(u, other *fit.Uncertainty) {
	for j, angle := range other.Angles {
		if angle >= u.Angles[j] {
			continue
		}
		u.Angles[j] = angle
		copy(u.Lower.W.Row(j), other.Lower.W.Row(j))
		copy(u.Upper.W.Row(j), other.Upper.W.Row(j))
		copy(u.Lower.H.Row(j), other.Lower.H.Row(j))
		copy(u.Upper.H.Row(j), other.Upper.H.Row(j))
	}
}
