package robust

import (
	"cmp"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// eachCell calls fn, row by row, on each observed cell x with its model y and its own weight.
// It leaves out the zeros that sparse data does not store, so those are never discounted.
func eachCell(p fit.Problem, f fit.Factors, fn func(i, j int, x, y, weight float64)) {
	if p.X.IsSparse() && p.CellWeights() == nil {
		p.X.Each(func(i, j int, x float64) {
			if x != 0 {
				fn(i, j, x, f.At(i, j), 1)
			}
		})
		return
	}
	if p.X.IsSparse() {
		p.EachObserved(func(i, j int, x, weight float64) { fn(i, j, x, f.At(i, j), weight) })
		return
	}
	w, model, row := make([]float64, f.Rank()), make([]float64, p.X.Cols), -1
	p.EachObserved(func(i, j int, x, weight float64) {
		if i != row && f.Rank() > 0 {
			for c := range w {
				w[c] = f.W.At(c, i)
			}
			kernel.Mul(kernel.Vector(model), kernel.Vector(w), f.H)
			row = i
		}
		fn(i, j, x, model[j], weight)
	})
}

// A Cell is one that counts for less.
type Cell struct {
	Row, Column   int
	Value, Fitted float64
	// Score is the residual in standard deviations, with its sign, and Weight is below 1.
	Score, Weight float64
}

func (c Cell) pseudoObservation() float64 { return c.Fitted + c.Weight*(c.Value-c.Fitted) }

// Cleaned returns the problem with pseudo-observations in place of those cells.
func Cleaned(p fit.Problem, cells []Cell) fit.Problem {
	if len(cells) == 0 {
		return p
	}
	byRow := make([][]Cell, p.X.Rows)
	for _, c := range cells {
		byRow[c.Row] = append(byRow[c.Row], c)
	}
	for _, row := range byRow {
		slices.SortFunc(row, func(a, b Cell) int { return cmp.Compare(a.Column, b.Column) })
	}
	return p.WithCells(p.X.Map(func(i, j int, x float64) float64 {
		row := byRow[i]
		lo, hi := 0, len(row) // This runs for every cell, and a search with a callback would double its cost.
		for lo < hi {
			if middle := (lo + hi) / 2; row[middle].Column < j {
				lo = middle + 1
			} else {
				hi = middle
			}
		}
		if lo < len(row) && row[lo].Column == j {
			return row[lo].pseudoObservation()
		}
		return x
	}))
}
