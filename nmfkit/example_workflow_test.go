package nmfkit_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
)

// namedDrinks is drinks with names, and with the time of day at which each glass was poured.
func namedDrinks() *nmfkit.Data {
	return nmfkit.NewData(drinks()).
		WithColumnNames([]string{"lemon", "sugar", "water", "tea"}).
		WithRowNames([]string{"Ann", "Bo", "Cy", "Di", "Ed"}).
		WithRowLabels("time", []string{"noon", "morning", "noon", "noon", "morning"})
}

func ExampleData_KeepRows() {
	x := namedDrinks().KeepRows(nmfkit.Labeled("time", "noon")).DropColumns(nmfkit.Named("water")).ScaleRows(100)
	fmt.Println(x)
	fmt.Println(x.WriteCSV(os.Stdout))
	// Output:
	// 3 samples × 3 features
	//   step 1: kept 3 of 5 rows (time "noon")
	//   step 2: dropped 1 of 4 columns ("water")
	//   step 3: scaled each row to a sum of 100
	// ,"time","lemon","sugar","tea"
	// "Ann","noon",50,50,0
	// "Cy","noon",40,40,20
	// "Di","noon",42.857142857142854,42.857142857142854,14.285714285714285
	// <nil>
}

func ExampleWhere() {
	sweet := namedDrinks().KeepRows(nmfkit.Where(func(glass nmfkit.Item) bool { return glass.Value("sugar") > 0.15*glass.Sum }))
	fmt.Println(sweet.RowNames())
	// Output: [Ann Di]
}

func ExampleMostVariable() {
	fmt.Println(namedDrinks().Log1p().KeepColumns(nmfkit.MostVariable(2)).ColumnNames())
	// Output: [lemon sugar]
}

func ExampleData_TFIDF() {
	counts := nmfkit.NewData(mat.NewDense(2, 2, []float64{1, 1, 1, 0}))
	fmt.Printf("%.2f\n", mat.Row(nil, 0, counts.TFIDF())) // The second word is the rarer.
	// Output: [0.58 0.81]
}

func ExampleData_Stack() {
	more := nmfkit.NewData(mat.NewDense(1, 3, []float64{2, 6, 1})).WithColumnNames([]string{"tea", "water", "milk"})
	all := namedDrinks().Stack(more)
	fmt.Println(all.ColumnNames(), mat.Row(nil, 5, all))
	// Output: [lemon sugar water tea milk] [NaN NaN 6 2 1]
}

func ExampleModel_AmountsOf() {
	model := nmfkit.Must(nmfkit.New(namedDrinks().ScaleRows(1)).Rank(2).Fit()).WithNames("lemonade", "tea")
	jug := mat.NewDense(1, 4, []float64{30, 30, 90, 0}) // It is scaled as the glasses were.
	amounts := nmfkit.Must(model.AmountsOf(jug))
	fmt.Printf("%v %.2f\n", amounts.ColumnNames(), mat.Row(nil, 0, amounts))
	// Output: [lemonade tea] [1.00 0.00]
}

func ExampleModel_SpecificFeatures() {
	model := nmfkit.Must(nmfkit.New(namedDrinks()).Rank(2).Fit())
	fmt.Println(model.TopFeatures(1)[1], model.SpecificFeatures(1)[1])
	// Output: [water] [tea]
}

func ExampleModel_MatchLibrary() {
	library := nmfkit.NewData(mat.NewDense(3, 4, []float64{1, 0, 3, 0, 0, 1, 3, 1, 0, 0, 1, 0})).
		WithColumnNames([]string{"tea", "lemon", "water", "sugar"}).WithRowNames([]string{"black tea", "lemonade", "tap water"})
	model := nmfkit.Must(nmfkit.New(namedDrinks()).Rank(2).Fit())
	match := nmfkit.Must(model.MatchLibrary(library, 2))
	fmt.Println(match)
	fmt.Println(model.WithNames(match.Names(5)...).Components().RowNames())
	// Output:
	// component 0: lemonade (0.0°), tap water (25.2°)
	// component 1: black tea (0.0°), tap water (18.4°)
	// [lemonade black tea]
}

func ExampleModel_GoCode() {
	model := nmfkit.Must(nmfkit.New(namedDrinks().Log1p()).Rank(2).Loss(nmfkit.KL).Fit())
	fmt.Println(model.GoCode())
	// Output: model := nmfkit.Must(nmfkit.New(x.Log1p()).Rank(2).Loss(nmfkit.KL).Seed(0).Fit())
}

func ExampleRead() {
	var file bytes.Buffer
	nmfkit.Must(nmfkit.Must(nmfkit.New(drinks()).Rank(2).Fit()).WithNames("lemonade", "tea").WriteTo(&file))
	fmt.Println(nmfkit.Must(nmfkit.Read(&file)).ComponentNames())
	// Output: [lemonade tea]
}

func ExampleModel_HasWarning() {
	x := drinks()
	x.Set(2, 0, math.NaN())
	x.Set(1, 0, -0.1)
	b := nmfkit.New(x).Rank(2).Loss(nmfkit.KL)
	model, err := b.Fit()
	if errors.Is(err, nmfkit.ErrNegative) {
		model, err = b.ClipNegatives().Fit()
	}
	fmt.Println(model.HasWarning(nmfkit.WarnMissingCells), err)
	// Output: true <nil>
}
