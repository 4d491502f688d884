package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/frame"
)

var (
	// unit matches a field that is a unit of measurement.
	unit = regexp.MustCompile(`[(\[/%°]|^([kmnuµ]?[gmsLVA]|min|h|pp[mb]|mol|k?Hz|a\.?u\.?|counts?|units?|-)$`)
	// unitsLabel matches what stands in a text column on a line of units.
	unitsLabel = regexp.MustCompile(`(?i)^(|-|units?|[(\[].*[)\]])$`)
)

// isHeader decides on the first line of the table.
func (r *reader) isHeader(line Record, below []Record) (bool, error) {
	if r.Header != format.Guess {
		return r.Header == format.Yes, nil
	}
	commented := line.isRemark()
	line = uncommented(line, r.delimiter)
	short := len(line.Fields) == r.used-1
	if short {
		line.Fields = append([]string{""}, line.Fields...)
	}
	if r.isWords(line) {
		return true, nil
	}
	if len(below) == 0 || len(line.Fields) < r.used {
		return false, nil
	}
	switch r.judgeNumbers(line, below, short || commented) {
	case format.Yes:
		r.note("line %d holds numbers, and is read as the header: if it is data, pass datasets.Header(false)", line.Line)
		return true, nil
	case format.Guess:
		return false, fmt.Errorf("%v may be a header of positions, such as wavelengths, or data: "+
			"pass datasets.Header(true) or datasets.Header(false)", line)
	default:
		return false, nil
	}
}

// judgeNumbers says whether a first line of numbers is a header, or Guess if that
// cannot be told. Positions run one way, and differ from the rows below them.
func (r *reader) judgeNumbers(line Record, below []Record, marked bool) format.Answer {
	corner, from := line.Fields[0], 0
	if kindOf(corner) != number {
		from = 1
	}
	values := r.numbersOf(line, from)
	body := r.describe(below, from)
	// An empty corner is how pandas and R mark a column of row names.
	switch {
	case len(values) == 0:
		return format.No
	case corner == "" && !r.numeric[0] && below[0].Fields[0] != "", frame.Identifying.MatchString(corner), frame.Positional.MatchString(corner):
		return format.Yes
	case format.IsOverlappingAxis(values) && !body.overlapping && !body.monotone:
		return format.Yes
	case !format.IsMonotone(values):
		return format.No
	case !body.monotone && standsApart(values, line, below):
		return format.Yes
	}
	n, low, high, even := len(values), floats.Min(values), floats.Max(values), isEven(values)
	whole := !slices.ContainsFunc(values, format.IsFraction)
	fromZero := whole && values[0] == 0 && values[n-1] == float64(n-1) // As pandas numbers its columns.
	labelled, spaced, aboveRows := from == 1, even && low > 1, n >= 2 && low > 3*body.largest
	years := whole && n >= 2 && low >= 1900 && high <= 2100
	rounder := whole && body.fractional
	switch {
	case (spaced || fromZero) && (marked || corner == "" && isIndex(below)),
		labelled && r.numeric[0] && kindOf(corner) == word && (even || n >= 6),
		labelled && (years || aboveRows),
		aboveRows && (even || n >= 6 || rounder && (n >= 3 || low >= 100)),
		even && rounder && (n >= 6 || fromZero || low >= 100),
		spaced && !body.even && n >= 6:
		return format.Yes
	case aboveRows && n >= 3,
		even && !body.even && (n >= 6 || fromZero || low >= 100),
		!body.monotone && (n >= 8 || labelled && (n >= 5 || n >= 3 && !whole && !body.fractional)):
		return format.Guess
	}
	return format.No
}

// standsApart reports whether numbers in order are positions: they are too many, and their steps too steady,
// to be sorted measurements; or their line leaves out the first column, which every row below it fills.
func standsApart(values []float64, line Record, below []Record) bool {
	const minSteadyPositions, minBesideCorner = 20, 4
	hasBlankCorner := line.Fields[0] == "" && !slices.ContainsFunc(below, func(row Record) bool { return row.Fields[0] == "" })
	return len(values) >= minSteadyPositions && isSteady(values) || len(values) >= minBesideCorner && hasBlankCorner
}

// isSteady reports whether no step is over twice the one before it, or under half.
func isSteady(values []float64) bool {
	for j := 2; j < len(values); j++ {
		if ratio := (values[j] - values[j-1]) / (values[j-1] - values[j-2]); ratio < 0.5 || ratio > 2 {
			return false
		}
	}
	return true
}

// numbersOf returns a line's numbers in the numeric columns from the given one on.
func (r *reader) numbersOf(line Record, from int) (values []float64) {
	for j := from; j < min(len(line.Fields), r.width); j++ {
		v, ok := parseEither(line.Fields[j])
		if r.Decimal == ',' || r.delimiter == ';' {
			if withComma, commaOK := parse(line.Fields[j], ','); commaOK {
				v = withComma
			}
		}
		if ok && r.numeric[j] {
			values = append(values, v)
		}
	}
	return values
}

// traits says what most rows are like.
type traits struct {
	monotone, overlapping, even, fractional bool
	largest                                 float64
}

func (r *reader) describe(rows []Record, from int) (t traits) {
	monotone, overlapping, even, fractional := 0, 0, 0, 0
	for _, row := range rows {
		values := r.numbersOf(row, from)
		if format.IsMonotone(values) {
			monotone++
		}
		if format.IsOverlappingAxis(values) {
			overlapping++
		}
		if isEven(values) {
			even++
		}
		if slices.ContainsFunc(values, format.IsFraction) {
			fractional++
		}
		t.largest = max(t.largest, floats.Norm(values, math.Inf(1)))
	}
	t.monotone, t.even, t.fractional = 2*monotone >= len(rows), 2*even >= len(rows), 2*fractional > len(rows)
	t.overlapping = 2*overlapping >= len(rows)
	return t
}

// isEven reports whether three or more values take steps that are equal to within rounding.
func isEven(values []float64) bool {
	n := len(values)
	if n < 3 {
		return false
	}
	step := (values[n-1] - values[0]) / float64(n-1)
	for j := 1; j < n; j++ {
		if !(math.Abs(values[j]-values[j-1]-step) <= 0.05*math.Abs(step)) {
			return false
		}
	}
	return true
}

// isCount reports whether values count up in whole numbers.
func isCount(values []float64) bool {
	last := -1.0
	for _, v := range values {
		if !(v > last) || format.IsFraction(v) {
			return false
		}
		last = v
	}
	return true
}

// isIndex reports whether the first column counts the rows.
func isIndex(rows []Record) bool {
	values := make([]float64, len(rows))
	for i, row := range rows {
		var ok bool
		if values[i], ok = parse(row.Fields[0], '.'); !ok {
			return false
		}
	}
	return isCount(values)
}

// takeHeader reads the names from the header that starts at head[start], and
// returns where the rows start. A line of groups or of units may be part of it.
func (r *reader) takeHeader(head []Record, start int) (rows int, err error) {
	header := uncommented(head[start], r.delimiter)
	var others []Record
	for rows = start + 1; rows < min(len(head), start+3); rows++ {
		next := head[rows]
		numbers, words := r.tally(next)
		dashes := next.first() == "-" && distinct(next.Fields) == 1 // Units, where nothing has one.
		if numbers > 0 || words == 0 && !dashes || len(next.Fields) < r.used || next.extent() > r.width {
			break
		}
		// The names are the line that best tells the columns apart; of two equals the lower, unless it has units.
		gain := distinct(next.Fields) - distinct(header.Fields)
		// A line of groups leaves out some columns, and the names below it do not.
		_, named := r.tally(header)
		isGroups := named+1 < words && words == r.numericColumns() && !r.isUnits(next)
		if len(header.Fields) >= r.used && (gain > 0 || isGroups || gain == 0 && r.isUnits(next) && !slices.ContainsFunc(next.Fields, unit.MatchString)) {
			header, next = next, header
		} else if !r.isUnits(next) {
			break
		}
		others = append(others, next)
	}
	r.noteSetAside("as groups or units beside the header", others)

	if r.shortHeader = len(header.Fields) == r.used-1; r.shortHeader {
		header.Fields = append([]string{""}, header.Fields...)
	}
	if len(header.Fields) < r.used || header.extent() > r.width {
		return 0, r.errRagged(header)
	}
	r.names = make([]string, r.width)
	for j, name := range header.Fields[:header.extent()] {
		r.names[j] = format.Tidy(name)
	}
	if len(others) > 0 {
		r.takeGroups(others[0])
	} else if start > 0 && head[start-1].Line+1 == head[start].Line {
		r.takeGroups(head[start-1])
	}
	hasLevels := r.groups != nil && (len(others) == 0 || !r.isUnits(others[0]))
	if hasLevels && rows+1 < len(head) && r.namesIndex(head[rows]) {
		copy(r.names, tidyAll(head[rows].Fields[:head[rows].extent()]))
		r.note("%v has no values, and names the labels of the rows", head[rows])
		rows++
	}
	return rows, nil
}

// namesIndex recognises the line that pandas writes below a header of several levels: the names of its index, and no values.
func (r *reader) namesIndex(line Record) bool {
	names := line.Fields[:line.extent()]
	return 2*len(names) < r.used && !slices.ContainsFunc(names, func(field string) bool { return !isWord(field) })
}

// takeGroups reads a line beside the header, in which a name stands for the columns up to the next one.
func (r *reader) takeGroups(line Record) {
	if line.filled() < 2 || line.extent() > r.width {
		return
	}
	r.groups = make([]string, r.width)
	group := ""
	for j := range r.groups {
		if j < len(line.Fields) && line.Fields[j] != "" {
			group = format.Tidy(line.Fields[j])
		}
		r.groups[j] = group
	}
}

// isUnits tells a line of units from a row with no values, which would have a label.
func (r *reader) isUnits(line Record) bool {
	for j, field := range line.Fields[:r.used] {
		if !r.numeric[j] && !unitsLabel.MatchString(field) {
			return false
		}
	}
	return true
}

// distinct counts the different fields that are filled.
func distinct(fields []string) int {
	seen := map[string]bool{"": true}
	for _, field := range fields {
		seen[field] = true
	}
	return len(seen) - 1
}
