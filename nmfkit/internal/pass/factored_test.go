package pass

import (
	"math/rand/v2"
	"testing"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

func TestAFactoredMatrixMultipliesAsItsCellsDo(t *testing.T) {
	const rows, cols, rank, k = 300, 170, 5, 3
	r := rand.New(rand.NewPCG(1, 0))
	u, v, cells := random(r, rank, rows), random(r, rank, cols), kernel.NewMat(rows, cols)
	kernel.Mul(cells, u.T(), v)
	dense := Dense(cells)
	factored := Factored(dense, u, v)
	for _, pair := range [][2]*Matrix{{factored, dense}, {factored.T(), dense.T()}} {
		left, right := random(r, k, pair[0].Rows), random(r, k, pair[0].Cols)
		results := func(x *Matrix) []kernel.Mat {
			multiplier, projected := NewMultiplier(x, k, 2), kernel.NewMat(k, x.Rows)
			multiplier.Project(projected, right)
			return []kernel.Mat{projected, multiplier.Accumulate(left), x.DenseRows([]int{7, 169})}
		}
		want := results(pair[1])
		for i, got := range results(pair[0]) {
			if d := kernel.SquaredDistance(got, want[i]); !(d <= 1e-26*kernel.Inner(got, got)) {
				t.Errorf("result %d is off by a squared distance of %g", i, d)
			}
		}
	}
}
