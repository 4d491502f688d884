package hals

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/isotonic"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/simplex"
)

// constraints keeps one factor within its fit.Constraints. Each update is a step of coordinate
// descent that stays feasible: a known entry does not move, shares move in pairs, and a unimodal
// component moves as a whole (see unimodal.go). A nil one does nothing.
type constraints struct {
	fit.Constraints
	fixed   int
	pairs   kernel.Pairs
	workers []columnWork

	// For a unimodal factor, whole holds the problems of all columns.
	whole  columnProblems
	fitter *isotonic.Fitter
	before kernel.Mat
	// For one that also sums to 1, each column has a multiplier for its sum, and a weight for its penalty.
	multipliers, stiffness []float64
}

// columnWork is one worker's copy of a column and its problem.
type columnWork struct {
	solver      *simplex.Partial
	f, known, p []float64
	gram        kernel.Mat
}

func newConstraints(side fit.Side, k, columns, workers int) *constraints {
	pairs, pairCount := kernel.NewPairs(k)
	c := &constraints{Constraints: side.Constraints, fixed: side.Fixed, pairs: pairs}
	for range workers {
		c.workers = append(c.workers, columnWork{simplex.NewPartial(k), make([]float64, k), make([]float64, k), make([]float64, k), kernel.NewMat(k, k)})
	}
	if c.Unimodal {
		c.whole = columnProblems{kernel.NewMat(k, columns), kernel.NewMat(pairCount, columns), kernel.NewMat(k, columns)}
		c.fitter, c.before = isotonic.NewFitter(columns), kernel.NewMat(k, columns)
	}
	if c.Unimodal && c.SumToOne {
		c.multipliers, c.stiffness = make([]float64, columns), make([]float64, columns)
	}
	return c
}

// state returns what the next update depends on, for a checkpoint.
func (c *constraints) state() []kernel.Mat {
	if c == nil || c.multipliers == nil {
		return nil
	}
	return []kernel.Mat{kernel.Vector(c.multipliers)}
}

// project makes the whole factor feasible, after a start or an extrapolation.
func (c *constraints) project(f kernel.Mat) {
	if c != nil && c.Unimodal {
		c.projectUnimodal(f)
	} else {
		c.projectColumns(0, f, 0)
	}
}

// projectColumns is project for the columns from first on, where they are not coupled.
func (c *constraints) projectColumns(worker int, f kernel.Mat, first int) {
	if c == nil || !c.SumToOne {
		c.holdKnown(f, kernel.Mat{}, first)
		return
	}
	own := c.workers[worker]
	for i := range f.Cols {
		c.KnownColumn(own.known, first+i)
		readColumn(own.f, f, i)
		own.solver.Project(own.f, own.known)
		writeColumn(f, i, own.f)
	}
}

// holdKnown writes the known entries into the columns from first on. It clears their gains, if
// there are any, so that a sweep leaves them alone.
func (c *constraints) holdKnown(f, gain kernel.Mat, first int) {
	if c == nil {
		return
	}
	for j := range c.Known.Rows {
		for i, v := range c.Known.Row(j)[first:][:f.Cols] {
			if math.IsNaN(v) {
				continue
			}
			f.Set(j, i, v)
			if gain.Rows > 0 {
				gain.Set(j, i, 0)
			}
		}
	}
}

// exchangeShares improves the columns from first on, each of which sums to 1.
func (c *constraints) exchangeShares(worker int, f kernel.Mat, work columnProblems, first, sweeps int) {
	own, k := c.workers[worker], f.Rows
	for i := range f.Cols {
		c.KnownColumn(own.known, first+i)
		readColumn(own.f, f, i)
		readColumn(own.p, work.p, i)
		for j := range k {
			for l, pair := range c.pairs[j*k:][:k] {
				own.gram.Set(j, l, work.grams.At(pair, i))
			}
		}
		own.solver.Improve(own.f, own.known, own.gram, own.p, sweeps*k)
		writeColumn(f, i, own.f)
	}
}

func readColumn(dst []float64, m kernel.Mat, i int) {
	for j := range dst {
		dst[j] = m.At(j, i)
	}
}

func writeColumn(m kernel.Mat, i int, src []float64) {
	for j, v := range src {
		m.Set(j, i, v)
	}
}
