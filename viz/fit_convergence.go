package viz

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Convergence draws the relative error against the iteration: a curve for each
// model, or for each entry of a comparison, averaged over its seeds. A run that
// has ended keeps its last value. The error's axis is logarithmic, and past 100
// iterations so is the other.
//
// Options: Of, ByTime, Names.
func Convergence[T *nmfkit.Model | *nmfkit.Comparison](fits ...T) Chart {
	fits = slices.Clone(fits)
	return newChart("Convergence", func(r *request) (*figure.Figure, error) {
		names, runs, err := runsOf(fits)
		if err != nil {
			return nil, err
		}
		names, err = r.namesOr(names)
		if err != nil {
			return nil, err
		}
		chosen, err := r.measuresOr([]Measure{RelativeError}, []Measure{Objective, Rank, RelativeError})
		if err != nil {
			return nil, err
		}
		f := panelEach(chosen, func(m Measure) *figure.Panel { return convergencePanel(names, runs, m, r.has("ByTime")) })
		f.Title = words.Title("Convergence", runs[0][0].Info().Name)
		if len(runs[0]) > 1 {
			f.Subtitle = fmt.Sprintf("The mean of %s.", words.Counted(len(runs[0]), "run"))
		}
		return f, nil
	})
}

// ByTime draws [Convergence] against seconds, not iterations.
func (c Chart) ByTime() Chart { return c.asking("ByTime") }

// runsOf returns a name for each curve, and the one or more models that it averages.
func runsOf[T *nmfkit.Model | *nmfkit.Comparison](fits []T) (names []string, runs [][]*nmfkit.Model, err error) {
	if models, ok := any(fits).([]*nmfkit.Model); ok {
		names, err = modelNames(models)
		return names, slices.Collect(slices.Chunk(models, 1)), err
	}
	if len(fits) != 1 {
		return nil, nil, fmt.Errorf("there are %d comparisons: pass one", len(fits))
	}
	c := any(fits[0]).(*nmfkit.Comparison)
	if err := checkComparison(c); err != nil {
		return nil, nil, err
	}
	if len(c.Levels) > 1 {
		return nil, nil, errors.New("the comparison has several levels, whose runs cannot be averaged: compare at one level")
	}
	for _, name := range c.Names {
		var models []*nmfkit.Model
		for _, o := range outcomesOf(c, name, levelsOf(c)[0]) {
			models = append(models, o.Model)
		}
		if models != nil { // An interrupted comparison may not have reached every entry.
			names, runs = append(names, name), append(runs, models)
		}
	}
	if runs == nil {
		return nil, nil, errors.New("no outcome belongs to one of the comparison's Names: pass what Run returned")
	}
	return names, runs, nil
}

func convergencePanel(names []string, runs [][]*nmfkit.Model, m Measure, byTime bool) *figure.Panel {
	panel := &figure.Panel{X: figure.Axis{Name: "iteration", Integer: true}, Y: measures[m].axis}
	panel.Y.Log = m != Rank
	if byTime {
		panel.X = figure.Axis{Name: Seconds.String()}
	}
	for i, name := range names {
		curve := figure.Series{Name: name, Y: meanOf(runs[i], measures[m].step), Color: figure.Color(i)}
		curve.X = lists.Counting(1, len(curve.Y))
		if byTime {
			curve.X = meanOf(runs[i], func(s nmfkit.Step) float64 { return s.Elapsed.Seconds() })
		}
		panel.Series, panel.X.Log = append(panel.Series, curve), panel.X.Log || len(curve.Y) > 100
	}
	return panel
}

func meanOf(runs []*nmfkit.Model, value func(nmfkit.Step) float64) []float64 {
	longest := 0
	for _, m := range runs {
		longest = max(longest, m.Iterations())
	}
	means := make([]float64, longest)
	for _, m := range runs {
		trace := m.Trace()
		for i := 0; i < longest && len(trace) > 0; i++ {
			means[i] += value(trace[min(i, len(trace)-1)]) / float64(len(runs))
		}
	}
	return means
}
