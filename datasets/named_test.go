package datasets_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/npz"
	"github.com/nmfkit/nmfkit/internal/testenv"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func region(n int) func() (*nmfkit.Data, error) {
	return func() (*nmfkit.Data, error) { return datasets.JasperRegion(n) }
}

func TestNamedSetsMatchTheirSources(t *testing.T) {
	for name, c := range map[string]struct {
		load       func() (*nmfkit.Data, error)
		offline    bool
		rows, cols int
		sum        float64
		classes    []int
	}{
		"Digits":    {datasets.Digits, true, 1797, 64, 561718, []int{178, 182, 177, 183, 181, 182, 181, 179, 174, 180}},
		"Leukemia":  {datasets.Leukemia, true, 38, 5000, 65006387, []int{19, 8, 11}},
		"Swimmer":   {datasets.Swimmer, true, 220, 256, 6656, nil},
		"Jasper":    {datasets.Jasper, false, 10000, 198, 2363488420, []int{3493, 3326, 2428, 753}},
		"Region1":   {region(1), false, 64, 198, 21853416, []int{38, 26}},
		"Region2":   {region(2), false, 100, 198, 3763308, []int{100}},
		"Samson":    {datasets.Samson, false, 9025, 156, 234604.54564907277, []int{3015, 3666, 2344}},
		"UrbanCrop": {datasets.UrbanCrop, false, 8000, 162, 195807238, []int{3328, 2717, 663, 33, 5, 1254}},
		"Minerals":  {datasets.Minerals, false, 498, 224, 57004.02687631268, nil},
		"Faces":     {datasets.Faces, false, 2429, 361, 441484.26171875, nil},
		"Classic":   {datasets.Classic, false, 7094, 41681, 304080, []int{1398, 1033, 3203, 1460}},
	} {
		t.Run(name, func(t *testing.T) {
			if !c.offline {
				testenv.NeedData(t)
			}
			d := must(t)(c.load())
			wantShape(t, d, c.rows, c.cols)
			sum, _ := sums(d)
			wantNear(t, "sum", sum, c.sum, 1e-10)
			if got := classSizes(d); !slices.Equal(got, c.classes) {
				t.Errorf("class sizes %v, want %v", got, c.classes)
			}
			if d.Info().Credit == "" || d.IsSparse() != (name == "Classic") {
				t.Errorf("credit %q, sparse %v", d.Info().Credit, d.IsSparse())
			}
		})
	}
}

// A wrong pixel order would leave the sums alone, and ruin the angles.
func TestScenesLineUpWithTheirTruth(t *testing.T) {
	testenv.NeedData(t)
	for want, load := range map[float64]func() (*nmfkit.Data, error){2.32: datasets.Samson, 4.17: datasets.UrbanCrop} {
		d := must(t)(load())
		clean, total := product(d), 0.0
		rows, _ := d.Dims()
		for i := range rows {
			a, b := mat.Row(nil, i, d), clean.RawRowView(i)
			total += math.Acos(min(1, floats.Dot(a, b)/floats.Norm(a, 2)/floats.Norm(b, 2))) * 180 / math.Pi
		}
		wantNear(t, d.Info().Name+": mean angle", total/float64(rows), want, 0.005)
	}
	jasper := must(t)(datasets.Jasper())
	wantNear(t, "Jasper's distance from its truth", distance(product(jasper), jasper), 0.1745, 0.001)
}

func TestJasperRegionIsTheAuthorsCut(t *testing.T) {
	testenv.NeedData(t)
	arrays, err := npz.ReadFile(testenv.Path(t, "data/jasper/jasper_region_1.npz"))
	if err != nil {
		t.Fatal(err)
	}
	if !mat.Equal(must(t)(datasets.JasperRegion(1)).T(), mat.NewDense(198, 64, arrays["X"].Values)) {
		t.Error("the cells differ")
	}
}

func TestSwimmerHasTheStructureOfTheOriginal(t *testing.T) {
	d := must(t)(datasets.Swimmer())
	if rank, parts := matrixRank(d), len(d.Info().Truth.Names); rank != 13 || parts != 17 || mat.Max(d) != 1 || !mat.Equal(product(d), d) {
		t.Errorf("rank %d, %d parts, largest cell %v", rank, parts, mat.Max(d))
	}
}

func TestPiano(t *testing.T) {
	testenv.NeedData(t)
	d := must(t)(datasets.Piano())
	wantShape(t, d, 673, 513)
	wantNear(t, "norm", mat.Norm(d, 2), 28386.2, 1e-5)
	if info := d.Info(); len(info.Sound.Samples) != 345500 || info.Columns.Axis.Values[512] != 11025 {
		t.Errorf("%d samples, up to %v Hz", len(info.Sound.Samples), info.Columns.Axis.Values[512])
	}
}

func TestCocktails(t *testing.T) {
	testenv.NeedData(t)
	d := must(t)(datasets.Cocktails())
	wantShape(t, d, 2405, 280)
	wantNear(t, "sum of squares", math.Pow(mat.Norm(d, 2), 2), 859.0474481072023, 1e-10)
	wantNear(t, "votes", floats.Sum(d.Info().Rows.Labels[0].Numbers), 13436, 0)
	wantNear(t, "gin", floats.Sum(mat.Col(nil, slices.Index(d.ColumnNames(), "Gin"), d)), 220.41365935122877, 1e-10)
}

func TestOfflineErrorSaysWhatToDo(t *testing.T) {
	t.Setenv("NMFKIT_DATA", "")
	_, err := datasets.Urban()
	wantError(t, err, "urban/Urban.mat", "https://", "NMFKIT_DATA")
	_, err = datasets.JasperRegion(3)
	if err == nil || !strings.Contains(err.Error(), "1 (trees") {
		t.Errorf("region 3 gave %v", err)
	}
}
