package frame

import (
	"regexp"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
)

// nameSeries is a run of adjacent columns that makes up most of a table, and whose names differ
// only in their numbers: "s1", "s2", …, or "400.5", "402", …. The zero value is none.
type nameSeries struct {
	// first and last are indices of columns.
	first, last, size int
	// isAxis says that the names are positions, and not a numbering.
	isAxis bool
}

// numberInName also takes the letter before a number, so that the wells A1 to H12 are one series.
var numberInName = regexp.MustCompile(`(^[A-P]|-)?\d+([.,]\d+)?`)

func findNameSeries(columns []*column) (f nameSeries) {
	const minSize, minAxisSize = 4, 10
	var names []string
	start, stem := 0, ""
	for n, c := range columns {
		names = append(names, c.Name)
		next := numberInName.ReplaceAllLiteralString(c.Name, "\x00")
		if next != stem || next == c.Name {
			start, stem = n, next
		}
		if n+1-start > f.size {
			f = nameSeries{first: start, last: n, size: n + 1 - start}
		}
	}
	if f.size < minSize || 3*f.size < 2*len(columns) {
		return nameSeries{}
	}
	positions, _ := format.Positions(names[f.first : f.last+1])
	f.isAxis = len(positions) >= minAxisSize && !format.IsNumbering(positions) && (format.IsMonotone(positions) || format.IsOverlappingAxis(positions))
	f.first, f.last = columns[f.first].index, columns[f.last].index
	return f
}

func (f nameSeries) contains(c *column) bool {
	return f.size > 0 && f.first <= c.index && c.index <= f.last
}

// excludes reports whether c stands beside the series, with a name of another kind.
func (f nameSeries) excludes(c *column) bool {
	return f.size > 0 && !f.contains(c) && (f.isAxis || !strings.ContainsAny(c.Name, "0123456789"))
}
