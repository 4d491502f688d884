// Package orthogonal is the method of Liu, Shao and Ma, "A Homotopy Optimization
// Method for Orthogonal Non-negative Matrix Factorization": it minimizes ‖X − WH‖²
// over W ≥ 0 and H ≥ 0 with WᵀW = I.
package orthogonal

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// Schedule names a way to raise the two penalties.
type Schedule int

// The schedules.
const (
	ScaleFree Schedule = iota
	Paper
	PaperUnscaled
)

// Algorithm is the homotopy, followed by rounding and a polish.
type Algorithm struct {
	Schedule         Schedule
	Compress, Polish bool
	Invalid          error

	mu   sync.Mutex
	last *summary
}

// A summary is what all restarts need to know of the data.
type summary struct {
	x   *pass.Matrix
	k   int
	svd linalg.SVD
	// compressed stands in for X in the homotopy.
	compressed *pass.Matrix
	// squaredNorms holds the squared norm of each sample.
	squaredNorms []float64
}

// Traits implements fit.Algorithm.
func (a *Algorithm) Traits() fit.Traits {
	t := fit.Traits{Name: "Orthogonal", Takes: fit.SparseInput | fit.NegativeCells, Init: fit.NNDSVD, Invalid: a.Invalid}
	if a.Schedule == ScaleFree {
		t.Restarts = 4
	}
	return t
}

// Fit implements fit.Algorithm.
func (a *Algorithm) Fit(job fit.Job) (fit.Result, error) {
	data := a.summarize(job)
	s := &solver{
		job: job, homotopy: newHomotopy(data.compressed, Start(data.svd, job), job.Problem.Threads),
		clusters: newClusters(job.Problem, job.Rank, data.squaredNorms), polish: a.Polish,
	}
	limits := fit.Limits{MaxIter: fit.DefaultLimits.MaxIter, Tol: 1e-9}
	switch sigmaMax := data.svd.Values[0]; a.Schedule {
	case ScaleFree:
		s.schedule = newScaleFreeSchedule(sigmaMax, data.svd.Values[job.Rank-1])
	case Paper:
		s.schedule, limits.MaxIter = newPaperSchedule(sigmaMax, sigmaMax), limits.MaxIter+maxPaperStages
	default:
		s.schedule, limits.MaxIter = newPaperSchedule(sigmaMax, 1), limits.MaxIter+maxPaperStages
	}
	result, err := job.Run(s, limits)
	result.Constraint, result.KeepScale = fit.OneNonZero, true
	if a.Schedule == PaperUnscaled && s.rounded && s.stages == 1 {
		result.Warnings = append(result.Warnings, warning.New(warning.Settings, "at this scale of the data, the paper's constants ended the homotopy "+
			"where it began: use PaperSchedule, or the default"))
	}
	if zeros := floats.Count(func(v float64) bool { return v == 0 }, data.squaredNorms); zeros > 0 {
		result.Warnings = append(result.Warnings, warning.New(warning.DoubtfulData, "%d of %d samples are all zero, the first in row %d: "+
			"they belong to no cluster, and Clusters gives them -1", zeros, len(data.squaredNorms), slices.Index(data.squaredNorms, 0)))
	}
	return result, err
}

// summarize computes the summary in the first run, and keeps it for the restarts.
func (a *Algorithm) summarize(job fit.Job) *summary {
	a.mu.Lock()
	defer a.mu.Unlock()
	p := job.Problem
	if job.Restart > 0 && a.last != nil && a.last.x == p.X && a.last.k == job.Rank {
		return a.last
	}
	const extraDirections = 10 // The compressed data keeps that many beyond the rank.
	size := max(job.Rank, min(job.Rank+extraDirections, p.X.Rows, p.X.Cols))
	a.last = &summary{x: p.X, k: job.Rank, svd: Decompose(job, size), compressed: p.X, squaredNorms: p.RowSquares()}
	if a.Compress {
		scores := a.last.svd.U.Clone()
		for j, sigma := range a.last.svd.Values {
			kernel.Scale(scores.RowRange(j, j+1), sigma)
		}
		a.last.compressed = pass.Dense(scores).T()
	}
	return a.last
}

// An iteration of the solver is a stage of the homotopy or, after the last of
// those, a round of the polish. Each ends with a model that meets the constraints.
type solver struct {
	job      fit.Job
	homotopy *homotopy
	schedule schedule
	clusters *clusters
	polish   bool

	stages  int
	rounded bool
	// moved is how far the last round of the polish turned the centroids, or 1 if it changed a label.
	moved float64
}

// Step implements fit.Solver.
func (s *solver) Step() fit.Status {
	if s.rounded {
		s.moved = s.clusters.refine(s.polish)
	} else {
		s.stages++
		s.rounded, s.moved = s.schedule.stage(s.job.Context, s.homotopy, s.stages), 1
		s.clusters.round(s.homotopy.w)
	}
	squared := s.clusters.squaredError()
	return fit.Status{Objective: squared / 2, SquaredError: squared}
}

// Converged implements fit.Stopper.
func (s *solver) Converged(_ []fit.Step, tol float64) bool { return s.moved < 1 && s.moved <= tol }

// Factors implements fit.Solver.
func (s *solver) Factors() fit.Factors { return s.clusters.f }
