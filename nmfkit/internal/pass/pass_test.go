package pass

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

func random(r *rand.Rand, rows, cols int) kernel.Mat {
	m := kernel.Mat{Rows: rows, Cols: cols, Stride: cols, Data: make([]float64, rows*cols)}
	for i := range m.Data {
		m.Data[i] = r.Float64()
	}
	return m
}

// The shapes meet whole blocks, half strips and panels, as stored and transposed.
func TestBlocksAddUpToWholeProducts(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for _, shape := range [][2]int{{1, 1}, {701, 37}, {331, 1031}, {333, mostWholeCols + 301}} {
		rows, cols, k := shape[0], shape[1], 1+r.IntN(9)
		cells, left, right := random(r, rows, cols), random(r, k, rows), random(r, k, cols)
		wantProjected, wantSum := kernel.NewMat(k, rows), kernel.NewMat(k, cols)
		kernel.MulT(wantProjected, right, cells)
		kernel.Mul(wantSum, left, cells)
		for layout, x := range map[string]*Matrix{
			"stored": Dense(cells), "flipped": Dense(cells.T()).T(), "streamed": Streamed(rows, cols, Dense(cells)),
		} {
			t.Run(fmt.Sprint(shape, layout), func(t *testing.T) {
				m, projected := NewMultiplier(x, k, 3), kernel.NewMat(k, rows)
				m.Project(projected, right)
				for _, pair := range [][2]kernel.Mat{{projected, wantProjected}, {m.Accumulate(left), wantSum}} {
					if d := kernel.SquaredDistance(pair[0], pair[1]); !(d <= 1e-26*kernel.Inner(pair[1], pair[1])) {
						t.Errorf("a product is off by a squared distance of %g", d)
					}
				}
			})
		}
	}
}

// Passes share their spinning goroutines, so no hand-over may be lost or taken twice.
func TestPassesSideBySideVisitEachColumnOnce(t *testing.T) {
	const columns = 1000
	var all sync.WaitGroup
	for threads := 2; threads <= 5; threads++ {
		all.Go(func() {
			walk := Over(columns, threads)
			count := walk.NewSum(1, 1)
			for run := range 500 {
				walk.worthSharing = true
				sharingAccount.pausedUntil.Store(0)
				walk.Run(func(b *Block) { count.Part(b).Data[0] += float64(b.Hi - b.Lo) })
				if got := count.Total().Data[0]; got != columns {
					t.Errorf("run %d on %d threads visited %v columns", run, threads, got)
					return
				}
			}
		})
	}
	all.Wait()
}
