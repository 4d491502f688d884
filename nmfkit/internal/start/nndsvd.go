package start

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// SVD returns the singular triplets that NNDSVD is made from, of X with each row and each column
// multiplied by its positive factor. Nil stands for ones.
func SVD(p fit.Problem, k int, seed uint64, rowFactors, columnFactors []float64) linalg.SVD {
	const rounds = 2
	return linalg.NewSubspaceIteration(p.X, k, seed, p.Threads).Scaled(rowFactors, columnFactors, rounds)
}

// FromSVD is Make of NNDSVD for an SVD that the caller has, and keeps.
func FromSVD(p fit.Problem, svd linalg.SVD, seed uint64) fit.Factors {
	svd.U, svd.V = svd.U.Clone(), svd.V.Clone()
	return completed(p, nndsvd(p, svd, seed), seed)
}

// nndsvd keeps the larger of the positive and the negative part of each singular
// pair: Boutsidis and Gallopoulos, "SVD based initialization: A head start for
// nonnegative matrix factorization". It takes over the SVD's memory.
func nndsvd(p fit.Problem, svd linalg.SVD, seed uint64) fit.Factors {
	for j, sigma := range svd.Values {
		u, v := svd.U.Row(j), svd.V.Row(j)
		uPlus, uMinus := partNorms(u, p.X.RowShard)
		vPlus, vMinus := partNorms(v, p.X.ColShard)
		plus, minus := uPlus*vPlus, uMinus*vMinus
		// The sign of a singular pair is arbitrary, so a tie, which symmetric data gives,
		// goes by the pair's overlap with a fixed vector.
		if math.Abs(plus-minus) <= 1e-9*plus {
			probe := kernel.NewMat(1, len(v))
			linalg.Uniform(probe, seed, p.X.ColShard.First(), -1, 1)
			minus = plus - math.Copysign(plus, p.X.ColShard.Total(kernel.Inner(probe, kernel.Vector(v))))
		}
		if minus > plus {
			uPlus, vPlus = -uMinus, -vMinus
		}
		if size := math.Sqrt(sigma * uPlus * vPlus); size > 0 {
			keepPositive(u, size/uPlus)
			keepPositive(v, size/vPlus)
		} else {
			clear(u)
			clear(v)
		}
	}
	return fit.Factors{W: svd.U, H: svd.V}
}

func partNorms(v []float64, shard *pass.Shard) (plus, minus float64) {
	for _, x := range v {
		up, down := x+math.Abs(x), x-math.Abs(x)
		plus, minus = plus+up*up, minus+down*down
	}
	return math.Sqrt(shard.Total(plus)) / 2, math.Sqrt(shard.Total(minus)) / 2
}

func keepPositive(v []float64, scale float64) {
	for i, x := range v {
		v[i] = max(0, scale*x)
	}
}
