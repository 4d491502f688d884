package frame

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// levels is one side of the matrix that a long table lists.
type levels struct {
	// names holds the different keys, and codes the index among them of each line's key.
	names []string
	codes []int
}

// levelsOf numbers keys in the order in which they first appear.
func levelsOf[Key comparable](n int, key func(i int) Key) (codes []int, firstRows []int) {
	codeOf := map[Key]int{}
	codes = make([]int, n)
	for i := range codes {
		code, seen := codeOf[key(i)]
		if !seen {
			code, codeOf[key(i)], firstRows = len(firstRows), len(firstRows), append(firstRows, i)
		}
		codes[i] = code
	}
	return codes, firstRows
}

// pivot makes the matrix whose cells a long table lists, one to a line.
func (s *classifier) pivot() (*nmfkit.Data, error) {
	rowKey, columnKey, value, err := s.longColumns()
	if err != nil {
		return nil, err
	}
	rows, err := s.side(rowKey, s.LongShape[0])
	if err != nil {
		return nil, err
	}
	columns, err := s.side([]*column{columnKey}, s.LongShape[1])
	if err != nil {
		return nil, err
	}
	s.measure()
	s.noteMissing([]*column{value})
	s.warnOfMissingCodes([]*column{value})
	others := s.where(func(c *column) bool {
		return c != value && c != columnKey && !slices.Contains(rowKey, c) && c.index >= 0
	})
	if err := s.labelSides(others, rows, columns); err != nil {
		return nil, err
	}
	fill := s.fillDense
	if s.options.Long.Absent == format.AsZero {
		fill = s.fillSparse
	}
	d, err := fill(rows, columns, value.values)
	if err != nil {
		return nil, err
	}
	s.info.Quantity = value.Name
	// Ids in order are no positions.
	s.info.Rows.Names, s.info.Columns.Names = rows.names, columns.names
	if columnKey.hint != identifier {
		s.info.Columns.Axis = format.AxisOf(columns.names)
	}
	if rowKey[0].hint != identifier {
		s.info.Rows.Axis = format.AxisOf(rows.names)
	}
	return d.WithInfo(s.info), nil
}

// longColumns looks up the columns that the option names.
func (s *classifier) longColumns() (rowKey []*column, columnKey, value *column, err error) {
	o := s.options
	for _, name := range []string{"RowNames", "DataColumns", "LabelRows"} {
		if slices.Contains(o.Given, name) {
			return nil, nil, nil, errkind.Errorf(errkind.ErrSetting, "datasets.%s does not apply beside datasets.Long: leave it out", name)
		}
	}
	names := slices.Concat([]string{o.Long.Value, o.Long.Column, o.Long.Row}, o.RowNamesFrom)
	if o.Long.Row == "" && len(o.RowNamesFrom) > 0 {
		names = slices.Delete(names, 2, 3)
	}
	var found []*column
	for _, name := range names {
		called, err := s.find("Long", name)
		if err != nil {
			return nil, nil, nil, err
		}
		if len(called) != 1 || called[0].index < 0 || slices.Contains(found, called[0]) {
			return nil, nil, nil, errkind.Errorf(errkind.ErrSetting, `%q does not name a column of its own: pass datasets.Long three different ones, by name or by number from "1"`, name)
		}
		found = append(found, called[0])
	}
	value = found[0]
	if len(value.WordRows) > 0 {
		return nil, nil, nil, s.ExplainWord(value.WordRows[0], value.index)
	}
	return found[2:], found[1], value, s.loadFields(found[1:])
}

// side lists the different keys: numbers in rising order, and text as it first appears.
// If the file states how many there are, the keys are their numbers from 1.
func (s *classifier) side(key []*column, stated int) (l levels, err error) {
	fields, first := joinFields(key), key[0]
	if at := slices.Index(fields, ""); at >= 0 {
		return l, fmt.Errorf("row %d of the long table has nothing in %s: fill it in, or delete the row", at+1, first.describeColumn())
	}
	if stated > 0 && len(key) == 1 {
		return s.numberedSide(first, stated)
	}
	codes, firstRows := levelsOf(s.Rows, func(i int) string { return fields[i] })
	if len(key) == 1 && !slices.ContainsFunc(firstRows, func(i int) bool { return math.IsNaN(first.values.at(i)) }) {
		slices.SortStableFunc(firstRows, func(a, b int) int { return cmp.Compare(first.values.at(a), first.values.at(b)) })
		places := make([]int, len(firstRows))
		for place, i := range firstRows {
			places[codes[i]] = place
		}
		for i, code := range codes {
			codes[i] = places[code]
		}
	}
	return levels{pick(fields, firstRows), codes}, nil
}

func (s *classifier) numberedSide(key *column, size int) (l levels, err error) {
	const maxEmptyLines = 10_000_000
	if size > s.Rows+maxEmptyLines {
		return l, fmt.Errorf("the file states a side of %d for %d cells: correct its first lines", size, s.Rows)
	}
	for i := range s.Rows {
		v := key.values.at(i)
		if !(1 <= v && v <= float64(size)) || format.IsFraction(v) {
			return l, fmt.Errorf("row %d of the long table has %s in %s, but the file states a side of %d: correct one of them",
				i+1, format.Quote(key.fields[i]), key.describeColumn(), size)
		}
		l.codes = append(l.codes, int(v)-1)
	}
	for n := range size {
		l.names = append(l.names, strconv.Itoa(n+1))
	}
	return l, nil
}

// labelSides keeps each further column that says one thing of every row, or of every column, as a label.
func (s *classifier) labelSides(others []*column, rows, columns levels) error {
	if err := s.loadFields(others); err != nil {
		return err
	}
	var kept, unused []*column
	for _, c := range others {
		if text := rows.label(c.fields); text != nil {
			s.info.Rows.Labels, kept = append(s.info.Rows.Labels, nmfkit.Labels{Name: c.labelName(), Text: text}), append(kept, c)
		} else if text := columns.label(c.fields); text != nil {
			s.info.Columns.Labels, kept = append(s.info.Columns.Labels, nmfkit.Labels{Name: c.labelName(), Text: text}), append(kept, c)
		} else {
			unused = append(unused, c)
		}
	}
	if len(kept) > 0 {
		s.note("%s kept as labels", describeWithVerb(kept))
	}
	if len(unused) > 0 {
		s.note("%s not used, since the values differ from cell to cell", describeWithVerb(unused))
	}
	return nil
}

// label returns the field that goes with each level, or nil if a level has several.
func (l levels) label(fields []string) []string {
	text, seen := make([]string, len(l.names)), make([]bool, len(l.names))
	for i, code := range l.codes {
		if seen[code] && text[code] != fields[i] {
			return nil
		}
		text[code], seen[code] = fields[i], true
	}
	return text
}

func (s *classifier) fillDense(rows, columns levels, values series) (*nmfkit.Data, error) {
	m, n := len(rows.names), len(columns.names)
	err := memory.Check(9 * float64(m) * float64(n))
	if err == nil && float64(m)*float64(n) > packed.MaxCells {
		err = errkind.Errorf(errkind.ErrMemory, "it is over the limit of %d cells", packed.MaxCells)
	}
	if err != nil {
		return nil, fmt.Errorf("a %s matrix with missing cells is dense, and %w: drop the rarest rows and columns, "+
			"or pass datasets.AsZero if absent cells are zero", format.Shape(m, n), err)
	}
	cells, seen := slices.Repeat([]float64{math.NaN()}, m*n), make([]bool, m*n)
	for line, i := range rows.codes {
		at := i*n + columns.codes[line]
		if seen[at] {
			return nil, fmt.Errorf("row %d of the long table repeats the cell (%s, %s): keep one value for each cell, "+
				"or tell the rows apart by more columns with datasets.RowNamesFrom", line+1, format.Quote(rows.names[i]), format.Quote(columns.names[at%n]))
		}
		cells[at], seen[at] = values.at(line), true
	}
	s.note("the long table lists %d of %d cells, and the others are missing", s.Rows, m*n)
	return nmfkit.NewData(mat.NewDense(m, n, cells)), nil
}

func (s *classifier) fillSparse(rows, columns levels, values series) (*nmfkit.Data, error) {
	const bytesPerCell = 8 // To count the different cells.
	if err := memory.Check(bytesPerCell * float64(s.Rows)); err != nil {
		return nil, fmt.Errorf("the long table is too large: %w", err)
	}
	different := countPairs(rows.codes, columns.codes)
	s.note("the long table lists %s, and the others are zero", format.Count(different, "cell", "cells"))
	if different < s.Rows {
		s.warn("%s a cell that an earlier line lists, and the values are added up: if they are different samples, "+
			"tell them apart with datasets.RowNamesFrom", format.Count(s.Rows-different, "line repeats", "lines repeat"))
	}
	each := func(_ bool, emit format.Emitter) error {
		for line, i := range rows.codes {
			emit(i, columns.codes[line], values.at(line))
		}
		return nil
	}
	return format.Listing{Rows: len(rows.names), Cols: len(columns.names), MaxStored: s.Rows, Each: each}.Sparse(s.options)
}

// countPairs counts the different pairs of codes.
func countPairs(a, b []int) int {
	pairs := make([]uint64, len(a))
	for i := range pairs {
		pairs[i] = uint64(a[i])<<32 | uint64(b[i])
	}
	slices.Sort(pairs)
	return len(slices.Compact(pairs))
}
