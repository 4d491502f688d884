package format

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nmfkit/nmfkit/nmfkit"
)

// Named gives d the names that its file has, if any. Names that are positions also give an axis.
func Named(d *nmfkit.Data, rowNames, columnNames []string) (*nmfkit.Data, error) {
	info := d.Info()
	rows, cols := d.Dims()
	if len(rowNames) > 0 && len(rowNames) != rows || len(columnNames) > 0 && len(columnNames) != cols {
		return nil, fmt.Errorf("%d row names and %d column names do not fit the %s matrix: save it again",
			len(rowNames), len(columnNames), Shape(rows, cols))
	}
	info.Rows.Names, info.Rows.Axis = rowNames, axisOf(rowNames)
	info.Columns.Names, info.Columns.Axis = columnNames, axisOf(columnNames)
	if axis := info.Columns.Axis; axis != nil {
		info.Notes = append(slices.Clip(info.Notes),
			fmt.Sprintf("the column names are numbers, and give an axis from %g to %g", axis.Values[0], axis.Values[cols-1]))
	}
	return d.WithInfo(info), nil
}

var position = regexp.MustCompile(`^([-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?)\s*(nm|µm|um|cm-1|Hz|kHz|ppm|eV|keV|s|ms|min|h)?$`)

// axisOf reads names such as "400" or "400 nm" that only rise, or only fall.
// Numbering from 0 or 1 is no axis.
func axisOf(names []string) *nmfkit.Axis {
	if len(names) < 2 {
		return nil
	}
	axis, numbering := &nmfkit.Axis{}, true
	for j, name := range names {
		parts := position.FindStringSubmatch(name)
		if parts == nil || j > 0 && parts[2] != axis.Unit {
			return nil
		}
		v, err := strconv.ParseFloat(strings.Replace(parts[1], ",", ".", 1), 64)
		if err != nil {
			return nil
		}
		axis.Values, axis.Unit = append(axis.Values, v), parts[2]
		numbering = numbering && v == axis.Values[0]+float64(j)
	}
	if first := axis.Values[0]; !IsMonotone(axis.Values) || numbering && axis.Unit == "" && (first == 0 || first == 1) {
		return nil
	}
	return axis
}

// IsMonotone reports whether values only rise, or only fall.
func IsMonotone(values []float64) bool {
	for j := 1; j < len(values); j++ {
		if !((values[j]-values[j-1])*math.Copysign(1, values[1]-values[0]) > 0) {
			return false
		}
	}
	return true
}

var digitRun = regexp.MustCompile(`\d+`)

// SortNaturally puts file names in an order that has 2 before 10.
func SortNaturally(names []string) {
	keys := make(map[string]string, len(names))
	for _, name := range names {
		keys[name] = digitRun.ReplaceAllStringFunc(name, func(n string) string { return fmt.Sprintf("%020s", n) })
	}
	slices.SortStableFunc(names, func(a, b string) int { return strings.Compare(keys[a], keys[b]) })
}
