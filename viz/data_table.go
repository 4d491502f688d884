package viz

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// componentNoun marks the side of a factor that runs over the components.
const componentNoun = "component"

// isFactor reports whether the data is a model's Components or Amounts.
func isFactor(d *nmfkit.Data) bool {
	return d.Info().Rows.Noun == componentNoun || d.Info().Columns.Noun == componentNoun
}

// dataTable shows the corners of the data, with the names and the first labels of its rows.
func dataTable(d *nmfkit.Data, samples, features side) *figure.Figure {
	const maxRows, maxColumns, maxComponentsListed, maxLabels = 10, 12, 30, 2
	listed := func(s side, limit int) []int {
		if s.Noun == componentNoun {
			limit = maxComponentsListed
		}
		return ends(s.size, limit)
	}
	rows, columns := listed(samples, maxRows), listed(features, maxColumns)
	labels := slices.DeleteFunc(slices.Clone(samples.Labels), func(l nmfkit.Labels) bool { return len(l.Text) != samples.size })
	labels = labels[:min(maxLabels, len(labels))]
	table := &figure.Table{Header: []string{samples.kind()}}
	for _, label := range labels {
		table.Header = append(table.Header, label.Name)
	}
	table.Header = append(table.Header, cellsOf(0, columns, features.name)...)
	format := figure.Number
	if isFactor(d) {
		format = fixedPoint(mat.Max(d))
	}
	for _, i := range rows {
		table.Rows = append(table.Rows, slices.Concat(
			cellsOf(i, []int{i}, samples.name),
			cellsOf(i, lists.Indices(len(labels)), func(at int) string { return figure.Shorten(labels[at].Text[i], maxCellText) }),
			cellsOf(i, columns, func(j int) string { return format(d.At(i, j)) }),
		))
	}
	subtitle := words.Counted(samples.size, samples.Noun) + " × " + words.Counted(features.size, features.Noun)
	return &figure.Figure{Title: d.Info().Name, Subtitle: subtitle, Table: table}
}

// fixedPoint returns a format that gives all numbers the decimals that suit the largest, so that
// small entries look small.
func fixedPoint(largest float64) func(float64) string {
	if !(largest >= 1e-3 && largest < 1e6) {
		return figure.Number
	}
	decimals := max(0, 3-int(math.Floor(math.Log10(max(largest, min(10*largest, 1))))))
	return func(v float64) string { return strconv.FormatFloat(v, 'f', decimals, 64) }
}

// featuresTable lists what TopFeatures or SpecificFeatures returned.
func featuresTable(features [][]nmfkit.Feature) *figure.Figure {
	table := &figure.Table{Header: []string{"component", "features"}}
	for j, list := range features {
		table.Rows = append(table.Rows, []string{fmt.Sprint(j), figure.Shorten(words.Joined(list), maxCellText)})
		table.Swatches = append(table.Swatches, figure.Color(j))
	}
	return &figure.Figure{Table: table}
}
