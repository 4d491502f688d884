package viz_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz"
)

func TestChartsShowTheStatusAndTheNamesOfFixedComponents(t *testing.T) {
	known := nmfkit.NewData(mat.NewDense(1, 3, []float64{1, 2, 0})).WithRowNames([]string{"smoke"})
	x := mat.NewDense(3, 3, []float64{1, 2, 3, 2, 5, 1, 4, 1, 1})
	m := nmfkit.Must(nmfkit.New(x).Fix(known).Rank(2).MaxIter(2).Fit())
	wantIn(t, viz.Summary(m).String(), "smoke", "its limit of 2 iterations")
	wantIn(t, viz.Components(m).String(), "smoke")
	wantIn(t, viz.Shares(m).String(), "smoke")

	x.Set(0, 0, 9)
	wantIn(t, viz.Reconstruction(m).String(), "changed since the fit")
	wantIn(t, viz.Residuals(m).String(), "changed since the fit")
}
