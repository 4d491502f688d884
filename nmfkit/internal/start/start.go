// Package start makes the factors that a solver begins from.
package start

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// Make returns a start of rank k. Components that the chosen way cannot supply,
// because X has too low a rank, are random.
func Make(p fit.Problem, init fit.Init, k int, seed uint64) fit.Factors {
	switch init {
	case fit.NNDSVD:
		return completed(p, nndsvd(p, SVD(p, k, seed, nil, nil), seed), seed)
	case fit.SPA:
		return completed(p, spa(p, k), seed)
	default:
		return random(p, k, seed)
	}
}

// completed replaces the empty components of f with small random ones.
func completed(p fit.Problem, f fit.Factors, seed uint64) fit.Factors {
	k := f.Rank()
	var spare fit.Factors
	w, h := p.Norms(f)
	for j := range k {
		if w[j] > 0 && h[j] > 0 {
			continue
		}
		if spare.Rank() == 0 {
			spare = random(p, k, seed)
		}
		floats.ScaleTo(f.W.Row(j), 0.1, spare.W.Row(j))
		floats.ScaleTo(f.H.Row(j), 0.1, spare.H.Row(j))
	}
	return f
}

// random draws uniform factors whose product has the mean of X.
func random(p fit.Problem, k int, seed uint64) fit.Factors {
	rows, cols := p.X.WholeDims()
	typical := p.Mean
	if typical <= 0 {
		typical = math.Sqrt(p.SumOfSquares / float64(rows) / float64(cols))
	}
	f, top := fit.NewFactors(p.X, k), 2*math.Sqrt(typical/float64(k))
	linalg.Uniform(f.W, seed, p.X.RowShard.First(), 0, top)
	linalg.Uniform(f.H, ^seed, p.X.ColShard.First(), 0, top)
	return f
}

// Lift raises every entry to a hundredth of its factor's mean, so that a
// multiplicative step can move it.
func Lift(p fit.Problem, f fit.Factors) {
	lift := func(m kernel.Mat, shard *pass.Shard) {
		least := 0.01 * shard.Total(kernel.Sum(m)) / shard.Total(float64(m.Rows*m.Cols))
		for j := range m.Rows {
			for i, v := range m.Row(j) {
				m.Set(j, i, max(v, least))
			}
		}
	}
	lift(f.W, p.X.RowShard)
	lift(f.H, p.X.ColShard)
}

// Around returns the start with known components first, each in place of the one
// that is most like it.
func Around(f fit.Factors, known kernel.Mat) fit.Factors {
	order, _ := linalg.Match(known, f.H)
	taken := make([]bool, f.Rank())
	for _, j := range order {
		taken[j] = true
	}
	for j := range taken {
		if !taken[j] {
			order = append(order, j)
		}
	}
	f = f.Pick(order)
	for j := range known.Rows {
		floats.Scale(floats.Norm(f.H.Row(j), 2)/floats.Norm(known.Row(j), 2), f.W.Row(j))
		copy(f.H.Row(j), known.Row(j))
	}
	return f
}
