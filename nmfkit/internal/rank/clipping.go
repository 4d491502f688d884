package rank

import (
	"math"
	"sync"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// Setting negative cells to zero leaves a bias wherever the signal is faint, which
// would count as further components. A clipping takes it out of a residual.
type clipping struct {
	// divisors holds what each cell was divided by to equalize the noise.
	divisors, ones kernel.Mat
	// zeros is the share of the cells that are zero.
	zeros float64
}

// clippingOf returns nil unless the table has zeros, and nothing below them.
func clippingOf(t equalized) *clipping {
	zeros, negatives := 0.0, false
	t.each(func(i, j int, v float64) {
		negatives = negatives || v < 0
		if v == 0 && t.weights.At(i, j) > 0 {
			zeros++
		}
	})
	if zeros == 0 || negatives {
		return nil
	}
	divisors := t.divisors()
	ones := kernel.NewMat(divisors.Rows, divisors.Cols)
	ones.Fill(1)
	return &clipping{divisors, ones, zeros / float64(ones.Rows*ones.Cols)}
}

// couldExplain reports whether the bias could be a fair part of a structure with that share
// of the residual's sum of squares. Its own share is at most about that of the zeros among the cells.
func (c *clipping) couldExplain(share float64) bool { return c != nil && 10*c.zeros > share }

// remove regresses the residual on the bias of Gaussian noise that is even before
// equalizing, or after, and on the parts of those that the factors cannot absorb.
// Where the zeros are real, it finds next to nothing.
func (c *clipping) remove(r kernel.Mat, t table, f fit.Factors) {
	var shapes []kernel.Mat
	model := modelOf(f)
	for _, divisors := range []kernel.Mat{c.divisors, c.ones} {
		bias := biasOf(r, model, divisors)
		shapes = append(shapes, unabsorbed(bias, f), bias)
	}
	for n, shape := range shapes {
		multiply(shape, t.weights)
		before := kernel.Inner(shape, shape)
		for _, earlier := range shapes[:n] {
			kernel.AddScaled(shape, -kernel.Inner(shape, earlier), earlier)
		}
		if size := kernel.Inner(shape, shape); size > 1e-12*before {
			kernel.Scale(shape, 1/math.Sqrt(size))
			kernel.AddScaled(r, -kernel.Inner(r, shape), shape)
		} else {
			shape.Fill(0)
		}
	}
}

// unabsorbed returns the part of m whose rows are orthogonal to H, and its columns to W.
func unabsorbed(m kernel.Mat, f fit.Factors) kernel.Mat {
	rest, basis, along := linalg.Outside(m, f.H), f.W.Clone(), kernel.NewMat(f.Rank(), m.Cols)
	linalg.Orthonormalize(basis, nil)
	kernel.Mul(along, basis, rest)
	kernel.Scale(along, -1)
	kernel.AddMul(rest, basis.T(), along)
	return rest
}

// The bias is tabulated in that many steps, up to that many deviations above zero.
const biasSteps, biasReach = 512, 4.0

var biasTable = sync.OnceValue(func() []float64 {
	biases := make([]float64, biasSteps+1)
	for step := range biases {
		z := float64(step) * biasReach / biasSteps
		biases[step] = math.Exp(-z*z/2)/math.Sqrt(2*math.Pi) - z*math.Erfc(z/math.Sqrt2)/2
	}
	return biases
})

// biasOf returns the mean of max(0, model + noise) − model, up to a factor, for noise
// as large as the residual that is even when multiplied by the divisors.
func biasOf(r, model, divisors kernel.Mat) kernel.Mat {
	bias := r.Clone()
	multiply(bias, divisors)
	sigma := math.Sqrt(kernel.Inner(bias, bias) / float64(r.Rows*r.Cols))
	biases, perStep := biasTable(), biasSteps/(biasReach*sigma)
	for i := range bias.Rows {
		row, divisor := bias.Row(i), divisors.Row(i)
		clear(row)
		for j, m := range model.Row(i) {
			if at := m * divisor[j] * perStep; at < biasSteps {
				step := int(at)
				row[j] = (biases[step] + (at-float64(step))*(biases[step+1]-biases[step])) / divisor[j]
			}
		}
	}
	return bias
}

func multiply(m, by kernel.Mat) {
	for i := range m.Rows {
		kernel.ScaleColumns(m.RowRange(i, i+1), m.RowRange(i, i+1), by.Row(i))
	}
}
