package viz

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Matches draws each component with its closest reference, beside the angles of its closest few.
// A match is convincing if its angle is small, and the next is much larger. As a table it lists the hits.
//
// Options: Top, Only, AsTable.
func Matches(match *nmfkit.LibraryMatch) Chart {
	return newChart("Matches", func(r *request) (*figure.Figure, error) {
		if !isWhole(match) {
			return nil, errkind.Errorf(errkind.ErrData, "the match is nil or incomplete: check the error from MatchLibrary; %s", otherCellHint)
		}
		shown, err := r.chosen(len(match.Hits), maxComponents)
		if err != nil {
			return nil, err
		}
		f := &figure.Figure{Title: "Closest references"}
		if name := match.References.Info().Name; name != "" {
			f.Title += " in " + name
		}
		if r.has("AsTable") {
			f.Table = hitsTable(match, shown)
			return f, nil
		}
		f.Columns, f.Subtitle = 2, "In black: the closest reference, scaled to fit. An angle of 0° means the same shape."
		for _, j := range shown {
			f.Children = append(f.Children, closestReference(match, j), hitAngles(match.Hits[j], j))
		}
		return f, nil
	})
}

func isWhole(match *nmfkit.LibraryMatch) bool {
	if match == nil || match.Components.Err() != nil || match.References.Err() != nil {
		return false
	}
	rank, width := match.Components.Dims()
	references, referenceWidth := match.References.Dims()
	isOutside := func(hit nmfkit.Hit) bool { return hit.Index < 0 || hit.Index >= references }
	return len(match.Hits) == rank && len(match.Components.RowNames()) == rank && width == referenceWidth &&
		!slices.ContainsFunc(slices.Concat(match.Hits...), isOutside)
}

func hitsTable(match *nmfkit.LibraryMatch, shown []int) *figure.Table {
	table := &figure.Table{Header: []string{"component", "reference", "angle", "coverage"}}
	names := match.Components.RowNames()
	for _, j := range shown {
		if len(match.Hits[j]) == 0 {
			table.Rows = append(table.Rows, []string{names[j], "none covers it", "–", "–"})
		}
		for _, hit := range match.Hits[j] {
			table.Rows = append(table.Rows, []string{names[j], hit.Name, fmt.Sprintf("%.1f°", hit.Angle), words.Percent(hit.Coverage)})
		}
		for len(table.Swatches) < len(table.Rows) {
			table.Swatches = append(table.Swatches, figure.Color(j))
		}
	}
	return table
}

// closestReference draws a curve along an axis, and otherwise bars of the largest features.
func closestReference(match *nmfkit.LibraryMatch, j int) *figure.Figure {
	rank, width := match.Components.Dims()
	_, features := sidesOf(match.Components.Info(), rank, width)
	component := mat.Row(nil, j, match.Components)
	reference := slices.Repeat([]float64{math.NaN()}, width)
	f := &figure.Figure{Title: match.Components.RowNames()[j], Swatch: figure.Color(j)}
	if hits := match.Hits[j]; len(hits) > 0 {
		reference = fittedTo(mat.Row(nil, hits[0].Index, match.References), component)
		if hits[0].Coverage < 0.995 {
			f.Subtitle = "The reference covers " + words.Percent(hits[0].Coverage) + " of it."
		}
	}
	if features.Axis == nil && features.Names != nil {
		const maxBars = 8
		larger := make([]float64, width) // A feature that only the reference has tells as much.
		for i, v := range reference {
			larger[i] = component[i]
			if v > component[i] {
				larger[i] = v
			}
		}
		top := lists.LargestPositive(larger, maxBars)
		dots := figure.Series{Mark: figure.Dots, X: lists.Pick(reference, top), Y: lists.Counting(0, len(top)), Color: figure.Ink, Guide: true}
		f.Panel = sidewaysBars(features.names(top), "weight", figure.Series{Mark: figure.Bars, Y: lists.Pick(component, top), Color: figure.Color(j)}, dots)
		return f
	}
	x, _ := features.line()
	own, other := features.curve(component), features.curve(reference)
	own.Color, other.Color, other.Dashed, other.Weight, other.Aside = figure.Color(j), figure.Ink, true, 0.7, true
	f.Panel = &figure.Panel{X: x, Y: figure.Axis{Name: "weight", Zero: true}, Series: []figure.Series{own, other}, Height: 110}
	return f
}

// fittedTo scales values to fit the target by least squares, over the places where they are not NaN.
func fittedTo(values, target []float64) []float64 {
	var product, squares float64
	for i, v := range values {
		if !math.IsNaN(v) {
			product, squares = product+v*target[i], squares+v*v
		}
	}
	floats.Scale(product/squares, values)
	return values
}

func hitAngles(hits []nmfkit.Hit, j int) *figure.Figure {
	if len(hits) == 0 {
		f := blank()
		f.Title = "no reference covers it"
		return f
	}
	var names []string
	bars := figure.Series{Mark: figure.Bars}
	for _, hit := range hits {
		names = append(names, fmt.Sprintf("%s, %.1f°", figure.Shorten(hit.Name, 20), hit.Angle))
		bars.Y, bars.Colors = append(bars.Y, hit.Angle), append(bars.Colors, figure.Missing)
	}
	bars.Colors[0] = figure.Color(j)
	panel := sidewaysBars(names, "angle (°)", bars)
	panel.X.Range, panel.Height = &figure.Range{Max: max(90, hits[len(hits)-1].Angle)}, 1.4*panel.Height
	return &figure.Figure{Title: "closest: " + hits[0].Name, Panel: panel}
}
