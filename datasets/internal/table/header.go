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
	commented := line.isComment()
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
	switch r.classifyFirstLine(line, below, short || commented) {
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

// classifyFirstLine says whether a first line of numbers is a header, or Guess if that
// cannot be told. Positions run one way, and differ from the rows below them.
func (r *reader) classifyFirstLine(line Record, below []Record, marked bool) format.Answer {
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
	case !body.monotone && looksLikePositions(values, line, below):
		return format.Yes
	}
	// minLongRun is the fewest values that are unlikely to be in order by chance.
	const minLongRun, minWavelength, minTimesRows = 6, 100, 3
	n, low, high := len(values), floats.Min(values), floats.Max(values)
	even, whole, isLong, hasRowLabel := isEven(values), !slices.ContainsFunc(values, format.IsFraction), n >= minLongRun, from == 1
	countsFromZero := whole && values[0] == 0 && values[n-1] == float64(n-1) // As pandas numbers its columns.
	isEvenAxis, exceedsRows := even && low > 1, n >= 2 && low > minTimesRows*body.largest
	areYears := whole && n >= 2 && low >= 1900 && high <= 2100
	wholeAboveFractions := whole && body.fractional
	switch {
	case (isEvenAxis || countsFromZero) && (marked || corner == "" && isIndex(below)),
		hasRowLabel && r.numeric[0] && kindOf(corner) == word && (even || isLong),
		hasRowLabel && (areYears || exceedsRows),
		exceedsRows && (even || isLong || wholeAboveFractions && (n >= 3 || low >= minWavelength)),
		even && wholeAboveFractions && (isLong || countsFromZero || low >= minWavelength),
		isEvenAxis && !body.even && isLong:
		return format.Yes
	case exceedsRows && n >= 3,
		even && !body.even && (isLong || countsFromZero || low >= minWavelength),
		!body.monotone && (n >= 8 || hasRowLabel && (n >= 5 || n >= 3 && !whole && !body.fractional)):
		return format.Guess
	}
	return format.No
}

// looksLikePositions reports whether numbers in order are positions: they are too many, and their steps too steady,
// to be sorted measurements; or their line leaves out the first column, which every row below it fills.
func looksLikePositions(values []float64, line Record, below []Record) bool {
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

// rowTraits says what most rows are like.
type rowTraits struct {
	monotone, overlapping, even, fractional bool
	largest                                 float64
}

func (r *reader) describe(rows []Record, from int) (t rowTraits) {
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
		v, ok := parse(row.Fields[0], '.')
		if !ok {
			return false
		}
		values[i] = v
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
		numbers, words := r.countFields(next)
		dashes := next.first() == "-" && distinct(next.Fields) == 1 // Units, where nothing has one.
		if numbers > 0 || words == 0 && !dashes || len(next.Fields) < r.used || next.extent() > r.width {
			break
		}
		// The names are the line that best tells the columns apart; of two equals the lower, unless it has units.
		gain := distinct(next.Fields) - distinct(header.Fields)
		// A line of groups leaves out some columns, and the names below it do not.
		_, named := r.countFields(header)
		isGroups := named+1 < words && words == r.numericColumns() && !r.isUnits(next)
		if len(header.Fields) >= r.used && (gain > 0 || isGroups || gain == 0 && r.isUnits(next) && !slices.ContainsFunc(next.Fields, unit.MatchString)) {
			header, next = next, header
		} else if !r.isUnits(next) && !r.namesQuantity(next) {
			break
		}
		others = append(others, next)
	}
	r.noteSetAside("as groups or units beside the header", others)

	r.shortHeader = len(header.Fields) == r.used-1
	if r.shortHeader {
		header.Fields = append([]string{""}, header.Fields...)
	}
	if len(header.Fields) < r.used || header.extent() > r.width {
		return 0, r.errRagged(header)
	}
	r.names = make([]string, r.width)
	for j, name := range header.Fields[:header.extent()] {
		r.names[j] = format.CleanName(name)
	}
	if len(others) > 0 {
		r.takeGroups(others[0])
	} else if start > 0 && head[start-1].Line+1 == head[start].Line {
		r.takeGroups(head[start-1])
	}
	hasLevels := r.groups != nil && (len(others) == 0 || !r.isUnits(others[0]))
	if hasLevels && rows+1 < len(head) && r.namesIndex(head[rows]) {
		copy(r.names, cleanNames(head[rows].Fields[:head[rows].extent()]))
		r.note("%v has no values, and names the labels of the rows", head[rows])
		rows++
	}
	return rows, nil
}

// namesQuantity recognises a second header line such as "gene_id, count, count": the name of the ids, and one word for all the values.
func (r *reader) namesQuantity(line Record) bool {
	return r.used > 2 && frame.Identifying.MatchString(line.Fields[0]) && distinct(line.Fields[1:]) == 1 && !isNotDetected(line.Fields[1])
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
			group = format.CleanName(line.Fields[j])
		}
		r.groups[j] = group
	}
}

// isUnits distinguishes a line of units from a row with no values, which would have a label.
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
