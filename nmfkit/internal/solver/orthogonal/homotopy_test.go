package orthogonal

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

func randomHomotopy(samples, features, k int, b gradientStep) (*homotopy, kernel.Mat) {
	x, w := kernel.NewMat(features, samples), kernel.NewMat(k, samples)
	linalg.Uniform(x, 1, 0, 0, 1)
	linalg.Uniform(w, 2, 0, -1, 1)
	linalg.Orthonormalize(w, nil)
	h := newHomotopy(pass.Dense(x).T(), w, 1)
	h.restart(b)
	return h, x
}

func dense(m kernel.Mat) *mat.Dense {
	d := mat.NewDense(m.Rows, m.Cols, nil)
	for i := range m.Rows {
		d.SetRow(i, m.Row(i))
	}
	return d
}

// The plain implementation forms XXᵀ, and caps singular values through a full decomposition.
func TestStepsEqualAPlainImplementation(t *testing.T) {
	b := gradientStep{v: 0.3, vPlus: 0.5, w: 0.1, xxtV: 0.02, xxtW: 0.01}
	h, x := randomHomotopy(30, 6, 4, b)
	var outer mat.Dense
	outer.Mul(dense(x).T(), dense(x))
	w, previous, momentum := dense(h.w), dense(h.w), 1.0
	for step := range 6 {
		next := (1 + math.Sqrt(1+4*momentum*momentum)) / 2
		var v, pull, y, left, right, capped mat.Dense
		v.Apply(func(j, i int, e float64) float64 { return e + (momentum-1)/next*(e-previous.At(j, i)) }, w)
		pull.Apply(func(j, i int, e float64) float64 { return b.xxtV*e + b.xxtW*w.At(j, i) }, &v)
		y.Mul(&pull, &outer)
		y.Apply(func(j, i int, e float64) float64 {
			return e + b.v*v.At(j, i) + b.vPlus*max(v.At(j, i), 0) + b.w*w.At(j, i)
		}, &y)
		var svd mat.SVD
		svd.Factorize(&y, mat.SVDThin)
		svd.UTo(&left)
		svd.VTo(&right)
		left.Apply(func(_, j int, e float64) float64 { return e * min(svd.Values(nil)[j], 1) }, &left)
		capped.Mul(&left, right.T())
		w, previous, momentum = &capped, w, next
		h.advance()
		if !mat.EqualApprox(dense(h.w), w, 1e-12) {
			t.Fatalf("step %d differs", step+1)
		}
	}
}

func BenchmarkStep(b *testing.B) {
	h, _ := randomHomotopy(2750, 20, 10, gradientStep{vPlus: 1, w: 0.1, xxtW: 0.01})
	b.ReportAllocs()
	for b.Loop() {
		h.advance()
	}
}
