// Package table reads tables as people save them. It finds, in turn, the
// encoding, the delimiter, the header, the decimal mark and the kind of each
// column. Each guess becomes a note, and what cannot be told is an error.
package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/frame"
	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// GridOptions are the options that apply to any table, in text or in a workbook.
var GridOptions = slices.Concat(frame.Options, []string{"Decimal", "Header", "SkipLines", "LastLine", "BelowLimit"})

// Format is delimited text. It matches any text, so it comes last.
var Format = format.Format{
	Name:  "a text table",
	Takes: slices.Concat(GridOptions, []string{"Encoding", "Delimiter"}),
	Match: func(f *format.File) bool { return len(f.Head) > 0 && isText(f.Head) },
	Read:  readText,
}

// Source is a table that has been split into fields.
type Source struct {
	// Each calls visit on the records until it returns false. It can be run
	// again, and may reuse the slice of fields.
	Each func(visit func(Record) bool) error
	// Cells is a bound on the number of fields, or 0.
	Cells int
	// Notes says what has been guessed so far, and Warnings what is in doubt.
	Notes, Warnings []string

	delimiter byte
	// commaFree says that no field can hold a comma.
	commaFree bool
}

func readText(f *format.File, o format.Options) (*nmfkit.Data, error) {
	content, err := f.Bytes()
	if err != nil {
		return nil, err
	}
	text, notes, err := Decode(content, o.Encoding)
	if err != nil {
		return nil, err
	}
	source, err := split(text, o)
	if err != nil {
		return nil, err
	}
	source.Notes = append(notes, source.Notes...)
	return Read(source, o)
}

// reader holds what is known of a table so far.
type reader struct {
	Source
	format.Options
	layout
	// mark is the decimal mark.
	mark byte
}

// Read makes the numbers of a table its matrix, and the text its names and labels.
func Read(source Source, o format.Options) (*nmfkit.Data, error) {
	r := &reader{Source: source, Options: o}
	if o.SkipLines > 0 {
		r.note("%s skipped, as asked", format.Count(o.SkipLines, "line is", "lines are"))
	}
	if o.LastLine > 0 {
		r.note("the table ends at line %d, as asked", o.LastLine)
	}
	if err := checkMemory(8 * float64(source.Cells)); err != nil {
		return nil, err
	}
	head, err := sample(source)
	if err != nil {
		return nil, err
	}
	if len(head) == 0 {
		return nil, errors.New("the table is empty: it needs at least one row of numbers")
	}
	// With these options the user describes the table, whatever the file says of itself.
	isDescribed := o.SkipLines > 0 || o.Header == format.No
	switch {
	case !isDescribed && isGCT(head):
		return r.readGCT(head)
	case !isDescribed && isSeriesMatrix(head):
		return r.readSeriesMatrix()
	case !isDescribed && isBagOfWords(head):
		return r.readBagOfWords(head)
	}
	if err := r.findLayout(head); err != nil {
		return nil, err
	}
	t, err := r.readTable()
	if err != nil {
		return nil, err
	}
	return r.data(t)
}

// data makes data of the table, with the reader's notes before those on its columns.
func (r *reader) data(t frame.Table) (*nmfkit.Data, error) {
	d, err := t.Data(r.Options)
	if err != nil {
		return nil, err
	}
	info := d.Info()
	info.Notes, info.Warnings = slices.Concat(r.Notes, info.Notes), slices.Concat(r.Warnings, info.Warnings)
	return d.WithInfo(info), nil
}

// checkMemory refuses a table that needs more bytes than the process can take.
func checkMemory(bytes float64) error {
	if err := memory.Check(bytes); err != nil {
		return fmt.Errorf("the table is too large: %w: save it as .npy, and use datasets.Map", err)
	}
	return nil
}

// sample copies the first records that are not blank: enough to get past any preamble.
func sample(source Source) (head []Record, err error) {
	const minRecords, maxRecords, maxFields = 30, 1000, 100_000
	fields := 0
	err = source.Each(func(r Record) bool {
		if r.filled() > 0 {
			head, fields = append(head, r.clone()), fields+len(r.Fields)
		}
		return len(head) < minRecords || len(head) < maxRecords && fields < maxFields
	})
	return head, err
}

func (r *reader) note(text string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(text, args...))
}

func (r *reader) warn(text string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(text, args...))
}
