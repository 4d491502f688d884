package viz

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// request holds the settings that decide what a chart is made of. A helper reads
// those that it honours through the methods below; any left unread is an error.
type request struct {
	// asked holds the options that were set, and unread those of them not yet honoured.
	asked, unread map[string]bool
	names         []string
	only          []int
	top           int
	topFeatures   int
	measures      []Measure
	excerpt       figure.Range
	by            string
	// apart asks for a panel for each curve.
	apart bool
	// onePanel asks a chart not to wrap into rows, since Plot needs it whole, and picksPanel says that Panel was called.
	onePanel, picksPanel bool
}

func (c Chart) asking(option string) Chart {
	asked := map[string]bool{option: true}
	maps.Copy(asked, c.request.asked)
	c.request.asked = asked
	return c
}

// Names names the components, in the model's order, or else the series or models, in the order given.
func (c Chart) Names(names ...string) Chart {
	c.request.names = slices.Clone(names)
	return c.asking("Names")
}

// Top keeps the model's first n components. They come in order of their share
// of the fit, after any fixed ones. They are not what a fit at rank n would find.
// In [Samples] it keeps the first n rows.
func (c Chart) Top(n int) Chart {
	c.request.top = n
	return c.asking("Top")
}

// Only chooses by number: components, counted from 0 like the rows of H; the rows
// in [Samples]; the ranks in [Consensus]; or the three columns in [Scene]. Each
// component keeps its colour.
func (c Chart) Only(numbers ...int) Chart {
	c.request.only = slices.Clone(numbers)
	return c.asking("Only")
}

// TopFeatures sets how many of each component's largest features are listed.
func (c Chart) TopFeatures(n int) Chart {
	c.request.topFeatures = n
	return c.asking("TopFeatures")
}

// Specific has [Components] list the features that most set each component apart from the others,
// as [nmfkit.Model.SpecificFeatures] ranks them, in place of the largest.
func (c Chart) Specific() Chart { return c.asking("Specific") }

// By names the label that makes the groups: one of the rows for [Amounts], and one of the columns for [Profiles].
func (c Chart) By(label string) Chart {
	c.request.by = label
	return c.asking("By")
}

// AsTable gives [Overview], [Components], [Amounts], [Matches], [Scores] or [Survey] as a table.
func (c Chart) AsTable() Chart { return c.asking("AsTable") }

// has reports whether an option was set, and marks it as honoured.
func (r *request) has(option string) bool {
	delete(r.unread, option)
	return r.asked[option]
}

// namesOr returns the user's names, or else the given ones.
func (r *request) namesOr(names []string) ([]string, error) {
	if !r.has("Names") {
		return names, nil
	}
	if len(r.names) != len(names) {
		return nil, fmt.Errorf("Names has %d names, and needs %d", len(r.names), len(names))
	}
	return slices.Clone(r.names), nil
}

// onlyOr returns the numbers given to Only, or else the usual ones.
func (r *request) onlyOr(usual ...int) []int {
	if r.has("Only") {
		return r.only
	}
	return usual
}

// chosen returns which of n rows to draw: those asked for, or else the first limit.
func (r *request) chosen(n, limit int) ([]int, error) {
	rows := lists.Indices(min(n, limit))
	top := r.has("Top")
	if top {
		if r.top < 1 {
			return nil, fmt.Errorf("Top(%d): give 1 or more", r.top)
		}
		rows = lists.Indices(min(n, r.top))
	}
	if !r.has("Only") {
		return rows, nil
	}
	if top {
		return nil, errors.New("Top and Only both choose what to draw: give one of them")
	}
	if len(r.only) == 0 || slices.Min(r.only) < 0 || slices.Max(r.only) >= n {
		return nil, fmt.Errorf("Only(%s): give one or more numbers from 0 to %d", words.Joined(r.only), n-1)
	}
	return r.only, nil
}

// featuresOr returns how many features to list, out of n.
func (r *request) featuresOr(usual, n int) (int, error) {
	if !r.has("TopFeatures") {
		return min(usual, n), nil
	}
	if r.topFeatures < 1 {
		return 0, fmt.Errorf("TopFeatures(%d): give 1 or more", r.topFeatures)
	}
	return min(r.topFeatures, n), nil
}
