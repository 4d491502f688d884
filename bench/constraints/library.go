package main

import (
	"fmt"
	"time"

	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/nmfkit"
)

const librarySize, signaturesPresent = 60, 4

// scoreSelection returns the share of the samples that get exactly their own signatures, and how many a sample gets.
func scoreSelection(b nmfkit.Builder, m mixture) (exact, perSample float64, err error) {
	model, err := b.On(m.x).Fix(m.h).Rank(m.rank()).Fit()
	if err != nil {
		return 0, 0, err
	}
	w := model.W()
	samples, _ := w.Dims()
	for i := range samples {
		isExact := true
		for j, v := range w.RawRowView(i) {
			isExact = isExact && (v > 0) == (m.w.At(i, j) > 0)
			if v > 0 {
				perSample++
			}
		}
		if isExact {
			exact++
		}
	}
	return exact / float64(samples), perSample / float64(samples), nil
}

func printLibrary(o options) error {
	const samples = 50
	var base nmfkit.Builder
	fits := []nmfkit.Builder{base, base.SelectComponents(), base.SelectComponents().Loss(nmfkit.KL)}
	scoring.PrintHeader("Counts", "Least share", "`Fix` alone", "`SelectComponents`", "With `Loss(KL)`")
	for _, design := range []struct{ counts, minShare float64 }{{5000, 0.1}, {5000, 0.05}, {5000, 0}, {500, 0.1}} {
		fmt.Printf("| %g | %g%% |", design.counts, 100*design.minShare)
		for _, b := range fits {
			var exacts, sizes []float64
			began := time.Now()
			for n := range uint64(o.repeats) {
				r := generator(o.seed + n)
				m := fewOfMany(r, signatures(r, librarySize), samples, signaturesPresent, design.counts, design.minShare)
				exact, size, err := scoreSelection(b.Threads(1), m)
				if err != nil {
					return err
				}
				exacts, sizes = append(exacts, exact), append(sizes, size)
			}
			milliseconds := 1000 * time.Since(began).Seconds() / float64(samples*o.repeats)
			fmt.Printf(" %.0f%% (%.1f; %.1f ms) |", 100*scoring.Mean(exacts), scoring.Mean(sizes), milliseconds)
		}
		fmt.Println()
	}
	return nil
}
