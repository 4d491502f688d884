package nmfkit_test

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// paints returns 200 mixtures of three components that overlap everywhere, and those components.
func paints() (x, components *mat.Dense) {
	components = mat.NewDense(3, 6, []float64{
		9, 8, 5, 3, 2, 2,
		3, 5, 9, 8, 4, 3,
		2, 2, 3, 5, 8, 9,
	})
	shares := nmfkit.Must(datasets.SeparableMixture(datasets.Synthetic{Samples: 200, Rank: 3, Seed: 1})).Info().Truth.W
	x = &mat.Dense{}
	x.Mul(shares, components)
	return x, components
}

// Both methods fit the data exactly, and only one finds what it was mixed from.
func ExampleUnmix() {
	x, truth := paints()
	for _, method := range []nmfkit.Method{nmfkit.HALS{}, nmfkit.Unmix{}} {
		model := nmfkit.Must(nmfkit.New(x).Rank(3).Method(method).Fit())
		angle := nmfkit.Must(nmfkit.Match(model.H(), truth)).MeanAngle
		fmt.Printf("%s: relative error %.2f, within 1° of the truth: %t\n", model.Method(), model.RelativeError(), angle < 1)
	}
	// Output:
	// HALS: relative error 0.00, within 1° of the truth: false
	// Unmix: relative error 0.00, within 1° of the truth: true
}

// The first two glasses hold one drink each, so the samples are the pure side.
func ExamplePurity() {
	model := nmfkit.Must(nmfkit.New(drinks()).Rank(2).Method(nmfkit.Unmix{Pure: nmfkit.PureSamples}).Fit())
	fmt.Printf("%.2f\n", mat.Formatted(model.H()))
	// Output:
	// ⎡0.20  0.20  0.60  0.00⎤
	// ⎣0.00  0.00  0.75  0.25⎦
}

func ExampleModel_Uncertainty() {
	x, _ := paints()
	for _, b := range []nmfkit.Builder{nmfkit.New(x).Rank(3), nmfkit.New(x)} {
		model := nmfkit.Must(b.Fit())
		uncertainty := nmfkit.Must(model.Uncertainty())
		fmt.Printf("%s: component 0 is well determined: %t\n", model.Method(), uncertainty.WellDetermined(0))
	}
	// Output:
	// HALS: component 0 is well determined: false
	// Unmix: component 0 is well determined: true
}

func ExampleModel_Notes() {
	x, _ := paints()
	fmt.Println(nmfkit.Must(nmfkit.New(x).Rank(3).Fit()).Notes()[0])
	// Output: these components are far from unique, since others that are 10° away fit as well: Method(Unmix{}) looks for the true ones, and Uncertainty() says how far off these may be
}
