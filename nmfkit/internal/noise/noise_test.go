package noise

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

func denseOf(m kernel.Mat) *mat.Dense {
	d := mat.NewDense(m.Rows, m.Cols, nil)
	for i := range m.Rows {
		d.SetRow(i, m.Row(i))
	}
	return d
}

func TestMeasureAgreesWithAnSVD(t *testing.T) {
	for _, c := range []struct {
		rows, cols, kept int
		scale            float64
		white            bool
	}{
		{300, 80, 3, 1, true}, {40, 500, 3, 1e-12, true}, {300, 80, 2, 1e12, false}, {300, 6, 3, 1, false},
	} {
		x := kernel.NewMat(c.rows, c.cols)
		truth := fit.NewFactors(pass.Dense(x), 3)
		linalg.Uniform(truth.W, 1, 0, 0, c.scale)
		linalg.Uniform(truth.H, 2, 0, 0, 1)
		linalg.Uniform(x, 3, 0, -0.1*c.scale, 0.1*c.scale)
		kernel.AddMul(x, truth.W.T(), truth.H)
		f := fit.Factors{W: truth.W.RowRange(0, c.kept), H: truth.H.RowRange(0, c.kept)}
		got := Measure(fit.NewProblem(pass.Dense(x), 2), f, 7)

		var residual mat.Dense
		var svd mat.SVD
		residual.Mul(denseOf(f.W).T(), denseOf(f.H))
		residual.Sub(denseOf(x), &residual)
		if !svd.Factorize(&residual, mat.SVDNone) {
			t.Fatal("the SVD failed")
		}
		top := svd.Values(nil)[0] / denseOf(x).Norm(2)
		if math.Abs(got.Top/top-1) > 0.02 || got.IsWhite() != c.white || c.white && math.Abs(got.Edge()/top-1) > 0.1 {
			t.Errorf("%+v: got %+v, where the largest singular value is %g", c, got, top)
		}
	}
}
