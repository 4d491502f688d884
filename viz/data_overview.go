package viz

import (
	"cmp"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Overview describes data: its shape, its values, what the reader guessed, and
// the picture that suits it. That is a spectrogram, a scene with some of its
// spectra, a few of its images, or else a heat map. As a table it shows the corners of the
// data, under the names of its rows and columns.
//
// Options: AsTable.
func Overview(m mat.Matrix) Chart {
	return dataChart("Overview", m, func(d *nmfkit.Data, samples, features side, r *request) (*figure.Figure, error) {
		if r.has("AsTable") {
			return dataTable(d, samples, features), nil
		}
		drawing, err := overviewDrawing(d, samples, features)
		if err != nil {
			return nil, err
		}
		return figure.Sequence(dataFacts(d, samples, features).figure(cmp.Or(d.Info().Name, "Data")), drawing), nil
	})
}

func overviewDrawing(d *nmfkit.Data, samples, features side) (*figure.Figure, error) {
	switch {
	case d.Info().Sound != nil:
		return Spectrogram(d).figure()
	case features.Image != nil:
		return Samples(d).figure()
	case samples.Image != nil:
		return Grid(Scene(d), Samples(d)).figure()
	}
	f, err := HeatMap(d).Title(words.Title("Cells", d.Info().Name)).figure()
	if err != nil {
		return nil, err
	}
	if r := f.Panel.Raster; r.Scale != figure.Diverging {
		f.Subtitle = words.Sentences(f.Subtitle, ignoreOutliers(r))
	}
	if features.Axis == nil {
		return f, nil
	}
	curves, err := Samples(d).figure()
	return &figure.Figure{Children: []*figure.Figure{f, curves}, Columns: 2}, err
}

func dataFacts(d *nmfkit.Data, samples, features side) *facts {
	info := d.Info()
	var list facts
	list.add("Rows", samples.describe())
	list.add("Columns", features.describe())
	list.add("Values", strings.TrimPrefix(info.Quantity+", "+describeCells(d), ", "))
	if t := info.Truth; t != nil {
		list.add("Known truth", figure.Shorten(strings.Join(t.Names, ", "), maxCellText))
	}
	for _, note := range info.Notes {
		list.add("Note", note)
	}
	for _, warning := range info.Warnings {
		list.add("Warning", warning)
	}
	list.addSteps(d.Steps())
	list.add("Source", info.Credit)
	return &list
}

func (s side) describe() string {
	text := words.Counted(s.size, s.Noun)
	switch {
	case s.Image != nil:
		text += fmt.Sprintf(", in an image of %d×%d", s.Image.Height, s.Image.Width)
	case s.Axis != nil:
		axis, at := s.line()
		text += fmt.Sprintf(", %s from %s to %s", axis.Name, figure.Number(at[0]), figure.Number(at[s.size-1]))
	case s.Names != nil:
		text += ": " + strings.Join(cellsOf(0, ends(s.size, 4), s.name), ", ")
	}
	var labels []string
	for _, l := range s.Labels {
		labels = append(labels, l.Name)
	}
	if labels != nil {
		text += "; labelled by " + strings.Join(labels, ", ")
	}
	return figure.Shorten(text, maxCellText)
}

// describeCells gives the range, and the shares of zero, negative and missing cells.
func describeCells(d *nmfkit.Data) string {
	rows, cols := d.Dims()
	span := figure.Extent()
	var nonZero, negative, missing float64
	visit := func(_, _ int, v float64) {
		switch {
		case v == 0:
			return
		case !figure.Finite(v):
			missing++
		default:
			span = figure.Range{Min: min(span.Min, v), Max: max(span.Max, v)}
			if v < 0 {
				negative++
			}
		}
		nonZero++
	}
	suffix := ""
	if d.IsSparse() {
		d.DoNonZero(visit)
		suffix = "; stored sparse"
	} else {
		read := rowsToRead(rows, cols)
		for _, i := range read {
			for j := range cols {
				visit(i, j, d.At(i, j))
			}
		}
		if len(read) < rows {
			rows, suffix = len(read), fmt.Sprintf(" (in a sample of %s)", words.Counted(len(read), "row"))
		}
	}
	total := float64(rows) * float64(cols)
	if nonZero < total {
		span = figure.Range{Min: min(span.Min, 0), Max: max(span.Max, 0)}
	}
	text := "none finite"
	if span.Min <= span.Max {
		text = fmt.Sprintf("from %s to %s", figure.Number(span.Min), figure.Number(span.Max))
	}
	for i, count := range []float64{total - nonZero, negative, missing} {
		if count > 0 {
			text += fmt.Sprintf("; %s %s", words.Percent(count/total), []string{"zero", "negative", "missing or infinite"}[i])
		}
	}
	return text + suffix
}
