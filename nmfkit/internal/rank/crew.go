package rank

import (
	"cmp"
	"errors"
	"math"
	"sync"
	"sync/atomic"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
	"github.com/nmfkit/nmfkit/nmfkit/internal/start"
)

// What random numbers are drawn for.
const (
	forRows = iota + 1000
	forColumns
	forFolds
	forHalves
	forShuffles
	forConsensus
	forStarts
)

var errObserverPanicked = errors.New("nmfkit: the observer panicked")

// A crew makes the fits of a survey on the job's threads. Every task has its own
// seed and its own place for the result, so their order does not matter.
//
// After an error, such as cancellation, each fit returns its start at once. The
// survey runs on to its end with those, and then reports the error.
type crew struct {
	job  fit.Job
	idle chan struct{} // Holds a token for each thread beyond the caller's that is free.

	mu            sync.Mutex
	done, planned int
	err           error
}

func newCrew(job fit.Job) *crew {
	c := &crew{job: job, idle: make(chan struct{}, min(job.Problem.Threads, 256)-1)}
	for range cap(c.idle) {
		c.idle <- struct{}{}
	}
	return c
}

// each runs task for 0 to n−1, on as many threads as are free. Tasks may call it in turn.
// A panic in a task, such as an observer's, stops the survey, and is raised again on the
// caller's goroutine once the other tasks have ended.
func (c *crew) each(n int, task func(i int)) {
	var (
		next     atomic.Int64
		workers  sync.WaitGroup
		panicked atomic.Pointer[any]
		work     func()
	)
	work = func() {
		defer func() {
			if value := recover(); value != nil {
				panicked.CompareAndSwap(nil, &value)
			}
		}()
		for i := int(next.Add(1)) - 1; i < n && panicked.Load() == nil; i = int(next.Add(1)) - 1 {
			select {
			case <-c.idle:
				workers.Go(func() {
					work()
					c.idle <- struct{}{}
				})
			default:
			}
			task(i)
		}
	}
	work()
	workers.Wait()
	if value := panicked.Load(); value != nil {
		panic(*value)
	}
}

// start makes start number i of its kind.
func (c *crew) start(p fit.Problem, init fit.Init, k, i int) fit.Factors {
	if c.failure() != nil {
		init = fit.Random // It is quickest.
	}
	f := start.Make(p, init, k, c.job.Random(forStarts+uint64(i)).Uint64())
	if p.Beta != fit.Frobenius {
		start.Lift(p, f)
	}
	return f
}

func (c *crew) fit(p fit.Problem, from fit.Factors, limits fit.Limits) fit.Result {
	if c.failure() != nil || p.Energy == 0 {
		return fit.Result{Factors: from}
	}
	job := c.job
	job.Problem = p
	result, err := job.RunQuietly(hals.For(p, from), limits)
	if c.finished(err); err != nil {
		return fit.Result{Factors: from}
	}
	return result
}

// plan says that about that many more fits are to come.
func (c *crew) plan(fits int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.planned = c.done + fits
}

func (c *crew) finished(err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.err = cmp.Or(c.err, err); c.err == nil {
		c.done++
		c.err = errObserverPanicked // This stands if Report does not return.
		c.job.Report(fit.Progress{Stage: "rank survey", Done: c.done, Total: max(c.planned, c.done+1),
			Objective: math.NaN(), RelativeError: math.NaN()})
		c.err = nil
	}
}

func (c *crew) failure() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.err
}
