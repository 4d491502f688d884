package viz_test

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz"
)

func TestErrorBarsShowInTheSummaryAndTheResiduals(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	x, deviations := mat.NewDense(40, 30, nil), mat.NewDense(40, 30, nil)
	deviations.Apply(func(_, j int, _ float64) float64 { return 0.01 * float64(1+j) }, deviations)
	x.Apply(func(i, j int, _ float64) float64 {
		return float64((2+i)*(2+j%3)) + deviations.At(i, j)*random.NormFloat64()
	}, x)
	model := nmfkit.Must(nmfkit.New(x).StandardDeviations(deviations).Rank(1).Fit())

	_, svg := saved(t, "residuals.svg", viz.Residuals(model))
	wantIn(t, svg, "by sample", "by feature", "standard deviations", "as the error bars say")
	wantIn(t, shown(t, viz.Summary(model))[0].form("text/plain"), "times the expected 1130")
	_, page := saved(t, "report.html", viz.Report(model))
	wantIn(t, page, "times the expected 1130")
}
