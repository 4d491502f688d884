// Package penalty holds what the methods that find a rank by a penalty share: the
// warm-started path, the sample that it runs on, the evidence for each rank, and
// what they tell the user.
package penalty

import (
	"math"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// A Solver can go on from where it is under another penalty.
type Solver interface {
	fit.Solver
	SetPenalty(value float64)
}

// A Schedule is a geometric series of penalties, with the limits of the fit at each.
type Schedule struct {
	First, Last float64
	// PerOctave is the number of steps in which the penalty doubles.
	PerOctave int
	Limits    fit.Limits
}

// Follow fits at each penalty in turn, until one component or none is left. Visit
// returns the rank that a fit amounts to, and must copy the factors to keep them.
func (s Schedule) Follow(job fit.Job, solver Solver, visit func(value float64, f fit.Factors) (rank int)) ([]fit.PathPoint, error) {
	steps := 1 + max(0, int(math.Round(math.Log2(s.Last/s.First)*float64(s.PerOctave))))
	var points []fit.PathPoint
	for step := range steps {
		value := s.First * math.Exp2(float64(step)/float64(s.PerOctave))
		solver.SetPenalty(value)
		result, err := job.RunQuietly(solver, s.Limits)
		if err != nil {
			return points, err
		}
		last := result.Trace[len(result.Trace)-1]
		point := fit.PathPoint{Penalty: value, Rank: visit(value, result.Factors), RelativeError: last.RelativeError}
		points = append(points, point)
		job.Report(fit.Progress{Stage: "penalty path", Done: step + 1, Total: steps, Objective: last.Objective, RelativeError: last.RelativeError})
		if point.Rank <= 1 {
			break
		}
	}
	return points, nil
}

// Sample returns the job for a seeded sample of about size rows, or more under a
// high bound. Data that is not much larger, or whose start is given, stays whole.
func Sample(job fit.Job, size int) fit.Job {
	const rowsPerComponent, purpose = 20, 0x5a
	size = max(size, rowsPerComponent*job.Bound)
	if rows := job.Problem.X.Rows; 2*rows > 3*size && !job.Chosen {
		if sample := job.Problem.PickRows(linalg.Sample(job.Random(purpose), rows, size)); sample.Mean > 0 {
			job.Problem = sample
		}
	}
	return job
}

// AtBound returns the warning for a rank that only the bound has decided, or none.
func AtBound(rank, bound int) []warning.Warning {
	if rank < bound {
		return nil
	}
	return []warning.Warning{warning.New(warning.Rank, "the rank found is the upper bound, %d, so the data may hold more components: "+
		"raise MaxRank, or the penalty if you gave one", bound)}
}

// Emptied is the error for a penalty that leaves nothing.
func Emptied(method, remedy string) error {
	return errkind.Errorf(errkind.ErrSetting, "nmfkit: the penalty of %s removed every component: %s", method, remedy)
}

// Check returns an error unless a method's parameter is finite and not negative.
func Check(method, field string, value float64) error {
	if value >= 0 && value <= math.MaxFloat64 {
		return nil
	}
	return errkind.Errorf(errkind.ErrSetting, "nmfkit: %s.%s is %v: it must be finite and positive, or 0 to have it chosen", method, field, value)
}
