package nmfkit_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/npz"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// These files stand for those that users have saved. Never write them again.
const (
	frozenModel      = "../testdata/model-v1.npz"
	frozenPath       = "../testdata/path-v1.npz"
	frozenParameters = "../testdata/parameters-v1.npz"

	frozenAutomatic   = "../testdata/automatic-v2.npz"
	frozenConstrained = "../testdata/constrained-v2.npz"
	frozenRatings     = "../testdata/ratings-v2.npz"
)

var manifestKey = regexp.MustCompile(`"\w+":`)

func arraysOf(file []byte) map[string]npz.Array {
	return nmfkit.Must(npz.ReadAll(bytes.NewReader(file), int64(len(file))))
}

func manifestOf(file []byte) string { return arraysOf(file)["manifest"].Strings[0] }

// contentsOf returns each value of a file's manifest by its path, and each array by its name.
func contentsOf(t *testing.T, file []byte) map[string]string {
	t.Helper()
	contents := map[string]string{}
	var walk func(path string, value any)
	walk = func(path string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for key, part := range value {
				walk(path+"/"+key, part)
			}
		case []any:
			for i, part := range value {
				walk(fmt.Sprint(path, "/", i), part)
			}
		default:
			contents[path] = fmt.Sprint(value)
		}
	}
	for name, array := range arraysOf(file) {
		if name != "manifest" {
			contents[name] = fmt.Sprint(array)
		}
	}
	var manifest any
	if err := json.Unmarshal([]byte(manifestOf(file)), &manifest); err != nil {
		t.Fatal(err)
	}
	walk("", manifest)
	return contents
}

// Renaming or removing a field would drop its value between loading and saving.
func TestEveryVersionIsReadWhole(t *testing.T) {
	manual := string(nmfkit.Must(os.ReadFile("../docs/format.md")))
	for _, path := range []string{frozenModel, frozenPath, frozenParameters, frozenAutomatic, frozenConstrained, frozenRatings} {
		again := nmfkit.Must(nmfkit.Must(nmfkit.Load(path)).GobEncode())
		kept := contentsOf(t, again)
		for key, value := range contentsOf(t, nmfkit.Must(os.ReadFile(path))) {
			if kept[key] != value && key != "/version" {
				t.Errorf("%s: %s was %.80s, and came back as %.80q", path, key, value, kept[key])
			}
		}
		for _, key := range manifestKey.FindAllString(manifestOf(again), -1) {
			key = strings.Trim(key, `":`)
			if !strings.Contains(manual, "`"+key+"`") {
				t.Errorf("docs/format.md does not describe the key %s", key)
			}
		}
	}
}

func TestVersion1HoldsItsValues(t *testing.T) {
	for path, want := range map[string][3]float64{
		frozenModel:      {3.3442679250193397, 0.1662374953893442, 0.06783957998076405},
		frozenPath:       {0.25628554756786376, 0.6781602436546669, 3.958771910807524e-07},
		frozenParameters: {0.12551323087018637, 0.04926587244726151, 0.12519744643064934},
	} {
		m := nmfkit.Must(nmfkit.Load(path))
		wantSame(t, path, [3]float64{m.W().At(7, 1), m.H().At(1, 2), m.RelativeError()}, want)
	}

	m := nmfkit.Must(nmfkit.Load(frozenModel))
	report := m.RankReport()
	wantSame(t, "the description", m.Info(), described(uniform(1, 24, 9)).Info())
	wantSame(t, "the fit", fmt.Sprint(m.Method(), " ", m.Loss(), m.Rank(), m.Iterations(), m.Converged()), "Multiplicative KL 2 5 false")
	wantWarning(t, m.Warnings(), "10 cells are missing")
	if report.Verdict != nmfkit.Clear || report.Rank != 2 || !slices.ContainsFunc(report.Diagnostics[1].Values, math.IsNaN) {
		t.Errorf("the report is %v", report)
	}

	m = nmfkit.Must(nmfkit.Load(frozenPath))
	if m.Path().Parameter != "ρ" || len(m.Path().Ranks) != 4 {
		t.Errorf("the path is %v", m.Path())
	}
	wantNumber(t, "the sum of a new row on the simplex", mat.Sum(nmfkit.Must(m.Transform(uniform(1, 1, 9)))), 1, 1e-9)
}

func TestVersion2HoldsItsValues(t *testing.T) {
	automatic, constrained, ratings := nmfkit.Must(nmfkit.Load(frozenAutomatic)), nmfkit.Must(nmfkit.Load(frozenConstrained)), nmfkit.Must(nmfkit.Load(frozenRatings))
	for m, want := range map[*nmfkit.Model][3]float64{
		automatic:   {0.7384133749106611, 0.1487000924532119, 0.19029624161153436},
		constrained: {0.2433741447329666, 0.23468761449535622, 0.947143644410509},
		ratings:     {6.725162324252092, 0.0569731565792518, 0.0929515436237323},
	} {
		wantSame(t, "the numbers", [3]float64{m.W().At(7, 1), m.H().At(1, 2), m.RelativeError()}, want)
	}

	wantSame(t, "the fit", fmt.Sprint(automatic.Method(), automatic.ComponentNames(), len(automatic.Steps()), automatic.HasUncertainty()), "Unmix[first second] 5 true")
	wantNumber(t, "an amount after the saved steps", nmfkit.Must(automatic.AmountsOf(described(lowRank(1, 24, 9, 2, 0.05)))).At(8, 1), automatic.W().At(7, 1), 1e-9)

	x, _, _ := succession(1)
	x.Set(12, 7, 99)
	wantSame(t, "the worst outlier", [3]float64{float64(constrained.Outliers()[0].Row), constrained.Outliers()[0].Value, constrained.GoodnessOfFit().Expected}, [3]float64{12, 99, 1781})
	wantNumber(t, "a robust share", nmfkit.Must(constrained.Transform(x)).At(12, 0), 0.6356597758, 1e-6)
	wantNumber(t, "a shrunk amount", nmfkit.Must(ratings.Transform(withCells(1, uniform(1, 1, 30), 0.7, math.NaN()))).At(0, 0), 8.767772685, 1e-6)
}

func TestTheManifestHasTheseKeys(t *testing.T) {
	var manifest map[string]json.RawMessage
	if err := json.Unmarshal([]byte(manifestOf(nmfkit.Must(nmfkit.Must(nmfkit.Load(frozenModel)).GobEncode()))), &manifest); err != nil {
		t.Fatal(err)
	}
	wantSame(t, "the keys", slices.Sorted(maps.Keys(manifest)), strings.Fields(`H W converged elapsed fixed format given info method
		parameters rank_report raw_H raw_W relative_error settings shares trace transform version warnings`))
}

func TestTheManifestNamesWhatWasAsked(t *testing.T) {
	x := lowRank(1, 24, 9, 2, 0.02)
	b := nmfkit.New(x).Rank(2).MaxIter(1)
	general := nmfkit.GeneralForm{H: nmfkit.FactorPenalty{Terms: []nmfkit.QuadraticTerm{{Left: mat.NewDiagDense(2, []float64{1, 1})}}}}
	for want, b := range map[string]nmfkit.Builder{
		`"parameters":{"no_polish":true,"schedule":"PaperSchedule"}`:  b.Method(nmfkit.Orthogonal{Schedule: nmfkit.PaperSchedule, NoPolish: true}),
		`"parameters":{"lambda":0.25}`:                                b.Method(&nmfkit.SumOfNorms{Lambda: 0.25}).MaxRank(3),
		`"parameters":{"general.H.terms.0.left":"2×2 matrix"}`:        b.Method(nmfkit.Additive{General: general}),
		`"constraint":"OneNonZero"`:                                   b.Method(nmfkit.Orthogonal{}),
		`"init":"Random","loss":"Beta(0.1)"`:                          b.Init(nmfkit.Random).Loss(nmfkit.Beta(0.1)),
		`"fixed":1,"format":"nmfkit model","given":["Fix","Weights"]`: b.Fix(x.Slice(0, 1, 0, 9)).Weights(x),
	} {
		if text := manifestOf(nmfkit.Must(fitted(t, b).GobEncode())); !strings.Contains(text, want) {
			t.Errorf("the manifest lacks %s:\n%s", want, text)
		}
	}
}

func TestEnumerationsKeepTheirNames(t *testing.T) {
	type all struct {
		L []nmfkit.Loss
		I []nmfkit.Init
		V []nmfkit.Verdict
	}
	const text = `{"L":["Frobenius","KL","ItakuraSaito","Beta(-0.5)"],"I":["NNDSVD","SPA","Random"],` +
		`"V":["Exact","Clear","Probable","RangeOnly","NoClearRank","OnlyNoise"]}`
	want := all{
		[]nmfkit.Loss{nmfkit.Frobenius, nmfkit.KL, nmfkit.ItakuraSaito, nmfkit.Beta(-0.5)},
		[]nmfkit.Init{nmfkit.NNDSVD, nmfkit.SPA, nmfkit.Random},
		[]nmfkit.Verdict{nmfkit.Exact, nmfkit.Clear, nmfkit.Probable, nmfkit.RangeOnly, nmfkit.NoClearRank, nmfkit.OnlyNoise},
	}
	var got all
	if err := json.Unmarshal([]byte(text), &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("read %v, %v", got, err)
	}
	wantSame(t, "the text", string(nmfkit.Must(json.Marshal(want))), text)
}
