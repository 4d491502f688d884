package main

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/nmfkit"
)

type kind struct {
	name     string
	generate func(r *rand.Rand) mixture
}

func randomFactors(rows, cols, k int, measure noise) func(r *rand.Rand) mixture {
	return func(r *rand.Rand) mixture { return measured(r, halfZeros(r, rows, k), halfZeros(r, k, cols), measure) }
}

var spikedKinds = []kind{
	{"200×60 of rank 5, even noise", randomFactors(200, 60, 5, evenNoise(0.005))},
	{"200×60 of rank 5, noise of 5% of each cell", randomFactors(200, 60, 5, proportionalNoise)},
	{"200×60 of rank 5, counts", randomFactors(200, 60, 5, countingNoise)},
	{"200×60 of rank 12, even noise", randomFactors(200, 60, 12, evenNoise(0.005))},
	{"150×15 of rank 3, even noise", randomFactors(150, 15, 3, evenNoise(0.005))},
	{"120×200 of rank 4, narrow peaks of very different heights", narrowPeaks},
	{"100×80 of 4 eluting peaks", func(r *rand.Rand) mixture { return elution(r, 2.5, evenNoise(0.005)) }},
}

// spikeErrors are distances from the noise-free matrix, over that of a plain fit of the data without spikes.
type spikeErrors struct{ plain, robust, robustIfClean float64 }

func scoreSpikes(r *rand.Rand, m mixture, height float64) (e spikeErrors, err error) {
	const spikeShare = 0.03
	distance := func(b nmfkit.Builder) float64 {
		model, failure := b.Rank(m.rank()).Fit()
		if failure != nil {
			err = failure
			return 0
		}
		var miss mat.Dense
		miss.Sub(model.Reconstruction(), m.signal())
		return mat.Norm(&miss, 2)
	}
	clean, spiked := nmfkit.New(m.x), nmfkit.New(withSpikes(r, m.x, spikeShare, height))
	unit := distance(clean)
	e = spikeErrors{distance(spiked) / unit, distance(spiked.Robust()) / unit, distance(clean.Robust()) / unit}
	return e, err
}

func printSpikes(o options) error {
	scoring.PrintHeader("Data", "Spikes up to", "Plain fit", "`Robust`", "`Robust`, worst", "`Robust` with no spikes, worst")
	for _, kind := range spikedKinds {
		for _, height := range []float64{1, 100} {
			var plain, robust, clean []float64
			for n := range uint64(o.repeats) {
				r := generator(o.seed + n)
				e, err := scoreSpikes(r, kind.generate(r), height)
				if err != nil {
					return err
				}
				plain, robust, clean = append(plain, e.plain), append(robust, e.robust), append(clean, e.robustIfClean)
			}
			fmt.Printf("| %s | %g × the largest cell | %.0f | %.2f | %.2f | %.2f |\n", kind.name, height, scoring.Median(plain), scoring.Median(robust), slices.Max(robust), slices.Max(clean))
		}
	}
	return nil
}
