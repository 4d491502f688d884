package rdata

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// frame makes the numeric columns the matrix, and the others labels.
func (o *Object) frame(_ format.Options) (*nmfkit.Data, error) {
	rows, rowNames := o.rowNames()
	t := format.Frame{Texts: rowNames}
	if len(o.names()) != len(o.items) || rows < 0 {
		return nil, errDamaged
	}
	if rows == 0 {
		return nil, errors.New("the data frame has no rows")
	}
	var cells []float64
	for j, name := range o.names() {
		column := o.items[j]
		shape := column.shape()
		switch {
		case shape[0] == rows && column.isQuantity() && len(column.Numbers) == rows:
			cells, t.Names = append(cells, column.Numbers...), append(t.Names, name)
		case shape[0] == rows && column.isQuantity() && len(shape) == 2 && len(column.Numbers)/rows == shape[1] && len(column.Numbers)%rows == 0:
			cells, t.Names = append(cells, column.Numbers...), slices.Concat(t.Names, column.innerNames(name, shape[1]))
		case shape[0] == rows && len(column.texts()) == rows:
			text := format.Text{Name: name, Place: j + 1, Fields: column.texts(), Role: format.Inner}
			if j == 0 {
				text.Role = format.Leading
			}
			t.Texts = append(t.Texts, text)
		default:
			return nil, fmt.Errorf("the column %q is not a plain vector of %d values: drop it in R, and save again", name, rows)
		}
	}
	t.Cells = packed.RowMajor(cells, []int{rows, len(t.Names)})
	return t.Data(rows)
}

// rowNames counts the rows of a data frame, and returns its own names for them, if it has any.
func (o *Object) rowNames() (rows int, column []format.Text) {
	names, role := o.attribute("row.names"), format.Naming
	switch n := names.Numbers; {
	case len(n) == 2 && math.IsNaN(n[0]): // Rows that are only numbered: NA, and their count.
		return format.Ints([]float64{math.Abs(n[1])})[0], nil
	case n != nil: // The numbers that rows keep when others are filtered out.
		role = format.Counter
	}
	fields := names.texts()
	return len(fields), []format.Text{{Name: "row.names", Fields: fields, Role: role}}
}

// innerNames names the columns of a matrix that is itself a column of a data frame, as spectra often are.
func (o *Object) innerNames(name string, cols int) []string {
	if names := o.attribute("dimnames").item(1).texts(); len(names) == cols {
		return names
	}
	names := make([]string, cols)
	for j := range names {
		names[j] = fmt.Sprintf("%s.%d", name, j+1)
	}
	return names
}

// withoutTableOptions makes load refuse the options that only a data frame takes.
func withoutTableOptions(load func() (*nmfkit.Data, error), opts format.Options) func() (*nmfkit.Data, error) {
	return func() (*nmfkit.Data, error) {
		if err := opts.Only("not a data frame", "Variable"); err != nil {
			return nil, err
		}
		return load()
	}
}
