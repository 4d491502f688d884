package viz

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Measure is a figure by which fits are judged. See [Chart.Of].
type Measure int

// The first three measures are known at each [nmfkit.Step], and so suit
// [Convergence]. All but Objective are known for each [nmfkit.Outcome], and so suit [Scores].
const (
	Objective Measure = iota + 1 // What the method minimizes, penalties included.
	Rank
	RelativeError
	RSquared
	Accuracy  // Of the clusters, against the true classes.
	MeanAngle // Between the components and the true ones.
	Seconds
)

// measures says how each Measure is named and read. A nil reader means that it is not known there.
var measures = map[Measure]struct {
	axis    figure.Axis
	step    func(nmfkit.Step) float64
	outcome func(nmfkit.Outcome) float64
}{
	Objective: {figure.Axis{Name: "objective"}, func(s nmfkit.Step) float64 { return s.Objective }, nil},
	Rank: {
		figure.Axis{Name: "rank", Integer: true, Zero: true},
		func(s nmfkit.Step) float64 { return float64(s.Rank) }, func(o nmfkit.Outcome) float64 { return float64(o.Model.Rank()) },
	},
	RelativeError: {
		figure.Axis{Name: "relative error"},
		func(s nmfkit.Step) float64 { return s.RelativeError }, func(o nmfkit.Outcome) float64 { return o.RelativeError },
	},
	RSquared:  {figure.Axis{Name: "R²"}, nil, func(o nmfkit.Outcome) float64 { return o.RSquared }},
	Accuracy:  {figure.Axis{Name: "accuracy"}, nil, func(o nmfkit.Outcome) float64 { return o.Accuracy }},
	MeanAngle: {figure.Axis{Name: "mean angle (°)"}, nil, func(o nmfkit.Outcome) float64 { return o.MeanAngle }},
	Seconds:   {figure.Axis{Name: "time (s)", Log: true}, nil, func(o nmfkit.Outcome) float64 { return o.Elapsed.Seconds() }},
}

// String returns the name that the measure has on an axis.
func (m Measure) String() string {
	return cmp.Or(measures[m].axis.Name, fmt.Sprintf("Measure(%d)", int(m)))
}

// Of chooses what [Convergence] or [Scores] draws, with a panel for each measure.
func (c Chart) Of(measures ...Measure) Chart {
	c.request.measures = slices.Clone(measures)
	return c.asking("Of")
}

// measuresOr returns the measures given to Of, which must be among the known, or else the usual ones.
func (r *request) measuresOr(usual, known []Measure) ([]Measure, error) {
	if !r.has("Of") {
		return usual, nil
	}
	if len(r.measures) == 0 || slices.ContainsFunc(r.measures, func(m Measure) bool { return !slices.Contains(known, m) }) {
		return nil, fmt.Errorf("Of(%s): choose from %s", words.Joined(r.measures), words.Joined(known))
	}
	return r.measures, nil
}
