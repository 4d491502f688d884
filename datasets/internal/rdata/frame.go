package rdata

import (
	"errors"
	"fmt"
	"math"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/frame"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// frame reads a data frame by the rules for any table. Its text, factors and times are labels.
func (o *Object) frame(opts format.Options) (*nmfkit.Data, error) {
	rows, rowNames, areNumbers := o.rowNames()
	if len(o.names()) != len(o.items) || rows < 0 {
		return nil, errDamaged
	}
	if rows == 0 {
		return nil, errors.New("the data frame has no rows")
	}
	var columns []frame.Typed
	for j, name := range o.names() {
		typed := o.items[j].typedColumns(name, rows)
		if typed == nil {
			return nil, fmt.Errorf("the column %q is not a plain vector of %d values: drop it in R, and save again", name, rows)
		}
		columns = append(columns, typed...)
	}
	t, err := frame.FromTyped(columns, opts)
	if err != nil {
		return nil, err
	}
	t.RowNames, t.RowNumbers = rowNames, areNumbers
	return t.Data(opts)
}

// typedColumns returns one column for a vector, several for a matrix, and nil for anything else.
func (o *Object) typedColumns(name string, rows int) (columns []frame.Typed) {
	if times := o.times(); len(times) == rows {
		return []frame.Typed{{Name: name, Numbers: o.Numbers, Text: times}}
	}
	switch shape := o.shape(); {
	case shape[0] != rows:
		return nil
	case o.isQuantity() && len(o.Numbers) == rows:
		column := frame.Typed{Name: name, Numbers: o.Numbers}
		if o.is("integer64") { // An id may have more digits than a float keeps.
			column.Format = o.texts
		}
		return []frame.Typed{column}
	case o.isQuantity() && len(shape) == 2 && len(o.Numbers)/rows == shape[1] && len(o.Numbers)%rows == 0:
		for j, inner := range o.innerNames(name, shape[1]) {
			columns = append(columns, frame.Typed{Name: inner, Numbers: o.Numbers[j*rows : (j+1)*rows]})
		}
		return columns
	case len(o.texts()) == rows:
		return []frame.Typed{{Name: name, Text: o.texts()}}
	}
	return nil
}

// rowNames counts the rows of a data frame, and returns its own names for them, if it has any.
// They are numbers where rows have kept theirs when others were filtered out.
func (o *Object) rowNames() (rows int, names []string, areNumbers bool) {
	attribute := o.attribute("row.names")
	n := attribute.Numbers
	if len(n) == 2 && math.IsNaN(n[0]) { // Rows that are only numbered: NA, and their count.
		return format.Ints([]float64{math.Abs(n[1])})[0], nil, false
	}
	names = attribute.texts()
	return len(names), names, n != nil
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

// withArrayOptions makes load apply datasets.Missing, and refuse the options that only a data frame takes.
func withArrayOptions(load func() (*nmfkit.Data, error), opts format.Options) func() (*nmfkit.Data, error) {
	return func() (*nmfkit.Data, error) {
		if err := opts.Only("not a data frame", "Variable"); err != nil {
			return nil, err
		}
		d, err := load()
		if err != nil {
			return nil, err
		}
		return format.WithMissing(d, opts)
	}
}
