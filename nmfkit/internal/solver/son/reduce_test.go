package son

import (
	"testing"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

func TestEachSpanPrunesWhatItCovers(t *testing.T) {
	h := kernel.Mat{Rows: 7, Cols: 3, Stride: 3, Data: []float64{
		1, 0, 0, 0, 1, 0, 0, 0, 1, // Corners.
		0.99, 0.01, 0, // Fused with the first.
		0.5, 0.5, 0, // A mixture.
		0.2, 0, 0.2, // A dim one.
		0, 3, 3, // A bright one.
	}}
	w := kernel.NewMat(7, 7)
	for j := range w.Rows {
		w.Set(j, j, 1)
	}
	for s, want := range map[span]int{hull: 5, hullWithOrigin: 4, cone: 3} {
		r := reductionOf(h)
		r.merge(0.02, nil)
		r.prune(s, 0.02, 1)
		f, rebuilt := r.apply(w), kernel.NewMat(7, 3)
		kernel.Mul(rebuilt, f.W.T(), f.H)
		if lost := kernel.SquaredDistance(rebuilt, h); f.Rank() != want || lost > 1e-3 {
			t.Errorf("span %d leaves %d components, want %d, and loses %g", s, f.Rank(), want, lost)
		}
	}
}
