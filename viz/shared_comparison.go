package viz

import (
	"slices"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func checkComparison(c *nmfkit.Comparison) error {
	if c == nil || len(c.Outcomes) == 0 {
		return errkind.Errorf(errkind.Data, "the comparison is nil or empty: check the error from Run; %s", otherCellHint)
	}
	return nil
}

func levelsOf(c *nmfkit.Comparison) []float64 {
	if len(c.Levels) == 0 {
		return []float64{0}
	}
	return c.Levels
}

func outcomesOf(c *nmfkit.Comparison, name string, level float64) []nmfkit.Outcome {
	return slices.DeleteFunc(slices.Clone(c.Outcomes), func(o nmfkit.Outcome) bool { return o.Name != name || o.Level != level })
}
