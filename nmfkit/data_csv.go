package nmfkit

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/nmfkit/nmfkit/internal/atomicfile"
	"github.com/nmfkit/nmfkit/internal/errkind"
)

// SaveCSV writes [Model.W] and [Model.H] as two tables, at full precision. The first
// line names the columns, and the first column the rows: by the data's names, or else
// its axis, or else a count from 0. The components go by [Model.ComponentNames].
//
// A name that a spreadsheet would run as a formula, such as =1+1, gets a leading
// apostrophe, which datasets.Open removes again.
func (m *Model) SaveCSV(wPath, hPath string) error {
	if m.Rank() == 0 {
		return errNilModel
	}
	if filepath.Clean(wPath) == filepath.Clean(hPath) {
		return errkind.Errorf(errkind.ErrSetting, "nmfkit: H would overwrite W: give SaveCSV two different paths")
	}
	if err := atomicfile.Write(wPath, func(w io.Writer) error { return m.Amounts().writeCSV(w, nil) }); err != nil {
		return fmt.Errorf("nmfkit: %w", err)
	}
	return m.Components().SaveCSV(hPath)
}

// SaveCSV writes the data to a file, as [Data.WriteCSV] does.
func (d *Data) SaveCSV(path string) error {
	if err := d.check(); err != nil {
		return err
	}
	if err := atomicfile.Write(path, func(w io.Writer) error { return d.writeCSV(w, d.info.Rows.Labels) }); err != nil {
		return fmt.Errorf("nmfkit: %w", err)
	}
	return nil
}

// WriteCSV writes the data as a table in the form of [Model.SaveCSV], with the labels of the rows as
// columns after their names. A missing cell is written as NaN.
func (d *Data) WriteCSV(w io.Writer) error {
	if err := d.check(); err != nil {
		return err
	}
	if isNil(w) {
		return errNilWriter
	}
	if err := d.writeCSV(w, d.info.Rows.Labels); err != nil {
		return fmt.Errorf("nmfkit: cannot write the table: %w", err)
	}
	return nil
}

func (d Dimension) csvNames(size int) []string {
	fields := make([]string, size)
	for i := range fields {
		switch {
		case len(d.Names) > 0:
			fields[i] = csvText(d.Names[i])
		case d.Axis != nil:
			fields[i] = strconv.FormatFloat(d.Axis.Values[i], 'g', -1, 64)
		default:
			fields[i] = strconv.Itoa(d.originalIndex(i))
		}
	}
	return fields
}

// csvText always quotes, which encoding/csv cannot: a bare name may pass for a
// comment, or be split at a semicolon.
func csvText(text string) string {
	if strings.IndexAny(text, "=+-@\t\r") == 0 {
		text = "'" + text
	}
	return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
}

func (d *Data) writeCSV(w io.Writer, labels []Labels) error {
	height, width := d.Dims()
	// An empty corner is how pandas and R mark a column of row names.
	header, rows := []string{""}, d.info.Rows.csvNames(height)
	for _, l := range labels {
		header = append(header, csvText(l.Name))
		for i, text := range l.texts() {
			if len(l.Text) > 0 {
				text = csvText(text)
			}
			rows[i] += "," + text
		}
	}
	header = append(header, d.info.Columns.csvNames(width)...)
	var line bytes.Buffer
	// Without a byte-order mark, Excel reads UTF-8 in the local code page.
	if strings.ContainsFunc(strings.Join(slices.Concat(rows, header), ""), func(r rune) bool { return r > unicode.MaxASCII }) {
		line.WriteRune('\uFEFF')
	}
	line.WriteString(strings.Join(header, ",") + "\n")
	for i, name := range rows {
		line.WriteString(name)
		for j := range width {
			line.Write(strconv.AppendFloat(append(line.AvailableBuffer(), ','), d.At(i, j), 'g', -1, 64))
		}
		line.WriteByte('\n')
		if _, err := line.WriteTo(w); err != nil {
			return err
		}
	}
	return nil
}
