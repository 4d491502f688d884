package rank

import (
	"cmp"
	"math"
	"sync"
	"sync/atomic"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/project"
	"github.com/nmfkit/nmfkit/nmfkit/internal/start"
)

// What random numbers are drawn for.
const (
	forWideRows = iota + 998
	forOtherRows
	forRows
	forColumns
	forFolds
	forHalves
	forShuffles
	forConsensus
	forStarts // Start i adds i to it, so it comes last.
)

// A pool makes the fits of a survey on the job's threads. Every task has its own
// seed and its own place for the result, so their order does not matter.
//
// After an error, such as cancellation, each fit returns its start at once. The
// survey runs on to its end with those, and then reports the error.
type pool struct {
	job  fit.Job
	idle chan struct{} // Holds a token for each thread beyond the caller's that is free.

	mu            sync.Mutex
	done, planned int
	err           error
}

func newPool(job fit.Job) *pool {
	pl := &pool{job: job, idle: make(chan struct{}, min(job.Problem.Threads, 256)-1)}
	for range cap(pl.idle) {
		pl.idle <- struct{}{}
	}
	return pl
}

// each runs task for 0 to n−1, on as many threads as are free. Tasks may call it in turn.
func (pl *pool) each(n int, task func(i int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	var work func()
	work = func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			select {
			case <-pl.idle:
				workers.Go(func() {
					work()
					pl.idle <- struct{}{}
				})
			default:
			}
			task(i)
		}
	}
	work()
	workers.Wait()
}

// all runs the tasks side by side, and waits for them.
func (pl *pool) all(tasks ...func()) { pl.each(len(tasks), func(i int) { tasks[i]() }) }

// start makes start number i of its kind.
func (pl *pool) start(p fit.Problem, init fit.Init, k, i int) fit.Factors {
	if pl.failure() != nil {
		init = fit.Random // It is quickest.
	}
	f := start.Make(p, init, k, pl.job.Random(forStarts+uint64(i)).Uint64())
	if p.Beta != fit.Frobenius {
		start.Lift(p, f)
	}
	return f
}

func (pl *pool) fit(p fit.Problem, from fit.Factors, limits fit.Limits) fit.Result {
	if pl.failure() != nil || p.SumOfSquares == 0 {
		return fit.Result{Factors: from}
	}
	job := pl.job
	job.Problem = p
	result, err := job.RunQuietly(hals.For(p, from), limits)
	pl.finished(err)
	if err != nil {
		return fit.Result{Factors: from}
	}
	return result
}

// amounts returns the W that goes with h.
func (pl *pool) amounts(p fit.Problem, h kernel.Mat) kernel.Mat {
	if p.X.IsSparse() {
		p.X = pass.Sparse(p.X.CSR()) // It is read row by row, which is slow on a transposed view.
	}
	job := pl.job
	job.Problem = p
	w, err := project.EachRow(job, h, fit.Free)
	pl.fail(err)
	return w
}

// plan says that about that many more fits are to come.
func (pl *pool) plan(fits int) {
	pl.mu.Lock()
	defer pl.mu.Unlock()
	pl.planned = pl.done + fits
}

// finished records the end of one fit, and tells the observer.
func (pl *pool) finished(err error) {
	pl.fail(err)
	pl.mu.Lock()
	defer pl.mu.Unlock()
	pl.done++
	pl.reportLocked("rank survey", pl.done, max(pl.planned, pl.done+1))
}

// report tells the observer of work other than a fit.
func (pl *pool) report(stage string, done, total int) {
	pl.mu.Lock()
	defer pl.mu.Unlock()
	pl.reportLocked(stage, done, total)
}

func (pl *pool) reportLocked(stage string, done, total int) {
	if pl.err == nil {
		pl.job.Report(fit.Progress{Stage: stage, Done: done, Total: total, Objective: math.NaN(), RelativeError: math.NaN()})
	}
}

// fail keeps the first error that is not nil.
func (pl *pool) fail(err error) {
	pl.mu.Lock()
	defer pl.mu.Unlock()
	pl.err = cmp.Or(pl.err, err)
}

func (pl *pool) failure() error {
	pl.mu.Lock()
	defer pl.mu.Unlock()
	return pl.err
}
