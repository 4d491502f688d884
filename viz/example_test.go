package viz_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz"
)

// drinks returns a model of four glasses, poured from two mixes.
func drinks() *nmfkit.Model {
	glasses := nmfkit.NewData(mat.NewDense(4, 4, []float64{
		2, 6, 0, 0,
		4, 12, 0, 0,
		0, 0, 2, 8,
		1, 3, 1, 4,
	})).WithColumnNames([]string{"gin", "tonic", "rum", "cola"})
	return nmfkit.Must(nmfkit.New(glasses).Rank(2).Fit())
}

// Outside a notebook, Show prints the text form.
func ExampleShow() {
	viz.Show("Two mixes.", mat.NewDense(2, 2, []float64{1, 0.5, 0.25, 1e-9}))
	// Output:
	// Two mixes.
	// 2×2 matrix
	//         0     1
	//   0     1   0.5
	//   1  0.25  1e-9
}

func ExampleSave() {
	folder := nmfkit.Must(os.MkdirTemp("", "report"))
	defer func() { _ = os.RemoveAll(folder) }()
	model := drinks()
	fmt.Println(viz.Save(filepath.Join(folder, "report.html"), viz.Heading("Drinks"), model.Data(), model))
	fmt.Println(viz.Save(filepath.Join(folder, "figure.pdf"), viz.Composition(model).Size(400, 300)))
	// Output:
	// <nil>
	// <nil>
}

func ExampleComponents() {
	viz.Show(viz.Components(drinks()).Names("G&T", "Cuba libre").TopFeatures(2))
	// Output:
	// Components
	// The largest of 4 features.
	//   G&T         tonic 0.75, gin 0.25
	//   Cuba libre  cola 0.8, rum 0.2
}

func ExampleChart_AsTable() {
	viz.Show(viz.Components(drinks()).AsTable().TopFeatures(2))
	// Output:
	// Top features
	//   component  share  largest features
	//   0            65%  tonic (0.75), gin (0.25)
	//   1            35%  cola (0.8), rum (0.2)
}

func ExampleGrid() {
	days := []float64{1, 2, 3, 4}
	viz.Show(viz.Grid(
		viz.Line(days, []float64{1, 2, 4, 8}).Title("Growth").XLabel("day").YLog(true),
		viz.Bars([]string{"a", "b"}, []float64{3, 5}).Title("Counts"),
	).Title("Results"))
	// Output:
	// Results
	//   Growth  ▁▂▄█ 1 to 8
	//   Counts  a 3, b 5
}

func ExampleTable() {
	viz.Show(viz.Table([]string{"data", "paper", "here"}, []any{"swimmer", 17, 16}, []any{"error", nil, 0.024012}).Title("Ranks"))
	// Output:
	// Ranks
	//   data     paper     here
	//   swimmer     17       16
	//   error           0.02401
}

func ExampleChart_Plot() {
	p := nmfkit.Must(viz.Line(nil, []float64{1, 4, 9}).Title("Squares").Plot())
	p.Y.Max = 20
	viz.Show(p)
	// Output: Squares  (plot)
}

func ExampleChart_Err() {
	fmt.Println(viz.Abundances(drinks()).Err())
	// Output: viz: Abundances: the rows are not the pixels of an image: set Rows.Image with Data.WithInfo
}

func ExampleLive() {
	model := nmfkit.Must(nmfkit.New(drinks().Data()).Rank(2).Observe(viz.Live()).Fit())
	fmt.Println(model.Rank()) // Outside a notebook, the progress went to the standard error.
	// Output: 2
}

func ExampleChart_Of() {
	b := nmfkit.New(drinks().Data())
	comparison := nmfkit.Must(nmfkit.Compare(
		nmfkit.Entry{Name: "one mix", Builder: b.Rank(1)},
		nmfkit.Entry{Name: "two mixes", Builder: b.Rank(2)},
	).Run())
	viz.Show(viz.Scores(comparison).Of(viz.Rank).AsTable())
	// Output:
	// Comparison
	//   method     rank
	//   one mix       1
	//   two mixes     2
}

func ExampleReport() {
	report := viz.Report(drinks().WithNames("G&T", "Cuba libre"))
	viz.Show(report[0], report[len(report)-1])
	fmt.Println(viz.Write(io.Discard, "html", report))
	// Output:
	// What is in the data?
	// model := nmfkit.Must(nmfkit.New(x).Rank(2).Seed(0).Fit()).WithNames("G&T", "Cuba libre")
	// <nil>
}

func ExampleAmounts() {
	glasses := drinks().Data().WithRowLabels("bar", []string{"hotel", "hotel", "beach", "beach"})
	model := nmfkit.Must(nmfkit.New(glasses).Rank(2).Fit()).WithNames("G&T")
	viz.Show(viz.Amounts(model).By("bar").Only(0).AsTable())
	// Output:
	// Amounts by bar
	// Means, with 95% confidence intervals. 1 of the model's 2 components.
	//   bar    samples      G&T
	//   hotel        2  12 ± 51
	//   beach        2   2 ± 25
}

func ExampleProfiles() {
	glasses := drinks().Data().WithColumnLabels("kind", []string{"spirit", "mixer", "spirit", "mixer"})
	viz.Show(viz.Profiles(nmfkit.Must(nmfkit.New(glasses).Fix(mat.NewDense(1, 4, []float64{1, 3, 0, 0})).Rank(1).Fit())).By("kind"))
	// Output:
	// Profiles
	//   component 0  gin 1, rum 0, tonic 3, cola 0
}

func ExampleMatches() {
	recipes := nmfkit.NewData(mat.NewDense(2, 4, []float64{1, 2, 0, 0, 0, 0, 1, 2})).WithRowNames([]string{"G&T", "Cuba libre"})
	viz.Show(viz.Matches(nmfkit.Must(drinks().MatchLibrary(recipes, 1))).AsTable())
	// Output:
	// Closest references
	//   component    reference   angle  coverage
	//   component 0  G&T          8.1°      100%
	//   component 1  Cuba libre  12.5°      100%
}
