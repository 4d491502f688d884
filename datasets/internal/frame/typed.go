package frame

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/memory"
)

// Typed is a column of a file that stores each column's type, as an R data frame does.
type Typed struct {
	Name string
	// Numbers holds a column of numbers, with NaN for a missing cell, and Text any other.
	// A column with both, such as a time, is a label unless datasets.DataColumns names it.
	Numbers []float64
	Text    []string
	// Spell, if it is set, writes the numbers as labels, where a float64 may have lost digits.
	Format func() []string
}

// FromTyped makes a table of columns of one length.
func FromTyped(columns []Typed, o format.Options) (Table, error) {
	if len(columns) == 0 {
		return Table{}, errors.New("the table has no columns")
	}
	rows := max(len(columns[0].Numbers), len(columns[0].Text))
	if rows == 0 {
		return Table{}, errors.New("the table has no rows")
	}
	if err := memory.Check(8 * float64(rows) * float64(len(columns))); err != nil {
		return Table{}, fmt.Errorf("the table is too large: %w", err)
	}
	t := Table{Rows: rows, Cells: make([]float64, rows*len(columns)), HasHeader: true}
	var codes []float64
	for _, spelling := range o.Missing {
		if v, err := strconv.ParseFloat(spelling, 64); err == nil {
			codes = append(codes, v)
		}
	}
	for j, c := range columns {
		if c.Numbers != nil && len(c.Numbers) != rows || c.Text != nil && len(c.Text) != rows || c.Numbers == nil && c.Text == nil {
			return Table{}, fmt.Errorf("column %s does not have %d rows, as the first has", format.Quote(c.Name), rows)
		}
		t.Columns = append(t.Columns, c.describe(series{t.Cells[j:], len(columns), rows}, codes))
	}
	t.Texts = func(indices []int) ([][]string, error) {
		texts := make([][]string, len(indices))
		for n, j := range indices {
			texts[n] = columns[j].fields()
		}
		return texts, nil
	}
	t.ExplainWord = func(_, j int) error {
		return fmt.Errorf("column %s is stored as text, and cannot be data: convert it to numbers, and save again", format.Quote(columns[j].Name))
	}
	return t, nil
}

// describe also copies the numbers to cells, with NaN for the codes of a missing cell.
func (c Typed) describe(cells series, codes []float64) Column {
	described := Column{Name: c.Name}
	if c.Text != nil {
		described.Kind = Words
	}
	for i := range cells.n {
		v := math.NaN()
		switch {
		case c.Numbers == nil:
			described.WordRows = append(described.WordRows, i)
		case math.IsNaN(c.Numbers[i]):
			described.addMissingMark("NA")
		case slices.Contains(codes, c.Numbers[i]):
			described.addMissingMark(format.Quote(formatNumber(c.Numbers[i])))
		default:
			v = c.Numbers[i]
		}
		cells.cells[i*cells.stride] = v
	}
	return described
}

func (c *Column) addMissingMark(spelling string) {
	if !slices.Contains(c.MissingMarks, spelling) {
		c.MissingMarks = append(c.MissingMarks, spelling)
	}
}

func (c Typed) fields() []string {
	if c.Text != nil {
		return c.Text
	}
	if c.Format != nil {
		return c.Format()
	}
	fields := make([]string, len(c.Numbers))
	for i, v := range c.Numbers {
		if !math.IsNaN(v) {
			fields[i] = formatNumber(v)
		}
	}
	return fields
}

// formatNumber writes all the digits of a whole number, which may be an id, and 15 of any other.
func formatNumber(v float64) string {
	if !format.IsFraction(v) && math.Abs(v) < 1e19 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', 15, 64)
}
