// Package xlsx reads a sheet of an Excel workbook as a table.
package xlsx

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/table"
	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// maxBytes bounds a workbook's decompressed XML.
const maxBytes = 1 << 30

// A cell takes about bytesPerCell as text, and bytesPerLoadedCell in the library's model of a sheet.
const bytesPerCell, bytesPerLoadedCell = 64, 600

// Format is the Office Open XML workbook.
var Format = format.Format{
	Name:  "an Excel workbook",
	Takes: slices.Concat(table.GridOptions, []string{"Variable"}),
	Match: func(f *format.File) bool {
		return f.ZipHolds(func(name string) bool { return name == "xl/workbook.xml" })
	},
	Read: read,
}

func read(f *format.File, o format.Options) (d *nmfkit.Data, err error) {
	defer func() {
		if cause := recover(); cause != nil { // excelize indexes by what the XML says.
			d, err = nil, damaged(fmt.Errorf("%v", cause))
		}
	}()
	if err := verify(f.Reader()); err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(f.Reader(), excelize.Options{UnzipSizeLimit: maxBytes, UnzipXMLSizeLimit: maxBytes})
	if err != nil {
		return nil, damaged(err)
	}
	defer func() { _ = book.Close() }() // Nothing was written.
	simplifyFormats(book)
	var sheets []format.Candidate
	for _, name := range book.GetSheetList() {
		s := sheet{book, name}
		c := format.Candidate{Name: name, Load: func() (*nmfkit.Data, error) {
			source, err := s.source(o)
			if err != nil {
				return nil, err
			}
			return table.Read(source, o)
		}}
		if !s.hasDigits() {
			c.Problem = errors.New("the sheet has no numbers")
		}
		sheets = append(sheets, c)
	}
	return format.Choose(sheets, o.Variable)
}

// verify checks the size and the checksum of each part, both of which excelize takes on trust.
func verify(r *io.SectionReader) error {
	archive, err := zip.NewReader(r, r.Size())
	if err != nil {
		return damaged(err)
	}
	left := uint64(maxBytes)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return errkind.Errorf(errkind.ErrMemory, "the workbook decompresses to over %d GiB: save the sheet as CSV", maxBytes>>30)
		}
		left -= part.UncompressedSize64
		// The library holds the archive, and every part decompressed; a buffer may double as it grows.
		if err := checkMemory(2*float64(r.Size()) + 2*float64(maxBytes-left)); err != nil {
			return err
		}
		content, err := part.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, content)
		}
		if err != nil {
			return damaged(err)
		}
	}
	return nil
}

func checkMemory(bytes float64) error {
	if err := memory.Check(bytes); err != nil {
		return fmt.Errorf("the workbook is too large: %w: save the sheet as CSV", err)
	}
	return nil
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged (%w): open it in a spreadsheet, and save it again", err)
}
