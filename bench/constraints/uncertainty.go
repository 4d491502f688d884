package main

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// A coverage gathers the true and the stated angles of some components.
type coverage struct{ actual, stated []float64 }

func (c *coverage) add(b nmfkit.Builder, m mixture) error {
	model, err := b.Rank(m.rank()).Fit()
	if err != nil {
		return err
	}
	u, err := model.Uncertainty()
	if err != nil {
		return err
	}
	matching, err := nmfkit.Match(model.H(), m.h)
	for truth, found := range matching.Component {
		c.actual, c.stated = append(c.actual, matching.Angles[truth]), append(c.stated, u.Angles[found])
	}
	return err
}

// held returns the share of the components whose truth is within the stated angle.
func (c *coverage) held() (share float64) {
	for j, angle := range c.actual {
		if angle <= c.stated[j] {
			share += 1 / float64(len(c.actual))
		}
	}
	return share
}

// absences returns zeros wherever a component has under a thousandth of its peak, and NaN elsewhere.
func absences(m mixture) *mat.Dense {
	rows, k := m.w.Dims()
	return scoring.Tabulate(rows, k, func(i, j int) float64 {
		if m.w.At(i, j) < 1e-3*mat.Max(m.w.ColView(j)) {
			return 0
		}
		return math.NaN()
	})
}

// calibrations returns the true amounts of every eighth sample, and NaN elsewhere.
func calibrations(m mixture) *mat.Dense {
	rows, k := m.w.Dims()
	return scoring.Tabulate(rows, k, func(i, j int) float64 {
		if i%8 == 0 {
			return m.w.At(i, j)
		}
		return math.NaN()
	})
}

// A knowledge is what an analyst states about a mixture of a group.
type knowledge struct {
	name  string
	state func(g shapedGroup, m mixture) nmfkit.Builder
}

var knowledges = []knowledge{
	{"nothing", func(_ shapedGroup, m mixture) nmfkit.Builder { return nmfkit.New(m.x) }},
	{"the shape", func(g shapedGroup, m mixture) nmfkit.Builder { return g.constrain(nmfkit.New(m.x)) }},
	{"the shape, and absences", func(g shapedGroup, m mixture) nmfkit.Builder {
		return g.constrain(nmfkit.New(m.x)).FixAmounts(absences(m))
	}},
	{"the shape, and every eighth sample", func(g shapedGroup, m mixture) nmfkit.Builder {
		return g.constrain(nmfkit.New(m.x)).FixAmounts(calibrations(m))
	}},
}

func printUncertainty(o options) error {
	scoring.PrintHeader("Data", "Known", "True angle, median", "Stated angle, median", "Truth within it")
	for _, g := range generatedGroups(o) {
		for _, known := range knowledges {
			var c coverage
			for _, m := range g.members {
				if err := c.add(known.state(g, m), m); err != nil {
					return err
				}
			}
			fmt.Printf("| %s | %s | %.1f° | %.1f° | %.0f%% |\n", g.name, known.name, scoring.Median(c.actual), scoring.Median(c.stated), 100*c.held())
			if o.verbose {
				fmt.Printf("%4.1f\n%4.1f\n", c.actual, c.stated)
			}
		}
	}
	return nil
}
