package unmix

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// A cone has k faces, and is fitted as tightly as the noise allows round the points of one side.
//
// With Y ≈ Uᵀ·S·V, the unknown is the k×k matrix F of the faces' normals. F·U holds the
// amounts of the points, and F⁻ᵀ·S·V the edges of the cone, which must not be negative either.
type cone struct {
	job fit.Job
	// own are the points inside the cone, and other those of the other side.
	own, other points
	values     []float64
	// noise holds the variance of each coordinate of a point, and scatter that plus the misfit.
	noise, scatter []float64
	// slack holds, for each of the other points, how far below zero an edge may dip there.
	slack []float64

	normals kernel.Mat
	// onFace holds the share of the points that lie on each face, and thickness is their
	// scatter about it beyond the noise.
	onFace    []float64
	thickness float64
}

// The cone is first tightened with ever harder faces, and then the points on each face are modelled too.
var softnessByStage = []float64{0.2, 0.07, 0.02, 0.005}

const (
	faceStages = 3
	// minSoftness, as a share of a point's size, keeps the objective smooth where there is no noise.
	minSoftness = 0.003
	// maxThickness stops a face from swallowing a cloud that has none.
	maxThickness = 0.15
)

// fit tightens the cone from those normals. It reports each stage under that name.
func (c *cone) fit(start kernel.Mat, name string) error {
	const startThickness, startOnFace = 0.01, 0.2
	c.normals, c.onFace = c.oriented(start), make([]float64, start.Rows)
	stages := len(softnessByStage) + faceStages
	for n := range stages {
		if err := c.job.Err(); err != nil {
			return err
		}
		if n == len(softnessByStage) {
			c.thickness = startThickness
			kernel.Vector(c.onFace).Fill(startOnFace)
		}
		var s *stage
		if n < len(softnessByStage) {
			s = newStage(c, softnessByStage[n], false)
		} else {
			s = newStage(c, minSoftness, true)
		}
		s.adopt(minimize(s.evaluate, s.unknowns(), iterationsPerStage(start.Rows), c.job.Tol))
		c.job.Report(fit.Progress{Stage: name, Done: n + 1, Total: stages, Objective: math.NaN(), RelativeError: math.NaN()})
	}
	return nil
}

// maxLowRank is the rank above which a cone's cost is bounded by fewer iterations from a nearer start.
const maxLowRank = 20

func iterationsPerStage(rank int) int {
	const minIterations, maxIterations = 10, 60
	return min(max(maxIterations*maxLowRank/rank, minIterations), maxIterations)
}

// oriented returns the normals turned towards the points, and scaled to a mean amount of 1.
func (c *cone) oriented(normals kernel.Mat) kernel.Mat {
	normals = normals.Clone()
	amounts := product(normals, c.own.coordinates)
	for j := range normals.Rows {
		var above, below, signedSquares float64
		for _, w := range amounts.Row(j) {
			above, below, signedSquares = above+max(w, 0), below+min(w, 0), signedSquares+w*math.Abs(w)
		}
		if signedSquares < 0 {
			above = below
		}
		floats.Scale(float64(amounts.Cols)/above, normals.Row(j))
	}
	return normals
}

// edges returns F⁻ᵀ·S, whose rows are the edges in the coordinates of the other side.
// They are the normals of the same cone, as that side sees it.
func (c *cone) edges() kernel.Mat {
	edges := c.normals.T()
	linalg.Invert(edges)
	kernel.ScaleColumns(edges, edges, c.values)
	return edges
}

// slackOf returns the slack of the other points. It is wide for those where the data itself is negative.
func slackOf(own, other points, values []float64) []float64 {
	const minSlack, slackPerNegativeShare = 1e-4, 10
	slack := linalg.ColumnSquares(other.coordinates)
	negative, total := negativeSquares(own, other, values)
	for l := range slack {
		slack[l] *= minSlack + slackPerNegativeShare*negative[l]/max(total[l], math.SmallestNonzeroFloat64)
	}
	return slack
}

// negativeSquares returns, for each of the other points, the sum of squares of the rank-k
// approximation's negative cells, and that of all its cells.
func negativeSquares(own, other points, values []float64) (negative, total []float64) {
	scaled, cells := other.coordinates.T(), kernel.NewMat(1, own.count())
	kernel.ScaleColumns(scaled, scaled, values)
	negative, total = make([]float64, other.count()), make([]float64, other.count())
	for l := range negative {
		kernel.Mul(cells, scaled.RowRange(l, l+1), own.coordinates)
		total[l] = kernel.Inner(cells, cells)
		cells.ClipNegatives()
		negative[l] = max(total[l]-kernel.Inner(cells, cells), 0)
	}
	return negative, total
}

// evidence says how well the points fill the cone and reach its corners. The side with
// the higher value is the likelier to be the pure one.
func (c *cone) evidence() float64 {
	weights := make([]float64, c.own.count())
	floats.MulTo(weights, c.own.weights, c.own.sizes)
	return c.fill(weights) + c.reach()
}

// fill is 0 for points that fill the simplex evenly, and more if they crowd its faces. It
// compares the generalized variance of their proportions with that of a uniform distribution.
func (c *cone) fill(weights []float64) float64 {
	const minFill, ridge = -0.6, 1e-9
	k := c.normals.Rows
	floats.Scale(1/kernel.Sum(kernel.Vector(weights)), weights)
	centred := c.proportions(weights).RowRange(1, k) // The first follows from the rest.
	for j := range centred.Rows {
		floats.AddConst(-floats.Dot(centred.Row(j), weights), centred.Row(j))
	}
	weighted, covariance := kernel.NewMat(k-1, centred.Cols), kernel.NewMat(k-1, k-1)
	kernel.ScaleColumns(weighted, centred, weights)
	kernel.Gram(covariance, weighted, centred, false)
	for j := range covariance.Rows {
		covariance.Row(j)[j] += ridge
	}
	size := float64(k)
	return max(minFill, (linalg.Invert(covariance)+math.Log(size))/(2*(size-1))+math.Log(size*(size+1))/2)
}

// reach returns the highest proportion that the least pure component has in any point.
func (c *cone) reach() float64 {
	proportions, reach := c.proportions(c.own.weights), 1.0
	reliable := c.own.reliable()
	for j := range proportions.Rows {
		purest := 0.0
		for _, i := range reliable {
			purest = max(purest, proportions.At(j, i))
		}
		reach = min(reach, purest)
	}
	return reach
}

// smoothness is near 1 if the proportions change little from one reliable point to the next, and 0 if
// the steps are a good part of those between points in random order. It is based on von Neumann's ratio.
func (c *cone) smoothness() float64 {
	const maxPathRatio = 0.3
	proportions := c.proportions(c.own.weights).T().Pick(c.own.reliable()).T()
	var steps, randomSteps float64
	for j := range proportions.Rows {
		row := proportions.Row(j)
		step := floats.Distance(row[1:], row[:len(row)-1], 2)
		steps, randomSteps = steps+step*step, randomSteps+2*float64(len(row))*stat.PopVariance(row, nil)
	}
	if !(steps < maxPathRatio*randomSteps) {
		return 0
	}
	return 1 - steps/(maxPathRatio*randomSteps)
}

// proportions returns amounts that sum to 1 for each point, with the components' scales
// set so that their weighted means are about equal.
func (c *cone) proportions(weights []float64) kernel.Mat {
	const balancingRounds = 3
	z := product(c.normals, c.own.coordinates)
	z.ClipNegatives()
	ones := make([]float64, z.Rows)
	for j := range z.Rows {
		floats.AddConst(1e-12, z.Row(j))
		ones[j] = 1
	}
	for round := range balancingRounds + 1 {
		for j := 0; round > 0 && j < z.Rows; j++ {
			floats.Scale(1/floats.Dot(z.Row(j), weights), z.Row(j))
		}
		sums := combine(z, ones)
		for j := range z.Rows {
			floats.Div(z.Row(j), sums)
		}
	}
	return z
}

func product(a, b kernel.Mat) kernel.Mat {
	c := kernel.NewMat(a.Rows, b.Cols)
	kernel.Mul(c, a, b)
	return c
}
