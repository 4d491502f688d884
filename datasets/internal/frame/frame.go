// Package frame makes data of a table, whatever file it came from. It decides which
// columns and rows hold measurements, and keeps the others as names, labels or an axis.
// What is sure becomes a note. What is in doubt stays in the matrix, with a warning.
package frame

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Options names the options that apply to every table.
var Options = []string{"RowNames", "RowNamesFrom", "LabelColumns", "DataColumns", "LabelRows", "Missing", "Long"}

// Table is a table whose cells have been read.
type Table struct {
	Rows    int
	Columns []Column
	// Cells holds all the columns, row-major, with NaN for what is not a number. Data overwrites it.
	Cells []float64
	// Texts returns the fields of the columns at the given indices.
	Texts func(columns []int) ([][]string, error)
	// ExplainWord returns the error for a word in a column of data.
	ExplainWord func(row, column int) error
	// HasHeader says that the file names the columns.
	HasHeader bool
	// ShortHeader says that the header leaves out the column of row names, as R's does.
	ShortHeader bool
	// RowNames are names that the file keeps apart from its columns, if it has any.
	// RowNumbers says that they only number the rows.
	RowNames   []string
	RowNumbers bool
	// Declared says that the file's format tells data from labels, so that each column's Kind is final.
	Declared bool
	// AnnotationNames names what the file says of every column, beside its name. See Column.Annotations.
	AnnotationNames []string
	// LongShape is the shape that a long table states for its matrix, or zeros.
	LongShape [2]int
}

// Column describes one column of a table.
type Column struct {
	// Name is empty if the file gives none. Group is what a second header line says of the column.
	Name, Group string
	Kind        Kind
	// WordRows lists the rows whose cell is neither a number nor missing.
	WordRows []int
	// MissingMarks lists how the file writes the column's missing cells, for a note.
	MissingMarks []string
	// Annotations has a text for each of Table.AnnotationNames, in a column of numbers.
	Annotations []string
}

// Kind is what most of a column's cells are.
type Kind int

// The kinds. An Empty column is left out.
const (
	Numbers Kind = iota
	Words
	Empty
)

// role is the part that a column plays in the result.
type role int

const (
	// measured is a column of the matrix.
	measured role = iota
	// label has no claim to name the rows.
	label
	// numbering names the rows if no other column does.
	numbering
	// innerText names the rows if it alone looks the part.
	innerText
	// leadingText starts the table, or follows its numbering. It names the rows if it has no repeats.
	leadingText
	// naming is known to name the rows.
	naming
	// axisCopy repeats the axis, cell for cell, and is left out.
	axisCopy
)

// column is a Column, and what has been found out about it.
type column struct {
	Column
	// index is its place in Table.Columns, or -1 for Table.RowNames.
	index  int
	values series
	// fields is nil until loadFields has read them.
	fields []string

	role role
	// isExplicit says that an option chose the role.
	isExplicit bool
	// hasWarning says that a warning names the column.
	hasWarning bool
	hint       hint
	pattern    pattern
	statistics
}

// classifier divides a table into its matrix and the names and labels of that.
type classifier struct {
	Table
	options format.Options
	columns []*column
	// key holds the columns that name the rows together, if an option chose them.
	key []*column
	// keptRows lists the rows of the table that remain, or is nil if all do.
	keptRows  []int
	labelRows []labelRow
	info      nmfkit.Info
}

// Data makes the measurements the matrix, and the rest its names and labels.
func (t Table) Data(o format.Options) (*nmfkit.Data, error) {
	s := newClassifier(t, o)
	if o.Long != nil {
		return s.pivot()
	}
	if err := s.applyOptions(); err != nil {
		return nil, err
	}
	if err := s.setRowsAside(); err != nil {
		return nil, err
	}
	s.measure()
	s.assignRoles()
	if err := s.checkWords(); err != nil {
		return nil, err
	}
	if !s.Declared {
		s.setSummaryColumnsAside()
		s.setAxisCopiesAside()
		s.judgeColumns()
	}
	if err := s.loadFields(s.where(func(c *column) bool { return c.role != measured && c.role != axisCopy })); err != nil {
		return nil, err
	}
	if !s.Declared {
		s.warnIfLong()
	}
	return s.assemble()
}

func newClassifier(t Table, o format.Options) *classifier {
	s := &classifier{Table: t, options: o}
	if t.RowNames != nil {
		s.columns = []*column{{Column: Column{Name: "row.names", Kind: Words}, index: -1, fields: t.RowNames}}
	}
	for j, c := range t.Columns {
		if c.Kind != Empty {
			s.columns = append(s.columns, &column{Column: c, index: j, values: series{t.Cells[j:], len(t.Columns), t.Rows}})
		}
	}
	return s
}

// where returns the columns that pass the test.
func (s *classifier) where(test func(*column) bool) (columns []*column) {
	for _, c := range s.columns {
		if test(c) {
			columns = append(columns, c)
		}
	}
	return columns
}

func (c *column) isMeasured() bool { return c.role == measured }

// loadFields reads the text of those columns that lack it.
func (s *classifier) loadFields(columns []*column) error {
	lacking := slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return c.fields != nil })
	indices := make([]int, len(lacking))
	for n, c := range lacking {
		indices[n] = c.index
	}
	texts, err := s.Texts(indices)
	if err != nil {
		return err
	}
	for n, c := range lacking {
		c.fields = pick(texts[n], s.keptRows)
	}
	return nil
}

// pick returns the items of the given rows, or all of them for nil.
func pick[T any](items []T, rows []int) []T {
	if rows == nil {
		return items
	}
	picked := make([]T, len(rows))
	for n, i := range rows {
		picked[n] = items[i]
	}
	return picked
}

// checkWords refuses a word among the measurements, which must not pass for a missing cell.
func (s *classifier) checkWords() error {
	for _, c := range s.columns {
		if c.isMeasured() && len(c.WordRows) > 0 {
			return s.ExplainWord(c.WordRows[0], c.index)
		}
	}
	return nil
}

// assemble packs the measured columns into the matrix, and describes it.
func (s *classifier) assemble() (*nmfkit.Data, error) {
	data := s.where((*column).isMeasured)
	if len(data) == 0 {
		return nil, errors.New("the table has no column of numbers: if it has, name them with datasets.DataColumns")
	}
	s.noteMissing(data)
	s.warnOfMissingCodes(data)
	key, err := s.rowKey()
	if err != nil {
		return nil, err
	}
	s.describeRows(key)
	s.keepAnnotations(data)
	for _, row := range s.labelRows {
		s.info.Columns.Labels = append(s.info.Columns.Labels, row.labels(data))
	}
	columnNames := s.columnNames(data)
	d := nmfkit.NewData(mat.NewDense(s.Rows, len(data), s.pack(data))).WithInfo(s.info)
	d, err = format.Named(d, joinFields(key), columnNames)
	if err != nil {
		return nil, err
	}
	info := d.Info()
	switch {
	case info.Rows.Axis == nil:
	case s.Declared || key[0].hint == identifier && key[0].role == numbering: // Ids in order are no positions.
		info.Rows.Axis = nil
	default:
		nameAxis(info.Rows.Axis, key[0].Name)
	}
	return d.WithInfo(info), nil
}

// keepAnnotations makes labels of what the file says of the columns.
func (s *classifier) keepAnnotations(data []*column) {
	var names []string
	for n, name := range s.AnnotationNames {
		annotation := nmfkit.Labels{Name: name, Text: make([]string, len(data))}
		for j, c := range data {
			if c.Annotations != nil {
				annotation.Text[j] = c.Annotations[n]
			}
		}
		s.info.Columns.Labels, names = append(s.info.Columns.Labels, annotation), append(names, format.Quote(name))
	}
	if len(names) > 0 {
		s.note("kept as labels of the columns: %s", format.ListUpTo(names, maxListed))
	}
}

// pack moves the cells of the given columns together, in place.
func (s *classifier) pack(columns []*column) []float64 {
	width, first, n := len(s.Columns), columns[0].index, len(columns)
	if n == width {
		return s.Cells
	}
	adjacent := columns[n-1].index == first+n-1
	packed := s.Cells[:0]
	for row := range slices.Chunk(s.Cells, width) {
		if adjacent {
			packed = append(packed, row[first:first+n]...)
			continue
		}
		for _, c := range columns {
			packed = append(packed, row[c.index])
		}
	}
	return packed
}

// noteMissing counts the missing cells of the given columns.
func (s *classifier) noteMissing(columns []*column) {
	total, spellings := 0, map[string]bool{}
	var empty []*column
	for _, c := range columns {
		total += c.missing
		for _, spelling := range c.MissingMarks {
			spellings[spelling] = true
		}
		if c.missing == s.Rows {
			empty = append(empty, c)
		}
	}
	if total > 0 {
		s.note("%s missing: %s", format.Count(total, "cell is", "cells are"), format.ListUpTo(slices.Sorted(maps.Keys(spellings)), 5))
	}
	if len(empty) > 0 {
		s.warn("there are no values in %s", describeColumns(empty))
	}
}

func (s *classifier) note(text string, args ...any) {
	s.info.Notes = append(s.info.Notes, fmt.Sprintf(text, args...))
}

func (s *classifier) warn(text string, args ...any) {
	s.info.Warnings = append(s.info.Warnings, fmt.Sprintf(text, args...))
}

// maxListed is how many columns or rows a message names.
const maxListed = 10

// asArgument returns what the options call the column, quoted: its name, or else its number from 1.
func (c *column) asArgument() string { return strconv.Quote(cmp.Or(c.Name, strconv.Itoa(c.index+1))) }

// describeColumn returns what a message calls the column.
func (c *column) describeColumn() string { return describeColumns([]*column{c}) }

// describeColumns writes `column "a"`, or `columns "a", 3`.
func describeColumns(columns []*column) string {
	names := make([]string, len(columns))
	for n, c := range columns {
		names[n] = format.Quote(c.Name)
		if c.Name == "" {
			names[n] = strconv.Itoa(c.index + 1)
		}
	}
	if len(names) == 1 {
		return "column " + names[0]
	}
	return "columns " + format.ListUpTo(names, maxListed)
}

// asArguments writes the columns as the arguments of an option.
func asArguments(columns []*column) string {
	names := make([]string, len(columns))
	for n, c := range columns {
		names[n] = c.asArgument()
	}
	return format.ListUpTo(names, maxListed)
}
