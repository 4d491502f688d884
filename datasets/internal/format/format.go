// Package format is what the readers of all file formats have in common.
package format

import (
	"slices"

	"github.com/nmfkit/nmfkit/datasets/internal/raster"
	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/progress"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Format is one kind of file or folder.
type Format struct {
	// Name completes the phrase "this is …".
	Name string
	// Takes names the options that it honours, such as "Variable".
	Takes []string
	// Streams says that Match needs only the file's Head, and Read only its Stream, so compressed content is never held.
	Streams bool
	// Match recognises it by the content.
	Match func(f *File) bool
	// Read reads a file that matched.
	Read func(f *File, o Options) (*nmfkit.Data, error)
	// Locate is set for a format that can be mapped. It finds the cells without reading them.
	Locate func(f *File) (Located, error)
	// Map is set in place of Locate for a format whose cells are not dense.
	Map func(f *File) (*nmfkit.Data, error)
}

// Located says where the cells of a matrix lie, and what they mean.
type Located struct {
	// Path is the file that holds them, which need not be the one that was opened.
	Path   string
	Layout raster.Layout
	Info   nmfkit.Info
}

// Answer is a setting that the user may leave to the reader.
type Answer int

// The answers. The zero value leaves it to the reader.
const (
	Guess Answer = iota
	Yes
	No
)

// Options holds what the user said of a file. Zero fields are left to the reader.
type Options struct {
	// Given names the options that were passed, such as "Variable".
	Given []string
	// Transpose says that the result will be transposed. A reader still returns the matrix as it is stored.
	Transpose bool
	// Progress may be nil.
	Progress *progress.Reporter

	Variable           string
	Encoding           string
	Delimiter, Decimal rune
	Header             Answer
	SkipLines          int
	Missing            []string
	LabelColumns       []string
	// RowNames points to the column that names the rows, or to "" for none.
	RowNames *string

	RowNamesFrom, DataColumns, LabelRows []string
	LastLine                             int
	Long                                 *Long
	BelowLimit                           Fill
	// IsSpectrum says that the table is one file of a folder, so its first column names its rows.
	IsSpectrum bool
}

// Long names the columns of a table that lists one cell on each line.
type Long struct {
	Row, Column, Value string
	Absent             Fill
}

// Fill is what stands in for a cell that has no measured value. The zero value is none.
type Fill int

// The fills.
const (
	AsMissing Fill = iota + 1
	AsZero
	AsHalfLimit
)

// Only refuses any option but those named. What completes the phrase "it is …".
func (o Options) Only(what string, takes ...string) error {
	for _, name := range o.Given {
		if !slices.Contains(takes, name) {
			return errkind.Errorf(errkind.ErrSetting, "it is %s, to which datasets.%s does not apply: leave that option out", what, name)
		}
	}
	return nil
}

// Warn returns d with further warnings, which cast doubt on the data.
func Warn(d *nmfkit.Data, warnings ...string) *nmfkit.Data {
	info := d.Info()
	info.Warnings = slices.Concat(info.Warnings, warnings)
	return d.WithInfo(info)
}
