package viz

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Scores draws a comparison, with a panel for each measure: lines over its levels,
// or else bars. They are means over the seeds, with one standard deviation each
// way. Unless Of says otherwise, it draws the time, and the first that is known
// of the accuracy, the angle and the error. As a table it has all that are known.
//
// Options: Of, AsTable, Names.
func Scores(c *nmfkit.Comparison) Chart {
	return newChart("Scores", func(r *request) (*figure.Figure, error) {
		if err := checkComparison(c); err != nil {
			return nil, err
		}
		names, err := r.namesOr(c.Names)
		if err != nil {
			return nil, err
		}
		known := knownIn(c, Rank, RelativeError, RSquared, Accuracy, MeanAngle, Seconds)
		usual := known
		if quality := knownIn(c, Accuracy, MeanAngle, RelativeError); !r.has("AsTable") && len(quality) > 0 {
			usual = []Measure{quality[0], Seconds}
		}
		chosen, err := r.measuresOr(usual, known)
		if err != nil {
			return nil, fmt.Errorf("%w; the accuracy and the angle need data with a ground truth", err)
		}
		var f *figure.Figure
		switch {
		case r.has("AsTable"):
			f = &figure.Figure{Table: scoreTable(c, names, chosen)}
		case len(c.Levels) == 0:
			f = panelEach(chosen, func(m Measure) *figure.Panel { return scoreBars(c, names, m) })
		default:
			f = panelEach(chosen, func(m Measure) *figure.Panel { return scoreLines(c, names, m) })
		}
		f.Title, f.Subtitle = words.Title("Comparison", c.Outcomes[0].Model.Info().Name), seedsNote(c)
		if isDodged(c) && f.Table == nil {
			f.Subtitle += " The points of one level are drawn side by side."
		}
		return f, nil
	})
}

// knownIn returns those of the measures for which some outcome has a value.
func knownIn(c *nmfkit.Comparison, among ...Measure) []Measure {
	return slices.DeleteFunc(among, func(m Measure) bool {
		return !slices.ContainsFunc(c.Outcomes, func(o nmfkit.Outcome) bool { return !math.IsNaN(measures[m].outcome(o)) })
	})
}

func scoreTable(c *nmfkit.Comparison, names []string, chosen []Measure) *figure.Table {
	table := &figure.Table{Header: []string{"method"}}
	if len(c.Levels) > 0 {
		table.Header = append(table.Header, c.Parameter)
	}
	for _, m := range chosen {
		table.Header = append(table.Header, m.String())
	}
	for _, level := range levelsOf(c) {
		for i, name := range c.Names {
			row := []string{names[i]}
			if len(c.Levels) > 0 {
				row = append(row, figure.Number(level))
			}
			for _, m := range chosen {
				row = append(row, plusMinus(summarize(c, name, level, m)))
			}
			table.Rows, table.Swatches = append(table.Rows, row), append(table.Swatches, figure.Color(i))
		}
	}
	return table
}

func seedsNote(c *nmfkit.Comparison) string {
	if n := len(outcomesOf(c, c.Outcomes[0].Name, c.Outcomes[0].Level)); n > 1 {
		return fmt.Sprintf("Means of %d seeds, ± one standard deviation.", n)
	}
	return ""
}

// summarize returns NaN for what there are too few outcomes to tell.
func summarize(c *nmfkit.Comparison, name string, level float64, m Measure) (mean, deviation float64) {
	var values []float64
	for _, o := range outcomesOf(c, name, level) {
		values = append(values, measures[m].outcome(o))
	}
	return stat.MeanStdDev(values, nil)
}

func plusMinus(mean, deviation float64) string {
	digits := func(v float64, n int) string {
		rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.*g", n, v), 64) // It is a number's own text.
		return figure.Number(rounded)
	}
	switch {
	case math.IsNaN(mean):
		return "–"
	case deviation > 5e-4*math.Abs(mean):
		return digits(mean, 3) + " ± " + digits(deviation, 2)
	}
	return digits(mean, 3)
}

func scoreLines(c *nmfkit.Comparison, names []string, m Measure) *figure.Panel {
	panel := &figure.Panel{X: figure.Axis{Name: c.Parameter, Integer: lists.AllWhole(c.Levels)}, Y: measures[m].axis, NoLegend: len(names) == 1}
	for i, name := range c.Names {
		curve := figure.Series{Name: names[i], Mark: figure.DottedLine, X: dodged(c, i), Color: figure.Color(i), Dashed: i >= 5}
		var spread []float64
		for _, level := range c.Levels {
			mean, deviation := summarize(c, name, level, m)
			if panel.Y.Log {
				deviation = min(deviation, 0.9*mean) // A bar that reached zero would have no end.
			}
			curve.Y, spread = append(curve.Y, mean), append(spread, deviation)
		}
		bars := errorBars(curve, spread)
		panel.Series = append(panel.Series, curve, bars)
		keepPossible(bars.Y, m)
	}
	return panel
}

// dodged returns the levels at which to draw an entry. Where there are error bars, each entry lies a
// little to one side of the level, so that they do not overprint.
func dodged(c *nmfkit.Comparison, entry int) []float64 {
	if !isDodged(c) {
		return c.Levels
	}
	const maxShareOfGap, maxShareForEntry = 0.45, 0.06
	entries := float64(len(c.Names))
	offset := (float64(entry) - (entries-1)/2) * min(maxShareOfGap/entries, maxShareForEntry)
	positions := make([]float64, len(c.Levels))
	for i, level := range c.Levels {
		gap := math.Inf(1)
		for _, other := range c.Levels {
			if other != level {
				gap = min(gap, math.Abs(other-level))
			}
		}
		if level > 0 {
			gap = min(gap, level) // It stays positive, for a logarithmic axis.
		}
		positions[i] = level + offset*gap
	}
	return positions
}

func isDodged(c *nmfkit.Comparison) bool {
	return len(c.Names) > 1 && len(c.Levels) > 1 && seedsNote(c) != ""
}

func scoreBars(c *nmfkit.Comparison, names []string, m Measure) *figure.Panel {
	bars := figure.Series{Mark: figure.Bars}
	whiskers := figure.Series{Color: figure.Ink, Weight: 0.7, Guide: true}
	for i, name := range c.Names {
		mean, deviation := summarize(c, name, 0, m)
		bars.Y, bars.Colors = append(bars.Y, mean), append(bars.Colors, figure.Color(i))
		whiskers.X = append(whiskers.X, mean-deviation, mean+deviation, math.NaN())
		whiskers.Y = append(whiskers.Y, float64(i), float64(i), math.NaN())
	}
	keepPossible(whiskers.X, m)
	panel := sidewaysBars(names, m.String(), bars)
	panel.Series, panel.Height = append(panel.Series, whiskers), float64(24*len(c.Names))
	return panel
}

// keepPossible ends error bars at 1 where the measure cannot pass it.
func keepPossible(ends []float64, m Measure) {
	if m == Accuracy || m == RSquared {
		for i, end := range ends {
			ends[i] = min(end, 1)
		}
	}
}

func checkComparison(c *nmfkit.Comparison) error {
	if c == nil || len(c.Outcomes) == 0 {
		return errkind.Errorf(errkind.ErrData, "the comparison is nil or empty: check the error from Run; %s", otherCellHint)
	}
	return nil
}

func levelsOf(c *nmfkit.Comparison) []float64 {
	if len(c.Levels) == 0 {
		return []float64{0}
	}
	return c.Levels
}

func outcomesOf(c *nmfkit.Comparison, name string, level float64) []nmfkit.Outcome {
	return slices.DeleteFunc(slices.Clone(c.Outcomes), func(o nmfkit.Outcome) bool { return o.Name != name || o.Level != level })
}
