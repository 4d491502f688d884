package robust

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// Scale gives each cell's standard deviation: a factor for its column, times a function of the
// model's value, since noise often grows with the signal. It is part of the saved format.
type Scale struct {
	// Deviations holds that function at each of Levels, which rise. It is linear between them.
	Levels, Deviations []float64
	Columns            []float64
}

// unitScale suits residuals that are already divided by their error bars.
func unitScale(columns int) *Scale {
	return &Scale{[]float64{0}, []float64{1}, slices.Repeat([]float64{1}, columns)}
}

// At returns the standard deviation of a cell of that column, where the model is at that level.
func (s *Scale) At(column int, level float64) float64 { return s.Columns[column] * s.atLevel(level) }

// within is At, but does not grow beyond the levels that were seen. It serves where the model may
// have followed an outlier, which would otherwise raise its own limit.
func (s *Scale) within(column int, level float64) float64 {
	return s.At(column, min(level, s.Levels[len(s.Levels)-1]))
}

func (s *Scale) atLevel(level float64) float64 {
	above, _ := slices.BinarySearch(s.Levels, level)
	last := len(s.Levels) - 1
	switch {
	case above == 0 || last == 0:
		return s.Deviations[0]
	case above > last: // The last slope goes on, but noise grows no faster than the signal.
		slope := (s.Deviations[last] - s.Deviations[last-1]) / (s.Levels[last] - s.Levels[last-1])
		return s.Deviations[last] + min(max(slope, 0), s.Deviations[last]/s.Levels[last])*(level-s.Levels[last])
	}
	share := (level - s.Levels[above-1]) / (s.Levels[above] - s.Levels[above-1])
	return (1-share)*s.Deviations[above-1] + share*s.Deviations[above]
}

// Check makes sure that a loaded scale suits a model of that many columns. It passes nil.
func (s *Scale) Check(columns int) error {
	if s == nil {
		return nil
	}
	isWhole := len(s.Levels) > 0 && len(s.Deviations) == len(s.Levels) && len(s.Columns) == columns
	if !isWhole || !slices.IsSorted(s.Levels) || !(min(slices.Min(s.Deviations), slices.Min(s.Columns)) > 0) {
		return errors.New("its noise needs rising levels, and positive numbers for each level and each column")
	}
	return nil
}

// spread estimates a standard deviation from the sizes of some residuals, of which the largest
// quarter has no say. It sorts them.
func spread(sizes []float64) float64 {
	const normalQuantile = 1.1503 // Three quarters of normal numbers are smaller in size.
	if len(sizes) == 0 {
		return 0
	}
	slices.Sort(sizes)
	return sizes[(len(sizes)-1)*3/4] / normalQuantile
}

// A residual is the size of one cell's miss, under its own weight.
type residual struct {
	column      int
	level, size float64
	isZero      bool
}

// Estimate measures the scale of the residuals of f under that loss, on a sample of the rows.
func Estimate(p fit.Problem, f fit.Factors, beta float64) *Scale {
	// Data with no noise is taken to have minNoise of its typical cell.
	const minNoise, maxParameterShare, polishes = 1e-3, 0.75, 2
	// A fit's residuals are smaller than the noise, by its share of the degrees of freedom.
	inflation := 1 / math.Sqrt(1-min(p.Unconstrained().Parameters(f.Rank()-p.H.Fixed)/p.Observed(), maxParameterShare))
	var all, nonZero []residual
	var floors []float64
	sample, model := sampleRows(p, f)
	eachCell(sample, model, func(_, j int, x, y, weight float64) {
		r := residual{j, y, inflation * math.Sqrt(weight*Deviance(x, y, beta)), x == 0}
		all = append(all, r)
		// Where counts are mostly zeros, the residuals of those would make every count an outlier.
		if x != 0 {
			nonZero = append(nonZero, r)
			floors = append(floors, math.Sqrt(weight*Deviance(math.Abs(x), (1+minNoise)*math.Abs(x), beta)))
		}
	})
	s := unitScale(p.X.Cols)
	if len(nonZero) == 0 {
		s.Deviations[0] = math.MaxFloat32
		return s
	}
	slices.Sort(floors)
	slices.SortFunc(nonZero, func(a, b residual) int { return cmp.Compare(a.level, b.level) })
	floor := floors[len(floors)/2]
	for range polishes {
		s.fitLevels(nonZero, floor)
		s.fitColumns(all, floor)
	}
	return s
}

// sampleRows returns evenly spaced rows of the problem, and their part of f.
func sampleRows(p fit.Problem, f fit.Factors) (fit.Problem, fit.Factors) {
	const minRows, maxCells = 100, 30000
	count := max(minRows, int(maxCells*float64(p.X.Rows)/float64(max(p.X.Stored(), 1))))
	if count >= p.X.Rows {
		return p, f
	}
	rows, w := make([]int, count), kernel.NewMat(f.Rank(), count)
	for at := range rows {
		rows[at] = (2*at + 1) * p.X.Rows / (2 * count)
		w.ColRange(at, at+1).Copy(f.W.ColRange(rows[at], rows[at]+1))
	}
	return p.PickRows(rows), fit.Factors{W: w, H: f.H}
}

// fitLevels takes the spread in bins of the residuals, which are in order of their levels. The
// bins grow narrower toward the top, where peaks are few and their noise is large.
func (s *Scale) fitLevels(residuals []residual, floor float64) {
	const minBinCells, maxBinShare, maxFall = 60, 0.125, 1.5
	s.Levels, s.Deviations = nil, nil
	var sizes []float64
	for rest := residuals; len(rest) > 0; {
		count := max(minBinCells, min(int(maxBinShare*float64(len(residuals))), len(rest)/2))
		for count < len(rest) && rest[count].level == rest[count-1].level {
			count++
		}
		if len(rest) < count+minBinCells {
			count = len(rest)
		}
		sizes = sizes[:0]
		for _, r := range rest[:count] {
			sizes = append(sizes, r.size/s.Columns[r.column])
		}
		s.Levels, s.Deviations = append(s.Levels, rest[count/2].level), append(s.Deviations, max(spread(sizes), floor))
		rest = rest[count:]
	}
	// Noise seldom falls as the signal rises. A bin that says so holds little but outliers.
	for bin := len(s.Levels) - 2; bin >= 0; bin-- {
		s.Deviations[bin] = min(s.Deviations[bin], maxFall*s.Deviations[bin+1])
	}
}

// fitColumns gives a column a factor other than 1 only as far as its residuals show one beyond chance.
func (s *Scale) fitColumns(residuals []residual, floor float64) {
	// The logarithm of a spread of n residuals has a standard error near 1/√n.
	const minCells, standardErrors, maxZeroShare = 8, 1.5, 0.25
	sizes, zeros := make([][]float64, len(s.Columns)), make([]float64, len(s.Columns))
	for _, r := range residuals {
		sizes[r.column] = append(sizes[r.column], max(r.size, floor)/s.atLevel(r.level))
		if r.isZero {
			zeros[r.column]++
		}
	}
	for j, own := range sizes {
		if len(own) < minCells {
			continue
		}
		n := float64(len(own))
		logFactor := math.Log(spread(own))
		logFactor = math.Copysign(max(math.Abs(logFactor)-standardErrors/math.Sqrt(n), 0), logFactor)
		if zeros[j] > maxZeroShare*n {
			logFactor = max(logFactor, 0)
		}
		s.Columns[j] = math.Exp(logFactor)
	}
}
