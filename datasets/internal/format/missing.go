package format

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// WithMissing applies datasets.Missing to an array. Tables apply it themselves, to the text of their cells.
func WithMissing(d *nmfkit.Data, o Options) (*nmfkit.Data, error) {
	if len(o.Missing) == 0 {
		return d, nil
	}
	var codes []float64
	for _, spelling := range o.Missing {
		code, err := strconv.ParseFloat(spelling, 64)
		switch {
		case err != nil:
			return nil, errkind.Errorf(errkind.ErrSetting, "it holds only numbers, so no cell is %q: pass datasets.Missing a number", spelling)
		case code == 0 && d.IsSparse():
			return nil, errkind.Errorf(errkind.ErrSetting, "it is sparse, so its zeros cannot be missing cells: save it as a dense array")
		}
		codes = append(codes, code)
		if rounded := float64(float32(code)); rounded != 0 && !math.IsInf(rounded, 0) { // As a file of float32 holds it.
			codes = append(codes, rounded)
		}
	}
	count := 0
	marked, err := mapCells(d, o, func(v float64) float64 {
		if !slices.Contains(codes, v) {
			return v
		}
		count++
		return math.NaN()
	})
	if err != nil {
		return nil, err
	}
	return Note(marked.WithInfo(d.Info()), fmt.Sprintf("%s missing, as asked", Count(count, "cell is", "cells are"))), nil
}

// mapCells returns a copy of the cells, with change applied once to each that is stored.
func mapCells(d *nmfkit.Data, o Options, change func(float64) float64) (*nmfkit.Data, error) {
	rows, cols := d.Dims()
	if d.IsSparse() {
		stored := 0
		d.DoNonZero(func(int, int, float64) { stored++ })
		return Listing{rows, cols, stored, Unordered, func(withValues bool, emit Emitter) error {
			d.DoNonZero(func(i, j int, v float64) {
				if withValues {
					v = change(v)
				}
				emit(i, j, v)
			})
			return nil
		}}.Sparse(o)
	}
	cells, err := packed.Allocate(rows, cols)
	if err != nil {
		return nil, err
	}
	for i := range rows {
		for j := range cols {
			cells[i*cols+j] = change(d.At(i, j))
		}
	}
	return nmfkit.NewData(mat.NewDense(rows, cols, cells)), nil
}
