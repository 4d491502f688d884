package nmfkit

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
)

// KeepRows returns the rows that the selector chooses, in their order, with their names, axis and
// labels. If any row is left out, so are the rows' image layout and the sound.
//
// Like every step, it returns new data, leaves sparse data sparse, and keeps an error for [Data.Err].
func (d *Data) KeepRows(which Selector) *Data { return d.selected("KeepRows", rowSide, which, true) }

// DropRows returns the rows that the selector does not choose. See [Data.KeepRows].
func (d *Data) DropRows(which Selector) *Data { return d.selected("DropRows", rowSide, which, false) }

// KeepColumns is [Data.KeepRows] for columns.
func (d *Data) KeepColumns(which Selector) *Data {
	return d.selected("KeepColumns", columnSide, which, true)
}

// DropColumns is [Data.DropRows] for columns.
func (d *Data) DropColumns(which Selector) *Data {
	return d.selected("DropColumns", columnSide, which, false)
}

// The sides of a matrix, as messages name them.
const rowSide, columnSide = "row", "column"

// selected keeps the rows or columns for which the selector's answer equals keep.
func (d *Data) selected(name, side string, which Selector, keep bool) *Data {
	return d.step(name, func() (*Data, error) {
		if which.choose == nil {
			return nil, errkind.Errorf(errkind.ErrSetting, "nmfkit: the Selector is empty: get one from Named, Labeled, Between, MostVariable or Where")
		}
		chosen, err := which.choose(d.vectorsOf(side))
		if err != nil {
			return nil, err
		}
		var kept []int
		for i, isChosen := range chosen {
			if isChosen == keep {
				kept = append(kept, i)
			}
		}
		verb, count := "kept", len(kept)
		if !keep {
			verb, count = "dropped", len(chosen)-len(kept)
		}
		text := fmt.Sprintf("%s %d of %d %ss (%s)", verb, count, len(chosen), side, which.text)
		if len(kept) == 0 {
			return nil, errkind.Errorf(errkind.ErrData, "nmfkit: no %s is left, since the step %s: change the selector", side, text)
		}
		step := preparationStep{Name: name, Text: text}
		rows, columns := kept, []int(nil)
		if side == columnSide {
			rows, columns, step.Columns, step.Kept = nil, kept, d.columnLayout(), kept
		}
		next, err := d.picked(rows, columns)
		if err != nil {
			return nil, err
		}
		next.steps = d.steps.then(step, which.code)
		return next, nil
	})
}

// picked returns the given rows and columns, in that order, with their description. Nil stands for all.
func (d *Data) picked(rows, columns []int) (*Data, error) {
	height, width := d.Dims()
	toRow, toColumn := placesAmong(rows, height), placesAmong(columns, width)
	next := &Data{cells: d.cells, info: d.info, steps: d.steps}
	if toRow == nil && toColumn == nil {
		return next, nil
	}
	info := &next.info
	info.Sound, info.Truth = nil, info.Truth.picked(rows, columns)
	if toRow != nil {
		height, info.Rows = len(rows), info.Rows.picked(rows)
	}
	if toColumn != nil {
		width, info.Columns = len(columns), info.Columns.picked(columns)
	}
	retireWarnings(info, d.info)
	var err error
	next.cells, err = collectCells(height, width, d.IsSparse(), func(emit func(i, j int, v float64)) {
		d.DoNonZero(func(i, j int, v float64) {
			i, j = placeUnder(toRow, i), placeUnder(toColumn, j)
			if i >= 0 && j >= 0 {
				emit(i, j, v)
			}
		})
	})
	return next, err
}

// placesAmong returns the place in picked of each of n indices, or -1. It is nil if nothing moves.
func placesAmong(picked []int, n int) []int {
	if picked == nil || len(picked) == n && slices.IsSorted(picked) {
		return nil
	}
	places := slices.Repeat([]int{-1}, n)
	for place, i := range picked {
		places[i] = place
	}
	return places
}

func placeUnder(places []int, i int) int {
	if places == nil {
		return i
	}
	return places[i]
}

func (d Dimension) picked(which []int) Dimension {
	part := Dimension{Noun: d.Noun, Names: inOrder(d.Names, which)}
	if d.Axis != nil {
		part.Axis = &Axis{d.Axis.Name, d.Axis.Unit, inOrder(d.Axis.Values, which)}
	}
	for _, l := range d.Labels {
		part.Labels = append(part.Labels, Labels{l.Name, inOrder(l.Text, which), inOrder(l.Numbers, which)})
	}
	hasIndices := slices.ContainsFunc(d.Labels, func(l Labels) bool { return l.Name == OriginalIndex })
	if len(d.Names) == 0 && d.Axis == nil && !hasIndices {
		indices := Labels{Name: OriginalIndex}
		for _, i := range which {
			indices.Numbers = append(indices.Numbers, float64(i))
		}
		part.Labels = append(part.Labels, indices)
	}
	return part
}

// OriginalIndex is the label that a selection gives to rows or columns with no names and no axis. It
// holds the index that each had before, and stands in for its name in tables, charts and files.
const OriginalIndex = "original index"

// originalIndex returns the index that a row or column had before any selection.
func (d Dimension) originalIndex(i int) int {
	for _, l := range d.Labels {
		if l.Name == OriginalIndex && i < len(l.Numbers) && !math.IsNaN(l.Numbers[i]) {
			return int(l.Numbers[i])
		}
	}
	return i
}

func (t *Truth) picked(rows, columns []int) *Truth {
	if t == nil {
		return nil
	}
	part := &Truth{Names: t.Names, W: t.W, H: t.H, Classes: inOrder(t.Classes, rows)}
	if t.W != nil && rows != nil {
		part.W = denseOf(viewOf(t.W).Pick(rows))
	}
	if t.H != nil && columns != nil {
		part.H = mat.DenseCopyOf(denseOf(viewOf(t.H).T().Pick(columns)).T())
	}
	return part
}

// retireWarnings turns into notes the warnings that quote only rows or columns that were dropped.
func retireWarnings(in *Info, before Info) {
	quotesAny := func(text string, info Info) bool {
		isQuoted := func(name string) bool {
			return strings.Contains(text, name) && strings.Contains(text, strconv.Quote(name))
		}
		return slices.ContainsFunc(info.Rows.Names, isQuoted) || slices.ContainsFunc(info.Columns.Names, isQuoted)
	}
	in.Warnings = nil
	for _, text := range before.Warnings {
		// A list that ends in "and 3 more" may concern some that remain.
		if quotesAny(text, before) && !quotesAny(text, *in) && !strings.Contains(text, " more") {
			in.Notes = append(slices.Clip(in.Notes), "before it was dropped: "+text)
		} else {
			in.Warnings = append(in.Warnings, text)
		}
	}
}
