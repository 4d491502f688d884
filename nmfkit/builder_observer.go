package nmfkit

import (
	"context"
	"time"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
)

// An Observer follows a fit or a rank estimate. It is called after every step, one
// call at a time, and the work waits for it. If it panics, the work stops, and the
// panic continues on the goroutine that called Fit or EstimateRank.
type Observer func(Progress)

// Progress says how far the work has come.
type Progress struct {
	// Stage names the work, such as "fit", "penalty path" or "rank survey".
	Stage string
	// Done counts the stage's steps so far, of at most Total. It may end sooner.
	Done, Total int
	// Objective and RelativeError are those of the latest model, or NaN.
	Objective, RelativeError float64
	// Elapsed counts from the start of the call.
	Elapsed time.Duration
	// Finished marks the last report of a call, however it ended. That repeats the
	// figures of the one before.
	Finished bool
}

// watch connects the observer to the job, and returns a function that sends the last
// report. A report may come from any goroutine, where a panic would end the process. So a
// panic cancels the job instead, and that function raises it again on the caller's.
func watch(o Observer, job *fit.Job) (finish func()) {
	if o == nil {
		return func() {}
	}
	var last *Progress
	var panicked any
	var cancel context.CancelFunc
	job.Context, cancel = context.WithCancel(job.Context)
	job.Observe = func(p fit.Progress) {
		if panicked != nil {
			return
		}
		defer func() {
			panicked = recover()
			if panicked != nil {
				cancel()
			}
		}()
		last = (*Progress)(&p)
		o(*last)
	}
	return func() {
		cancel()
		if panicked != nil {
			panic(panicked)
		}
		if last != nil {
			last.Finished = true
			o(*last)
		}
	}
}
