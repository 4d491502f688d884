package viz

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// label returns the label of that name.
func (s side) label(name string) (nmfkit.Labels, error) {
	var names []string
	for _, label := range s.Labels {
		if label.Name == name && max(len(label.Text), len(label.Numbers)) == s.size {
			return label, nil
		}
		names = append(names, strconv.Quote(label.Name))
	}
	remedy := "add one with Data.WithRowLabels or Data.WithColumnLabels, before the fit"
	if names != nil {
		remedy = "choose among " + words.Joined(names)
	}
	return nmfkit.Labels{}, errkind.Errorf(errkind.ErrMismatch, "the %s have no label %q: %s", words.Plural(s.Noun), name, remedy)
}

// groupsBy returns the groups of the label that By names, or else of the first that makes a few, or else none.
func (s side) groupsBy(r *request) (grouping, error) {
	if !r.has("By") {
		return append(s.groupings(), grouping{})[0], nil
	}
	label, err := s.label(r.by)
	if err != nil {
		return grouping{}, err
	}
	return groupsOf(label)
}

// groupings returns the groups of each label that makes a few, with two members on average or more.
func (s side) groupings() (all []grouping) {
	for _, label := range s.Labels {
		groups, err := groupsOf(label)
		if err == nil && !isContinuous(label) && len(groups.of) == s.size && len(groups.names) >= 2 && len(groups.names) <= s.size/2 {
			all = append(all, groups)
		}
	}
	return all
}

// isContinuous reports whether a label holds too many different numbers to make groups.
func isContinuous(label nmfkit.Labels) bool {
	const maxNumericGroups = 12
	return len(label.Text) == 0 && len(distinctNumbers(label.Numbers)) > maxNumericGroups
}

func distinctNumbers(numbers []float64) []float64 {
	return slices.Compact(slices.DeleteFunc(slices.Sorted(slices.Values(numbers)), math.IsNaN))
}

// groupsOf makes a group for each value of a label: for words in the order in which they first
// occur, and for numbers in rising order. A blank or NaN belongs to no group.
func groupsOf(label nmfkit.Labels) (grouping, error) {
	groups := grouping{noun: figure.Shorten(label.Name, 20), label: label.Name}
	places := map[string]int{"": -1, "NaN": -1}
	placeOf := func(text string) int {
		if _, isKnown := places[text]; !isKnown {
			places[text], groups.names = len(groups.names), append(groups.names, text)
		}
		return places[text]
	}
	for _, text := range label.Text {
		groups.of = append(groups.of, placeOf(text))
	}
	if len(label.Text) == 0 {
		for _, number := range distinctNumbers(label.Numbers) {
			placeOf(strconv.FormatFloat(number, 'f', -1, 64))
		}
		for _, number := range label.Numbers {
			groups.of = append(groups.of, placeOf(strconv.FormatFloat(number, 'f', -1, 64)))
		}
	}
	if len(groups.names) == 0 || len(groups.names) > maxGroups {
		return grouping{}, errkind.Errorf(errkind.ErrUnsupported, "the label %q has %d different values: choose one that has from 1 to %d",
			label.Name, len(groups.names), maxGroups)
	}
	return groups, nil
}

// members lists the rows or columns of each group.
func (g grouping) members() [][]int {
	members := make([][]int, len(g.names))
	for i, group := range g.of {
		if g.has(i) {
			members[group] = append(members[group], i)
		}
	}
	return members
}

// ownColors returns a colour for each group that no component has.
func (g grouping) ownColors() []color.NRGBA {
	colors := make([]color.NRGBA, len(g.names))
	for group := range colors {
		colors[group] = figure.GroupColor(group)
	}
	return colors
}
