package datasets_test

import (
	"errors"
	"fmt"
	"strings"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func ExampleOpen() {
	x := nmfkit.Must(datasets.Open("testdata/metals.csv"))
	fmt.Println(x)
	fmt.Println(x.RowNames(), x.ColumnNames(), x.At(0, 1))
	// Output:
	// metals.csv: 3 samples × 3 features
	//   note: fields are separated by semicolons
	//   note: set aside above the table: line 1 ("Soil survey (made-up values)")
	//   note: the decimal mark is a comma
	//   note: 1 cell is missing: "n/a"
	//   note: the first column, "sample", names the rows
	//   note: kept as labels, and not fitted: "site"
	// [A1 A2 A3] [lead zinc iron] 1200
}

func ExampleRead() {
	x := nmfkit.Must(datasets.Read(strings.NewReader("site,lead,zinc\nnorth,1,12\nsouth,3,9\n")))
	fmt.Println(x.RowNames(), x.ColumnNames())
	_, err := datasets.Read(strings.NewReader(`{"lead": [1, 3]}`))
	fmt.Println(errors.Is(err, nmfkit.ErrFormat))
	// Output:
	// [north south] [lead zinc]
	// true
}

func ExampleMissing() {
	x := nmfkit.Must(datasets.Open("testdata/half-fortran.npy", datasets.Missing("6")))
	fmt.Println(x.At(1, 1), x.At(1, 2))
	// Output: 5 NaN
}

func ExampleVariable_anndata() {
	x := nmfkit.Must(datasets.Open("testdata/hdf5/latest.h5ad.xz", datasets.Variable("layers/counts")))
	fmt.Println(x.IsSparse(), x.ColumnNames(), x.Info().Rows.Labels[0].Name)
	// Output: true [x y z] kind
}

func ExampleVariable() {
	_, err := datasets.Open("testdata/v4.mat")
	fmt.Println(err)
	fmt.Println(nmfkit.Must(datasets.Open("testdata/v4.mat", datasets.Variable("dense"), datasets.Transpose())).Dims())
	// Output:
	// datasets: testdata/v4.mat: it holds several candidates: choose with datasets.Variable(name) among "dense" (2×3), "sparse" (2×3)
	// 3 2
}

func ExampleTranspose() {
	x := nmfkit.Must(datasets.Open("testdata/metals.csv", datasets.Transpose()))
	fmt.Println(x.RowNames(), x.ColumnNames())
	// Output: [lead zinc iron] [A1 A2 A3]
}

func ExampleHeader() {
	_, err := datasets.Open("testdata/bands.csv")
	fmt.Println(err)
	x := nmfkit.Must(datasets.Open("testdata/bands.csv", datasets.Header(true)))
	fmt.Println(x.Info().Columns.Axis.Values)
	// Output:
	// datasets: testdata/bands.csv: line 1 ("400 410 420") may be a header of positions, such as wavelengths, or data: pass datasets.Header(true) or datasets.Header(false)
	// [400 410 420]
}

func ExampleRowNames() {
	x := nmfkit.Must(datasets.Open("testdata/metals.csv", datasets.RowNames("site")))
	fmt.Println(x.RowNames(), x.Info().Rows.Labels[0].Text)
	// Output: [north south north] [A1 A2 A3]
}

// The file reads:
//
//	year,month,lead,zinc
//	2021,11,0.4,12.5
//	2021,12,<0.1,9.5
//	2022,11,0.2,14.5
//	2022,12,0.3,8.5
//	blank,,0,0.1
func ExampleBelowLimit() {
	x := nmfkit.Must(datasets.Open("testdata/monthly.csv", datasets.BelowLimit(datasets.AsHalfLimit), datasets.LastLine(5)))
	fmt.Println(x.ColumnNames(), x.At(1, 0))
	// Output: [lead zinc] 0.05
}

func ExampleLastLine() {
	x := nmfkit.Must(datasets.Open("testdata/metals.csv", datasets.LastLine(5)))
	fmt.Println(x.RowNames())
	// Output: [A1 A2]
}

func ExampleDataColumns() {
	x := nmfkit.Must(datasets.Open("testdata/monthly.csv", datasets.DataColumns("month"), datasets.Missing("<0.1"), datasets.LastLine(5)))
	fmt.Println(x.RowNames(), x.ColumnNames())
	// Output: [] [month lead zinc]
}

func ExampleLabelRows() {
	x := nmfkit.Must(datasets.Open("testdata/monthly.csv", datasets.LabelRows("blank"), datasets.Missing("<0.1")))
	blank := x.Info().Columns.Labels[0]
	fmt.Println(x.RowNames(), blank.Name, blank.Numbers)
	// Output: [2021 11 2021 12 2022 11 2022 12] blank [0 0.1]
}

func ExampleRowNamesFrom() {
	x := nmfkit.Must(datasets.Open("testdata/metals.csv", datasets.RowNamesFrom("site", "sample")))
	fmt.Printf("%q\n", x.RowNames())
	// Output: ["north A1" "south A2" "north A3"]
}

// The file reads:
//
//	user,film,rating
//	Ann,Alien,5
//	Ann,Brazil,3
//	Bo,Brazil,4
func ExampleLong() {
	x := nmfkit.Must(datasets.Open("testdata/ratings.csv", datasets.Long("user", "film", "rating", datasets.AsMissing)))
	fmt.Println(x.RowNames(), x.ColumnNames(), x.At(1, 0), x.At(1, 1))
	// Output: [Ann Bo] [Alien Brazil] NaN 4
}

func ExampleEncoding() {
	x := nmfkit.Must(datasets.Open("testdata/cyrillic.csv", datasets.Encoding("windows-1251")))
	fmt.Println(x.RowNames())
	// Output: [Омск Тула]
}

// The file reads:
//
//	Made-up values
//	zinc:plot:zip:lead
//	1,200:7:1010:<LOD
//	980:9:1020:-999
func ExampleOption() {
	x := nmfkit.Must(datasets.Open("testdata/survey.txt",
		datasets.SkipLines(1), datasets.Delimiter(':'), datasets.Decimal('.'),
		datasets.RowNames("plot"), datasets.LabelColumns("zip"), datasets.Missing("<LOD", "-999")))
	fmt.Println(x.RowNames(), x.ColumnNames(), x.At(0, 0), x.At(0, 1))
	// Output: [7 9] [zinc lead] 1200 NaN
}

func ExampleMap() {
	x := nmfkit.Must(datasets.Map("testdata/half-fortran.npy"))
	fmt.Println(x, x.At(1, 2))
	fmt.Println(x.Close())
	// Output:
	// half-fortran.npy: 2 samples × 3 features 6
	// <nil>
}

func ExampleDigits() {
	x := nmfkit.Must(datasets.Digits())
	picture := x.Info().Columns.Image
	fmt.Println(x)
	fmt.Println(picture.Height, picture.Width)
	// Output:
	// Digits: 1797 samples × 64 features
	// 8 8
}

func ExampleSwimmer() {
	parts := nmfkit.Must(datasets.Swimmer()).Info().Truth.Names
	fmt.Printf("%d parts: %q…\n", len(parts), parts[:3])
	// Output: 17 parts: ["torso" "left arm tucked" "left arm level"]…
}

// This example is compiled but not run, since it downloads the scene.
func ExampleJasper() {
	x := nmfkit.Must(datasets.Jasper())
	fmt.Println(x, x.Info().Truth.Names, x.Info().Credit)
}

func ExampleLeukemia() {
	x := nmfkit.Must(datasets.Leukemia())
	truth := x.Info().Truth
	fmt.Println(x)
	fmt.Println(x.RowNames()[37], "is", truth.Names[truth.Classes[37]])
	// Output:
	// Leukemia: 38 samples × 5000 features
	// AML_7 is AML
}

func ExampleSynthetic() {
	x := nmfkit.Must(datasets.SparseMixture(datasets.Synthetic{Samples: 200, Rank: 3, Noise: datasets.SNR(30), Seed: 1}))
	fmt.Println(x)
	fmt.Println(x.Info().Truth.H.Dims())
	// Output:
	// Sparse mixture: 200 samples × 50 features
	// 3 50
}

func ExampleUniformClusters() {
	x := nmfkit.Must(datasets.UniformClusters(datasets.Synthetic{Samples: 8, Rank: 3}))
	fmt.Println(x.Info().Truth.Classes)
	// Output: [0 0 0 1 1 1 2 2]
}

func ExampleZMatrix() {
	x := nmfkit.Must(datasets.ZMatrix(1))
	fmt.Println(x)
	// Output: Z matrix: 500 samples × 4 features
}
