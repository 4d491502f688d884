package frame

import (
	"fmt"
	"slices"
	"strings"
)

// byName asks whether the values confirm what the column's name suggests.
func (e *evidence) byName(c *column) verdict {
	if !c.agreesWithHint() {
		return verdict{}
	}
	var sure, doubtful bool
	reason := fmt.Sprint("the name is that of ", c.hint)
	switch c.hint {
	case date:
		return e.judgeDate(c, reason)
	case identifier:
		sure, doubtful = e.judgeIdentifier(c)
	case axis, maybeAxis:
		sure, doubtful = e.judgeAxis(c)
	case year, month, day, clock:
		sure, doubtful = e.judgePartOfDate(c)
	case geographic, planar:
		sure, doubtful = e.judgeCoordinate(c)
	default:
		sure, doubtful = e.judgePartOfSpan(c)
	}
	if !sure && !doubtful {
		return verdict{}
	}
	return verdict{reason, sure && e.rows >= minRowsWithHint}
}

func (e *evidence) judgeIdentifier(c *column) (sure, doubtful bool) {
	isFirstKey := c == e.numeric[0] && e.rows >= minRowsToWarn && c.values.isUnique()
	atEdge, isDistinct := e.atEdge[c], !e.resemblesMeasurements(c)
	return isFirstKey || atEdge && isDistinct || e.isMuchLarger(c) || e.nameSeries.excludes(c), atEdge || isDistinct
}

func (e *evidence) judgeAxis(c *column) (sure, doubtful bool) {
	atEdge, isOrdered := e.atEdge[c], e.isOrdered(c)
	if c.hint == axis {
		return isOrdered || atEdge && c.values.mostlyRises() || e.nameSeries.excludes(c), atEdge || !e.resemblesMeasurements(c)
	}
	// A depth or an elevation beside a pair of coordinates is likely to be a third.
	isThird := e.hints[planar] >= 2 && e.isBeside(c, planar) || e.hints[geographic] >= 2 && e.isBeside(c, geographic)
	return e.runsLikeAxis(c) || isOrdered && c.pattern == steady && e.isMuchLarger(c), atEdge && (isOrdered || isThird || e.isMuchSmaller(c))
}

// runsLikeAxis is the evidence that it takes to set a column aside whose name is only a weak hint.
func (e *evidence) runsLikeAxis(c *column) bool {
	return e.atEdge[c] && e.rows >= minRowsToSetAside && c.pattern.isRegular() && c.pattern != constant && e.isOrdered(c)
}

func (e *evidence) judgePartOfDate(c *column) (sure, doubtful bool) {
	// Among counts of words, "day" may stand beside "date", but both then have zeros.
	isPartOfDate := e.atEdge[c] && e.isBesideDate(c) && (c.low > 0 || !e.resemblesMeasurements(c) || c.hint == clock && e.hints[year] > 0)
	if c.hint != year {
		return isPartOfDate || e.isOrdered(c), e.atEdge[c]
	}
	hasCentury := c.low >= firstYear
	return isPartOfDate || e.isOrdered(c) || hasCentury && c.values.isWhole(), hasCentury || !e.resemblesMeasurements(c)
}

func (e *evidence) judgeCoordinate(c *column) (sure, doubtful bool) {
	isPaired := e.hints[c.hint] >= 2 && e.isBeside(c, c.hint)
	if c.hint == geographic {
		return isPaired && (e.atEdge[c] || !e.resemblesMeasurements(c)), isPaired
	}
	// In a table of x and y alone, or of x, y and one more, they may be the measurements.
	doubtful = isPaired && e.atEdge[c] && len(e.numeric) > e.hints[planar]+1
	return e.runsLikeAxis(c) || doubtful && (e.isMuchLarger(c) || e.nameSeries.excludes(c) || e.hasGrid()), doubtful
}

func (e *evidence) judgePartOfSpan(c *column) (sure, doubtful bool) {
	hasSpan := e.hints[spanStart] > 0 && e.hints[spanEnd] > 0
	if c.hint != spanLength {
		return hasSpan && !e.resemblesMeasurements(c), e.atEdge[c] && !e.resemblesMeasurements(c)
	}
	// Any other length is a measurement, unless the other columns are numbered samples.
	return e.atEdge[c] && (hasSpan && c.low > 0 && e.followsLabel(c) || e.nameSeries.excludes(c)), c == e.numeric[0] && e.mostNamesAreNumbered()
}

// judgeDate sets a date aside unless it is a count among counts: "date" is also a word in a table of terms.
func (e *evidence) judgeDate(c *column, reason string) verdict {
	switch {
	case !e.resemblesMeasurements(c):
		return verdict{reason, true}
	case c.low > 0 && (c == e.numeric[0] || c == e.numeric[len(e.numeric)-1]):
		return verdict{reason, e.rows >= minRowsToWarn && c.values.isSorted()}
	}
	return verdict{}
}

// neighbours returns the columns to either side of c.
func (e *evidence) neighbours(c *column) []*column {
	at := slices.Index(e.columns, c)
	return slices.Concat(e.columns[max(at-1, 0):at], e.columns[at+1:min(at+2, len(e.columns))])
}

func (e *evidence) isBesideDate(c *column) bool {
	return slices.ContainsFunc(e.neighbours(c), func(n *column) bool { return n.hint >= date && (n.Kind == Words || n.agreesWithHint()) })
}

func (e *evidence) isBeside(c *column, h hint) bool {
	return slices.ContainsFunc(e.neighbours(c), func(n *column) bool { return n.hint == h })
}

// followsLabel reports whether the column before c is text, or the end of an interval.
func (e *evidence) followsLabel(c *column) bool {
	before := e.neighbours(c)[0]
	return before.index < c.index && (!before.isMeasured() || before.hint == spanEnd)
}

// hasGrid reports whether some coordinate is the slow or the fast axis of a grid.
func (e *evidence) hasGrid() bool {
	return slices.ContainsFunc(e.columns, func(c *column) bool {
		return c.hint == planar && (c.pattern == blocked || c.pattern == restarting)
	})
}

func (e *evidence) mostNamesAreNumbered() bool {
	numbered := 0
	for _, c := range e.numeric {
		if strings.ContainsAny(c.Name, "0123456789") {
			numbered++
		}
	}
	return numbered >= 2 && 2*numbered > len(e.numeric)
}
