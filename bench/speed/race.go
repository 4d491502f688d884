package main

import (
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/nmfkit"
)

const (
	// tolerance is how far above the other library's error ours may end.
	tolerance = 1e-3
	// maxIterations is where a start counts as a miss.
	maxIterations = 2048
)

// A race is both sides' fits from one start.
type race struct {
	Threads, Start int
	Theirs, Ours   result
}

// speedUp is 0 for a miss, which so counts against us in a median.
func (r race) speedUp() float64 {
	if r.Ours.Missed {
		return 0
	}
	return r.Theirs.Seconds / r.Ours.Seconds
}

// timed runs f on so many cores, the garbage collector's work included.
func timed(threads int, f func()) (seconds float64) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
	runtime.GC()
	began := time.Now()
	f()
	return time.Since(began).Seconds()
}

// fit times one whole Fit call, and judges what it returns.
func (p problem) fit(b nmfkit.Builder, threads int) (model *nmfkit.Model, res result, err error) {
	res.Seconds = timed(threads, func() { model, err = b.Threads(threads).Fit() })
	if err != nil {
		return nil, res, err
	}
	res.Iterations, res.Error = model.Iterations(), p.judge(model.W(), model.H())
	return model, res, nil
}

// chase is chaseWith from the start that they had.
func (p problem) chase(r race) (result, error) {
	w, h := p.start(r.Start)
	return p.chaseWith(func() nmfkit.Builder { return p.builder().Start(w, h).Tol(0) }, r)
}

// chaseWith times the shortest Fit that ends within the tolerance of their error.
// Longer fits find that length first, which works because the path of a fit
// does not depend on MaxIter.
func (p problem) chaseWith(builder func() nmfkit.Builder, r race) (result, error) {
	goal := r.Theirs.Error * (1 + tolerance)
	for limit := 32; ; limit *= 4 {
		model, probe, err := p.fit(builder().MaxIter(limit), r.Threads)
		if err != nil {
			return probe, err
		}
		if probe.Error <= goal {
			res, err := p.firstWithin(goal, builder, r.Threads, p.guessLength(model.Trace(), goal/probe.Error))
			res.StepSeconds = medianStep(model.Trace())
			return res, err
		}
		if limit >= maxIterations {
			probe.Missed = true
			return probe, nil
		}
	}
}

// medianStep is the usual time of an iteration, in a trace of two or more.
func medianStep(trace []nmfkit.Step) (seconds float64) {
	steps := make([]float64, len(trace)-1)
	for j := range steps {
		steps[j] = (trace[j+1].Elapsed - trace[j].Elapsed).Seconds()
	}
	return scoring.Median(steps)
}

// guessLength finds the first step whose error is within slack times the last one's.
func (p problem) guessLength(trace []nmfkit.Step, slack float64) int {
	if !p.kl {
		slack *= slack
	}
	goal := math.Abs(trace[len(trace)-1].Objective) * slack
	return 1 + slices.IndexFunc(trace, func(s nmfkit.Step) bool { return s.Objective <= goal })
}

// firstWithin does not take the trace's word: only the judge's counts.
func (p problem) firstWithin(goal float64, builder func() nmfkit.Builder, threads, length int) (result, error) {
	for ; ; length++ {
		_, res, err := p.fit(builder().MaxIter(length), threads)
		res.Missed = !(res.Error <= goal)
		if err != nil || !res.Missed || length >= maxIterations {
			return res, err
		}
	}
}
