package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func (b *bench) estimate() error {
	ranks := []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}
	sweep := jasper
	sweep.name, sweep.rank = "jasper-sweep", len(ranks)
	b.report.heading("A rank estimate")
	b.report.text("`EstimateRank` on Jasper, beside one fit by scikit-learn at each rank from 1 to %d. Both sides use their defaults.", sweep.rank)
	t := newTable("threads", "scikit-learn", "nmfkit", "speed-up", "estimated rank")
	err := forEach([]benchCase{sweep}, func(p problem) (err error) {
		for _, threads := range b.threads {
			var found *nmfkit.RankReport
			h := heat{races: make([]race, b.starts)}
			for i := range h.races {
				r := &h.races[i]
				r.Ours.Seconds = timed(threads, func() { found, err = nmfkit.New(p.x).Threads(threads).EstimateRank() })
				if err != nil {
					return err
				}
				r.Theirs, err = b.sklearn.withDefaults(p, threads, i, ranks...)
				if err != nil {
					return err
				}
			}
			t.row(fmt.Sprint(threads), duration(h.theirSeconds()), duration(h.seconds()), speedUp(h.speedUp()), fmt.Sprint(found.Rank))
		}
		return nil
	})
	b.report.table(t)
	return errors.Join(err, b.highRanks())
}

// highRanks shows how the cost of finding the rank grows with the rank.
func (b *bench) highRanks() error {
	const iterations = 200
	b.report.text("Generated mixtures with 5%% noise, on one thread.")
	var failure error
	seconds := func(rows, cols, rank int, find func(nmfkit.Builder) (found int, err error)) float64 {
		x := nmfkit.Must(datasets.SparseMixture(datasets.Synthetic{Samples: rows, Features: cols, Rank: rank, Noise: 0.05}))
		runs := make([]float64, b.starts)
		for i := range runs {
			runs[i] = timed(1, func() {
				found, err := find(nmfkit.New(x).Threads(1))
				if err == nil && found != rank {
					err = fmt.Errorf("rank %d was found for %d", found, rank)
				}
				failure = cmp.Or(failure, err)
			})
		}
		return scoring.Median(runs)
	}
	fit := func(builder nmfkit.Builder) (int, error) {
		model, err := builder.Fit()
		return model.Rank(), err
	}
	t := newTable("call", "time", "beside", "time", "ratio")
	row := func(call string, own float64, other string, others float64) {
		t.row(call, duration(own), other, duration(others), times(own/others))
	}
	row("`EstimateRank`, 2500×700 of rank 45", seconds(2500, 700, 45, func(builder nmfkit.Builder) (int, error) {
		report, err := builder.EstimateRank()
		if err != nil {
			return 0, err
		}
		return report.Rank, nil
	}), fmt.Sprintf("%d iterations at that rank", iterations), seconds(2500, 700, 45, func(builder nmfkit.Builder) (int, error) {
		return fit(builder.Rank(45).Tol(0).MaxIter(iterations))
	}))
	row("`Fit` with no rank, 3000×600 of rank 80", seconds(3000, 600, 80, fit), "the same of rank 20", seconds(3000, 600, 20, fit))
	b.report.table(t)
	return failure
}
