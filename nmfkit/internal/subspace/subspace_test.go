package subspace

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// unevenNoise returns a matrix of rank 3, with noise whose size differs threefold among the rows and among the columns.
func unevenNoise(rows, cols int) (x kernel.Mat, rowScales, columnScales []float64) {
	w, h, scales := kernel.NewMat(rows, 3), kernel.NewMat(3, cols), kernel.NewMat(2, max(rows, cols))
	linalg.Uniform(w, 1, 0, 0, 1)
	linalg.Uniform(h, 2, 0, 0, 1)
	linalg.Uniform(scales, 3, 0, 1, 3)
	x, rowScales, columnScales = kernel.NewMat(rows, cols), scales.Row(0)[:rows], scales.Row(1)[:cols]
	kernel.Mul(x, w, h)
	random := rand.New(rand.NewPCG(1, 1))
	for i, r := range rowScales {
		for j, c := range columnScales {
			x.Row(i)[j] += 0.002 * r * c * random.NormFloat64()
		}
	}
	return x, rowScales, columnScales
}

func find(t *testing.T, x kernel.Mat, k int) Subspace {
	t.Helper()
	s, err := Find(fit.Job{Context: t.Context(), Problem: fit.NewProblem(pass.Dense(x), 1)}, k, fit.Factors{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestTheScalesAreThoseOfTheNoise(t *testing.T) {
	for _, shape := range [][2]int{{300, 150}, {150, 300}} {
		x, rowScales, columnScales := unevenNoise(shape[0], shape[1])
		s := find(t, x, 3)
		ofRows, ofColumns := stat.Correlation(s.Rows.Scales, rowScales, nil), stat.Correlation(s.Columns.Scales, columnScales, nil)
		if ofRows < 0.95 || ofColumns < 0.95 {
			t.Errorf("%v: the scales correlate with the true ones by %.2f and %.2f", shape, ofRows, ofColumns)
		}
		// Both sets of true scales have a mean square of 13/3.
		if want := 0.002 * 13 / 3; math.Abs(s.Sigma/want-1) > 0.1 {
			t.Errorf("%v: sigma is %g, want %g", shape, s.Sigma, want)
		}
	}
}

func TestARankThatIsTooLowShows(t *testing.T) {
	x, _, _ := unevenNoise(300, 150)
	low, right := find(t, x, 2), find(t, x, 3)
	misfit := func(s Subspace) float64 { return math.Sqrt(s.Misfit()) / s.Values[s.Rank()-1] }
	if misfit(low) < 0.2 || misfit(right) > 0.01 {
		t.Errorf("the misfit is %.3g at rank 2 and %.3g at rank 3", misfit(low), misfit(right))
	}
}
