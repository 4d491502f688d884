package nmfkit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nmfkit/nmfkit/internal/errkind"
)

// A Selector chooses rows or columns, for [Data.KeepRows] and the three steps like it.
// Get one from [Named], [Labeled], [Between], [MostVariable] or [Where].
type Selector struct {
	// code is the selector as Go, and text describes what it chooses.
	code, text string
	choose     func(vectors) ([]bool, error)
}

// Named chooses by name. A name that the data lacks is an error.
func Named(names ...string) Selector {
	names = slices.Clone(names)
	return Selector{"nmfkit.Named(" + quotedList(names, len(names)) + ")", quotedList(names, maxListedNames), func(v vectors) ([]bool, error) {
		if len(v.Names) == 0 {
			return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: the %ss have no names: give them some, or choose with Between or Where", v.side)
		}
		return chooseAmong(v.Names, names, "no "+v.side+" is named")
	}}
}

// Labeled chooses those whose label has one of the values. For a label of numbers, write them as
// text, such as "2020". A value that never occurs is an error.
func Labeled(label string, values ...string) Selector {
	values = slices.Clone(values)
	code := "nmfkit.Labeled(" + quotedList(append([]string{label}, values...), 1+len(values)) + ")"
	return Selector{code, label + " " + quotedList(values, maxListedNames), func(v vectors) ([]bool, error) {
		found, err := v.label(label)
		if err != nil {
			return nil, err
		}
		return chooseAmong(found.texts(), values, fmt.Sprintf("no %s has the %s", v.side, label))
	}}
}

// chooseAmong marks the texts that are wanted. The complaint leads up to those that never occur.
func chooseAmong(texts, wanted []string, complaint string) ([]bool, error) {
	present, _ := placesOf(texts)
	if absent := namesNotIn(present, wanted); len(absent) > 0 {
		distinct := slices.Compact(slices.Sorted(slices.Values(texts)))
		return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: %s %s: choose among %s",
			complaint, quotedList(absent, maxListedNames), quotedList(distinct, 2*maxListedNames))
	}
	isWanted, _ := placesOf(wanted)
	chosen := make([]bool, len(texts))
	for i, text := range texts {
		_, chosen[i] = isWanted[text]
	}
	return chosen, nil
}

// Between chooses by position on the axis, such as a range of wavelengths. Both ends are included,
// and may come in either order.
func Between(from, to float64) Selector {
	code := fmt.Sprintf("nmfkit.Between(%s, %s)", goNumber(from), goNumber(to))
	return Selector{code, fmt.Sprintf("from %v to %v on the axis", from, to), func(v vectors) ([]bool, error) {
		if math.IsNaN(from) || math.IsNaN(to) {
			return nil, errkind.Errorf(errkind.ErrSetting, "nmfkit: Between got NaN: for a range with no end, pass math.Inf(1) or math.Inf(-1)")
		}
		if v.Axis == nil {
			return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: the %ss have no axis: choose with Named, or with Where and the Index", v.side)
		}
		chosen := make([]bool, v.count)
		for i, position := range v.Axis.Values {
			chosen[i] = min(from, to) <= position && position <= max(from, to)
		}
		return chosen, nil
	}}
}

// MostVariable chooses the n with the largest variance over their observed cells, or all if there are
// no more. Of counts, the largest vary most, so apply [Data.ScaleRows] and [Data.Log1p] first.
func MostVariable(n int) Selector {
	return Selector{fmt.Sprintf("nmfkit.MostVariable(%d)", n), "the most variable", func(v vectors) ([]bool, error) {
		if err := atLeastOne("MostVariable", &n); err != nil {
			return nil, err
		}
		variances, order := v.variances(), indicesBelow(v.count)
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(variances[b], variances[a]) })
		chosen := make([]bool, v.count)
		for _, i := range order[:min(n, v.count)] {
			chosen[i] = true
		}
		return chosen, nil
	}}
}

// Where chooses the rows or columns for which the function returns true.
func Where(test func(Item) bool) Selector {
	if test == nil {
		return Selector{}
	}
	return Selector{"nmfkit.Where(" + functionPlaceholder + ")", "chosen by a function", func(v vectors) ([]bool, error) {
		source := &itemSource{vectors: v}
		chosen := make([]bool, v.count)
		for i, item := range v.items() {
			item.source = source
			chosen[i] = test(item)
			if source.err != nil {
				return nil, source.err
			}
		}
		return chosen, nil
	}}
}

// functionPlaceholder stands in Go code for a function, whose source is not known.
const functionPlaceholder = "yourFunction"

// An Item is one row or column, as [Where] sees it.
type Item struct {
	// Index counts from 0.
	Index int
	// Name is empty if there are no names.
	Name string
	// Position is the place on the axis, or NaN if there is none.
	Position float64
	// Sum is that of the observed cells.
	Sum float64
	// NonZero counts the observed cells that are not zero, and Missing those that are NaN.
	NonZero, Missing int

	source *itemSource
}

// An itemSource answers the methods of an Item, and keeps the first error for the step.
type itemSource struct {
	vectors
	// crossing has the place of each name on the other side. It is made on first use.
	crossing map[string]int
	err      error
}

// Label returns the value of the item's label of that name, as text. If there is no such label,
// the step fails.
func (it Item) Label(name string) string {
	if it.source == nil {
		return ""
	}
	found, err := it.source.label(name)
	if err != nil {
		it.source.err = err
		return ""
	}
	return found.text(it.Index)
}

// Value returns the item's numeric label of that name, or else its cell in the column of that name
// (for a column, in the row). If there is neither, the step fails.
func (it Item) Value(name string) float64 {
	s := it.source
	if s == nil {
		return math.NaN()
	}
	if found, err := s.label(name); err == nil && len(found.Numbers) > 0 {
		return found.Numbers[it.Index]
	}
	if s.crossing == nil {
		s.crossing, _ = placesOf(s.data.info.Columns.Names)
	}
	place, ok := s.crossing[name]
	if !ok {
		s.err = errkind.Errorf(errkind.ErrMismatch, "nmfkit: a %s has no cell and no numeric label named %q: check the name", s.side, name)
		return math.NaN()
	}
	return s.data.At(it.Index, place)
}

// vectors is the rows or the columns of some data.
type vectors struct {
	Dimension
	side  string
	count int
	// data has them as its rows.
	data *Data
}

func (d *Data) vectorsOf(side string) vectors {
	if side == columnSide {
		d = NewData(d.T())
	}
	count, _ := d.Dims()
	return vectors{d.info.Rows, side, count, d}
}

// eachNonZero visits the cells in the order in which they are stored.
func (v vectors) eachNonZero(visit func(index int, value float64)) {
	stored, transposed := untransposed(v.data.cells)
	NewData(stored).DoNonZero(func(i, j int, value float64) {
		if transposed {
			i = j
		}
		visit(i, value)
	})
}

func (v vectors) items() []Item {
	items := make([]Item, v.count)
	for i := range items {
		items[i] = Item{Index: i, Position: math.NaN()}
		if len(v.Names) > 0 {
			items[i].Name = v.Names[i]
		}
		if v.Axis != nil {
			items[i].Position = v.Axis.Values[i]
		}
	}
	v.eachNonZero(func(i int, value float64) {
		if math.IsNaN(value) {
			items[i].Missing++
		} else {
			items[i].Sum += value
			items[i].NonZero++
		}
	})
	return items
}

// observed counts the cells of an item that are not missing.
func (v vectors) observed(item Item) float64 {
	_, length := v.data.Dims()
	return float64(length - item.Missing)
}

// variances takes two passes, so that a large mean does not cancel them.
func (v vectors) variances() []float64 {
	items := v.items()
	means, variances := make([]float64, v.count), make([]float64, v.count)
	for i, item := range items {
		means[i] = item.Sum / max(v.observed(item), 1)
		variances[i] = (v.observed(item) - float64(item.NonZero)) * means[i] * means[i]
	}
	v.eachNonZero(func(i int, value float64) {
		if !math.IsNaN(value) {
			variances[i] += (value - means[i]) * (value - means[i])
		}
	})
	for i, item := range items {
		variances[i] /= max(v.observed(item)-1, 1)
	}
	return variances
}

func (v vectors) label(name string) (Labels, error) {
	var names []string
	for _, l := range v.Labels {
		if l.Name == name {
			return l, nil
		}
		names = append(names, l.Name)
	}
	remedy := "give them one with WithRowLabels or WithColumnLabels"
	if names != nil {
		remedy = "choose among " + quotedList(names, 2*maxListedNames)
	}
	return Labels{}, errkind.Errorf(errkind.ErrMismatch, "nmfkit: the %ss have no label %q: %s", v.side, name, remedy)
}

func (l Labels) text(i int) string {
	if len(l.Text) > 0 {
		return l.Text[i]
	}
	return strconv.FormatFloat(l.Numbers[i], 'f', -1, 64)
}

func (l Labels) texts() []string {
	texts := make([]string, max(len(l.Text), len(l.Numbers)))
	for i := range texts {
		texts[i] = l.text(i)
	}
	return texts
}

// maxListedNames bounds the names that a message quotes.
const maxListedNames = 6

// quotedList returns a form such as `"a", "b" and 3 more`.
func quotedList(names []string, limit int) string {
	quoted := make([]string, min(limit, len(names)))
	for i := range quoted {
		quoted[i] = strconv.Quote(names[i])
	}
	list := strings.Join(quoted, ", ")
	if len(names) > limit {
		list += fmt.Sprintf(" and %d more", len(names)-limit)
	}
	return list
}

func indicesBelow(n int) []int {
	indices := make([]int, n)
	for i := range indices {
		indices[i] = i
	}
	return indices
}
