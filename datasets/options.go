package datasets

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
)

// Option tells [Open] what it would otherwise guess. One that does not
// apply to the file's format is an error.
type Option struct {
	// name is empty if the option suits every format.
	name  string
	apply func(*settings)
}

type settings struct {
	format.Options
	transpose bool
}

// Variable chooses among the arrays of a file, or the sheets of a workbook.
// "a.b" reaches into a struct or a list, and "a{0}" into a cell array.
func Variable(name string) Option {
	return Option{"Variable", func(s *settings) { s.Variable = name }}
}

// Transpose exchanges rows and columns, for a file whose samples are its columns.
// The other options still speak of the file as it is stored.
func Transpose() Option {
	return Option{"", func(s *settings) { s.transpose = true }}
}

// Header says whether a table's first line names the columns.
func Header(present bool) Option {
	answer := format.No
	if present {
		answer = format.Yes
	}
	return Option{"Header", func(s *settings) { s.Header = answer }}
}

// RowNames says which column of a table names the rows, by its name or by its
// number from "1". With "", none does.
func RowNames(column string) Option {
	return Option{"RowNames", func(s *settings) { s.RowNames = &column }}
}

// RowNamesFrom names the rows of a table by several columns together, whose fields are joined
// with spaces. The columns also remain as labels.
func RowNamesFrom(columns ...string) Option {
	return Option{"RowNamesFrom", func(s *settings) { s.RowNamesFrom = append(s.RowNamesFrom, columns...) }}
}

// LabelColumns keeps columns of a table out of the matrix, as labels of the rows.
// Each goes by its name or by its number from "1".
func LabelColumns(columns ...string) Option {
	return Option{"LabelColumns", func(s *settings) { s.LabelColumns = append(s.LabelColumns, columns...) }}
}

// DataColumns keeps columns of a table in the matrix, with no warning, even if they look like
// ids, times or totals. Other columns are read as they would be without it. In a folder of
// spectra, it chooses the column of values.
func DataColumns(columns ...string) Option {
	return Option{"DataColumns", func(s *settings) { s.DataColumns = append(s.DataColumns, columns...) }}
}

// LabelRows keeps exactly these rows of a table out of the matrix, as labels of the columns. Each goes
// by its name or by its number from "1". With no arguments every row is data, even a row of totals.
func LabelRows(rows ...string) Option {
	return Option{"LabelRows", func(s *settings) { s.LabelRows = append(s.LabelRows, rows...) }}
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
	return Option{"Long", func(s *settings) {
		s.Long = &format.Long{Row: row, Column: column, Value: value, Absent: format.Fill(absent)}
	}}
}

// BelowLimit reads every cell of a table that is below a limit of detection, such as "<0.02", "<LOD"
// or "n.d.". With [AsHalfLimit], a cell that states no number is missing.
func BelowLimit(fill Fill) Option {
	return Option{"BelowLimit", func(s *settings) { s.BelowLimit = format.Fill(fill) }}
}

// Missing adds spellings of a missing cell, such as "-999" or "<LOD", to a table's
// usual ones. A number counts however it is written: "-999" covers "-999.0".
func Missing(spellings ...string) Option {
	return Option{"Missing", func(s *settings) { s.Missing = append(s.Missing, spellings...) }}
}

// SkipLines passes over the first n lines of a table.
func SkipLines(n int) Option {
	return Option{"SkipLines", func(s *settings) { s.SkipLines = n }}
}

// LastLine ends a table at line n of its file, or row n of its sheet, counted from 1.
func LastLine(n int) Option {
	return Option{"LastLine", func(s *settings) { s.LastLine = n }}
}

// Delimiter gives the character between a table's fields. ' ' is any run of spaces and tabs.
func Delimiter(char rune) Option {
	return Option{"Delimiter", func(s *settings) { s.Delimiter = char }}
}

// Decimal gives a table's decimal mark, '.' or ','. The other one may then group thousands.
func Decimal(mark rune) Option {
	return Option{"Decimal", func(s *settings) { s.Decimal = mark }}
}

// Encoding gives the encoding of a table with no byte-order mark, such as
// "windows-1251", "gbk" or "shift_jis".
func Encoding(name string) Option {
	return Option{"Encoding", func(s *settings) { s.Encoding = name }}
}

// settle applies the options, for a file of format f.
func settle(opts []Option, f format.Format) (s settings, err error) {
	for _, o := range opts {
		if o.name != "" {
			s.Given = append(s.Given, o.name)
		}
		if o.apply != nil {
			o.apply(&s)
		}
	}
	if err := s.Only(f.Name, f.Takes...); err != nil {
		return s, err
	}
	return s, s.check()
}

// check refuses values that no file could honour.
func (s settings) check() error {
	isGiven := func(name string) bool { return slices.Contains(s.Given, name) }
	switch {
	case s.SkipLines < 0:
		return fmt.Errorf("cannot skip %d lines: pass datasets.SkipLines 0 or more", s.SkipLines)
	case isGiven("LastLine") && s.LastLine <= s.SkipLines:
		return fmt.Errorf("the table cannot end at line %d: pass datasets.LastLine %d or more", s.LastLine, s.SkipLines+1)
	case isGiven("RowNamesFrom") && (len(s.RowNamesFrom) == 0 || isGiven("RowNames")):
		return errors.New("datasets.RowNamesFrom needs at least one column, and takes the place of datasets.RowNames: pass one of them")
	case s.Long != nil && s.Long.Absent != format.AsMissing && s.Long.Absent != format.AsZero:
		return errors.New("datasets.Long must say what an absent cell is: pass it datasets.AsZero or datasets.AsMissing")
	case isGiven("BelowLimit") && (s.BelowLimit < format.AsMissing || s.BelowLimit > format.AsHalfLimit):
		return errors.New("datasets.BelowLimit must say what such a cell is: pass it datasets.AsHalfLimit, datasets.AsMissing or datasets.AsZero")
	}
	return nil
}
