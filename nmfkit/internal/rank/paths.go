package rank

import (
	"iter"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/penalty"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/newton"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/son"
)

// Path is the answer of a method that finds a rank by itself.
type Path struct {
	Rank int
	// Clear says that the rank stood out.
	Clear bool
	// Errors is the relative error of the path's model of each rank.
	Errors []float64
	// Err says why the method gave no answer, if it gave none.
	Err error
}

// followPaths asks the two rank-finding methods. They take no weights and no gaps, so they get
// the filled cells, scaled so that no few bright rows or columns decide their answers. The
// sum-of-norms path keeps the scale of the rows, since it tests whether they are mixtures
// whose shares sum to 1.
func (s *survey) followPaths(cells kernel.Mat, rowScales, colScales []float64) {
	const sampleCells, minRows, maxRows = 100_000, 500, 1500
	follow := func(choose func(fit.Job) (penalty.Choice, error), rowScales []float64) *Path {
		x := cells.Clone()
		divide(x, rowScales, colScales)
		job := fit.Job{Context: s.pool.job.Context, Seed: s.pool.job.Seed, Problem: fit.NewProblem(pass.Dense(x), 1)}
		job.Bound = min(max(usualSweep, s.Top)+ranksAhead+1, 2*s.Short)
		choice, err := choose(penalty.Sample(job, min(max(sampleCells/x.Cols, minRows), maxRows)))
		if err != nil {
			s.pool.fail(job.Context.Err())
			return &Path{Err: err}
		}
		path := pathOf(choice)
		path.Clear = path.Clear && path.Rank < job.Bound // The rank at which a path starts has not held out.
		return path
	}
	var sumOfNorms, groupSparse *Path
	s.pool.all(
		func() { sumOfNorms = follow(son.Choose, linalg.Ones(cells.Rows)) },
		func() { groupSparse = follow(newton.GroupSparse{}.Choose, rowScales) },
	)
	s.SumOfNorms, s.GroupSparse = sumOfNorms, groupSparse
}

func pathOf(choice penalty.Choice) *Path {
	p := &Path{Rank: choice.Rank(), Clear: choice.Path.Clear}
	for _, c := range choice.Path.Candidates {
		for len(p.Errors) <= c.H.Rows {
			p.Errors = append(p.Errors, undefined(0)...)
		}
		p.Errors[c.H.Rows] = c.RelativeError
	}
	return p
}

// FailedPaths yields the name and the error of each path that failed.
func (e Evidence) FailedPaths() iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		if p := e.SumOfNorms; p != nil && p.Err != nil && !yield("sum-of-norms", p.Err) {
			return
		}
		if p := e.GroupSparse; p != nil && p.Err != nil {
			yield("group-sparse", p.Err)
		}
	}
}

// Vote returns the rank if it stood out, and otherwise 0.
func (p *Path) Vote() int {
	if p == nil || !p.Clear {
		return 0
	}
	return p.Rank
}
