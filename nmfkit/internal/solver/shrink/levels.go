// Package shrink keeps what the observed cells do not determine near the data's scale.
//
// It draws WH toward the product of a level for each row and a level for each column,
// with a fit.Prior whose strength is chosen on held-out cells.
package shrink

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// Shrinkage is all that the prior of a row depends on, apart from the row itself, so
// it serves new rows too. Its fields are part of the saved format.
type Shrinkage struct {
	// Strength is the weight of the prior on a cell, where an observed cell has 1.
	Strength float64
	// Mean is the mean observed cell, and Levels has each column's as a multiple of it.
	Mean   float64
	Levels []float64
	// Pooling is how many cells at the mean are added to a row's own to find its level.
	Pooling float64
}

// Levels and pooling stay within these bounds, so that every weight is finite.
const (
	minLevel               = 1e-9
	minPooling, maxPooling = 1e-3, 1e3
)

// fitLevels finds the levels of the rows and of the columns in turn.
func fitLevels(p fit.Problem) Shrinkage {
	const rounds = 3
	var s Shrinkage
	p.EachObserved(func(_, _ int, x, _ float64) { s.Mean += max(x, 0) })
	s.Mean = p.Total(s.Mean) / p.Observed()
	rows := slices.Repeat([]float64{1}, p.X.Rows)
	for range rounds {
		byColumn := newTally(p.X.Cols)
		p.EachObserved(func(i, j int, x, _ float64) { byColumn.add(j, x/s.Mean, rows[i]) })
		p.X.RowShard.Sum(byColumn.Mat)
		s.Levels = byColumn.levels(byColumn.pooling(nil))
		byRow := s.tallyRows(p)
		s.Pooling = byRow.pooling(p.X.RowShard)
		rows = byRow.levels(s.Pooling)
	}
	return s
}

func (s Shrinkage) tallyRows(p fit.Problem) tally {
	byRow := newTally(p.X.Rows)
	p.EachObserved(func(i, j int, x, _ float64) { byRow.add(i, x/s.Mean, s.Levels[j]) })
	return byRow
}

// Apply returns the problem with the prior. A row has it in proportion to its gaps, so
// a complete row is solved as it would be without.
func (s Shrinkage) Apply(p fit.Problem) fit.Problem {
	byRow := s.tallyRows(p)
	p.W.Prior = priorOf(p.W, p.Beta, byRow.levels(s.Pooling), 1)
	for i, count := range byRow.Row(counts) {
		p.W.Prior.Weights[i] *= s.Strength * (1 - count/float64(p.X.Cols))
	}
	p.H.Prior = priorOf(p.H, p.Beta, s.Levels, s.Mean)
	if p.WeightedX != p.X {
		for j, weight := range meanCellWeights(p) {
			p.H.Prior.Weights[j] *= weight
		}
	}
	return p
}

// priorOf weights each level t by t^(β−2), the curvature of the loss there.
func priorOf(side fit.Side, beta float64, levels []float64, scale float64) fit.Prior {
	prior := fit.Prior{Levels: make([]float64, len(levels)), Weights: make([]float64, len(levels))}
	for i, level := range levels {
		prior.Levels[i] = scale * level
		prior.Weights[i] = fit.WeightAt(side.Weights, i) * math.Pow(scale*level, beta-2)
	}
	return prior
}

// meanCellWeights returns the mean weight of each column's observed cells, or that of
// all of them for a column that has none.
func meanCellWeights(p fit.Problem) []float64 {
	sums := kernel.NewMat(2, p.X.Cols)
	weights, cells := sums.Row(0), sums.Row(1)
	p.EachObserved(func(_, j int, _, weight float64) {
		weights[j] += weight
		cells[j]++
	})
	p.X.RowShard.Sum(sums)
	overall := kernel.Sum(kernel.Vector(weights)) / kernel.Sum(kernel.Vector(cells))
	for j, count := range cells {
		if count > 0 {
			weights[j] /= count
		} else {
			weights[j] = overall
		}
	}
	return weights
}

// A tally has a column of sums for each row, or each column, of the data. They are over
// its observed cells x, each with the level e of the other side.
type tally struct{ kernel.Mat }

// The rows of a tally.
const (
	counts = iota
	sumX
	sumE
	sumXX
	sumXE
	sumEE
	tallyRows
)

func newTally(size int) tally { return tally{kernel.NewMat(tallyRows, size)} }

func (t tally) add(i int, x, e float64) {
	x = max(x, 0)
	for row, v := range [tallyRows]float64{counts: 1, sumX: x, sumE: e, sumXX: x * x, sumXE: x * e, sumEE: e * e} {
		t.Data[row*t.Stride+i] += v
	}
}

func (t tally) levels(pooling float64) []float64 {
	levels := make([]float64, t.Cols)
	for i := range levels {
		levels[i] = max(minLevel, (t.At(sumX, i)+pooling)/(t.At(sumE, i)+pooling))
	}
	return levels
}

// pooling returns the variance of a cell about its level over the variance of the
// levels, by a one-way analysis of variance. That is the best shrinkage of a random effect.
func (t tally) pooling(shard *pass.Shard) float64 {
	var within, between, groups, cells, exposure float64
	for i, count := range t.Row(counts) {
		if count == 0 {
			continue
		}
		level, squares := t.At(sumX, i)/t.At(sumE, i), t.At(sumEE, i)
		within += t.At(sumXX, i) - 2*level*t.At(sumXE, i) + level*level*squares
		between += squares * (level - 1) * (level - 1)
		groups, cells, exposure = groups+1, cells+count, exposure+squares
	}
	groups = shard.Total(groups)
	noise := shard.Total(within) / max(1, shard.Total(cells)-groups)
	variance := (shard.Total(between) - groups*noise) / shard.Total(exposure)
	if !(variance > 0) {
		return maxPooling
	}
	return min(max(noise/variance, minPooling), maxPooling)
}
