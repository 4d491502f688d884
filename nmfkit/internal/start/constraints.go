package start

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// Within returns the start with its components in the order, and at the scale, that come nearest to
// the constraints on W. The product is unchanged, and so are the fixed components.
func Within(p fit.Problem, f fit.Factors) fit.Factors {
	c := p.W.Constraints
	if c.HasKnown() {
		f = f.Pick(orderByKnown(f.W, c.Known, p.H.Fixed))
	}
	if c.SumToOne {
		scaleToSumOfOne(f, p.H.Fixed)
		return f
	}
	for j := p.H.Fixed; j < c.Known.Rows; j++ {
		if cross, own, _ := overKnown(f.W.Row(j), c.Known.Row(j)); cross > 0 {
			f.Rescale(j, cross/own)
		}
	}
	return f
}

// orderByKnown gives each row of known amounts the component that agrees with it best.
func orderByKnown(w, known kernel.Mat, fixed int) []int {
	learned := w.Rows - fixed
	agreement := kernel.NewMat(learned, learned)
	for a := range learned {
		for b := range learned {
			agreement.Set(a, b, -disagreement(w.Row(fixed+b), known.Row(fixed+a)))
		}
	}
	order := make([]int, w.Rows)
	for j := range fixed {
		order[j] = j
	}
	for a, b := range linalg.Assign(agreement) {
		order[fixed+a] = fixed + b
	}
	return order
}

// disagreement is the squared sine of the angle between a component's amounts and the known ones.
// If those are all zero, it compares its mean square there with its mean square everywhere.
func disagreement(amounts, known []float64) float64 {
	cross, own, given := overKnown(amounts, known)
	count := floats.Count(func(v float64) bool { return !math.IsNaN(v) }, known)
	switch {
	case count == 0:
		return 0
	case given > 0 && own > 0:
		return 1 - cross/own*cross/given
	case given > 0:
		return 1
	case own == 0:
		return 0
	}
	return own / float64(count) / (floats.Dot(amounts, amounts) / float64(len(amounts)))
}

// overKnown returns the inner product and both sums of squares, over the entries that are known.
func overKnown(amounts, known []float64) (cross, own, given float64) {
	for i, v := range known {
		if !math.IsNaN(v) {
			cross, own, given = cross+amounts[i]*v, own+amounts[i]*amounts[i], given+v*v
		}
	}
	return cross, own, given
}

// scaleToSumOfOne scales the learned components so that each sample's amounts sum as nearly to 1 as they can.
func scaleToSumOfOne(f fit.Factors, fixed int) {
	const minPeakShare = 0.05 // No component is scaled away to nothing.
	learned := f.W.RowRange(fixed, f.Rank())
	if learned.Rows == 0 {
		return
	}
	rest := make([]float64, f.W.Cols)
	floats.AddConst(1, rest)
	for j := range fixed {
		floats.Sub(rest, f.W.Row(j))
	}
	gram, rule := kernel.NewMat(learned.Rows, learned.Rows), kernel.NewRule(learned.Rows)
	targets, scales := kernel.NewMat(learned.Rows, 1), kernel.NewMat(learned.Rows, 1)
	kernel.Gram(gram, learned, learned, false)
	kernel.MulT(targets, learned, kernel.Vector(rest))
	rule.Set(gram, 0, 0)
	kernel.Sweep(scales, targets, rule, kernel.MostSweeps)
	for j := range learned.Rows {
		if peak := floats.Max(learned.Row(j)); peak > 0 {
			f.Rescale(fixed+j, max(scales.At(j, 0), minPeakShare/peak))
		}
	}
}
