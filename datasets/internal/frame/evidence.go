package frame

import (
	"cmp"
	"fmt"
	"slices"
)

const (
	// minRowsWithHint is the fewest rows in which values can confirm what a name suggests.
	minRowsWithHint = 4
	// minRowsToWarn and minRowsToSetAside are the fewest rows in which a pattern alone gets a
	// warning, and sets a column aside. In fewer, small counts fall into patterns by chance.
	minRowsToWarn, minRowsToSetAside = 6, 12
	// minRowsForUnevenAxis is the fewest rows in which steps that are not even can show an axis.
	minRowsForUnevenAxis = 24
	// minScaleRatio is how many times larger than the measurements a column of a larger order of magnitude is.
	minScaleRatio = 100
	// maxLargeColumns bounds the columns of a larger order of magnitude. More are measurements in another unit.
	maxLargeColumns = 8
	// maxSimilarRatio is how many times larger than the measurements a column may be, and be like them.
	maxSimilarRatio = 3
	// maxClockSpan bounds the range of a column of times, as a share of their size: a year of Unix time is 2%.
	maxClockSpan = 0.05
)

// verdict says that a column is no measurement, or may be none. The zero value finds nothing against it.
type verdict struct {
	reason string
	sure   bool
}

// evidence is what a table as a whole tells about each of its numeric columns.
type evidence struct {
	rows int
	// columns are the table's, and numeric those that no rule has set aside so far.
	columns, numeric []*column
	// largest is the size of the largest plain measurement, and plain is their number.
	largest float64
	plain   int
	// typical is the median size of those measurements.
	typical float64
	// wholeNumbers says that most measurements are whole numbers.
	wholeNumbers bool
	// hints and patterns count the columns that have each.
	hints      map[hint]int
	patterns   map[pattern]int
	nameSeries nameSeries
	// atEdge holds the columns that no plain measurement separates from the table's left or right edge.
	atEdge map[*column]bool
}

// judgeColumns sets aside the numeric columns that surely are no measurements, and warns of those that may be none.
func (s *classifier) judgeColumns() {
	e := s.gatherEvidence()
	if e.plain == 0 {
		return
	}
	var verdicts []verdict
	judged, sure := map[verdict][]*column{}, 0
	for _, c := range e.numeric {
		v := e.judge(c)
		if v.reason == "" || c.isExplicit {
			continue
		}
		if judged[v] == nil {
			verdicts = append(verdicts, v)
		}
		judged[v] = append(judged[v], c)
		if v.sure {
			sure++
		}
	}
	for _, v := range verdicts {
		if v.sure && sure < len(e.numeric) {
			s.setAside(judged[v], v.reason)
		} else {
			s.warnOfColumns(judged[v], v.reason)
		}
	}
}

func (s *classifier) setAside(columns []*column, reason string) {
	for _, c := range columns {
		c.role = label
		if c == s.columns[0] && c.missing == 0 && c.values.isUnique() {
			c.role = numbering
		}
	}
	s.note("%s set aside, since %s: datasets.DataColumns(%s) overrules that", describeWithVerb(columns), reason, asArguments(columns))
}

func (s *classifier) warnOfColumns(columns []*column, reason string) {
	for _, c := range columns {
		c.hasWarning = true
	}
	s.warn("%s read as data, though %s: if that is wrong, pass datasets.LabelColumns(%[3]s); if it is right, datasets.DataColumns(%[3]s)",
		describeWithVerb(columns), reason, asArguments(columns))
}

// describeWithVerb writes `column "a" is`, or `columns "a", "b" are`.
func describeWithVerb(columns []*column) string {
	if len(columns) == 1 {
		return describeColumns(columns) + " is"
	}
	return describeColumns(columns) + " are"
}

func (s *classifier) gatherEvidence() *evidence {
	e := &evidence{rows: s.Rows, columns: s.columns, numeric: s.where((*column).isMeasured),
		hints: map[hint]int{}, patterns: map[pattern]int{}, atEdge: map[*column]bool{}}
	for _, c := range s.columns {
		if c.Kind == Words || c.agreesWithHint() {
			e.hints[c.hint]++
		}
	}
	for _, c := range e.numeric {
		e.patterns[c.pattern]++
	}
	e.nameSeries = findNameSeries(e.numeric)
	e.describeMeasurements()
	backward := slices.Clone(e.numeric)
	slices.Reverse(backward)
	for _, fromEdge := range [][]*column{e.numeric, backward} {
		for _, c := range fromEdge {
			e.atEdge[c] = true
			if c.hint == noHint && !c.pattern.isRegular() && !e.isMuchLarger(c) && !e.nameSeries.excludes(c) {
				break
			}
		}
	}
	return e
}

// describeMeasurements summarises the plain measurements: the columns that no rule suspects.
func (e *evidence) describeMeasurements() {
	plain := slices.DeleteFunc(slices.Clone(e.numeric), func(c *column) bool {
		return c.size == 0 || c.pattern.isRegular() && e.rows >= minRowsToWarn
	})
	unhinted := slices.DeleteFunc(slices.Clone(plain), func(c *column) bool { return c.hint > maybeAxis && c.agreesWithHint() || e.nameSeries.excludes(c) })
	if len(unhinted) > 0 {
		plain = unhinted
	}
	if len(plain) == 0 {
		return
	}
	slices.SortFunc(plain, func(a, b *column) int { return cmp.Compare(a.size, b.size) })
	for n := len(plain) - min(len(plain)/2, maxLargeColumns); n < len(plain); n++ {
		if plain[n].size >= minScaleRatio*plain[n-1].size {
			plain = plain[:n]
		}
	}
	const sampledRows = 100
	whole := 0
	for _, c := range plain {
		if c.values.first(sampledRows).isWhole() {
			whole++
		}
	}
	e.plain, e.largest, e.wholeNumbers = len(plain), plain[len(plain)-1].size, 2*whole >= len(plain)
	e.typical = plain[len(plain)/2].size
}

func (e *evidence) isMuchLarger(c *column) bool { return c.size >= minScaleRatio*e.largest }

func (e *evidence) isMuchSmaller(c *column) bool { return minScaleRatio*c.size <= e.typical }

// resemblesMeasurements reports whether a column could pass for one more of the measurements.
func (e *evidence) resemblesMeasurements(c *column) bool {
	return c.size <= maxSimilarRatio*e.largest && (e.wholeNumbers || !c.values.isWhole()) && !e.isOrdered(c)
}

// isOrdered reports whether a column has a pattern that chance is unlikely to give, and the measurements do not share.
func (e *evidence) isOrdered(c *column) bool {
	if c.pattern.isRegular() {
		// In a dilution series every column takes even steps, to within its noise.
		isShared := c.pattern == even && 2*(e.patterns[even]+e.patterns[steady]) > len(e.numeric) && !c.values.isEven(exactTolerance)
		return e.rows >= minRowsToWarn && (!isShared || c.hint.isStrong())
	}
	return c.pattern != unordered && e.rows >= minRowsToSetAside && e.patterns[unordered] > 0
}

// judge returns the strongest verdict that any kind of evidence gives.
func (e *evidence) judge(c *column) (found verdict) {
	if c.size == 0 {
		return verdict{}
	}
	for _, rule := range []func(*column) verdict{e.byName, e.byHeader, e.byPattern, e.byYears, e.bySize} {
		v := rule(c)
		if v.sure {
			return v
		}
		found = cmp.Or(found, v)
	}
	return found
}

// byHeader looks at a column whose name breaks the series that the other names form.
func (e *evidence) byHeader(c *column) verdict {
	// minSpectrumLength is more positions than a table is likely to have numbered samples.
	const minSpectrumLength = 50
	switch f := e.nameSeries; {
	case c.Name == "" && e.isBeforeAllNames(c):
		return verdict{"the header names only the columns that follow", true}
	case !f.excludes(c):
	case f.isAxis:
		return verdict{"the other columns are named by positions on an axis", !e.resemblesMeasurements(c) || f.size >= minSpectrumLength}
	case !e.resemblesMeasurements(c):
		return verdict{reason: "the other columns form a numbered series, and have other values"}
	}
	return verdict{}
}

// isBeforeAllNames reports whether the header starts to the right of c, and then names every column.
func (e *evidence) isBeforeAllNames(c *column) bool {
	const maxUnnamed = 4
	if c.index >= maxUnnamed {
		return false
	}
	named := slices.IndexFunc(e.columns, func(other *column) bool { return other.Name != "" })
	return named >= 0 && c.index < e.columns[named].index &&
		!slices.ContainsFunc(e.columns[named:], func(other *column) bool { return other.Name == "" })
}

// byPattern looks for a counter, an axis or a constant, whatever the column is called.
func (e *evidence) byPattern(c *column) verdict {
	isGrid := e.patterns[restarting] > 0 && e.patterns[blocked] > 0
	isShared := 2*e.patterns[c.pattern] > len(e.numeric)
	if !e.isOrdered(c) || isShared || e.nameSeries.isAxis && e.nameSeries.contains(c) {
		return verdict{}
	}
	v := verdict{reason: fmt.Sprint("the values ", c.pattern)}
	isLong, isFirst := e.rows >= minRowsToSetAside, c == e.numeric[0]
	switch c.pattern {
	case even:
		isCounter := c.values.meanStep() == 1 && (c.low == 0 || c.low == 1) && c.values.isWhole()
		v.sure = isLong && (isFirst || isCounter) || isFirst && e.isMuchLarger(c)
	case restarting:
		v.sure = e.atEdge[c] && (isLong || isGrid)
	case blocked:
		v.sure = e.atEdge[c] && isGrid
	case steady:
		// Where other columns rise or fall too, the table may follow a reaction.
		if !isFirst || e.patterns[steady]+e.patterns[sorted] > 1 && !e.isMuchLarger(c) {
			return verdict{}
		}
		v.sure = e.rows >= minRowsForUnevenAxis && c.values.isSmooth() && c.values.isSteady()
	case sorted:
		// People sort a table by its first column, but seldom one of two columns, or one with no names.
		if !isFirst || e.patterns[sorted] > 1 || e.rows < minRowsForUnevenAxis || len(e.numeric) > 2 && c.Name != "" || c.values.isWhole() {
			return verdict{}
		}
	case constant:
		if e.patterns[constant] > maxListed {
			return verdict{}
		}
	default:
		return verdict{}
	}
	return v
}

// byYears warns of a column of whole numbers that are all recent years, unless its neighbours are of that range too.
func (e *evidence) byYears(c *column) verdict {
	const minYear, maxYear = 1900, 2100
	overlaps := func(n *column) bool {
		return n.isMeasured() && n.low >= minYear-(maxYear-minYear) && n.high <= maxYear+(maxYear-minYear)
	}
	if e.rows < minRowsToWarn || c.low < minYear || c.high > maxYear || !e.atEdge[c] || e.nameSeries.contains(c) ||
		!c.values.isWhole() || slices.ContainsFunc(e.neighbours(c), overlaps) {
		return verdict{}
	}
	return verdict{reason: "the values look like years"}
}

// bySize looks at a column of a larger order of magnitude. One bright species is such a column too, so it is
// set aside only if it also runs like a clock: in order, and over a small part of its size.
func (e *evidence) bySize(c *column) verdict {
	switch {
	case !e.isMuchLarger(c) || e.rows < minRun || e.nameSeries.isAxis && e.nameSeries.contains(c):
		return verdict{}
	case c.values.isSorted() && c.high-c.low < maxClockSpan*c.low:
		return verdict{"the values are large, close together and in order, as times are", e.rows >= minRowsToSetAside}
	case e.rows < minRowsWithHint:
	case c.values.isWhole() && c.values.isUnique():
		return verdict{reason: "the values are large whole numbers that all differ, as ids are"}
	case e.plain > 1:
		return verdict{reason: fmt.Sprintf("the values are over %d times the size of the others, and will take most of the fit", minScaleRatio)}
	}
	return verdict{}
}
