package newton

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// The two short cuts, through the inverse and through the few entries that stop at
// zero, must give what the definitions do.
func TestARowsStepMeetsItsDefinition(t *testing.T) {
	for seed := range uint64(300) {
		k := 1 + int(seed%11)
		h := &hessian{q: kernel.NewMat(k, k), inverse: kernel.NewMat(k, k), epsilon: 0.2, unit: 1}
		other, vectors := kernel.NewMat(k, 20), kernel.NewMat(3, k)
		linalg.Uniform(other, seed, 0, 0, 1)
		linalg.Uniform(vectors, ^seed, 0, -1, 1)
		kernel.Gram(h.q, other, other, false)
		work, at := newRowWork(h), row{vectors.Row(0), vectors.Row(1), vectors.Row(2)}
		for j, v := range at.w {
			at.w[j] = max(v, 0)
		}
		work.invert()
		h.invertible = seed%2 == 0
		kernel.Mul(kernel.Vector(at.p), kernel.Vector(at.g), h.inverse)
		work.split(at.w, at.g)
		work.direct(at)
		for _, j := range work.free {
			residual := at.g[j]
			for _, l := range work.free {
				residual -= h.q.At(j, l) * at.p[l]
			}
			if math.Abs(residual) > 1e-8 {
				t.Fatalf("seed %d: the direction misses Newton's by %g", seed, residual)
			}
		}
		for _, alpha := range []float64{1, 0.25} {
			moved, curved := row{slices.Clone(at.w), at.g, at.p}, make([]float64, k)
			moved.move(alpha)
			step := floats.SubTo(moved.w, moved.w, at.w)
			kernel.Mul(kernel.Vector(curved), kernel.Vector(step), h.q)
			want := -floats.Dot(at.g, step) - floats.Dot(step, curved)/2
			if got, _ := work.try(at, alpha); math.Abs(got-want) > 1e-8 {
				t.Fatalf("seed %d: the decrease is %g, want %g", seed, got, want)
			}
		}
	}
}
