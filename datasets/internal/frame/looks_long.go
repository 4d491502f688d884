package frame

import (
	"fmt"
	"regexp"
	"slices"
)

// valueName matches what the values of a long table are often called.
var valueName = regexp.MustCompile(`(?i)^#?(values?|counts?|n|freq|ratings?|intensity|abundance|conc(entration)?|amount|result)$`)

// warnIfLong looks for two columns that each repeat, never repeat as a pair, and have one value beside them.
func (s *classifier) warnIfLong() {
	const maxColumns, maxRows = 12, 100_000
	if len(s.columns) > maxColumns || s.Rows < minRowsToWarn || len(s.where((*column).isMeasured)) > 4 {
		return
	}
	n := min(s.Rows, maxRows)
	var keys []longKey
	for _, c := range s.columns {
		var firstRows []int
		key := longKey{column: c}
		if c.fields != nil {
			key.codes, firstRows = levelsOf(n, func(i int) string { return c.fields[i] })
		} else if c.isMeasured() && c.missing == 0 && (c.pattern.isRegular() || c.hint != noHint || c.values.first(n).isWhole()) {
			key.codes, firstRows = levelsOf(n, c.values.at)
		}
		key.size = len(firstRows)
		if key.size >= 2 && 4*key.size <= 3*n {
			keys = append(keys, key)
		}
	}
	for b := range keys {
		for a := range b {
			if s.warnIfListedBy(keys[a:a+1], keys[b]) {
				return
			}
		}
	}
	if len(keys) >= 3 { // Two coordinates and a wavelength, say.
		s.warnIfListedBy(keys[:2], keys[2])
	}
}

// longKey is a column whose values repeat.
type longKey struct {
	*column
	codes []int
	size  int
}

// warnIfListedBy warns if the keys tell all lines apart, and one column of values remains.
func (s *classifier) warnIfListedBy(rowKey []longKey, columnKey longKey) bool {
	keys := []*column{columnKey.column}
	for _, key := range rowKey {
		keys = append(keys, key.column)
	}
	values := s.where(func(c *column) bool { return c.isMeasured() && !c.hasWarning && !slices.Contains(keys, c) })
	if at := slices.IndexFunc(values, func(c *column) bool { return valueName.MatchString(c.Name) }); at >= 0 {
		values = values[at : at+1]
	}
	if len(values) != 1 || values[0].isExplicit {
		return false
	}
	n := len(columnKey.codes)
	rowCodes, rowLevels := levelsOf(n, func(i int) [2]int { return [2]int{rowKey[0].codes[i], rowKey[len(rowKey)-1].codes[i]} })
	// Counts may form no pair twice by chance, unless many repeats were to be expected.
	const minExpectedRepeats = 7
	expectedRepeats := float64(n) * float64(n) / 2 / float64(len(rowLevels)) / float64(columnKey.size)
	mayBeChance := slices.ContainsFunc(keys, func(c *column) bool { return c.isMeasured() && c.hint != identifier }) && expectedRepeats < minExpectedRepeats
	if mayBeChance || countPairs(rowCodes, columnKey.codes) < n {
		return false
	}
	row, more := rowKey[0].asArgument(), ""
	if len(rowKey) > 1 {
		row, more = `""`, fmt.Sprintf(" and datasets.RowNamesFrom(%s)", asArguments(keys[1:]))
	}
	s.warn("the table looks long, with one cell of a matrix on each line: if it is, pass datasets.Long(%s, %s, %s, datasets.AsMissing)%s, "+
		"with datasets.AsZero if an absent cell is zero; if not, datasets.DataColumns(%[3]s)", row, columnKey.asArgument(), values[0].asArgument(), more)
	return true
}
