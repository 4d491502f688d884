package datasets

import (
	"fmt"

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

// LabelColumns keeps columns of a table out of the matrix, as labels of the rows.
// Each goes by its name or by its number from "1".
func LabelColumns(columns ...string) Option {
	return Option{"LabelColumns", func(s *settings) { s.LabelColumns = append(s.LabelColumns, columns...) }}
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
	if s.SkipLines < 0 {
		return s, fmt.Errorf("cannot skip %d lines: pass datasets.SkipLines 0 or more", s.SkipLines)
	}
	return s, nil
}
