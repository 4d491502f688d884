package fit

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// Observed counts the cells that have any weight of their own, over all processes.
func (p Problem) Observed() float64 {
	rows, cols := p.X.WholeDims()
	all, count := float64(rows)*float64(cols), 0.0
	if p.Weights == nil {
		return all
	}
	p.Weights.Each(func(_, _ int, v float64) {
		if v > 0 {
			count++
		}
	})
	count = p.Total(count)
	if p.Weights.IsComplement() {
		return all - count
	}
	return count
}

// EachObserved calls fn on each of this process's observed cells, zeros too, row by row.
func (p Problem) EachObserved(fn func(i, j int, x, weight float64)) {
	if p.Weights != nil && p.Weights.IsSparse() && !p.Weights.IsComplement() {
		var cellBuffer, weightBuffer csr.Buffer
		for i := range p.X.Rows {
			columns, cells := p.X.CSR().Row(i, &cellBuffer) // X is laid out as the weights are.
			_, weights := p.Weights.CSR().Row(i, &weightBuffer)
			for place, weight := range weights {
				if weight > 0 {
					fn(i, int(columns[place]), cells[place], weight)
				}
			}
		}
		return
	}
	cells, weights := make([]float64, p.X.Cols), make([]float64, p.X.Cols)
	kernel.Vector(weights).Fill(1)
	for i := range p.X.Rows {
		p.X.ReadRow(cells, i)
		if p.Weights != nil {
			p.Weights.ReadRow(weights, i)
		}
		for j, weight := range weights {
			if weight > 0 {
				fn(i, j, cells[j], weight)
			}
		}
	}
}

// Masses returns each component's sum over the observed cells of WH.
func (p Problem) Masses(f Factors) []float64 {
	masses := make([]float64, f.Rank())
	if p.Weights == nil {
		for j := range masses {
			masses[j] = kernel.Sum(f.W.RowRange(j, j+1)) * kernel.Sum(f.H.RowRange(j, j+1))
		}
		p.X.RowShard.Sum(kernel.Vector(masses))
		return masses
	}
	byColumn := pass.NewMultiplier(p.observedMask(), f.Rank(), p.Threads).Accumulate(f.W)
	for j := range masses {
		masses[j] = max(0, kernel.Inner(byColumn.RowRange(j, j+1), f.H.RowRange(j, j+1)))
	}
	return masses
}

// observedMask returns a weight of 1 for each observed cell, or nil if all are.
func (p Problem) observedMask() *pass.Matrix {
	if p.WeightedX == p.X {
		return p.Weights
	}
	return p.Weights.Map(func(_, _ int, weight float64) float64 {
		if weight > 0 {
			return 1
		}
		return 0
	})
}

// ObservedShares returns the share of each row's and each column's cells that are observed, for a single process.
func (p Problem) ObservedShares() (inRow, inColumn []float64) {
	inRow, inColumn = slices.Repeat([]float64{1}, p.X.Rows), slices.Repeat([]float64{1}, p.X.Cols)
	if p.Weights == nil {
		return inRow, inColumn
	}
	counter, counts := pass.NewMultiplier(p.observedMask(), 1, p.Threads), kernel.NewMat(1, p.X.Rows)
	counter.Project(counts, kernel.Vector(inColumn))
	floats.ScaleTo(inColumn, 1/float64(p.X.Rows), counter.Accumulate(kernel.Vector(inRow)).Row(0))
	floats.ScaleTo(inRow, 1/float64(p.X.Cols), counts.Row(0))
	return inRow, inColumn
}
