package table

import (
	"regexp"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
)

// limitName matches what laboratories call a limit of detection or of quantification.
var limitName = regexp.MustCompile(`(?i)^(l\.?o\.?[dqr]\.?|[lmi]?d\.?l\.?|lloq|[mp]?[rq]l|bg|nwg|l[dq]|limit)$`)

// withoutLimitSign returns the "0.02" of "<0.02", and any other field as it is.
func withoutLimitSign(field string) string {
	for _, sign := range []string{"<=", "<", "≤"} {
		if limit, found := strings.CutPrefix(field, sign); found {
			return Trim(limit)
		}
	}
	return field
}

// isBelowLimit recognises "<0.02" and "<LOD".
func isBelowLimit(field string) bool {
	limit := withoutLimitSign(field)
	if len(limit) == len(field) {
		return false
	}
	_, isNumber := parseEither(limit)
	return isNumber || limitName.MatchString(limit)
}

// isNotDetected recognises the words for a cell below the limit. They may also be names, such as Nd or ND.
func isNotDetected(field string) bool {
	if len(field) > len("not detected") {
		return false
	}
	for _, word := range []string{"nd", "n.d.", "n.d", "bdl", "b.d.l.", "bql", "blq", "lod", "not detected"} {
		if strings.EqualFold(field, word) {
			return true
		}
	}
	return false
}

// fillBelowLimit returns the number that the option puts in the cell, if it puts one.
func (r *reader) fillBelowLimit(field string) (float64, bool) {
	if r.BelowLimit != format.AsHalfLimit {
		return 0, r.BelowLimit == format.AsZero
	}
	limit, ok := parse(withoutLimitSign(field), r.mark)
	return limit / 2, ok
}

// noteBelowLimit counts what the option has done to the columns of numbers.
func (r *reader) noteBelowLimit(filled, unfilled int) {
	switch {
	case r.BelowLimit == format.AsHalfLimit && unfilled > 0:
		r.warn("%s below a limit that cannot be read from the cell, and taken as missing", format.Count(unfilled, "cell is", "cells are"))
	case unfilled > 0:
		r.note("%s below a limit, and taken as missing, as asked", format.Count(unfilled, "cell is", "cells are"))
	}
	if filled > 0 {
		fill := map[format.Fill]string{format.AsZero: "zero", format.AsHalfLimit: "half the limit"}[r.BelowLimit]
		r.note("%s below a limit, and taken as %s, as asked", format.Count(filled, "cell is", "cells are"), fill)
	}
}
