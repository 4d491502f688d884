package robust

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
)

// A Reweighting is HALS under the robust loss, as a fit.Algorithm. The scale is that of the
// pilot, and stays fixed, so the objective never rises, and restarts can be compared by it.
type Reweighting struct {
	hals.Algorithm
	// Pilot is the model that the scale was taken from, and is a good start.
	Pilot fit.Factors

	observed fit.Problem
	scale    *Scale
}

// Scale returns the standard deviations by which cells are judged, each under its own weight.
func (r *Reweighting) Scale() *Scale { return r.scale }

// Outliers returns the cells that count for less at the model f, row by row.
func (r *Reweighting) Outliers(f fit.Factors) []Cell {
	cells, _ := r.discount(f)
	return cells
}

// discount also returns what must be added to the loss of the cleaned problem to give the robust loss at f.
func (r *Reweighting) discount(f fit.Factors) (cells []Cell, offset float64) {
	p, least := r.observed, r.scale.leastSquaredLimits(MaxScore)
	eachCell(p, f, func(i, j int, x, y, weight float64) {
		deviance := weight * Deviance(x, y, p.Beta)
		if deviance <= least[j] {
			return
		}
		deviation := r.scale.At(j, r.Pilot.At(i, j))
		squaredScore := deviance / (deviation * deviation)
		c := Cell{i, j, x, y, math.Copysign(math.Sqrt(squaredScore), x-y), Weight(squaredScore)}
		if c.Weight == 1 {
			return
		}
		cells = append(cells, c)
		robust, cleaned := deviation*deviation*Loss(squaredScore), weight*Deviance(c.pseudoObservation(), y, p.Beta)
		offset += fit.WeightAt(p.W.Weights, i) * fit.WeightAt(p.H.Weights, j) * (robust - cleaned) / 2
	})
	return cells, offset
}

// leastSquaredLimits returns, for each column, a deviance up to which no cell has that score.
func (s *Scale) leastSquaredLimits(score float64) []float64 {
	least, limits := score*slices.Min(s.Deviations), slices.Clone(s.Columns)
	for j, factor := range limits {
		limits[j] = factor * least * factor * least
	}
	return limits
}

// Fit implements fit.Algorithm. An iteration is one round of reweighting. The job's problem is the
// observed one or a cleaned one, and may have gained a prior.
func (r *Reweighting) Fit(job fit.Job) (fit.Result, error) {
	f := job.Start(job.Rank)
	job.Problem = job.Problem.WithCells(r.observed.X)
	s := &solver{Reweighting: r, job: job, factors: f, weighedAt: r.Pilot.Clone()}
	result, err := job.Run(s, fit.Limits{MaxIter: 200, Tol: fit.DefaultLimits.Tol, Window: 1})
	if s.err != nil {
		result.Converged = false
		return result, s.err
	}
	return result, err
}

// A solver alternates between discounting cells and fitting the cleaned matrix.
type solver struct {
	*Reweighting
	job fit.Job
	// weighedAt is the model that the next round takes its weights from: at first the pilot,
	// since a start may be far from every cell.
	factors, weighedAt fit.Factors
	status             fit.Status
	err                error
}

// Step implements fit.Solver. Its objective bounds the robust one from above, and meets it at convergence.
func (s *solver) Step() fit.Status {
	cells, offset := s.discount(s.weighedAt)
	job := s.job
	job.Problem = Cleaned(job.Problem, cells)
	result, err := job.RunQuietly(hals.For(job.Problem, s.factors.Clone()), fit.Limits{MaxIter: 200, Tol: fit.DefaultLimits.Tol, Window: 5})
	if err != nil {
		s.err, s.status.Finished = err, true
		return s.status
	}
	for _, f := range []fit.Factors{s.factors, s.weighedAt} {
		f.W.Copy(result.Factors.W)
		f.H.Copy(result.Factors.H)
	}
	s.status = fit.Status{Objective: result.Objective + offset, SquaredError: math.NaN(), Scale: job.Problem.WeightedSumOfSquares / 2}
	return s.status
}

// Factors implements fit.Solver.
func (s *solver) Factors() fit.Factors { return s.factors }

// State implements fit.Resumable.
func (s *solver) State() []kernel.Mat {
	return []kernel.Mat{s.factors.W, s.factors.H, s.weighedAt.W, s.weighedAt.H}
}
