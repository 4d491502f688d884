package fit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// A Solver improves its factors one iteration at a time. It makes its workspace
// once, and does not know when it will be stopped.
type Solver interface {
	Step() Status
	// Factors returns the model that the last Step described. The next may overwrite it.
	Factors() Factors
}

// A Stopper is a Solver whose method prescribes its own stopping rule.
type Stopper interface {
	Converged(trace []Step, tol float64) bool
}

// An Escaper is a Solver that can look for a better minimum once it has converged. If it
// has moved, the run goes on from there.
type Escaper interface {
	Escape() (moved bool, err error)
}

// Status describes a solver's model.
type Status struct {
	Objective float64
	// SquaredError is ‖X − WH‖² over the observed cells, with no weights. If it is
	// NaN, or has cancelled, the driver computes it where a user will see it.
	SquaredError float64
	// Rank counts the live components, if that is not all of them.
	Rank int
	// Scale is the size of the objective for a useless model, if that is not ½·WeightedSumOfSquares.
	Scale float64
	// Finished says that a solver with a last step has taken it.
	Finished bool
}

// Step is one line of a trace.
type Step struct {
	Iteration     int
	Objective     float64
	RelativeError float64
	Rank          int
	Elapsed       time.Duration
}

// Progress is news for an observer: Done of at most Total steps of a stage.
type Progress struct {
	Stage         string
	Done, Total   int
	Objective     float64
	RelativeError float64
	Elapsed       time.Duration
	Finished      bool
}

// Limits end a run. A Tol of 0 runs all MaxIter iterations.
type Limits struct {
	MaxIter int
	Tol     float64
	// Loosest, if it is above Tol, is what Tol grows to as a run drags on.
	Loosest float64
	// HeadStart is the number of iterations that the start is worth. Tol loosens that much sooner.
	HeadStart int
	// Window is the fewest iterations over which a fall is measured; 0 means 10.
	Window int
}

// tolAt returns the tolerance after that many iterations. A run that needs hundreds is
// crawling along a flat valley, where going on buys almost nothing.
func (l Limits) tolAt(iteration int) float64 {
	const iterationsBeforeLoosening = 50
	lateness := float64(iteration+l.HeadStart) / iterationsBeforeLoosening
	return max(l.Tol, min(l.Tol*lateness*lateness*lateness, l.Loosest))
}

// DefaultLimits suit the driver's own stopping rule.
var DefaultLimits = Limits{MaxIter: 2000, Tol: 1e-5}

// Job is one run to be made.
type Job struct {
	Context context.Context
	Problem Problem
	// Rank and Bound are as Ranking says.
	Rank, Bound int
	Seed        uint64
	// Restart counts the runs before this one. Each has a Seed of its own.
	Restart int
	// Start makes the start that is called for, at rank k, for the solver to keep.
	// Chosen says that the user gave or named it, and Given that they gave it.
	Start         func(k int) Factors
	Chosen, Given bool
	// MaxIter and Tol are the user's, or nil.
	MaxIter *int
	Tol     *float64
	// Observe may be nil. Began is when the user's call did.
	Observe func(Progress)
	Began   time.Time
	// Journal, if it is not nil, keeps the run on disk.
	Journal *Journal
}

// Random returns the job's generator for one purpose, named by any number.
func (j Job) Random(purpose uint64) *rand.Rand { return rand.New(rand.NewPCG(j.Seed, purpose)) }

// Report tells the observer, if there is one.
func (j Job) Report(p Progress) {
	if j.Observe != nil {
		p.Elapsed = time.Since(j.Began)
		j.Observe(p)
	}
}

// Err returns the context's error. The processes of a cluster all get one if any does.
func (j Job) Err() error {
	err, stop := j.Context.Err(), 0.0
	if err != nil {
		stop = 1
	}
	if j.Problem.Total(stop) > 0 && err == nil {
		return context.Canceled
	}
	return err
}

// Run drives the run that the user sees: it follows their limits where they set
// any, tells the observer, and keeps a full trace.
func (j Job) Run(s Solver, limits Limits) (Result, error) {
	shortened := false // A method with no stopping rule expects to run all of its iterations.
	if j.MaxIter != nil {
		shortened, limits.MaxIter = j.Tol == nil && *j.MaxIter < limits.MaxIter, *j.MaxIter
	}
	if j.Tol != nil {
		limits.Tol, limits.Loosest = *j.Tol, 0
	}
	result, err := j.drive(s, limits, true)
	if err == nil && !result.Converged && (limits.Tol > 0 || shortened) {
		result.Warnings = append(result.Warnings, warning.New(warning.NotConverged,
			"the fit reached its limit of %d iterations before it converged: raise MaxIter", limits.MaxIter))
	}
	return result, err
}

// RunQuietly drives a run that is a means to something else, such as a pilot.
// The errors in its trace are the solver's own, and may be NaN.
func (j Job) RunQuietly(s Solver, limits Limits) (Result, error) {
	j.Journal = nil
	return j.drive(s, limits, false)
}

// ErrNumerical is returned when the objective stops being a number.
var ErrNumerical = errkind.Errorf(errkind.ErrNumerical, "nmfkit: the objective is no longer finite: rescale the data, the start or the penalties to more ordinary sizes")

// minReportedCells is the size from which even a quiet run takes so long that the observer hears of it.
const minReportedCells = 5_000_000

func (j Job) drive(s Solver, limits Limits, visible bool) (result Result, err error) {
	var moves *drift
	if visible && limits.Loosest > 0 {
		moves = newDrift(s.Factors().H)
	}
	result.Trace, err = j.Journal.resume(s, moves, j)
	if err != nil {
		return Result{}, err
	}
	for len(result.Trace) < limits.MaxIter && !result.Converged && err == nil {
		if err = j.Err(); err != nil {
			break
		}
		status := s.Step()
		if math.IsNaN(status.Objective) || math.IsInf(status.Objective, 0) {
			return Result{}, ErrNumerical
		}
		step := j.describe(s, status, len(result.Trace)+1, visible)
		result.Trace = append(result.Trace, step)
		result.Converged = status.Finished || limits.Tol > 0 && j.converged(s, status, result.Trace, limits)
		moves.note(s, step.Iteration)
		loosened := moves != nil && limits.tolAt(step.Iteration) > limits.Tol
		result.Drifting = result.Converged && loosened && moves.isMoving(s.Factors().H, step.Iteration)
		if visible {
			j.Report(Progress{Stage: "fit", Done: step.Iteration, Total: limits.MaxIter,
				Objective: step.Objective, RelativeError: step.RelativeError})
		} else if j.Problem.X.Stored() >= minReportedCells {
			j.Report(Progress{Stage: "trial fit", Done: step.Iteration, Total: limits.MaxIter, Objective: math.NaN(), RelativeError: math.NaN()})
		}
		if own, ok := s.(Escaper); ok && result.Converged && len(result.Trace) < limits.MaxIter {
			var moved bool
			moved, err = own.Escape()
			result.Converged = !moved && err == nil
		}
		if !result.Converged && err == nil {
			err = j.Journal.record(s, moves, j, result.Trace)
		}
	}
	if n := len(result.Trace); n > 0 {
		result.Factors, result.Objective = s.Factors(), result.Trace[n-1].Objective
	}
	return result, err
}

func (j Job) describe(s Solver, status Status, iteration int, visible bool) Step {
	p, squared := j.Problem, status.SquaredError
	if visible && !(squared > MinGramShare*p.SumOfSquares) {
		squared = p.Residual(s.Factors(), false, nil)
	}
	if status.Rank == 0 {
		status.Rank = s.Factors().Rank()
	}
	return Step{iteration, status.Objective, math.Sqrt(max(squared, 0) / p.SumOfSquares), status.Rank, time.Since(j.Began)}
}

// converged asks whether the objective fell by less than tol of itself over the
// last tenth of the run, and over a window at least: one slow step is often
// only a plateau. Near an exact fit, where it could fall by a share of itself for
// ever, it counts as no less than tol² of its scale.
func (j Job) converged(s Solver, status Status, trace []Step, limits Limits) bool {
	tol := limits.Tol
	if own, ok := s.(Stopper); ok {
		return own.Converged(trace, tol)
	}
	last := len(trace) - 1
	window := max(cmp.Or(limits.Window, 10), last/10)
	if last < window {
		return false
	}
	if status.Scale == 0 {
		status.Scale = j.Problem.WeightedSumOfSquares / 2
	}
	now := trace[last].Objective
	return math.Abs(trace[last-window].Objective-now) <= max(limits.tolAt(len(trace))*math.Abs(now), tol*tol*tol*status.Scale)
}

// Stalled is the papers' usual rule, for a Stopper: the last iteration changed
// the objective by at most tol of itself.
func Stalled(trace []Step, tol float64) bool {
	n := len(trace)
	return n > 1 && math.Abs(trace[n-1].Objective-trace[n-2].Objective) <= tol*math.Abs(trace[n-2].Objective)
}

// Best makes several runs, and returns the one with the least objective. The
// first has the job's seed. With an error, it returns the best so far, if any.
func Best(a Algorithm, job Job, runs int, starter func(Job) func(k int) Factors) (best Result, err error) {
	seeds, observe := job.Random(0), job.Observe
	for run := 0; run < runs && err == nil; run++ {
		job.Restart = run
		if run > 0 {
			job.Seed = seeds.Uint64()
		}
		if runs > 1 && observe != nil {
			job.Observe = func(p Progress) {
				p.Stage = fmt.Sprintf("%s, run %d of %d", p.Stage, run+1, runs)
				observe(p)
			}
		}
		job.Start = starter(job)
		var result Result
		result, err = a.Fit(job)
		// Runs that end in the same minimum differ by rounding, which must not choose between them.
		better := result.Objective < best.Objective-1e-9*math.Abs(best.Objective)
		if result.Factors.Rank() > 0 && (best.Factors.Rank() == 0 || better) {
			best = result
		}
	}
	return best, err
}
