package nmfkit_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
)

func numbered(prefix string, n int) (names []string) {
	for i := range n {
		names = append(names, fmt.Sprint(prefix, i))
	}
	return names
}

// rotated returns the matrix under those names, with each side that has any moved on by one place.
func rotated(m mat.Matrix, rowNames, columnNames []string) *nmfkit.Data {
	from := func(i int, names []string) int {
		if names == nil {
			return i
		}
		return (i + 1) % len(names)
	}
	moved := func(names []string) []string {
		first := min(1, len(names))
		return slices.Concat(names[first:], names[:first])
	}
	cells := changed(m, func(i, j int, _ float64) float64 { return m.At(from(i, rowNames), from(j, columnNames)) })
	return nmfkit.NewData(cells).WithRowNames(moved(rowNames)).WithColumnNames(moved(columnNames))
}

func TestEverySecondMatrixIsAlignedByName(t *testing.T) {
	rows, cols, parts := numbered("sample ", 12), numbered("feature ", 7), numbered("part ", 3)
	b := nmfkit.New(nmfkit.NewData(lowRank(1, 12, 7, 3, 0.05)).WithRowNames(rows).WithColumnNames(cols)).Rank(3).MaxIter(20)
	w, h, weights := uniform(2, 12, 3), uniform(3, 3, 7), withCells(1, uniform(4, 12, 7), 0.2, 0)
	byRows, byColumns := productOf(w, w.T()), productOf(h.T(), h)
	general := func(arrange func(m mat.Matrix, rowNames, columnNames []string) *nmfkit.Data) nmfkit.GeneralForm {
		return nmfkit.GeneralForm{
			RowWeights: arrange(byRows, rows, rows), ColumnWeights: arrange(byColumns, cols, cols),
			W: nmfkit.FactorPenalty{L1: arrange(w, rows, nil), Terms: []nmfkit.QuadraticTerm{{Left: arrange(byRows, rows, rows)}}},
			H: nmfkit.FactorPenalty{L1: arrange(h, nil, cols), Terms: []nmfkit.QuadraticTerm{{Right: arrange(byColumns, cols, cols)}}},
		}
	}
	inPlace, moved := general(func(m mat.Matrix, _, _ []string) *nmfkit.Data { return nmfkit.NewData(m) }), general(rotated)
	movedWeights := rotated(weights, rows, cols)
	for name, pair := range map[string][2]nmfkit.Builder{
		"Fix":            {b.Fix(h), b.Fix(rotated(h, nil, cols))},
		"Start":          {b.Start(w, h), b.Start(rotated(w, rows, parts), rotated(h, nil, cols).WithRowNames(parts))},
		"Weights":        {b.Weights(weights), b.Weights(movedWeights)},
		"sparse Weights": {b.Weights(sparseOf(weights)), b.Weights(sparseOf(movedWeights).WithInfo(movedWeights.Info()))},
		"Additive":       {b.Method(nmfkit.Additive{General: inPlace}), b.Method(&nmfkit.Additive{General: moved})},
		"Multiplicative": {b.Method(nmfkit.Multiplicative{General: inPlace}), b.Method(nmfkit.Multiplicative{General: moved})},
	} {
		wantNear(t, name, fitted(t, pair[1]).Reconstruction(), fitted(t, pair[0]).Reconstruction(), 1e-12)
	}
	if m := nmfkit.Must(nmfkit.Match(nmfkit.NewData(h).WithColumnNames(cols), rotated(h, nil, cols))); m.MeanAngle > 1e-5 {
		t.Errorf("the same components match at %v°", m.MeanAngle)
	}
}

func TestNamesThatPartlyAgree(t *testing.T) {
	named := func(m mat.Matrix, names string) *nmfkit.Data {
		return nmfkit.NewData(m).WithColumnNames(strings.Fields(names))
	}
	h := uniform(2, 2, 4)
	b := nmfkit.New(named(uniform(1, 6, 4), "a b c d")).Rank(2)
	for _, names := range []string{"a b C d", "V1 V2 V3 V4"} {
		wantNear(t, names, fitted(t, b.Fix(named(h, names))).H(), h, 0)
	}
	wantError(t, failureOf(b.Fix(named(h, "b a c e"))), `"e" of Fix`, `lacks the data's column "d"`)
	wantError(t, failureOf(b.Fix(named(uniform(2, 2, 3), "a b c"))), `column "d"`)
	wantError(t, failureOf(b.On(named(uniform(1, 6, 4), "a a c d")).Fix(named(h, "a c a d"))), `"a" comes twice`)
	_, err := nmfkit.Match(named(h, "a b c d"), named(h, "b a c e"))
	wantError(t, err, `"e"`, `"d"`)
}

func signatures() *nmfkit.Data {
	return nmfkit.NewData(mat.NewDense(2, 4, []float64{0.5, 0.3, 0.2, 0, 0, 0.1, 0.3, 0.6})).
		WithRowNames([]string{"smoke", "dust"}).WithColumnNames([]string{"C", "K", "Ca", "Si"})
}

func TestFixedComponentsKeepTheirNames(t *testing.T) {
	b := nmfkit.New(uniform(1, 9, 4)).Fix(signatures()).Rank(3)
	var loaded nmfkit.Model
	if err := loaded.GobDecode(nmfkit.Must(fitted(t, b).GobEncode())); err != nil {
		t.Fatal(err)
	}
	wantSame(t, "the names", loaded.ComponentNames(), []string{"smoke", "dust", "component 2"})
	if !strings.Contains(loaded.String(), "shares smoke ") {
		t.Errorf("the model prints as %v", &loaded)
	}
	w, h := filepath.Join(t.TempDir(), "w.csv"), filepath.Join(t.TempDir(), "h.csv")
	if err := loaded.SaveCSV(w, h); err != nil {
		t.Fatal(err)
	}
	if text := string(nmfkit.Must(os.ReadFile(w))); !strings.HasPrefix(text, `,"smoke","dust","component 2"`) {
		t.Errorf("W is saved as %s", text)
	}
	t.Setenv("NMFKIT_CACHE", t.TempDir())
	fitted(t, b.Cached())
	renamed := fitted(t, b.Fix(signatures().WithRowNames([]string{"fire", "soil"})).Cached())
	wantSame(t, "the names from the cache", renamed.ComponentNames()[0], "fire")
}

func TestRefittingKnownComponentsGivesNoWarning(t *testing.T) {
	for _, amounts := range [][]float64{{200, 100}, {200, 0}} {
		want := mat.NewDense(1, 2, amounts)
		m := fitted(t, nmfkit.New(productOf(want, signatures())).Fix(signatures()).Rank(2))
		wantNear(t, "W", m.W(), want, 1e-9)
		if len(m.Warnings()) > 0 {
			t.Errorf("amounts %v: %q", amounts, m.Warnings())
		}
	}
	wantWarning(t, fitted(t, nmfkit.New(uniform(1, 1, 4)).Fix(signatures()).Rank(3)).Warnings(), "arbitrary")
}

func ExampleModel_ComponentNames() {
	sample := nmfkit.NewData(mat.NewDense(1, 4, []float64{6, 9, 10, 15})).WithColumnNames([]string{"Si", "Ca", "K", "C"})
	model := nmfkit.Must(nmfkit.New(sample).Fix(signatures()).Rank(2).Fit())
	fmt.Printf("%s %.0f\n", model.ComponentNames(), model.W().RawRowView(0))
	// Output: [smoke dust] [30 10]
}
