package frame

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
)

// series is a view of a column, or a row, of row-major cells. Its tests stop at the
// first value that fails them, so measurements cost next to nothing.
type series struct {
	cells     []float64
	stride, n int
}

func (s series) at(i int) float64 { return s.cells[i*s.stride] }

// all reports whether every value that is not missing passes the test.
func (s series) all(test func(float64) bool) bool {
	for i := range s.n {
		if v := s.at(i); !math.IsNaN(v) && !test(v) {
			return false
		}
	}
	return true
}

// allSteps reports whether every difference between neighbours passes the test. Beside a missing value it is NaN.
func (s series) allSteps(test func(step float64) bool) bool {
	for i := 1; i < s.n; i++ {
		if !test(s.at(i) - s.at(i-1)) {
			return false
		}
	}
	return true
}

func (s series) first(n int) series { return series{s.cells, s.stride, min(n, s.n)} }

// withoutMissing returns a copy of the values that are not missing.
func (s series) withoutMissing() series {
	var present []float64
	for i := range s.n {
		if v := s.at(i); !math.IsNaN(v) {
			present = append(present, v)
		}
	}
	return series{present, 1, len(present)}
}

func (s series) isWhole() bool { return s.all(func(v float64) bool { return !format.IsFraction(v) }) }

func (s series) isUnique() bool {
	seen := map[float64]bool{}
	return s.all(func(v float64) bool {
		repeated := seen[v]
		seen[v] = true
		return !repeated
	})
}

func (s series) meanStep() float64 { return (s.at(s.n-1) - s.at(0)) / float64(s.n-1) }

// isMonotone reports whether the values only rise, or only fall.
func (s series) isMonotone() bool {
	mean := s.meanStep()
	return s.allSteps(func(step float64) bool { return step*mean > 0 })
}

// isSorted is isMonotone, with ties allowed.
func (s series) isSorted() bool {
	if s.n < 2 {
		return false
	}
	mean := s.meanStep()
	return mean != 0 && s.allSteps(func(step float64) bool { return step*mean >= 0 })
}

// isEven reports whether the steps are equal, to within a share of their mean.
func (s series) isEven(tolerance float64) bool {
	mean := s.meanStep()
	return mean != 0 && s.allSteps(func(step float64) bool { return math.Abs(step/mean-1) <= tolerance })
}

// mostSteps reports whether nine steps in ten pass the test. The others may be where
// two detectors meet, or where a clock was stopped.
func (s series) mostSteps(test func(step, previous float64) bool) bool {
	failed, previous := 0, s.at(1)-s.at(0)
	for i := 1; i < s.n; i++ {
		step := s.at(i) - s.at(i-1)
		if !test(step, previous) {
			failed++
		}
		previous = step
		if failed > s.n/10 || failed > 10+i/2 {
			return false
		}
	}
	return true
}

// isSteady reports whether the steps are within a factor of two of their mean, as a clock's or a
// spectrometer's are. Of the steps between sorted measurements, about half are.
func (s series) isSteady() bool {
	mean := s.meanStep()
	return s.mostSteps(func(step, _ float64) bool { return step/mean >= 0.5 && step/mean <= 2 })
}

// isSmooth reports whether the values run one way, in steps that change slowly.
func (s series) isSmooth() bool {
	mean := s.meanStep()
	return s.mostSteps(func(step, previous float64) bool { return step*mean > 0 && math.Abs(step/previous-1) <= 0.25 })
}

// minRun is the fewest rows in one sweep of an axis, or in one block of equal values.
const minRun = 3

// restarts reports whether the values sweep an axis more than once: they run one way,
// and then go through the same values again from the first, as far as each sweep goes.
func (s series) restarts() bool {
	if s.n < 2*minRun {
		return false
	}
	direction := s.at(1) - s.at(0)
	start, longestStart, longest := 0, 0, 0
	for i := 1; i < s.n; i++ {
		place := i - start
		switch v := s.at(i); {
		case v == s.at(0) && place >= minRun:
			if place > longest {
				longestStart, longest = start, place
			}
			start = i
		case !((v-s.at(i-1))*direction > 0), place < longest && v != s.at(longestStart+place):
			return false
		}
	}
	return start > 0 && (start > longest || s.n-start >= minRun)
}

// isBlocked reports whether the values come in three or more blocks of one length, as
// the slow axis of a grid does. The last block may be cut short.
func (s series) isBlocked() bool {
	length := 1
	for length < s.n && s.at(length) == s.at(0) {
		length++
	}
	if length < minRun || s.n < 3*length {
		return false
	}
	for i := length; i < s.n; i++ {
		if changes := s.at(i) != s.at(i-1); changes != (i%length == 0) {
			return false
		}
	}
	return true
}

// mostlyRises reports whether at most one step in ten falls, as in times that start again for each trial.
func (s series) mostlyRises() bool {
	falls, rises := 0, 0
	s.allSteps(func(step float64) bool {
		if step > 0 {
			rises++
		} else if step != 0 {
			falls++
		}
		return true
	})
	return rises >= 10*max(falls, 1)
}

// pattern is an order in a column's values. Those from even on are regular: measurements do not have them.
type pattern int

const (
	unordered pattern = iota
	sorted
	steady
	even
	restarting
	blocked
	constant
)

func (p pattern) isRegular() bool { return p >= even }

// String completes the phrase "the values …".
func (p pattern) String() string {
	return [...]string{"have no order", "only rise or fall", "take steady steps", "take even steps",
		"run through an axis again and again", "come in blocks of one length", "are all the same"}[p]
}

// roundedStepTolerance allows for even positions that were rounded.
const roundedStepTolerance = 0.05

// findPattern needs the column's statistics.
func (c *column) findPattern() pattern {
	const minRowsPerMissing = 10
	v := c.values
	if c.missing > 0 && v.n >= minRowsPerMissing*c.missing && v.first(minRowsToSetAside).withoutMissing().isSorted() {
		v = v.withoutMissing() // An axis or a counter with a few gaps.
	} else if c.missing > 0 {
		return unordered
	}
	switch {
	case v.n < minRun || c.size == 0:
		return unordered
	case c.low == c.high:
		return constant
	case v.isEven(roundedStepTolerance):
		return even
	case v.restarts():
		return restarting
	case v.isBlocked():
		return blocked
	case v.isSteady() || v.isSmooth():
		return steady
	case v.isSorted():
		return sorted
	}
	return unordered
}

// statistics summarises the cells of a column that are not missing.
type statistics struct {
	low, high float64
	// size is the mean of the absolute values.
	size    float64
	missing int
}

// measure finds the statistics of all columns in one pass over the cells.
func (s *classifier) measure() {
	all := slices.Repeat([]statistics{{low: math.Inf(1), high: math.Inf(-1)}}, len(s.Columns))
	for row := range slices.Chunk(s.Cells, len(all)) {
		for j, v := range row[:len(all)] {
			c := &all[j]
			if math.IsNaN(v) {
				c.missing++
				continue
			}
			c.size += math.Abs(v)
			if v < c.low {
				c.low = v
			}
			if v > c.high {
				c.high = v
			}
		}
	}
	for _, c := range s.columns {
		if c.index >= 0 {
			c.statistics = all[c.index]
			c.size /= float64(max(1, s.Rows-c.missing))
			c.hint, c.pattern = hintOf(c.Name), c.findPattern()
		}
	}
}
