package frame

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
)

// nines matches the usual codes of a missing cell: -99, -999.9, 9999 and so on.
var nines = regexp.MustCompile(`^(-99+|9999+|999\.9)(\.?9+)?$`)

// warnOfMissingCodes looks for a number that stands for a missing cell.
func (s *classifier) warnOfMissingCodes(data []*column) {
	cells, columns := map[float64]int{}, map[float64][]*column{}
	negativeColumns := 0
	for _, c := range data {
		if c.low < 0 {
			negativeColumns++
		}
		for _, code := range slices.Compact([]float64{c.low, c.high}) {
			if n := c.countCode(code); n > 0 {
				cells[code], columns[code] = cells[code]+n, append(columns[code], c)
			}
		}
	}
	for _, code := range slices.Sorted(maps.Keys(cells)) {
		spelling := formatNumber(code)
		// Any other code must repeat, and be the only negative number in the table.
		if !isUsualCode(code) && (cells[code] < 2 || len(columns[code]) < negativeColumns) {
			continue
		}
		if math.Abs(code) >= 1e19 {
			spelling = strconv.FormatFloat(code, 'g', -1, 64)
		}
		s.warn("%s %s, in %s, which is far from the other values: if it marks a missing cell, pass datasets.Missing(%q)",
			format.Count(cells[code], "cell is", "cells are"), spelling, describeColumns(columns[code]), spelling)
	}
}

// isUsualCode recognises runs of nines, the least integers of 16 and 32 bits, and floats near the end of their range.
func isUsualCode(v float64) bool {
	switch v {
	case math.MinInt16, -math.MaxInt16, math.MinInt32, -math.MaxInt32:
		return true
	}
	return math.Abs(v) >= 1e30 || math.Abs(v) >= 99 && nines.MatchString(formatNumber(v))
}

// countCode counts the cells that hold an extreme of the column, if it may be a code: no other value comes near it.
func (c *column) countCode(code float64) (n int) {
	const minGapRatio = 10
	if math.IsInf(code, 0) || !(code < 0 && !format.IsFraction(code) || isUsualCode(code)) {
		return 0
	}
	isApart := c.values.all(func(v float64) bool {
		if v == code {
			n++
		}
		return v == code || v/code <= 1.0/minGapRatio
	})
	if !isApart {
		return 0
	}
	return n
}
