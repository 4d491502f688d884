package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// A heat is the races of one case on one number of threads.
type heat struct {
	benchCase
	label   string
	threads int
	races   []race
}

func (h heat) speedUp() float64 { return median(h.races, race.speedUp) }

func (h heat) theirSeconds() float64 {
	return median(h.races, func(r race) float64 { return r.Theirs.Seconds })
}

// seconds is our median time, where a miss takes for ever.
func (h heat) seconds() float64 {
	return median(h.races, func(r race) float64 {
		if r.Ours.Missed {
			return math.Inf(1)
		}
		return r.Ours.Seconds
	})
}

func (b *bench) speed() error {
	b.report.heading("Time to scikit-learn's error")
	b.report.text("scikit-learn runs %d iterations from a random start. Ours is the whole `Fit` call, from the same start, "+
		"that ends within %g%% of its error: the relative error, or under KL the divergence. Figures are medians over the starts. "+
		"A miss is a start from which %d iterations don't get there.", referenceIterations, 100*tolerance, maxIterations)
	heats, err := b.runHeats(b.cases, problem.chase)
	if len(heats) == 0 {
		return err
	}
	b.tabulate(heats)
	b.compareThreads(heats)
	b.report.text("![Speed-up over scikit-learn in each case](speed.png)")
	if err != nil {
		return err
	}
	return drawSpeedUps(filepath.Join(b.dir, "speed.png"), heats, b.threads, b.sklearn.reuse)
}

// runHeats lets the sides take turns, so that a slow spell of the machine falls on both.
func (b *bench) runHeats(cases []benchCase, chase func(problem, race) (result, error)) (heats []heat, err error) {
	err = forEach(cases, func(p problem) (err error) {
		for _, threads := range b.threads {
			h := heat{benchCase: p.benchCase, label: p.String(), threads: threads}
			for start := range b.starts {
				r := race{Threads: threads, Start: start}
				r.Theirs, err = b.sklearn.fromStart(p, threads, start)
				if err != nil {
					return err
				}
				r.Ours, err = chase(p, r)
				if err != nil {
					return err
				}
				progress("%s, %s, start %d: %s to %.6g; ours %s to %.6g in %d iterations: %s", p.name, threadCount(threads), start,
					duration(r.Theirs.Seconds), r.Theirs.Error, duration(r.Ours.Seconds), r.Ours.Error, r.Ours.Iterations, speedUp(r.speedUp()))
				h.races = append(h.races, r)
			}
			heats = append(heats, h)
		}
		return nil
	})
	return heats, err
}

func (b *bench) tabulate(heats []heat) {
	t := newTable("case", "threads", "their error", "scikit-learn", "nmfkit", "speed-up", "by start", "our iterations", "theirs per iteration", "ours per iteration")
	for _, h := range heats {
		t.row(h.label, fmt.Sprint(h.threads),
			fmt.Sprintf("%.5g", median(h.races, func(r race) float64 { return r.Theirs.Error })),
			duration(h.theirSeconds()),
			duration(h.seconds()),
			"**"+speedUp(h.speedUp())+"**",
			strings.Join(collect(h.races, describeStart), ", "),
			fmt.Sprint(median(h.races, func(r race) float64 { return float64(r.Ours.Iterations) })),
			duration(median(h.races, func(r race) float64 { return r.Theirs.Seconds / float64(r.Theirs.Iterations) })),
			duration(median(h.races, func(r race) float64 { return r.Ours.StepSeconds })))
	}
	b.report.table(t)
	for _, threads := range b.threads {
		dense := slices.DeleteFunc(slices.Clone(heats), func(h heat) bool { return h.threads != threads || !h.isDenseFrobenius() })
		speedUps := collect(dense, heat.speedUp)
		switch {
		case slices.Contains(speedUps, 0):
			b.report.text("On %s there is no geometric mean, since a dense Frobenius case is a miss.", threadCount(threads))
		case len(dense) > 1:
			b.report.text("Geometric mean of the %d dense Frobenius cases on %s: **%s**.",
				len(dense), threadCount(threads), speedUp(stat.GeometricMean(speedUps, nil)))
		}
	}
}

func describeStart(r race) string {
	if r.Ours.Missed {
		return fmt.Sprintf("miss (%+.2f%%)", 100*(r.Ours.Error/r.Theirs.Error-1))
	}
	return speedUp(r.speedUp())
}

// compareThreads sets each heat against that of the first thread count.
func (b *bench) compareThreads(heats []heat) {
	b.report.text("The gain over %s.", threadCount(b.threads[0]))
	t := newTable("case", "threads", "our iteration", "our whole call", "scikit-learn")
	var first heat
	for _, h := range heats {
		if h.threads == b.threads[0] {
			first = h
			continue
		}
		gain := func(seconds func(race) float64) string {
			return times(median(h.races, func(r race) float64 { return seconds(first.races[r.Start]) / seconds(r) }))
		}
		t.row(h.label, fmt.Sprint(h.threads), gain(func(r race) float64 { return r.Ours.StepSeconds }),
			gain(func(r race) float64 { return r.Ours.Seconds }), gain(func(r race) float64 { return r.Theirs.Seconds }))
	}
	b.report.table(t)
}
