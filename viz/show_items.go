package viz

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/go-echarts/go-echarts/v2/charts"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/progress"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// figureOf picks the picture for an item of Show, Save or Grid.
func figureOf(item any) (*figure.Figure, error) {
	if item == nil || isNilPointer(item) {
		return nil, errkind.Errorf(errkind.ErrData, "cannot draw a nil value (%T): check the error that came with it; %s", item, otherCellHint)
	}
	switch item := item.(type) {
	case Chart:
		return item.figure()
	case *nmfkit.Data:
		if isFactor(item) {
			return Overview(item).AsTable().figure()
		}
		return Overview(item).figure()
	case *nmfkit.LibraryMatch:
		return Matches(item).figure()
	case [][]nmfkit.Feature:
		return featuresTable(item), nil
	case *nmfkit.Model:
		return modelFigure(item)
	case *nmfkit.RankReport:
		f, err := sequenceOf(choiceCharts(item), Survey(item))
		return withWarnings(f, item.Warnings), err
	case *nmfkit.Path:
		return pathFigure("Penalty path", item, 0), nil
	case *nmfkit.Comparison:
		return sequenceOf(Scores(item), Scores(item).AsTable().Title("").Subtitle(""))
	case mat.Matrix:
		return matrixTable(item)
	case []float64:
		if len(item) == 0 {
			return figure.Say(figure.Aside, "(no values)"), nil
		}
		return matrixTable(mat.NewDense(1, len(item), item))
	case *plot.Plot:
		return &figure.Figure{Plot: item}, nil
	case *charts.Line:
		return nil, errors.New("a go-echarts chart has no picture: pass it to Show by itself, or write it with its own Render")
	case error:
		return figure.Say(figure.Failure, item.Error()), nil
	case string:
		return figure.Say(figure.Plain, item), nil
	}
	return nil, fmt.Errorf("cannot draw a %T: pass a chart, a model, data, a matrix, a rank report or a string", item)
}

// sequenceOf returns the items one after another.
func sequenceOf(items ...any) (*figure.Figure, error) { return reportedSequence(nil, items) }

// reportedSequence is sequenceOf that tells the reporter how far it has come.
func reportedSequence(reporter *progress.Reporter, items []any) (*figure.Figure, error) {
	items = flattened(items)
	if len(items) == 0 {
		return nil, errors.New("there is nothing to draw: pass at least one item")
	}
	sequence := figure.Sequence()
	for _, item := range items {
		f, err := figureOf(item)
		if err != nil {
			return nil, err
		}
		sequence.Children = append(sequence.Children, f)
		reporter.SetShare(float64(len(sequence.Children)) / float64(len(items)))
	}
	return sequence, nil
}

// flattened returns a new list, with the elements of each []Chart in its place:
// Go cannot spread one into a list of items.
func flattened(items []any) (flat []any) {
	for _, item := range items {
		list, ok := item.([]Chart)
		if !ok {
			flat = append(flat, item)
		}
		for _, chart := range list {
			flat = append(flat, chart)
		}
	}
	return flat
}

// modelFigure is what Show draws of a model.
func modelFigure(m *nmfkit.Model) (*figure.Figure, error) {
	charts := []Chart{Summary(m)}
	if report := m.RankReport(); report != nil {
		charts = append(append(charts, choiceCharts(report)...), Survey(report))
	} else if m.Path() != nil {
		charts = append(charts, PenaltyPath(m))
	}
	charts = append(charts, Components(m))
	if m.Info().Rows.Image != nil {
		charts = append(charts, Abundances(m))
	}
	return sequenceOf(charts)
}

func withWarnings(f *figure.Figure, warnings []string) *figure.Figure {
	if len(warnings) == 0 {
		return f
	}
	return figure.Sequence(append([]*figure.Figure{f}, banners(warnings)...)...)
}

func banners(warnings []string) (figures []*figure.Figure) {
	for _, warning := range warnings {
		figures = append(figures, figure.Say(figure.Warning, warning))
	}
	return figures
}

// withoutUnusedResults drops the half of a call's results that says nothing, as in Show(b.Fit()):
// a nil error, or the nil value before an error.
func withoutUnusedResults(items []any) (kept []any) {
	for i, item := range items {
		precedesError := false
		if i+1 < len(items) {
			_, precedesError = items[i+1].(error)
		}
		if item != nil && !(precedesError && isNilPointer(item)) {
			kept = append(kept, item)
		}
	}
	return kept
}

func isNilPointer(item any) bool {
	v := reflect.ValueOf(item)
	return v.Kind() == reflect.Pointer && v.IsNil()
}
