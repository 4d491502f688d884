package frame

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// maxSummaryRows bounds the summary rows at one end of a table.
const maxSummaryRows = 12

// labelRow is a row that is not fitted. It becomes a label of the columns.
type labelRow struct {
	name  string
	cells []float64
}

func (r labelRow) labels(columns []*column) nmfkit.Labels {
	l := nmfkit.Labels{Name: r.name}
	for _, c := range columns {
		l.Numbers = append(l.Numbers, r.cells[c.index])
	}
	return l
}

// rowFinder looks for rows that are no samples.
type rowFinder struct {
	*classifier
	// textual holds the columns that may say what a row is, and numeric the others.
	textual, numeric []*column
}

// setRowsAside takes out the rows that LabelRows names or, without that option, the summaries at either end.
func (s *classifier) setRowsAside() error {
	const maxTitleIndex = 2
	isExplicit := slices.Contains(s.options.Given, "LabelRows")
	f := rowFinder{classifier: s}
	f.textual = s.where(func(c *column) bool {
		return c.Kind == Words || c.index <= maxTitleIndex && len(c.WordRows) > 0 || slices.Contains(s.key, c) || isExplicit && c == s.columns[0]
	})
	f.numeric = s.where(func(c *column) bool { return c.isMeasured() && !slices.Contains(f.textual, c) })
	if err := s.loadFields(f.textual); err != nil {
		return err
	}
	if isExplicit {
		return f.removeLabelRows()
	}
	if s.Declared || len(f.numeric) == 0 {
		return nil
	}
	if rows := f.captionRows(); len(rows) > 0 {
		s.note("set aside as text below the table: %s; datasets.LabelRows() keeps all rows as data", f.list(rows))
		labelled := s.labelRows
		f.remove(rows)
		s.labelRows = labelled // They have no values to label the columns with.
	}
	// A row of totals may stand below the marked rows, so it goes first.
	for _, find := range []func() []int{f.summaryRows, f.unassignedRows} {
		if rows := find(); len(rows) > 0 {
			s.note("set aside as summaries, and kept as labels of the columns: %s; datasets.LabelRows() keeps all rows as data", f.list(rows))
			f.remove(rows)
		}
	}
	if rows := f.outside(f.between(func(i int) bool { return slices.ContainsFunc(f.texts(i), limitRow.MatchString) })); len(rows) > 0 {
		f.warnOfRows(rows, "named like a limit of detection")
	} else if rows := f.annotationRows(); len(rows) > 0 && len(s.info.Warnings) == 0 {
		f.warnOfRows(rows, "named like an annotation of the columns")
	}
	return nil
}

// annotationRows returns the first rows if they are called "Class", "Time" or the like, and the next few are not.
func (f rowFinder) annotationRows() []int {
	const minOtherRows = 5
	isAnnotation := func(i int) bool { return hintOf(f.name(i)).isStrong() }
	n := 0
	for n < min(f.Rows, maxSummaryRows) && isAnnotation(n) {
		n++
	}
	for i := n; i < n+minOtherRows; i++ {
		if i >= f.Rows || isAnnotation(i) {
			return nil
		}
	}
	return f.outside(n, f.Rows)
}

// captionRows returns the last rows if they have no values, and read like "Operator: AB" or a sentence, as no other name does.
func (f rowFinder) captionRows() []int {
	const minSentenceWords = 5
	isProse := func(i int) bool {
		name := f.name(i)
		return strings.Contains(name+" ", ": ") || strings.Contains(name, "=") || len(strings.Fields(name)) >= minSentenceWords
	}
	hasValues := func(i int) bool {
		return slices.ContainsFunc(f.numeric, func(c *column) bool { return !math.IsNaN(c.values.at(i)) })
	}
	end := f.Rows
	for end > 0 && !hasValues(end-1) && isProse(end-1) {
		end--
	}
	if end == 0 || isProse(end-1) {
		return nil
	}
	return f.outside(0, end)
}

func (f rowFinder) removeLabelRows() error {
	rows, err := f.findLabelRows()
	switch {
	case err != nil || len(rows) == 0:
		return err
	case len(rows) == f.Rows:
		return errkind.Errorf(errkind.ErrSetting, "datasets.LabelRows names every row: leave some as data")
	}
	f.note("kept as labels of the columns, as asked: %s", f.list(rows))
	f.remove(rows)
	return nil
}

// texts returns what row i holds in the textual columns, without the empty fields.
func (f rowFinder) texts(i int) (texts []string) {
	for _, c := range f.textual {
		if c.fields[i] != "" {
			texts = append(texts, c.fields[i])
		}
	}
	return texts
}

// name returns what LabelRows calls row i: its first text, or else its number from 1.
func (f rowFinder) name(i int) string {
	for _, c := range f.textual {
		if c.fields[i] != "" {
			return c.fields[i]
		}
	}
	return strconv.Itoa(i + 1)
}

func (f rowFinder) list(rows []int) string {
	names := make([]string, len(rows))
	for n, i := range rows {
		names[n] = format.Quote(f.name(i))
	}
	return format.ListUpTo(names, maxListed)
}

func (f rowFinder) findLabelRows() (rows []int, err error) {
	for _, name := range f.options.LabelRows {
		want, before := format.CleanName(name), len(rows)
		for i := range f.Rows {
			if slices.ContainsFunc(f.textual, func(c *column) bool { return c.fields[i] == want }) {
				rows = append(rows, i)
			}
		}
		if len(rows) > before {
			continue
		}
		place, err := strconv.Atoi(name)
		if err != nil || place < 1 || place > f.Rows {
			return nil, errkind.Errorf(errkind.ErrSetting, `there is no row %q: pass datasets.LabelRows a row's name, such as %q, or its number from "1"`, name, f.name(0))
		}
		rows = append(rows, place-1)
	}
	slices.Sort(rows)
	return slices.Compact(rows), nil
}

// summaryRows returns the rows that surely are summaries, and warns of those that may be.
func (f rowFinder) summaryRows() []int {
	isSummary := func(i int) bool { return summaryCalled(f.texts(i)...) != nil }
	from, to := f.between(func(i int) bool { return isSummary(i) || slices.ContainsFunc(f.texts(i), otherStatistic.MatchString) })
	if named := slices.DeleteFunc(f.outside(from, to), func(i int) bool { return !isSummary(i) }); len(named) < 2 {
		from, to = f.between(isSummary)
	}
	if rows := f.outside(from, to); len(rows) > 0 {
		// One whose values agree confirms its neighbours, whose formula may differ from the one used here.
		if slices.ContainsFunc(rows, func(i int) bool {
			if !isSummary(i) {
				return false
			}
			agree, differ := f.compare(i, from, to, summaryCalled(f.texts(i)...), roundedTolerance)
			return agree > differ
		}) {
			return rows
		}
		f.warnOfRows(rows, "named like a summary")
		return nil
	}
	const minRows, minColumns = 5, 3
	if f.Rows < minRows {
		return nil
	}
	last := f.Rows - 1
	if agree, differ := f.compare(last, 0, last, floats.Sum, exactTolerance); agree >= minColumns && differ == 0 {
		if len(f.textual) > 0 && len(f.texts(last)) == 0 {
			return []int{last}
		}
		f.warnOfRows([]int{last}, "equal to the sum of the rows above")
	}
	return nil
}

// between returns the rows that remain once those that pass the test are taken from both ends. If
// too many pass, or all, it returns all the rows.
func (f rowFinder) between(test func(i int) bool) (from, to int) {
	to = f.Rows
	for to > 0 && f.Rows-to <= maxSummaryRows && test(to-1) {
		to--
	}
	for from < to && from <= maxSummaryRows && test(from) {
		from++
	}
	if from == to || max(from, f.Rows-to) > maxSummaryRows {
		return 0, f.Rows
	}
	return from, to
}

// outside lists the rows before from, and from to on.
func (f rowFinder) outside(from, to int) (rows []int) {
	for i := range from {
		rows = append(rows, i)
	}
	for i := to; i < f.Rows; i++ {
		rows = append(rows, i)
	}
	return rows
}

// compare checks row i against a summary of the rows from from to to.
func (f rowFinder) compare(i, from, to int, compute func([]float64) float64, tolerance float64) (agree, differ int) {
	parts := make([]float64, to-from)
	return agreement(len(f.numeric), func(n int) (float64, []float64) {
		values := f.numeric[n].values
		for at := range parts {
			parts[at] = values.at(from + at)
		}
		return values.at(i), parts
	}, compute, tolerance)
}

// namePrefix matches the part of a row's name that may mark it as special: "__" or "N_".
var namePrefix = regexp.MustCompile(`^(?:[_*]+|\p{L}{1,3}_)`)

// unassignedRows finds the counts of what a program could not assign to any row. They stand at an end of the
// table, have names of another form than all the others, and hold more than any typical row.
func (f rowFinder) unassignedRows() []int {
	const minBodyRows, minTimesTypical, minRowsToTrustPrefix = 3, 10, 100
	if len(f.textual) == 0 {
		return nil
	}
	rows, prefix := f.distinctlyNamedRows()
	body := f.Rows - len(rows)
	if len(rows) == 0 || body < max(minBodyRows, len(rows)) {
		return nil
	}
	var largest, largestOther, total float64
	for i := range f.Rows {
		sum := f.sum(i)
		if slices.Contains(rows, i) {
			largest = max(largest, sum)
		} else {
			largestOther, total = max(largestOther, sum), total+sum
		}
	}
	isMuchLarger := largest > minTimesTypical*total/float64(body)
	switch {
	case prefix != "" && len(rows) > 1 && (strings.Trim(prefix, "_*") == "" || isMuchLarger && body >= minRowsToTrustPrefix):
		return rows
	case isMuchLarger && (prefix != "" || largest > largestOther):
		f.warnOfRows(rows, "named unlike the others, and far larger")
	}
	return nil
}

// distinctlyNamedRows returns the rows at the ends whose names have a form that no other name has: a
// prefix, which it also returns; no digits; or no capitals.
func (f rowFinder) distinctlyNamedRows() (rows []int, prefix string) {
	lacksDigits := func(name string) bool { return !strings.ContainsAny(name, "0123456789") }
	lacksCapitals := func(name string) bool { return lacksDigits(name) && !strings.ContainsFunc(name[:1], unicode.IsUpper) }
	for _, end := range []int{f.Rows - 1, 0} {
		prefix := namePrefix.FindString(f.name(end))
		if prefix == "" {
			continue
		}
		if rows := f.onlyAtEnds(func(name string) bool { return strings.HasPrefix(name, prefix) }); len(rows) > 0 && lacksDigits(f.name(end)) {
			return rows, prefix
		}
	}
	if rows := f.onlyAtEnds(lacksDigits); len(rows) > 0 {
		return rows, ""
	}
	return f.onlyAtEnds(lacksCapitals), ""
}

// onlyAtEnds returns the rows whose names pass the test, if these are a few at the ends of the table.
func (f rowFinder) onlyAtEnds(test func(name string) bool) []int {
	from, to := f.between(func(i int) bool { return test(f.name(i)) })
	rows := f.outside(from, to)
	for i := from; i < to && len(rows) > 0; i++ {
		if test(f.name(i)) {
			return nil
		}
	}
	return rows
}

// sum adds up the numbers of row i.
func (f rowFinder) sum(i int) (total float64) {
	for _, c := range f.numeric {
		if v := c.values.at(i); !math.IsNaN(v) {
			total += math.Abs(v)
		}
	}
	return total
}

func (f rowFinder) warnOfRows(rows []int, reason string) {
	subject := "row %s is"
	if len(rows) > 1 {
		subject = "rows %s are"
	}
	f.warn(subject+" read as data, though %s: if that is wrong, pass datasets.LabelRows(%[1]s); if it is right, datasets.LabelRows()", f.list(rows), reason)
}

// remove moves the given rows, which are in order, out of the table.
func (f rowFinder) remove(rows []int) {
	width := len(f.Columns)
	isRemoved := func(i int) bool {
		_, found := slices.BinarySearch(rows, i)
		return found
	}
	cells := f.Cells[:0]
	var kept []int
	for i := range f.Rows {
		row := f.Cells[i*width : (i+1)*width]
		if isRemoved(i) {
			f.labelRows = append(f.labelRows, labelRow{f.name(i), slices.Clone(row)})
		} else {
			cells, kept = append(cells, row...), append(kept, i)
		}
	}
	for _, c := range f.columns {
		// Words go by their rows in the file's table, since that is where an error finds them.
		c.values.n, c.WordRows = len(kept), slices.DeleteFunc(c.WordRows, func(i int) bool {
			if f.keptRows != nil {
				i, _ = slices.BinarySearch(f.keptRows, i)
			}
			return isRemoved(i)
		})
		if c.fields != nil {
			c.fields = pick(c.fields, kept)
		}
	}
	f.Cells, f.Rows = cells, len(kept)
	if f.keptRows != nil {
		kept = pick(f.keptRows, kept)
	}
	f.keptRows = kept
}
