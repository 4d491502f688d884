package main

import (
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/bench/internal/mixtures"
	"github.com/nmfkit/nmfkit/bench/internal/peers"
	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/nmfkit"
)

const airRank = 6

func printAir(o options) error {
	const esatRuns = 20 // The default of its batches.
	x, deviations, err := mixtures.BatonRouge()
	if err != nil {
		return err
	}
	scoring.PrintHeader("Fit", "Least Q", "Median Q", "Largest Q", "Seconds a fit", "Seconds in all")
	printRuns := func(name string, qs, seconds []float64) {
		fmt.Printf("| %s, %d seeds | %.0f | %.0f | %.0f | %.2f | %.1f |\n", name, len(qs), slices.Min(qs), scoring.Median(qs), slices.Max(qs), scoring.Median(seconds), floats.Sum(seconds))
	}
	var qs, seconds []float64
	for seed := range uint64(esatRuns) {
		began := time.Now()
		model, err := nmfkit.New(x).StandardDeviations(deviations).Rank(airRank).Seed(seed).Threads(1).Fit()
		if err != nil {
			return err
		}
		qs, seconds = append(qs, model.GoodnessOfFit().Q), append(seconds, time.Since(began).Seconds())
	}
	printRuns("nmfkit", qs, seconds)
	if o.verbose {
		fmt.Printf("%.0f\n", qs)
	}
	if o.python == "" {
		return nil
	}
	matrices := map[string]*mat.Dense{"x": mat.DenseCopyOf(x), "deviations": mat.DenseCopyOf(deviations)}
	answers, err := peers.Ask(o.python, "esat", matrices, []int{airRank, esatRuns}, 2)
	if err == nil {
		printRuns("esat", answers["q"].Values, answers["seconds"].Values)
	}
	return err
}
