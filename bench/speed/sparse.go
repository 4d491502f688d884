package main

import (
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// sparse measures a fit of counts whose factors outgrow the second-level cache.
func (b *bench) sparse() error {
	b.report.heading("Large sparse data")
	t := newTable("measure", "nmfkit", "beside", "ratio")
	err := forEach([]benchCase{b.countsCase()}, func(p problem) error {
		b.report.text("%v, on one thread.", p)
		ours, theirs, err := b.iterationBesideSciPy(p)
		if err != nil {
			return err
		}
		t.row("a Frobenius iteration, beside SciPy's X·Hᵀ and Xᵀ·W", duration(ours), duration(theirs), times(theirs/ours)+" quicker")

		fits, err := b.wholeFits(p, nmfkit.Frobenius, nmfkit.KL)
		if err != nil {
			return err
		}
		frobenius, kl := fits[0], fits[1]
		t.row(fmt.Sprintf("a whole KL fit (%d iterations), beside the Frobenius one (%d)", kl.Iterations, frobenius.Iterations),
			duration(kl.Seconds), duration(frobenius.Seconds), times(kl.Seconds/frobenius.Seconds)+" as long")

		run, err := b.inOwnProcess(largeCounts, countsRank, 1)
		if err != nil {
			return err
		}
		t.row("peak memory of `Open` and a fit", megabytes(run.PeakBytes), fmt.Sprint(run.NonZeros, " non-zeros"),
			fmt.Sprintf("%.1f bytes each", run.PeakBytes/float64(run.NonZeros)))
		return nil
	})
	b.report.table(t)
	return err
}

// iterationBesideSciPy times the two sides in turn, and returns the least of each side's medians. On a
// shared machine, a neighbour on the same core can halve the speed of either for a while.
func (b *bench) iterationBesideSciPy(p problem) (ours, theirs float64, err error) {
	once := bench{starts: 1}
	own, other := make([]float64, b.starts), make([]float64, b.starts)
	for i := range own {
		cost, err := once.costOfIteration(p.builder())
		if err == nil {
			other[i], err = b.sklearn.products(p)
		}
		if err != nil {
			return 0, 0, err
		}
		own[i] = cost.seconds
	}
	return slices.Min(own), slices.Min(other), nil
}

// wholeFits returns the median time of a fit under each loss, on one thread. They take turns, so that a slow spell meets them all.
func (b *bench) wholeFits(p problem, losses ...nmfkit.Loss) ([]result, error) {
	results, seconds := make([]result, len(losses)), make([][]float64, len(losses))
	for range b.starts {
		for i, loss := range losses {
			builder := p.builder().Loss(loss).Threads(1)
			var model *nmfkit.Model
			var err error
			seconds[i] = append(seconds[i], timed(1, func() { model, err = builder.Fit() }))
			if err != nil {
				return nil, err
			}
			results[i] = result{Seconds: scoring.Median(seconds[i]), Iterations: model.Iterations()}
		}
	}
	return results, nil
}
