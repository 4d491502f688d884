package nmfkit

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nmfkit/nmfkit/internal/errkind"
)

// Stack puts the rows of the others under the data's own. Columns are matched by name, or else by
// their position on the axis; with neither, the sets must be equally wide. The result has every
// column of any set. Where a set lacks one, its cells are missing (NaN), or 0 if that set is
// sparse. The result is sparse if any set is.
//
// The rows keep their names and labels, and gain the label "source", which holds the name of their
// set. The ground truth, the sound and the rows' image layout are left out.
func (d *Data) Stack(others ...*Data) *Data {
	return d.step("Stack", func() (*Data, error) {
		sets := append([]*Data{d}, others...)
		for s, set := range sets {
			if err := set.check(); err != nil {
				return nil, fmt.Errorf("%w (this is set %d)", err, s)
			}
		}
		columns, width, places, err := unionOfColumns(sets)
		if err != nil {
			return nil, err
		}
		stack := stack{sets, setNames(sets), width, places}
		next := &Data{info: stack.info(), steps: d.steps.then(stack.step())}
		next.info.Columns = columns
		next.cells, err = collectCells(stack.height(), width, slices.ContainsFunc(sets, (*Data).IsSparse), stack.list)
		return next, err
	})
}

// A stack is data sets whose columns have been matched.
type stack struct {
	sets  []*Data
	names []string
	width int
	// places has, for each set, the column of the result for each of its own.
	places [][]int
}

func setNames(sets []*Data) []string {
	names := make([]string, len(sets))
	for s, set := range sets {
		names[s] = cmp.Or(set.info.Name, fmt.Sprint("set ", s))
	}
	return numberRepeats(names)
}

// unionOfColumns describes the columns of all the sets, and finds each set's among them.
func unionOfColumns(sets []*Data) (union Dimension, width int, places [][]int, err error) {
	first := sets[0].columnLayout()
	if !slices.ContainsFunc(sets, func(set *Data) bool { return !first.isSameAs(set.columnLayout()) }) {
		return sets[0].info.Columns, first.Count, slices.Repeat([][]int{indicesBelow(first.Count)}, len(sets)), nil
	}
	known := map[string]int{}
	parts := make([]Dimension, len(sets))
	counts := make([]int, len(sets))
	for s, set := range sets {
		keys, err := columnKeys(sets, s)
		if err != nil {
			return union, 0, nil, err
		}
		var own, added []int
		for j, key := range keys {
			if _, seen := known[key]; !seen {
				known[key], added = len(known), append(added, j)
			}
			own = append(own, known[key])
		}
		if s > 0 && len(added) == len(keys) {
			return union, 0, nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: set %d shares no column with those before it, since it has %s: "+
				"give its columns the same names or axis", s, quotedList(keys, maxListedNames))
		}
		places, counts[s] = append(places, own), len(added)
		parts[s] = set.info.Columns.picked(append([]int{}, added...))
	}
	union = joinDimensions(parts, counts)
	if union.Axis != nil && len(known) > first.Count {
		union = sortAlongAxis(union, places)
	}
	return union, len(known), places, nil
}

// isSameAs reports whether the columns match one for one, as far as both are described.
func (l *columnLayout) isSameAs(other *columnLayout) bool {
	if len(l.Names) > 0 && len(other.Names) > 0 {
		return slices.Equal(l.Names, other.Names)
	}
	if l.Axis != nil && other.Axis != nil {
		return slices.Equal(l.Axis.Values, other.Axis.Values) && l.Axis.hasUnitOf(other.Axis)
	}
	return l.Count == other.Count
}

// hasUnitOf passes a unit that is not stated.
func (a *Axis) hasUnitOf(other *Axis) bool {
	return a.Unit == "" || other.Unit == "" || strings.EqualFold(a.Unit, other.Unit)
}

// columnKeys returns what identifies each column of set s: its name if all sets have names, and else its position.
func columnKeys(sets []*Data, s int) ([]string, error) {
	columns := sets[s].info.Columns
	keys := columns.Names
	if slices.ContainsFunc(sets, func(set *Data) bool { return len(set.info.Columns.Names) == 0 }) {
		if columns.Axis == nil || !columns.Axis.hasUnitOf(cmp.Or(sets[0].info.Columns.Axis, columns.Axis)) {
			return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: the sets differ in their columns, and not all have names, "+
				"or axes in one unit, to match them by: give them those, or the same columns")
		}
		keys = Labels{Numbers: columns.Axis.Values}.texts()
	}
	if _, repeated := placesOf(keys); len(repeated) > 0 {
		return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: set %d has the column %q twice, so it cannot be matched: rename or drop one", s, repeated[0])
	}
	return keys, nil
}

// sortAlongAxis orders the columns by rising position, and updates the places.
func sortAlongAxis(columns Dimension, places [][]int) Dimension {
	order := indicesBelow(len(columns.Axis.Values))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(columns.Axis.Values[a], columns.Axis.Values[b]) })
	to := inverse(order)
	for _, own := range places {
		for j, place := range own {
			own[j] = to[place]
		}
	}
	return columns.picked(order)
}

// joinDimensions describes several runs of rows, or of columns, one after another. What some lack is
// left blank, but for the axis, which all must have.
func joinDimensions(parts []Dimension, counts []int) Dimension {
	joined, total := Dimension{Noun: parts[0].Noun}, 0
	if axis := parts[0].Axis; axis != nil {
		joined.Axis = &Axis{Name: axis.Name, Unit: axis.Unit}
	}
	for s, part := range parts {
		joined.Names = appendAt(joined.Names, total, part.Names, "")
		if joined.Axis != nil && part.Axis != nil && joined.Axis.hasUnitOf(part.Axis) {
			joined.Axis.Values = append(joined.Axis.Values, part.Axis.Values...)
		} else {
			joined.Axis = nil
		}
		for _, l := range part.Labels {
			at := slices.IndexFunc(joined.Labels, func(known Labels) bool { return known.Name == l.Name })
			if at < 0 {
				at, joined.Labels = len(joined.Labels), append(joined.Labels, Labels{Name: l.Name})
			}
			joined.Labels[at] = joined.Labels[at].appendAt(total, l)
		}
		total += counts[s]
	}
	joined.Names = padded(joined.Names, total, "")
	joined.Labels = slices.DeleteFunc(joined.Labels, func(l Labels) bool { return len(l.Text)+len(l.Numbers) == 0 })
	for at, l := range joined.Labels {
		joined.Labels[at] = Labels{l.Name, padded(l.Text, total, ""), padded(l.Numbers, total, math.NaN())}
	}
	return joined
}

// appendAt puts more labels at that place. Numbers become text if they meet text.
func (l Labels) appendAt(place int, more Labels) Labels {
	if len(l.Text)+len(more.Text) > 0 {
		return Labels{Name: l.Name, Text: appendAt(l.texts(), place, more.texts(), "")}
	}
	return Labels{Name: l.Name, Numbers: appendAt(l.Numbers, place, more.Numbers, math.NaN())}
}

// appendAt puts more values at that place, after blanks if the list is shorter.
func appendAt[T any](list []T, place int, more []T, blank T) []T {
	if len(more) == 0 {
		return list
	}
	return slices.Concat(list, slices.Repeat([]T{blank}, place-len(list)), more)
}

// padded fills a list up to that length, unless it is empty.
func padded[T any](list []T, length int, blank T) []T {
	if len(list) == 0 {
		return nil
	}
	return append(list, slices.Repeat([]T{blank}, length-len(list))...)
}

func (s stack) heights() []int {
	heights := make([]int, len(s.sets))
	for i, set := range s.sets {
		heights[i], _ = set.Dims()
	}
	return heights
}

func (s stack) height() (total int) {
	for _, height := range s.heights() {
		total += height
	}
	return total
}

// absentColumns lists the columns of the result that a set lacks.
func (s stack) absentColumns(set int) []int {
	places := placesAmong(s.places[set], s.width)
	return slices.DeleteFunc(indicesBelow(s.width), func(j int) bool { return placeUnder(places, j) >= 0 })
}

func (s stack) list(emit func(i, j int, v float64)) {
	top := 0
	for at, set := range s.sets {
		height, _ := set.Dims()
		set.DoNonZero(func(i, j int, v float64) { emit(top+i, s.places[at][j], v) })
		if !set.IsSparse() {
			for _, j := range s.absentColumns(at) {
				for i := range height {
					emit(top+i, j, math.NaN())
				}
			}
		}
		top += height
	}
}

// info describes all but the columns.
func (s stack) info() Info {
	var info Info
	var rows []Dimension
	var sources, names, credits []string
	for at, set := range s.sets {
		own := set.info
		rows = append(rows, own.Rows)
		sources = append(sources, slices.Repeat([]string{s.names[at]}, s.heights()[at])...)
		names, credits = append(names, own.Name), append(credits, own.Credit)
		info.Quantity = cmp.Or(info.Quantity, own.Quantity)
		for _, note := range own.Notes {
			info.Notes = append(info.Notes, s.names[at]+": "+note)
		}
		for _, text := range own.Warnings {
			info.Warnings = append(info.Warnings, s.names[at]+": "+text)
		}
		if own.Quantity != "" && own.Quantity != info.Quantity {
			info.Warnings = append(info.Warnings, fmt.Sprintf("%s holds %s, and an earlier set %s: convert the sets to one quantity",
				s.names[at], own.Quantity, info.Quantity))
		}
	}
	info.Name, info.Credit = joinDistinct(names, " + "), joinDistinct(credits, "; ")
	info.Rows = joinDimensions(rows, s.heights())
	// The indices of different sets would clash.
	info.Rows.Labels = slices.DeleteFunc(info.Rows.Labels, func(l Labels) bool { return l.Name == OriginalIndex })
	// An earlier Stack has labelled its rows already, and a label of the user's own must not be lost.
	at := slices.IndexFunc(info.Rows.Labels, func(l Labels) bool { return l.Name == "source" })
	if at < 0 {
		info.Rows.Labels = append(info.Rows.Labels, Labels{Name: "source", Text: sources})
		return info
	}
	for i, text := range info.Rows.Labels[at].Text {
		info.Rows.Labels[at].Text[i] = cmp.Or(text, sources[i])
	}
	return info
}

func joinDistinct(texts []string, separator string) string {
	var distinct []string
	for _, text := range texts {
		if text != "" && !slices.Contains(distinct, text) {
			distinct = append(distinct, text)
		}
	}
	return strings.Join(distinct, separator)
}

// dataVariable matches the variables that stand for data in a step's code, and the strings that
// must not be taken for them.
var dataVariable = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\bx\d*\b`)

// step returns the step and its arguments. The other sets' variables become x1, x2 and so on.
func (s stack) step() (step preparationStep, arguments string) {
	own := s.sets[0].steps
	step.Name = "Stack"
	variables := 0
	renumbered := func(p preparation) string {
		return dataVariable.ReplaceAllStringFunc(p.code(), func(match string) string {
			if match[0] == '"' {
				return match
			}
			variables++
			return "x" + strconv.Itoa(variables-1)
		})
	}
	renumbered(own)
	var codes, texts []string
	for at, set := range s.sets {
		text := fmt.Sprintf("%s, %d rows", s.names[at], s.heights()[at])
		if at > 0 {
			codes = append(codes, renumbered(set.steps))
			text = strings.Join(append([]string{text}, set.steps.texts()...), ", ")
			step.Unrepeatable = step.Unrepeatable || !slices.EqualFunc(own.rules(), set.steps.rules(), (*cellRule).equal)
		}
		if absent := len(s.absentColumns(at)); absent > 0 && set.IsSparse() {
			text += fmt.Sprintf(", with zeros in the %d of %d columns that it lacks", absent, s.width)
		} else if absent > 0 {
			text += fmt.Sprintf(", with gaps in the %d of %d columns that it lacks", absent, s.width)
		}
		texts = append(texts, text)
	}
	step.Text = fmt.Sprintf("stacked %d sets (%s)", len(s.sets), strings.Join(texts, "; "))
	return step, strings.Join(codes, ", ")
}
