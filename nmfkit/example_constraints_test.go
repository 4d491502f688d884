package nmfkit_test

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
)

// Each column was measured to its own precision. Q near its expected value says that the rank and
// the error bars agree with the data.
func ExampleBuilder_StandardDeviations() {
	exact, _ := paints()
	deviation := func(column int) float64 { return 0.01 * float64(1+column) }
	x := withColumnNoise(1, exact, deviation)
	var deviations mat.Dense
	deviations.Apply(func(_, column int, _ float64) float64 { return deviation(column) }, x)

	for _, rank := range []int{2, 3} {
		goodness := nmfkit.Must(nmfkit.New(x).StandardDeviations(&deviations).Rank(rank).Fit()).GoodnessOfFit()
		fmt.Printf("at rank %d, Q is under 1.2 times the expected: %t\n", rank, goodness.Q < 1.2*goodness.Expected)
	}
	// Output:
	// at rank 2, Q is under 1.2 times the expected: false
	// at rank 3, Q is under 1.2 times the expected: true
}

func ExampleBuilder_Robust() {
	x, _, _ := succession(1)
	x.Set(12, 7, 99) // A slip of the pen.
	model := nmfkit.Must(nmfkit.New(x).Rank(3).Robust().Fit())
	worst := model.Outliers()[0]
	fmt.Printf("row %d, column %d holds %g, where the model has %.1f\n", worst.Row, worst.Column, worst.Value, worst.Fitted)
	// Output: row 12, column 7 holds 99, where the model has 0.9
}

// Three species follow one another, so each rises once and falls once, and their shares sum to 1.
func ExampleBuilder_Unimodal() {
	x, _, truth := succession(2)
	b := nmfkit.New(x).Rank(3)
	for _, b := range []nmfkit.Builder{b, b.Unimodal(true, false).SumToOne()} {
		angle := nmfkit.Must(nmfkit.Match(nmfkit.Must(b.Fit()).H(), truth)).MeanAngle
		fmt.Println("within 3° of the truth:", angle < 3)
	}
	// Output:
	// within 3° of the truth: false
	// within 3° of the truth: true
}

func ExampleBuilder_SumToOne() {
	x, _ := paints()
	model := nmfkit.Must(nmfkit.New(x).Rank(3).SumToOne().Fit())
	fmt.Printf("%.6f\n", mat.Sum(model.W().RowView(0)))
	// Output: 1.000000
}

// Two standards calibrate the amounts of two dyes, so the other samples come out in their units.
func ExampleBuilder_FixAmounts() {
	x := mat.NewDense(3, 3, []float64{
		8, 4, 2,
		1, 3, 6,
		6, 8, 13,
	})
	unknown := math.NaN()
	known := mat.NewDense(3, 2, []float64{
		2, 0,
		0, 1,
		unknown, unknown,
	})
	model := nmfkit.Must(nmfkit.New(x).FixAmounts(known).Fit())
	fmt.Printf("%.2f\n", model.W().RawRowView(2))
	// Output: [1.00 2.00]
}

func ExampleBuilder_SelectComponents() {
	library := lowRank(1, 12, 60, 12, 1)
	amounts := mat.NewDense(1, 12, nil)
	amounts.Set(0, 3, 2)
	amounts.Set(0, 8, 1)
	x := withColumnNoise(1, productOf(amounts, library), even(0.1))

	model := nmfkit.Must(nmfkit.New(x).Fix(library).SelectComponents().Fit())
	for j, amount := range model.W().RawRowView(0) {
		if amount > 0 {
			fmt.Printf("component %d: %.1f\n", j, amount)
		}
	}
	// Output:
	// component 3: 2.0
	// component 8: 1.0
}
