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

	"gonum.org/v1/gonum/mat"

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
		return errkind.Errorf(errkind.Setting, "nmfkit: H would overwrite W: give SaveCSV two different paths")
	}
	r := m.record
	components := Dimension{Names: m.ComponentNames()}.csvNames(m.Rank())
	if err := writeCSV(wPath, r.W, r.Info.Rows.csvNames(viewOf(r.W).Rows), components); err != nil {
		return err
	}
	return writeCSV(hPath, r.H, components, r.Info.Columns.csvNames(viewOf(r.H).Cols))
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
			fields[i] = strconv.Itoa(i)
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

func writeCSV(path string, cells *mat.Dense, rows, columns []string) error {
	var line bytes.Buffer
	// Without a byte-order mark, Excel reads UTF-8 in the local code page.
	if strings.ContainsFunc(strings.Join(slices.Concat(rows, columns), ""), func(r rune) bool { return r > unicode.MaxASCII }) {
		line.WriteRune('\uFEFF')
	}
	// An empty corner is how pandas and R mark a column of row names.
	line.WriteString("," + strings.Join(columns, ",") + "\n")
	err := atomicfile.Write(path, func(w io.Writer) error {
		for i, name := range rows {
			line.WriteString(name)
			for _, v := range cells.RawRowView(i) {
				line.Write(strconv.AppendFloat(append(line.AvailableBuffer(), ','), v, 'g', -1, 64))
			}
			line.WriteByte('\n')
			if _, err := line.WriteTo(w); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("nmfkit: %w", err)
	}
	return nil
}
