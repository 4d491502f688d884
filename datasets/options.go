package datasets

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/errkind"
)

// Option tells [Open] what it would otherwise guess. One that does not
// apply to the file's format is an error.
type Option struct {
	// name is empty if the option suits every format.
	name  string
	apply func(*format.Options)
}

// Variable chooses among the arrays of a file, or the sheets of a workbook. "a.b" reaches into a struct,
// a list or an S4 object, "a{0}" into a cell array, and "a/b" into a group of an HDF5 file.
func Variable(name string) Option {
	return Option{"Variable", func(o *format.Options) { o.Variable = name }}
}

// Transpose exchanges rows and columns, for a file whose samples are its columns.
// The other options still speak of the file as it is stored.
func Transpose() Option {
	return Option{"", func(o *format.Options) { o.Transpose = true }}
}

// Header says whether a table's first line names the columns.
func Header(present bool) Option {
	answer := format.No
	if present {
		answer = format.Yes
	}
	return Option{"Header", func(o *format.Options) { o.Header = answer }}
}

// RowNames says which column of a table names the rows, by its name or by its
// number from "1". With "", none does.
func RowNames(column string) Option {
	return Option{"RowNames", func(o *format.Options) { o.RowNames = &column }}
}

// RowNamesFrom names the rows of a table by several columns together, whose fields are joined
// with spaces. The columns also remain as labels.
func RowNamesFrom(columns ...string) Option {
	return Option{"RowNamesFrom", func(o *format.Options) { o.RowNamesFrom = append(o.RowNamesFrom, columns...) }}
}

// LabelColumns keeps columns of a table out of the matrix, as labels of the rows.
// Each goes by its name or by its number from "1".
func LabelColumns(columns ...string) Option {
	return Option{"LabelColumns", func(o *format.Options) { o.LabelColumns = append(o.LabelColumns, columns...) }}
}

// DataColumns keeps columns of a table in the matrix, with no warning, even if they look like
// ids, times or totals. Other columns are read as they would be without it. In a folder of
// spectra, it chooses the column of values.
func DataColumns(columns ...string) Option {
	return Option{"DataColumns", func(o *format.Options) { o.DataColumns = append(o.DataColumns, columns...) }}
}

// LabelRows keeps exactly these rows of a table out of the matrix, as labels of the columns. Each goes
// by its name or by its number from "1". With no arguments every row is data, even a row of totals.
func LabelRows(rows ...string) Option {
	return Option{"LabelRows", func(o *format.Options) { o.LabelRows = append(o.LabelRows, rows...) }}
}

// Fill says what stands in for a cell that has no measured value. See [Long] and [BelowLimit].
type Fill int

// The fills.
const (
	// AsMissing makes the cell NaN, so that it takes no part in a fit.
	AsMissing = Fill(format.AsMissing)
	// AsZero makes it 0.
	AsZero = Fill(format.AsZero)
	// AsHalfLimit makes "<0.02" 0.01. It is only for [BelowLimit].
	AsHalfLimit = Fill(format.AsHalfLimit)
)

// Long reads a table that lists one cell of a matrix on each line. It names the columns that hold
// the cell's row, its column and its value. A cell that is not listed is absent: [AsZero] suits
// counts, and gives sparse data; [AsMissing] suits ratings and measurements. Where it takes several
// columns to name a row, pass "" for row, and name them with [RowNamesFrom].
func Long(row, column, value string, absent Fill) Option {
	return Option{"Long", func(o *format.Options) {
		o.Long = &format.Long{Row: row, Column: column, Value: value, Absent: format.Fill(absent)}
	}}
}

// BelowLimit reads every cell of a table that is below a limit of detection, such as "<0.02", "<LOD"
// or "n.d.". With [AsHalfLimit], a cell that states no number is missing.
func BelowLimit(fill Fill) Option {
	return Option{"BelowLimit", func(o *format.Options) { o.BelowLimit = format.Fill(fill) }}
}

// Missing adds spellings of a missing cell, such as "-999" or "<LOD", to a table's
// usual ones. A number counts however it is written: "-999" covers "-999.0".
// In any other format it takes numbers, and makes the cells that equal them missing.
func Missing(spellings ...string) Option {
	return Option{"", func(o *format.Options) { o.Missing = append(o.Missing, spellings...) }}
}

// SkipLines skips the first n lines of a table.
func SkipLines(n int) Option {
	return Option{"SkipLines", func(o *format.Options) { o.SkipLines = n }}
}

// LastLine ends a table at line n of its file, or row n of its sheet, counted from 1.
func LastLine(n int) Option {
	return Option{"LastLine", func(o *format.Options) { o.LastLine = n }}
}

// Delimiter gives the character between a table's fields. ' ' is any run of spaces and tabs.
func Delimiter(char rune) Option {
	return Option{"Delimiter", func(o *format.Options) { o.Delimiter = char }}
}

// Decimal gives a table's decimal mark, '.' or ','. The other one may then group thousands.
func Decimal(mark rune) Option {
	return Option{"Decimal", func(o *format.Options) { o.Decimal = mark }}
}

// Encoding gives the encoding of a table with no byte-order mark, such as
// "windows-1251", "gbk" or "shift_jis".
func Encoding(name string) Option {
	return Option{"Encoding", func(o *format.Options) { o.Encoding = name }}
}

// applyOptions gathers the options, and checks that they apply to a file of format f.
func applyOptions(opts []Option, f format.Format) (o format.Options, err error) {
	for _, option := range opts {
		if option.name != "" {
			o.Given = append(o.Given, option.name)
		}
		if option.apply != nil {
			option.apply(&o)
		}
	}
	if err := o.Only(f.Name, f.Takes...); err != nil {
		return o, err
	}
	return o, errkind.Default(errkind.ErrSetting, checkOptions(o))
}

// checkOptions refuses values that no file could honour.
func checkOptions(o format.Options) error {
	isGiven := func(name string) bool { return slices.Contains(o.Given, name) }
	switch {
	case o.SkipLines < 0:
		return fmt.Errorf("cannot skip %d lines: pass datasets.SkipLines 0 or more", o.SkipLines)
	case isGiven("LastLine") && o.LastLine <= o.SkipLines:
		return fmt.Errorf("the table cannot end at line %d: pass datasets.LastLine %d or more", o.LastLine, o.SkipLines+1)
	case isGiven("RowNamesFrom") && (len(o.RowNamesFrom) == 0 || isGiven("RowNames")):
		return errors.New("datasets.RowNamesFrom needs at least one column, and takes the place of datasets.RowNames: pass one of them")
	case o.Long != nil && o.Long.Absent != format.AsMissing && o.Long.Absent != format.AsZero:
		return errors.New("datasets.Long must say what an absent cell is: pass it datasets.AsZero or datasets.AsMissing")
	case isGiven("BelowLimit") && (o.BelowLimit < format.AsMissing || o.BelowLimit > format.AsHalfLimit):
		return errors.New("datasets.BelowLimit must say what such a cell is: pass it datasets.AsHalfLimit, datasets.AsMissing or datasets.AsZero")
	}
	return nil
}
