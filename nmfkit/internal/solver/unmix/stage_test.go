package unmix

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/subspace"
)

func TestTheGradientIsThatOfTheObjective(t *testing.T) {
	const k, step = 3, 1e-6
	w, h, x := kernel.NewMat(200, k), kernel.NewMat(k, 30), kernel.NewMat(200, 30)
	linalg.Uniform(w, 1, 0, -0.5, 1)
	linalg.Uniform(h, 2, 0, -0.5, 1)
	linalg.Uniform(x, 3, 0, -0.03, 0.03)
	w.ClipNegatives()
	h.ClipNegatives()
	kernel.AddMul(x, w, h)
	job := fit.Job{Context: t.Context(), Problem: fit.NewProblem(pass.Dense(x), 1)}
	space, err := subspace.Find(job, k, fit.Factors{})
	if err != nil {
		t.Fatal(err)
	}
	blend, random := newConePair(job, space), rand.New(rand.NewPCG(1, 1))
	c := blend.samples
	c.normals, c.onFace, c.thickness = c.oriented(blend.startingNormals()), []float64{0.1, 0.3, 0.6}, 0.04
	for _, modelFaces := range []bool{false, true} {
		s := newStage(c, 0.05, modelFaces)
		y, gradient, unused := make([]float64, s.unknowns()), make([]float64, s.unknowns()), make([]float64, s.unknowns())
		for i := range y {
			y[i] = random.NormFloat64()
		}
		s.evaluate(y, gradient)
		if kernel.Inner(s.edgeSlopes, s.edgeSlopes) == 0 {
			t.Error("no edge is negative, so their penalty is not tested")
		}
		for i, v := range y {
			y[i] = v + step
			above := s.evaluate(y, unused)
			y[i] = v - step
			want := (above - s.evaluate(y, unused)) / (2 * step)
			y[i] = v
			if !(math.Abs(gradient[i]-want) <= 1e-6*(1+math.Abs(want))) {
				t.Errorf("with faces %t, slope %d is %g, want %g", modelFaces, i, gradient[i], want)
			}
		}
	}
}

func TestTheDensitiesIntegrateToAboutOne(t *testing.T) {
	const step = 1e-3
	for _, of := range []func(w, squaredWidth float64) density{insideDensity, faceDensity} {
		for _, width := range []float64{0.01, 0.2} {
			integral := 0.0
			for w := -20.0; w < 20; w += step {
				d := of(w, width*width)
				integral += step * d.mantissa * math.Exp(d.exponent)
			}
			if math.Abs(integral-1) > 0.03 {
				t.Errorf("at width %g the integral is %g", width, integral)
			}
		}
	}
}
