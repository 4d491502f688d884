package frame

import (
	"cmp"
	"fmt"
	"slices"
)

const (
	// minRowsWithHint is the fewest rows in which values can bear out what a name suggests.
	minRowsWithHint = 4
	// minRowsToDoubt and minRowsToBeSure are the fewest rows in which a pattern alone gets a
	// warning, and sets a column aside. In fewer, small counts fall into patterns by chance.
	minRowsToDoubt, minRowsToBeSure = 6, 12
	// minRowsOfSpectrum is the fewest rows in which steps that are not even can show an axis.
	minRowsOfSpectrum = 24
	// minOutsizeRatio is how many times larger than the measurements a column of another order of size is.
	minOutsizeRatio = 100
	// maxOutsizeColumns bounds the columns of another order of size. More are measurements in another unit.
	maxOutsizeColumns = 8
	// maxAlikeRatio is how many times larger than the measurements a column may be, and be like them.
	maxAlikeRatio = 3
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
	hints    map[hint]int
	patterns map[pattern]int
	family   family
	// inMargin holds the columns that no plain measurement parts from the table's left or right edge.
	inMargin map[*column]bool
}

// judgeColumns sets aside the numeric columns that surely are no measurements, and warns of those that may be none.
func (s *sorter) judgeColumns() {
	e := s.gatherEvidence()
	if e.plain == 0 {
		return
	}
	var verdicts []verdict
	judged, sure := map[verdict][]*column{}, 0
	for _, c := range e.numeric {
		v := e.judge(c)
		if v.reason == "" || c.asked {
			continue
		}
		if judged[v] == nil {
			verdicts = append(verdicts, v)
		}
		if judged[v] = append(judged[v], c); v.sure {
			sure++
		}
	}
	for _, v := range verdicts {
		if v.sure && sure < len(e.numeric) {
			s.setAside(judged[v], v.reason)
		} else {
			s.doubt(judged[v], v.reason)
		}
	}
}

func (s *sorter) setAside(columns []*column, reason string) {
	for _, c := range columns {
		if c.role = label; c == s.columns[0] && c.missing == 0 && c.values.isUnique() {
			c.role = numbering
		}
	}
	s.note("%s set aside, since %s: datasets.DataColumns(%s) overrules that", withVerb(columns), reason, arguments(columns))
}

func (s *sorter) doubt(columns []*column, reason string) {
	for _, c := range columns {
		c.doubted = true
	}
	s.warn("%s read as data, though %s: if that is wrong, pass datasets.LabelColumns(%[3]s); if it is right, datasets.DataColumns(%[3]s)",
		withVerb(columns), reason, arguments(columns))
}

// withVerb writes `column "a" is`, or `columns "a", "b" are`.
func withVerb(columns []*column) string {
	if len(columns) == 1 {
		return titles(columns) + " is"
	}
	return titles(columns) + " are"
}

func (s *sorter) gatherEvidence() *evidence {
	e := &evidence{rows: s.Rows, columns: s.columns, numeric: s.where((*column).isMeasured),
		hints: map[hint]int{}, patterns: map[pattern]int{}, inMargin: map[*column]bool{}}
	for _, c := range s.columns {
		if c.Kind == Words || c.fitsHint() {
			e.hints[c.hint]++
		}
	}
	for _, c := range e.numeric {
		e.patterns[c.pattern]++
	}
	e.family = familyOf(e.numeric)
	e.describeMeasurements()
	backward := slices.Clone(e.numeric)
	slices.Reverse(backward)
	for _, fromEdge := range [][]*column{e.numeric, backward} {
		for _, c := range fromEdge {
			e.inMargin[c] = true
			if c.hint == noHint && !c.pattern.isRegular() && !e.isOutsize(c) && !e.family.excludes(c) {
				break
			}
		}
	}
	return e
}

// describeMeasurements finds what the columns are like against which nothing speaks.
func (e *evidence) describeMeasurements() {
	plain := slices.DeleteFunc(slices.Clone(e.numeric), func(c *column) bool {
		return c.size == 0 || c.pattern.isRegular() && e.rows >= minRowsToDoubt
	})
	unhinted := slices.DeleteFunc(slices.Clone(plain), func(c *column) bool { return c.hint > maybeAxis && c.fitsHint() || e.family.excludes(c) })
	if len(unhinted) > 0 {
		plain = unhinted
	}
	if len(plain) == 0 {
		return
	}
	slices.SortFunc(plain, func(a, b *column) int { return cmp.Compare(a.size, b.size) })
	for n := len(plain) - min(len(plain)/2, maxOutsizeColumns); n < len(plain); n++ {
		if plain[n].size >= minOutsizeRatio*plain[n-1].size {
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

func (e *evidence) isOutsize(c *column) bool { return c.size >= minOutsizeRatio*e.largest }

func (e *evidence) isUndersize(c *column) bool { return minOutsizeRatio*c.size <= e.typical }

// blendsIn reports whether a column could pass for one more of the measurements.
func (e *evidence) blendsIn(c *column) bool {
	return c.size <= maxAlikeRatio*e.largest && (e.wholeNumbers || !c.values.isWhole()) && !e.isOrdered(c)
}

// isOrdered reports whether a column has a pattern that chance is unlikely to give, and the measurements do not share.
func (e *evidence) isOrdered(c *column) bool {
	if c.pattern.isRegular() {
		// In a dilution series every column takes even steps, to within its noise.
		isShared := c.pattern == even && 2*(e.patterns[even]+e.patterns[steady]) > len(e.numeric) && !c.values.isEven(exactTolerance)
		return e.rows >= minRowsToDoubt && (!isShared || c.hint.isStrong())
	}
	return c.pattern != unordered && e.rows >= minRowsToBeSure && e.patterns[unordered] > 0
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
	switch f := e.family; {
	case c.Name == "" && e.isBeforeAllNames(c):
		return verdict{"the header names only the columns that follow", true}
	case !f.excludes(c):
	case f.isAxis:
		return verdict{"the other columns are named by positions on an axis", !e.blendsIn(c) || f.size >= minSpectrumLength}
	case !e.blendsIn(c):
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
	if !e.isOrdered(c) || isShared || e.family.isAxis && e.family.contains(c) {
		return verdict{}
	}
	v := verdict{reason: fmt.Sprint("the values ", c.pattern)}
	isLong, isFirst := e.rows >= minRowsToBeSure, c == e.numeric[0]
	switch c.pattern {
	case even:
		isCounter := c.values.meanStep() == 1 && (c.low == 0 || c.low == 1) && c.values.isWhole()
		v.sure = isLong && (isFirst || isCounter) || isFirst && e.isOutsize(c)
	case restarting:
		v.sure = e.inMargin[c] && (isLong || isGrid)
	case blocked:
		v.sure = e.inMargin[c] && isGrid
	case steady:
		// Where other columns rise or fall too, the table may follow a reaction.
		if !isFirst || e.patterns[steady]+e.patterns[sorted] > 1 && !e.isOutsize(c) {
			return verdict{}
		}
		v.sure = e.rows >= minRowsOfSpectrum && c.values.isSmooth() && c.values.isSteady()
	case sorted:
		// People sort a table by its first column, but seldom one of two columns, or one with no names.
		if !isFirst || e.patterns[sorted] > 1 || e.rows < minRowsOfSpectrum || len(e.numeric) > 2 && c.Name != "" || c.values.isWhole() {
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

// byYears doubts a column of whole numbers that are all recent years, unless its neighbours are of that range too.
func (e *evidence) byYears(c *column) verdict {
	const earliest, latest = 1900, 2100
	overlaps := func(n *column) bool {
		return n.isMeasured() && n.low >= earliest-(latest-earliest) && n.high <= latest+(latest-earliest)
	}
	if e.rows < minRowsToDoubt || c.low < earliest || c.high > latest || !e.inMargin[c] || e.family.contains(c) ||
		!c.values.isWhole() || slices.ContainsFunc(e.neighbours(c), overlaps) {
		return verdict{}
	}
	return verdict{reason: "the values look like years"}
}

// bySize looks at a column of another order of size. One bright species is such a column too, so it is
// set aside only if it also runs like a clock: in order, and over a small part of its size.
func (e *evidence) bySize(c *column) verdict {
	switch {
	case !e.isOutsize(c) || e.rows < minRun || e.family.isAxis && e.family.contains(c):
		return verdict{}
	case c.values.isSorted() && c.high-c.low < maxClockSpan*c.low:
		return verdict{"the values are large, close together and in order, as times are", e.rows >= minRowsToBeSure}
	case e.rows < minRowsWithHint:
	case c.values.isWhole() && c.values.isUnique():
		return verdict{reason: "the values are large whole numbers that all differ, as ids are"}
	case e.plain > 1:
		return verdict{reason: fmt.Sprintf("the values are over %d times the size of the others, and will take most of the fit", minOutsizeRatio)}
	}
	return verdict{}
}
