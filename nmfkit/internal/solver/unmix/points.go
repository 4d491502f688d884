package unmix

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/subspace"
)

// points are the samples, or the features, as a cone sees them: each is a column of U, or of V.
type points struct {
	coordinates kernel.Mat // k × points.
	// weights fall from 1 to 0 as a point sinks into the noise.
	weights []float64
	// emphasis holds the weights in the likelihood, which are raised for the few points of a rare component.
	emphasis []float64
	// heights holds each point's length along the axis of the cloud.
	heights []float64
	// sizes holds each point's length in the units of X.
	sizes []float64
	// share is the fraction of the side's points that were drawn.
	share float64
}

func (p points) count() int { return len(p.weights) }

func (p points) totalWeight() float64 { return kernel.Sum(kernel.Vector(p.weights)) }

// reliable lists the points that stand clear of the noise, or the better half if few do.
func (p points) reliable() (indices []int) {
	least := min(0.5, slices.Sorted(slices.Values(p.weights))[p.count()/2])
	for i, weight := range p.weights {
		if weight >= least && weight > 0 {
			indices = append(indices, i)
		}
	}
	return indices
}

// coordinateNoise returns the noise variance of each coordinate of a point, if that of a cell is given.
func coordinateNoise(s subspace.Subspace, cellVariance float64) []float64 {
	variances := make([]float64, s.Rank())
	for a, value := range s.Values {
		variances[a] = cellVariance / (value * value)
	}
	return variances
}

// rowPoints returns the rows of the subspace, or a sample of them if they are many.
func rowPoints(s subspace.Subspace, random *rand.Rand) points {
	const (
		// A point has half its weight where its squared height is this many times the noise.
		halfWeightSignalToNoise = 3
		// minHeight, as a share of a point's length, keeps one that is far off the axis finite.
		minHeight = 0.1
		// minSquaredHeight, as a share of the mean, drops the faint points of data with no noise.
		minSquaredHeight = 1e-4
	)
	u, k := s.Rows.Vectors, float64(s.Rank())
	noise := kernel.Sum(kernel.Vector(coordinateNoise(s, s.Sigma*s.Sigma)))
	leverages := linalg.ColumnSquares(u)
	all := points{coordinates: u, weights: make([]float64, u.Cols), heights: combine(u, cloudAxis(u, leverages, noise))}

	columnSums := make([]float64, s.Rank())
	for a, value := range s.Values {
		columnSums[a] = value * kernel.Sum(s.Columns.Vectors.RowRange(a, a+1))
	}
	for i, rowSum := range combine(u, columnSums) {
		all.heights[i] = max(all.heights[i], minHeight*math.Sqrt(leverages[i]/k))
		// A row with no more cells than components can lie anywhere.
		if rowSum > 0 && s.Rows.Observed[i]*float64(s.Columns.Vectors.Cols) >= k {
			all.weights[i] = k * all.heights[i] * all.heights[i]
		}
	}
	floor := minSquaredHeight * all.totalWeight() / float64(s.Rows.Count)
	for i, signal := range all.weights {
		if signal > 0 {
			all.weights[i] = signal / (signal + halfWeightSignalToNoise*noise/s.Rows.Observed[i] + floor)
		}
	}
	return all.sample(s, leverages, random)
}

// cloudAxis returns the mean direction of the points. The first singular vector would
// not do: on block-diagonal data it is at right angles to most of them.
func cloudAxis(u kernel.Mat, leverages []float64, noise float64) []float64 {
	inverseLengths, axis := make([]float64, u.Cols), kernel.NewMat(1, u.Rows)
	for i, leverage := range leverages {
		inverseLengths[i] = 1 / math.Sqrt(leverage+noise)
	}
	kernel.MulT(axis, kernel.Vector(inverseLengths), u)
	linalg.Normalize(axis)
	return axis.Row(0)
}

// combine returns the sum of the rows of m, each times its coefficient.
func combine(m kernel.Mat, coefficients []float64) []float64 {
	sum := kernel.NewMat(1, m.Cols)
	kernel.Mul(sum, kernel.Vector(coefficients), m)
	return sum.Row(0)
}

// sample draws the points that the cone is fitted to, by priority sampling. Half of a point's
// chance is by its weight, and half by its leverage, which keeps the few rows of a rare component.
func (p points) sample(s subspace.Subspace, leverages []float64, random *rand.Rand) points {
	const (
		minPoints, pointsPerComponent = 1000, 40
		// maxDrawsPerPoint is how many draws of a point count as one. A point that is due more
		// can be drawn only once, so its weight in the likelihood makes up for the rest.
		maxDrawsPerPoint = 2
	)
	totalWeight, totalLeverage := p.totalWeight(), floats.Dot(p.weights, leverages)
	var drawn []int
	chances, priorities := make([]float64, p.count()), make([]float64, p.count())
	for i, weight := range p.weights {
		chances[i] = (weight/totalWeight + weight*leverages[i]/totalLeverage) / 2
		priorities[i] = chances[i] / (1 - random.Float64())
		if weight > 0 {
			drawn = append(drawn, i)
		}
	}
	candidates := len(drawn)
	if most := max(minPoints, pointsPerComponent*s.Rank()); candidates > most {
		slices.SortStableFunc(drawn, func(a, b int) int { return cmp.Compare(priorities[b], priorities[a]) })
		drawn = slices.Sorted(slices.Values(drawn[:most]))
	}

	picked := points{coordinates: kernel.NewMat(s.Rank(), len(drawn)), share: float64(len(drawn)) / float64(candidates)}
	for to, from := range drawn {
		squaredSize := 0.0
		for a, value := range s.Values {
			v := p.coordinates.At(a, from)
			picked.coordinates.Set(a, to, v)
			squaredSize += value * value * v * v
		}
		picked.weights, picked.heights = append(picked.weights, p.weights[from]), append(picked.heights, p.heights[from])
		picked.emphasis = append(picked.emphasis, p.weights[from]*max(1, float64(len(drawn))*chances[from]/maxDrawsPerPoint))
		picked.sizes = append(picked.sizes, s.Rows.Scales[from]*math.Sqrt(squaredSize))
	}
	return picked
}

// extremes returns k points, as rows, near the corners of the cloud. It is the smoothed SPA of
// Nadisic, Gillis and Kervazo, "Smoothed Separable Nonnegative Matrix Factorization": each
// is the mean of the several points that reach furthest in one direction.
func (p points) extremes(noise float64) kernel.Mat {
	const pointsPerAveraged = 10
	k, n := p.coordinates.Rows, p.count()
	shrink, order := make([]float64, n), make([]int, n)
	for i, height := range p.heights {
		shrink[i] = p.weights[i] / math.Sqrt(height*height+2*noise+0.01*p.share/float64(n))
	}
	cloud, corners := kernel.NewMat(k, n), kernel.NewMat(k, k)
	kernel.ScaleColumns(cloud, p.coordinates, shrink)
	rest := cloud.Clone()
	for j := range k {
		reach := combine(rest, meanColumn(rest, []int{firstLargest(linalg.ColumnSquares(rest))}))
		floats.Scale(-1, reach)
		floats.ArgsortStable(reach, order)
		furthest := order[:max(1, n/(pointsPerAveraged*k))]
		copy(corners.Row(j), meanColumn(cloud, furthest))

		direction := meanColumn(rest, furthest)
		linalg.Normalize(kernel.Vector(direction))
		along := combine(rest, direction)
		for a, v := range direction {
			floats.AddScaled(rest.Row(a), -v, along)
		}
	}
	return corners
}

// firstLargest returns the place of the largest value. Of those that differ only by rounding, it is the first.
func firstLargest(values []float64) int {
	least := floats.Max(values) * (1 - 1e-9)
	return max(0, slices.IndexFunc(values, func(v float64) bool { return v >= least }))
}

func meanColumn(m kernel.Mat, columns []int) []float64 {
	mean := make([]float64, m.Rows)
	for a := range mean {
		for _, i := range columns {
			mean[a] += m.At(a, i) / float64(len(columns))
		}
	}
	return mean
}
