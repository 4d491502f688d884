package fit

import (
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
		cells, place := p.X.CSR().Values, 0 // X is laid out as the weights are.
		p.Weights.Each(func(i, j int, weight float64) {
			if weight > 0 {
				fn(i, j, cells[place], weight)
			}
			place++
		})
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
		p.X.RowShare.Sum(kernel.Vector(masses))
		return masses
	}
	observed := p.Weights
	if p.WeightedX != p.X {
		observed = observed.Map(func(_, _ int, weight float64) float64 {
			if weight > 0 {
				return 1
			}
			return 0
		})
	}
	byColumn := pass.NewMultiplier(observed, f.Rank(), p.Threads).Accumulate(f.W)
	for j := range masses {
		masses[j] = max(0, kernel.Inner(byColumn.RowRange(j, j+1), f.H.RowRange(j, j+1)))
	}
	return masses
}
