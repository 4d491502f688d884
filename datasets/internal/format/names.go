package format

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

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
	info.Rows.Names, info.Rows.Axis = rowNames, AxisOf(rowNames)
	info.Columns.Names, info.Columns.Axis = columnNames, AxisOf(columnNames)
	if axis := info.Columns.Axis; axis != nil {
		info.Notes = append(slices.Clip(info.Notes),
			fmt.Sprintf("the column names are numbers, and give an axis from %g to %g", axis.Values[0], axis.Values[cols-1]))
	}
	return d.WithInfo(info), nil
}

var position = regexp.MustCompile(`^([-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?)\s*(nm|µm|um|cm-1|Hz|kHz|ppm|eV|keV|s|ms|min|h)?$`)

// Positions reads names such as "400" or "400 nm". It returns nil unless all are such, in one unit.
func Positions(names []string) (values []float64, unit string) {
	for j, name := range names {
		parts := position.FindStringSubmatch(name)
		if parts == nil || j > 0 && parts[2] != unit {
			return nil, ""
		}
		v, err := strconv.ParseFloat(strings.Replace(parts[1], ",", ".", 1), 64)
		if err != nil {
			return nil, ""
		}
		values, unit = append(values, v), parts[2]
	}
	return values, unit
}

// AxisOf reads positions that only rise, or only fall. Numbering from 0 or 1 is no axis.
func AxisOf(names []string) *nmfkit.Axis {
	values, unit := Positions(names)
	if len(values) < 2 || !IsMonotone(values) || unit == "" && IsNumbering(values) {
		return nil
	}
	return &nmfkit.Axis{Values: values, Unit: unit}
}

// IsNumbering reports whether values count from 0 or from 1.
func IsNumbering(values []float64) bool {
	for j, v := range values {
		if v != values[0]+float64(j) {
			return false
		}
	}
	return len(values) > 0 && (values[0] == 0 || values[0] == 1)
}

// IsOverlappingAxis reports whether values are the positions of a few detectors whose ranges overlap:
// each step is like the one before it, but for a single step back between two detectors.
func IsOverlappingAxis(values []float64) bool {
	const minLength, maxStepChange = 8, 0.25
	n := len(values)
	if n < minLength {
		return false
	}
	direction := math.Copysign(1, values[n-1]-values[0])
	backs, alike, previous := 0, 0, math.NaN()
	for j := 1; j < n; j++ {
		step := (values[j] - values[j-1]) * direction
		switch {
		case !(step > 0) && !(previous > 0):
			return false
		case !(step > 0):
			backs++
		case math.Abs(step/previous-1) <= maxStepChange:
			alike++
		}
		previous = step
	}
	// The first step of each detector has none to be compared with.
	return backs > 0 && backs <= n/minLength && 10*alike >= 9*(n-2-2*backs)
}

// IsFraction reports whether v is not a whole number.
func IsFraction(v float64) bool { return v != math.Trunc(v) }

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

// CleanName returns a name or a label in one spelling, and as a copy that does not keep the file in memory.
func CleanName(text string) string {
	// An apostrophe keeps a spreadsheet from running a label as a formula.
	if len(text) > 1 && text[0] == '\'' && strings.IndexByte("=+-@\t\r", text[1]) >= 0 {
		text = text[1:]
	}
	return strings.Clone(norm.NFC.String(strings.ReplaceAll(text, "\u00a0", " ")))
}

// Quote writes a value for a message, truncated if it is long.
func Quote(value string) string { return fmt.Sprintf("%.60q", value) }

// Count writes "1 line is" or "2 lines are".
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// Clock writes a time of day or a duration as "14:05:00", with milliseconds if it has any.
func Clock(seconds float64) string {
	sign, total := "", int64(math.Round(math.Abs(seconds)*1000))
	if seconds < 0 {
		sign = "-"
	}
	text := fmt.Sprintf("%s%02d:%02d:%02d.%03d", sign, total/3_600_000, total/60_000%60, total/1000%60, total%1000)
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}
