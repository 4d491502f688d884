// Package unmix looks for the true components among the many that fit equally well.
//
// All good fits of rank k share one subspace, and differ by a k×k matrix. The two extremes are
// the tightest cone round the samples, which is right if some samples lack some components, and
// the tightest cone round the features, which is right if the components have zeros. The package
// fits both, and blends them by how well the data fills each.
package unmix

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/project"
	"github.com/nmfkit/nmfkit/nmfkit/internal/subspace"
)

// Algorithm refines a least-squares fit by HALS. That fit fills the missing cells, gives the
// error to compare with, and is the answer where no cone describes the data.
type Algorithm struct {
	hals.Algorithm
	Pure Purity
}

// Traits implements fit.Algorithm.
func (a Algorithm) Traits() fit.Traits {
	t := fit.Traits{
		Name: "Unmix", Init: fit.NNDSVD, SingleRun: true,
		Takes: fit.SparseInput | fit.NegativeCells | fit.MissingCells | fit.Checkpoints,
	}
	if a.Pure < 0 || a.Pure > PureFeatures {
		t.Invalid = fmt.Errorf("nmfkit: Unmix's Pure is %d: use PureSamples or PureFeatures, or leave it unset", a.Pure)
	}
	return t
}

// First implements fit.Refiner.
func (a Algorithm) First() fit.Traits { return a.Algorithm.Traits() }

// Refine implements fit.Refiner.
func (a Algorithm) Refine(job fit.Job, first fit.Result) (fit.Result, error) {
	result, obstacle, err := Solve(job, first.Factors, a.Pure)
	if err != nil {
		return first, err
	}
	if obstacle != "" {
		first.Notes = append(first.Notes, "Unmix has nothing to offer here, since "+obstacle+": this is the fit of HALS")
		return first, nil
	}
	result.Method = a.Traits().Name
	if job.MaxIter != nil && !first.Converged { // That fit filled the gaps, and is the one compared with.
		result.Converged, result.Warnings = false, first.Warnings
	}
	p := job.Problem
	result.Notes = append(result.Notes, compareErrors(p.RelativeError(result.Factors), p.RelativeError(first.Factors)))
	return result, nil
}

func compareErrors(own, leastSquares float64) string {
	const maxSameRatio = 1.005
	note := fmt.Sprintf("the relative error is %.3g, where HALS has %.3g", own, leastSquares)
	if own <= maxSameRatio*leastSquares {
		return note
	}
	return note + ": HALS seeks the least error alone, while Unmix discounts noisy samples and features, " +
		"and takes the components from the edges of the data"
}

// Solve returns the components of the job's data at the rank of leastSquares, with their uncertainty.
// If no cone describes the data, it returns the reason instead. It ignores the loss, the penalties and
// the weights, other than those that mark cells as missing.
func Solve(job fit.Job, leastSquares fit.Factors, pure Purity) (result fit.Result, obstacle string, err error) {
	const minObservedShare = 0.5
	job.Problem, job.Journal = job.Problem.Plain(), nil
	p := job.Problem
	if p.Observed() < minObservedShare*float64(p.X.Rows)*float64(p.X.Cols) {
		return result, "most cells are missing", nil
	}
	s, err := subspace.Find(job, leastSquares.Rank(), leastSquares)
	if err != nil {
		return result, "", err
	}
	if s.IsDeficient() {
		return result, fmt.Sprintf("the data has fewer than %d independent directions", s.Rank()), nil
	}
	solver := &solver{job: job, cones: newConePair(job, s), pure: pure}
	solver.cones.leastSquares = leastSquares.H
	solver.job.Problem.H.Weights = s.Columns.Weights()
	if s.Rank() > 1 && !solver.cones.hasCones() {
		return result, "too few samples or features stand above the noise", nil
	}
	result, err = job.Run(solver, fit.Limits{MaxIter: 1, Tol: 1})
	if solver.err != nil && job.Err() != nil {
		return fit.Result{}, "", solver.err
	}
	// A user who names the pure side knows that there is a cone.
	if solver.err != nil || err == nil && pure == 0 && solver.missesTheData() {
		return fit.Result{}, "no cone of non-negative components holds the samples, as is usual for images and texts", nil //nolint:nilerr // A failed cone is an obstacle, and HALS stands in.
	}
	if err != nil {
		return result, "", err
	}
	result.ColumnWeights = s.Columns.Weights()
	result.Uncertainty = solver.cones.uncertainty(result.Factors)
	// A saturated model has the largest angles only because its noise cannot be measured.
	angle := slices.Sorted(slices.Values(result.Uncertainty.Angles))[(s.Rank()-1)/2]
	if pure == 0 && s.Rank() > 1 && !s.IsSaturated() && angle > maxUsefulAngle {
		return fit.Result{}, fmt.Sprintf("its cones would leave most components uncertain by %.0f° or more, as is usual for images and texts", angle), nil
	}
	return result, "", nil
}

// maxUsefulAngle, in degrees, bounds the uncertainty of the median component. Beyond it the
// data is no mixture of so few components, and the least error is the better guide.
const maxUsefulAngle = 30

// A solver fits both cones, and W, in one step.
type solver struct {
	job     fit.Job
	cones   *conePair
	pure    Purity
	factors fit.Factors
	err     error
}

// Step implements fit.Solver. Its objective is half the squared error of the noise-scaled matrix.
func (s *solver) Step() fit.Status {
	s.err = s.cones.fitCones(s.pure)
	if s.err == nil {
		s.factors.H = s.cones.H()
		for j := range s.factors.H.Rows {
			if sum := kernel.Sum(s.factors.H.RowRange(j, j+1)); sum > 0 {
				floats.Scale(1/sum, s.factors.H.Row(j))
			}
		}
		s.factors.W, s.err = project.EachRow(s.job, s.factors.H, fit.Free)
	}
	if s.err != nil {
		return fit.Status{Objective: math.NaN()}
	}
	space := s.cones.Subspace
	return fit.Status{Objective: (space.ResidualSquares() + space.SquaredDistance(s.factors)) / 2, SquaredError: math.NaN(), Finished: true}
}

// Factors implements fit.Solver.
func (s *solver) Factors() fit.Factors { return s.factors }

// missesTheData reports whether the model loses much of the best approximation of its rank, beyond
// the negative cells of that. Non-negativity then decides the components, and not the cones.
func (s *solver) missesTheData() bool {
	const maxLostShare = 0.02
	space := s.cones.Subspace
	negative, all := negativeSquares(s.cones.samples.own, s.cones.features.own, space.Values)
	unavoidable := kernel.Sum(kernel.Vector(negative)) / kernel.Sum(kernel.Vector(all))
	return !(space.SquaredDistance(s.factors)/floats.Dot(space.Values, space.Values)-unavoidable <= maxLostShare)
}
