package hals

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// sweepUnimodal updates the components in that order. With the others held, the best unimodal
// component is the unimodal regression of the best free one, weighted by its curvature, as in
// Bro and Sidiropoulos, "Least squares algorithms under unimodality and non-negativity constraints".
//
// No component can move alone if the columns also sum to 1. The sums are then enforced by the
// method of multipliers, and the result is projected, and kept if it is better.
func (c *constraints) sweepUnimodal(f kernel.Mat, order kernel.Order) {
	if !c.SumToOne {
		for _, j := range order {
			c.updateUnimodal(f, j)
		}
		return
	}
	c.before.Copy(f)
	c.augment()
	for lo := 0; lo < len(order); lo += f.Rows {
		for _, j := range order[lo:][:f.Rows] {
			c.updateUnimodal(f, j)
		}
		for i := range c.multipliers {
			c.multipliers[i] += columnSum(f, i) - 1
		}
	}
	c.projectUnimodal(f)
	if c.rise(c.before, f) > 0 {
		f.Copy(c.before)
	}
}

func (c *constraints) updateUnimodal(f kernel.Mat, j int) {
	if j < c.fixed {
		return
	}
	k, descent, row := f.Rows, c.whole.gain.Row(j), f.Row(j)
	copy(descent, c.whole.p.Row(j))
	for l, pair := range c.pairs[j*k:][:k] {
		other := f.Row(l)
		for i, g := range c.whole.grams.Row(pair) {
			descent[i] -= g * other[i]
		}
	}
	for i, multiplier := range c.multipliers {
		descent[i] -= c.stiffness[i] * multiplier
	}
	curvatures := c.whole.grams.Row(c.pairs[j*k+j])
	for i, curvature := range curvatures {
		if curvature > 0 {
			row[i] += descent[i] / curvature
		}
	}
	c.fitter.Unimodal(row, curvatures, c.knownRow(j))
}

func (c *constraints) knownRow(j int) []float64 {
	if !c.HasKnown() {
		return nil
	}
	return c.Known.Row(j)
}

// augment replaces each column's problem with one that differs by a constant where the column sums
// to 1: the Gram matrix is centred, which takes out what all components have in common, and
// ½·stiffness·(Σf − 1)² is added.
func (c *constraints) augment() {
	p, grams, k := c.whole.p, c.whole.grams, c.whole.p.Rows
	means := c.workers[0].f
	for i := range p.Cols {
		var mean, meanDiagonal, meanTarget float64
		for j := range k {
			means[j] = 0
			for _, pair := range c.pairs[j*k:][:k] {
				means[j] += grams.At(pair, i) / float64(k)
			}
			mean += means[j] / float64(k)
			meanDiagonal += grams.At(c.pairs[j*k+j], i) / float64(k)
			meanTarget += (p.At(j, i) - means[j]) / float64(k)
		}
		c.stiffness[i] = max(meanDiagonal-mean, 0)
		for j := range k {
			p.Set(j, i, p.At(j, i)-means[j]-meanTarget+c.stiffness[i])
			for l, pair := range c.pairs[j*k:][:j+1] {
				grams.Set(pair, i, grams.At(pair, i)-means[j]-means[l]+mean+c.stiffness[i])
			}
		}
	}
}

// rise returns how much higher the columns' objectives are, in all, at to than at from.
func (c *constraints) rise(from, to kernel.Mat) (rise float64) {
	k := from.Rows
	for i := range from.Cols {
		for j := range k {
			slope := -c.whole.p.At(j, i)
			for l, pair := range c.pairs[j*k:][:k] {
				slope += c.whole.grams.At(pair, i) * (from.At(l, i) + to.At(l, i)) / 2
			}
			rise += slope * (to.At(j, i) - from.At(j, i))
		}
	}
	return rise
}

// projectUnimodal makes each component unimodal. If the columns must also sum to 1, it alternates
// between the two sets until it is in both.
func (c *constraints) projectUnimodal(f kernel.Mat) {
	const maxAlternations, maxLastChange = 2000, 1e-11
	change := math.Inf(1)
	for range maxAlternations {
		for j := c.fixed; j < f.Rows; j++ {
			c.fitter.Unimodal(f.Row(j), nil, c.knownRow(j))
		}
		if !c.SumToOne || change <= maxLastChange {
			return
		}
		change = c.restoreSums(f)
	}
}

// restoreSums shares each column's excess equally among its free entries. Zeros stay if they can:
// the next unimodal regression would only put them back, and the alternation would crawl.
// It returns the largest change.
func (c *constraints) restoreSums(f kernel.Mat) (change float64) {
	own := c.workers[0]
	for i := range f.Cols {
		c.KnownColumn(own.known, i)
		readColumn(own.f, f, i)
		hasPositive := false
		for j, v := range own.f {
			hasPositive = hasPositive || v > 0 && math.IsNaN(own.known[j])
		}
		for j, v := range own.f {
			if hasPositive && v == 0 {
				own.known[j] = 0
			}
		}
		own.solver.Project(own.f, own.known)
		for j, v := range own.f {
			change = max(change, math.Abs(v-f.At(j, i)))
		}
		writeColumn(f, i, own.f)
	}
	return change
}

func columnSum(f kernel.Mat, i int) (sum float64) {
	for j := range f.Rows {
		sum += f.At(j, i)
	}
	return sum
}
