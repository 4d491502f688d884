package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/nmfkit/nmfkit/bench/internal/mixtures"
	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func where(outcomes []outcome, keep func(outcome) bool) []outcome {
	return slices.DeleteFunc(slices.Clone(outcomes), func(o outcome) bool { return !keep(o) })
}

// printAngles prints the mean angle to the truth of each mixture, or the median of those for a group.
func printAngles(methods []string, outcomes []outcome, verbose bool) {
	printRow := func(label string, summary func([]float64) float64, of []outcome) {
		if len(of) == 0 {
			return
		}
		fmt.Printf("| %s |", label)
		for _, name := range methods {
			var angles []float64
			for _, o := range of {
				angles = append(angles, o.scores[name].meanError())
			}
			fmt.Printf(" %.1f", summary(angles))
			if fellBack := len(where(of, func(o outcome) bool { return o.scores[name].fellBack })); fellBack > 0 {
				fmt.Printf(" (%d by HALS)", fellBack)
			}
			fmt.Print(" |")
		}
		fmt.Println()
	}
	printEach := func(of []outcome) {
		for _, o := range of {
			printRow(fmt.Sprintf("%s (%d)", o.name, o.rank()), scoring.Mean, []outcome{o})
		}
	}
	generated := where(outcomes, outcome.isGenerated)
	scoring.PrintHeader(append([]string{"generated, median of nine ranks"}, methods...)...)
	for _, family := range families {
		printRow(family.name, scoring.Median, where(generated, func(o outcome) bool { return o.group == family.name }))
	}
	printRow(fmt.Sprintf("**median of all %d**", len(generated)), scoring.Median, generated)
	printRow("**mean**", scoring.Mean, generated)
	if verbose {
		printEach(generated)
	}

	public := where(outcomes, func(o outcome) bool { return o.group == publicGroup })
	scoring.PrintHeader(append([]string{"public set (rank)"}, methods...)...)
	printEach(public)
	printRow(fmt.Sprintf("**median of these %d**", len(public)), scoring.Median, public)
	printRow("**mean**", scoring.Mean, public)
	printEach(where(outcomes, func(o outcome) bool { return o.group == sceneGroup }))
}

// printCoverage prints how true the stated uncertainty is, and how often plain HALS is said not to be unique.
func printCoverage(methods []string, outcomes []outcome) {
	scoring.PrintHeader("method", "data", "components", "truth within the angle", "within twice it", "median stated angle",
		"well determined: truly within 5°", "entries in H's band", "in W's")
	for _, name := range methods {
		printCoverageRow(name, "generated", where(outcomes, outcome.isGenerated))
		printCoverageRow(name, "public", where(outcomes, func(o outcome) bool { return !o.isGenerated() }))
	}
	if !slices.Contains(methods, "HALS") {
		return
	}
	scoring.PrintHeader("HALS's mean angle", "fits", "shown as far from unique")
	for _, angles := range [][2]float64{{0, 2}, {2, 5}, {5, 10}, {10, 90}} {
		of := where(outcomes, func(o outcome) bool {
			angle := o.scores["HALS"].meanError()
			return angle >= angles[0] && angle < angles[1]
		})
		fmt.Printf("| %g° to %g° | %d | %d |\n", angles[0], angles[1], len(of), len(where(of, func(o outcome) bool { return o.scores["HALS"].warned })))
	}
}

func printCoverageRow(method, label string, outcomes []outcome) {
	var stated, inBandH, inBandW []float64
	var within, withinTwice, well, trulyWell int
	count := func(n *int, holds bool) {
		if holds {
			*n++
		}
	}
	for _, o := range outcomes {
		s := o.scores[method]
		stated, inBandH, inBandW = append(stated, s.stated...), append(inBandH, s.inBandH...), append(inBandW, s.inBandW...)
		for j, bound := range s.stated {
			count(&within, s.errors[j] <= bound)
			count(&withinTwice, s.errors[j] <= 2*bound)
			count(&well, s.wellDetermined[j])
			count(&trulyWell, s.wellDetermined[j] && s.errors[j] <= 5)
		}
	}
	if len(stated) == 0 {
		return
	}
	total, bandW := float64(len(stated)), "–"
	if inBandW != nil {
		bandW = fmt.Sprintf("%.0f%%", 100*scoring.Mean(inBandW))
	}
	fmt.Printf("| %s | %s | %d | %.0f%% | %.0f%% | %.1f° | %d of %d | %.0f%% | %s |\n", method, label, len(stated),
		100*float64(within)/total, 100*float64(withinTwice)/total, scoring.Median(stated), trulyWell, well, 100*scoring.Mean(inBandH), bandW)
}

// printCosts times the two methods in turn, so that a busy machine slows both alike.
func printCosts(repeats int) error {
	if repeats < 1 {
		return nil
	}
	scoring.PrintHeader("data", "threads", "HALS", "Unmix{}", "ratio")
	for _, c := range []struct {
		name string
		load func() (*nmfkit.Data, error)
		rank int
	}{{"Jasper", datasets.Jasper, 4}, {"PBMC 3k", mixtures.PBMC, 9}} {
		x, err := c.load()
		if err != nil {
			return err
		}
		for threads := 1; threads <= 2; threads++ {
			var seconds [2][]float64
			var ratios []float64
			for n := range repeats {
				for i, method := range []nmfkit.Method{nmfkit.HALS{}, nmfkit.Unmix{}} {
					began := time.Now()
					if _, err := nmfkit.New(x).Rank(c.rank).Method(method).Threads(threads).Fit(); err != nil {
						return err
					}
					seconds[i] = append(seconds[i], time.Since(began).Seconds())
				}
				ratios = append(ratios, seconds[1][n]/seconds[0][n])
			}
			fmt.Printf("| %s, rank %d | %d | %.2f s | %.2f s | %.1f |\n", c.name, c.rank, threads, scoring.Median(seconds[0]), scoring.Median(seconds[1]), scoring.Median(ratios))
		}
	}
	return nil
}
