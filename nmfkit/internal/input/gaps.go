package input

import (
	"math"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// setGapsAside gives NaN cells a weight of 0, and cells of weight 0 a value of 0.
// WeightedX is left nil if it differs from X. It returns the number of NaN cells.
func (r Request) setGapsAside() (p fit.Problem, missing int, err error) {
	p = r.Problem
	x, weights := p.X, p.Weights
	x.Each(func(i, j int, v float64) {
		if math.IsNaN(v) {
			missing++
		} else if math.IsInf(v, 0) && err == nil {
			err = errkind.Errorf(errkind.ErrData, "nmfkit: the cell at %s is %v: correct it, or set it to NaN to leave it out", r.Place(i, j), v)
		}
	})
	binary := true
	if weights != nil {
		weights.Each(func(i, j int, w float64) {
			binary = binary && (w == 0 || w == 1)
			if !(w >= 0 && w <= math.MaxFloat64) && err == nil {
				err = errkind.Errorf(errkind.ErrSetting, "nmfkit: Weights is %v at %s: a weight must be finite and at least 0", w, r.Place(i, j))
			}
		})
	}
	if err = x.RowShard.Agree(err); err != nil {
		return p, 0, err
	}
	missing, binary = x.RowShard.Count(missing), !x.RowShard.Any(!binary)
	weightAt := func(i, j int, v float64) float64 {
		switch {
		case math.IsNaN(v):
			return 0
		case weights == nil:
			return 1
		}
		return weights.At(i, j)
	}
	isGap := func(i, j int, v float64) bool { return weightAt(i, j, v) == 0 }
	switch {
	case weights != nil && weights.IsSparse():
		p.X, p.Weights = onPattern(x, weights, weightAt)
	case binary:
		if weights != nil {
			x = x.Like(&pass.Matrix{})
		}
		p.X, p.Weights = x, mask(x, isGap)
		if p.Weights != nil {
			p.X = zeroed(x, isGap)
		}
	default:
		x = x.Like(&pass.Matrix{})
		p.X, p.Weights = zeroed(x, isGap), x.Map(weightAt)
	}
	p.WeightedX = nil
	if binary {
		p.WeightedX = p.X
	}
	return p, missing, nil
}

// onPattern keeps the cells to which sparse weights give any.
func onPattern(x, weights *pass.Matrix, weightAt func(i, j int, v float64) float64) (cells, kept *pass.Matrix) {
	kept = collect(x, func(emit func(i, j int, v float64)) {
		weights.Each(func(i, j int, _ float64) {
			if w := weightAt(i, j, x.At(i, j)); w > 0 {
				emit(i, j, w)
			}
		})
	})
	return kept.Map(func(i, j int, _ float64) float64 { return x.At(i, j) }), kept
}

// mask returns weights that leave out the stored cells that hide picks: nil if there are none.
func mask(x *pass.Matrix, hide func(i, j int, v float64) bool) *pass.Matrix {
	count := 0
	x.Each(func(i, j int, v float64) {
		if hide(i, j, v) {
			count++
		}
	})
	// A gap costs several times what a cell of a dense product does, so many of them are not listed.
	const fewGaps = 0.2
	count = x.RowShard.Count(count)
	switch {
	case count == 0:
		return nil
	case float64(count) > fewGaps*float64(x.RowShard.Count(x.Stored())) && !x.IsSparse():
		return x.Map(func(i, j int, v float64) float64 {
			if hide(i, j, v) {
				return 0
			}
			return 1
		})
	}
	gaps := collect(x, func(emit func(i, j int, v float64)) {
		x.Each(func(i, j int, v float64) {
			if hide(i, j, v) {
				emit(i, j, 1)
			}
		})
	})
	weights := pass.Complement(gaps.CSR())
	weights.RowShard = x.RowShard
	return weights
}

func zeroed(x *pass.Matrix, hide func(i, j int, v float64) bool) *pass.Matrix {
	return x.Map(func(i, j int, v float64) float64 {
		if hide(i, j, v) {
			return 0
		}
		return v
	})
}

func collect(like *pass.Matrix, list csr.Listing) *pass.Matrix {
	m := pass.Sparse(csr.Collect(like.Rows, like.Cols, list))
	m.RowShard = like.RowShard
	return m
}
