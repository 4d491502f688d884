package frame

import (
	"cmp"
	"math"
	"slices"
)

// setAxisCopiesAside handles the export in which each spectrum has its own column of positions: x, y, x, y, ….
func (s *classifier) setAxisCopiesAside() {
	numeric := s.where(func(c *column) bool { return c.Kind == Numbers })
	if len(numeric) == 0 || s.Rows < minRun {
		return
	}
	first, others := numeric[0], numeric[1:]
	isSteady := s.Rows >= minRowsToWarn && (first.pattern == even || first.pattern == steady)
	if !isSteady && first.hint != axis || !first.values.isMonotone() {
		return
	}
	// The copies come at one interval, with at least one column of values after each.
	interval := 1 + slices.IndexFunc(others, func(c *column) bool { return matchAxis(c, first) != noMatch })
	if interval < 2 || (len(others)+1)%interval != 0 {
		return
	}
	copies := map[axisMatch][]*column{}
	for n := interval - 1; n < len(others); n += interval {
		if c := others[n]; c.isMeasured() && !c.isExplicit {
			copies[matchAxis(c, first)] = append(copies[matchAxis(c, first)], c)
		}
	}
	if len(copies[noMatch]) > 0 {
		return
	}
	for n := 0; n < len(numeric); n += interval {
		if values := numeric[n+1]; values.Name == "" { // One name stands over each pair.
			values.Group = cmp.Or(values.Group, numeric[n].Name)
		}
	}
	if first.isMeasured() && !first.isExplicit {
		first.role = naming
	}
	s.dropCopies(first, copies[exactCopy], copies[nearCopy], copies[otherAxis])
}

// axisMatch says how a column compares with the first axis.
type axisMatch int

const (
	noMatch axisMatch = iota
	// otherAxis has the name of the axis, but other positions.
	otherAxis
	// nearCopy differs by a small part of a step: a scanning instrument records where it was, not where it was sent.
	nearCopy
	exactCopy
)

func matchAxis(c, first *column) axisMatch {
	const maxShareOfStep = 0.25
	if c.missing == c.values.n && c.Name != first.Name {
		return noMatch
	}
	distance := largestDifference(c.values, first.values) / math.Abs(first.values.meanStep())
	switch {
	case distance == 0:
		return exactCopy
	case distance <= maxShareOfStep && (c.Name == first.Name || c.hint == axis):
		return nearCopy
	case c.Name == first.Name && c.hint != noHint:
		return otherAxis
	}
	return noMatch
}

// dropCopies leaves out the exact copies of the axis, and keeps the others as labels.
func (s *classifier) dropCopies(first *column, exact, near, shifted []*column) {
	for _, c := range slices.Concat(near, shifted) {
		c.role = label
	}
	for _, c := range exact {
		c.role = axisCopy
	}
	if copies := unnamed(slices.Concat(exact, near)); len(copies) > 0 {
		s.note("%s set aside, since the values repeat the axis in %s: datasets.DataColumns(%s) overrules that",
			describeWithVerb(copies), first.describeColumn(), asArguments(copies))
	}
	if len(shifted) > 0 {
		s.warn("the positions in %s differ from those in column %d, so the spectra do not line up: "+
			"export them on one axis, or leave some out with datasets.LabelColumns", describeColumns(unnamed(shifted)), first.index+1)
	}
}

// unnamed makes a message call columns by their numbers, since they share one name.
func unnamed(columns []*column) []*column {
	numbered := make([]*column, len(columns))
	for n, c := range columns {
		numbered[n] = &column{index: c.index}
	}
	return numbered
}

// largestDifference skips missing values, and gives up once the difference is over one step of b.
func largestDifference(a, b series) (largest float64) {
	step := math.Abs(b.meanStep())
	for i := 0; i < a.n && largest <= step; i++ {
		if d := math.Abs(a.at(i) - b.at(i)); d > largest {
			largest = d
		}
	}
	return largest
}
