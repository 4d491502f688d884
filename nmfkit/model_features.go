package nmfkit

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// A Feature is one column of the data, as a component has it.
type Feature struct {
	// Index is the column, counted from 0.
	Index int
	// Name is the column's name, or else its position on the axis, or else its index before any selection.
	Name string
	// Weight is the entry of [Model.H].
	Weight float64
	// Specificity is the feature's weight in this component over its weight in all, with each
	// component scaled to a sum of 1. It is 1 if no other has the feature, and 1/rank if all have it alike.
	Specificity float64
}

// String returns the name.
func (f Feature) String() string { return f.Name }

// TopFeatures returns, for each component, its n largest features, from the largest down.
// Features of weight 0 are left out.
func (m *Model) TopFeatures(n int) [][]Feature {
	return m.rankFeatures(n, func(f Feature) float64 { return f.Weight })
}

// SpecificFeatures returns, for each component, the n features that most set it apart from the
// others, such as marker genes. They are ranked by Weight·ln(rank·Specificity), their term in the
// Kullback–Leibler divergence of the component from the mean of all. So neither a feature that is
// large everywhere nor a trace that is found only here comes first. Features whose term is not
// positive are left out, as all are at rank 1.
func (m *Model) SpecificFeatures(n int) [][]Feature {
	return m.rankFeatures(n, func(f Feature) float64 { return f.Weight * math.Log(float64(m.Rank())*f.Specificity) })
}

// rankFeatures returns each component's n features with the highest positive scores.
func (m *Model) rankFeatures(n int, score func(Feature) float64) [][]Feature {
	if m.Rank() == 0 {
		return nil
	}
	h := viewOf(m.record.H)
	scales, totals := make([]float64, h.Rows), make([]float64, h.Cols)
	for j := range h.Rows {
		scales[j] = reciprocalOrOne(floats.Sum(h.Row(j)))
		for i, weight := range h.Row(j) {
			totals[i] += weight * scales[j]
		}
	}
	ranked := make([][]Feature, h.Rows)
	for j := range ranked {
		var features []Feature
		scores := make([]float64, h.Cols)
		for i, weight := range h.Row(j) {
			feature := Feature{Index: i, Weight: weight, Specificity: weight * scales[j] / totals[i]}
			scores[i] = score(feature)
			if scores[i] > 0 {
				features = append(features, feature)
			}
		}
		slices.SortStableFunc(features, func(a, b Feature) int { return cmp.Compare(scores[b.Index], scores[a.Index]) })
		for _, feature := range features[:min(max(n, 0), len(features))] {
			feature.Name = m.Info().Columns.title(feature.Index)
			ranked[j] = append(ranked[j], feature)
		}
	}
	return ranked
}

// title returns the name of a row or column, or else its position with its unit, or else its index.
func (d Dimension) title(i int) string {
	switch {
	case len(d.Names) > 0:
		return d.Names[i]
	case d.Axis != nil:
		return strings.TrimSpace(strconv.FormatFloat(d.Axis.Values[i], 'g', 6, 64) + " " + d.Axis.Unit)
	}
	return strconv.Itoa(d.originalIndex(i))
}
