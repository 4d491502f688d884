package viz_test

import (
	"bytes"
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz"
)

// seasonal returns 24 mixtures of two known components. The second is higher in winter. One cell
// is barely negative. "shift" alternates, and has nothing to do with either component.
func seasonal() (x, h *nmfkit.Data) {
	h = nmfkit.NewData(mat.NewDense(2, 4, []float64{0, 0, 0.75, 0.25, 0.5, 0.5, 0, 0})).
		WithColumnNames([]string{"sodium", "chloride", "calcium", "sulfate"}).WithRowNames([]string{"rock", "salt"})
	w := mat.NewDense(24, 2, nil)
	var seasons, shifts []string
	for i := range 24 {
		w.SetRow(i, []float64{float64(5 + i%3), float64(10*(1-i/12) + i%4)})
		seasons, shifts = append(seasons, []string{"winter", "summer"}[i/12]), append(shifts, []string{"day", "night"}[i%2])
	}
	var cells mat.Dense
	cells.Mul(w, h)
	cells.Set(12, 0, -1e-9)
	x = nmfkit.NewData(&cells).WithColumnNames(h.ColumnNames()).WithRowLabels("season", seasons).WithRowLabels("shift", shifts)
	return x.WithColumnLabels("charge", []string{"cation", "anion", "cation", "anion"}), h
}

func seasonalModel() *nmfkit.Model {
	x, h := seasonal()
	return nmfkit.Must(nmfkit.New(x).Fix(h).Rank(2).Fit())
}

func textOf(charts ...viz.Chart) string {
	var text strings.Builder
	for _, chart := range charts {
		text.WriteString(chart.String() + "\n")
	}
	return text.String()
}

func TestAmountsCompareGroups(t *testing.T) {
	m := seasonalModel()
	// The 12 amounts of salt in winter have the deviation √(15/11), and Student's t is 2.201.
	wantIn(t, viz.Amounts(m).AsTable().String(), "winter", "11.5 ± 0.74", "1.5 ± 0.74")
	_, salt := saved(t, "salt.svg", viz.Amounts(m).By("season").Only(1))
	_, rock := saved(t, "rock.svg", viz.Amounts(m).By("season").Only(0), viz.Amounts(m).By("shift"))
	wantIn(t, salt, "Highest in winter")
	if strings.Contains(rock, "Highest in") {
		t.Error("a group stands out where none does")
	}
	if err := viz.Amounts(m).By("month").Err(); !errors.Is(err, nmfkit.ErrMismatch) || !strings.Contains(err.Error(), `"season", "shift"`) {
		t.Errorf("got %v, want the labels that there are", err)
	}
}

func TestProfilesGatherFeaturesByTheirLabel(t *testing.T) {
	wantIn(t, viz.Profiles(seasonalModel()).By("charge").String(), "sodium 0.5, calcium 0, chloride 0.5, sulfate 0")
}

func TestOnlyClassesThatCoincideWithClustersShareTheirColours(t *testing.T) {
	const firstGroupColor = "#5b3fa8"
	x, h := seasonal()
	for label, wantOwn := range []bool{false, true} {
		info := x.Info()
		info.Rows.Labels = info.Rows.Labels[label : label+1]
		_, svg := saved(t, "clusters.svg", viz.ClusterHeatMap(nmfkit.Must(nmfkit.New(x.WithInfo(info)).Fix(h).Rank(2).Fit())))
		if hasOwn := strings.Contains(strings.ToLower(svg), firstGroupColor); hasOwn != wantOwn {
			t.Errorf("%s has colours of its own: %t", info.Rows.Labels[0].Name, hasOwn)
		}
	}
}

func TestAReportOpensWithTheFindingAndEndsWithTheMethods(t *testing.T) {
	m := seasonalModel().WithNames("limestone")
	var file bytes.Buffer
	nmfkit.Must(m.WriteTo(&file))
	for _, model := range []*nmfkit.Model{m, nmfkit.Must(nmfkit.Read(&file))} {
		report := viz.Report(model)
		wantIn(t, textOf(report[:2]...), "has 2 components", "was not estimated", "limestone", "What to do next", "Call Uncertainty")
		wantIn(t, textOf(report[len(report)-3:]...), model.MethodsText(), `Fix(fix).Fit()).WithNames("limestone", "salt")`)
		text := textOf(report...)
		wantIn(t, text, "Amounts by season", "1 cell is negative")
		if strings.Contains(text, "Warning: ") || strings.Contains(text, "viz: ") || strings.Contains(text, "component 0") {
			t.Errorf("the report has a banner, an error or an unnamed component:\n%s", text)
		}
	}
	wantIn(t, textOf(viz.Report(nmfkit.Must(nmfkit.New(random(9, 5)).Rank(3).MaxIter(1).Fit()))[:2]...), "Warning: the fit reached its limit")
	wantIn(t, textOf(viz.Report(nil)...), "the model is nil")
}

func TestResidualsDoNotPointAtEmptyTails(t *testing.T) {
	x, axis := mat.NewDense(30, 41, nil), &nmfkit.Axis{Name: "wavelength", Values: make([]float64, 41)}
	noise := random(30, 41)
	var names []string
	for j := range axis.Values {
		axis.Values[j], names = float64(j), append(names, string(rune('A'+j)))
		for i := range 30 {
			x.Set(i, j, float64(10+i)*math.Exp(-math.Pow(float64(j-20), 2)/20)+0.01*noise.At(i, j))
		}
	}
	x.Set(3, 17, x.At(3, 17)+1)
	data := nmfkit.NewData(x).WithInfo(nmfkit.Info{Columns: nmfkit.Dimension{Names: names, Axis: axis}})
	_, svg := saved(t, "residuals.svg", viz.Residuals(fitted(data, 1)))
	wantIn(t, svg, "Largest: R, ", "by wavelength")
	if strings.Contains(svg, "feature") {
		t.Error(`an axis is labelled "feature"`)
	}
}

func TestNamedColumnsStillTakeARangeAndAnOverlay(t *testing.T) {
	x, _ := seasonal()
	_, svg := saved(t, "samples.svg", viz.Samples(x), viz.Samples(x).XRange(0, 2).XLog(true), viz.Overlay(viz.Samples(x), viz.Line(nil, []float64{1, 2})))
	wantIn(t, svg, "sulfate")
}

func TestShowTakesBothResultsOfACall(t *testing.T) {
	b := nmfkit.New(random(6, 4)).Rank(1)
	for want, outputs := range map[string][]output{
		"1 component":            inNotebook(t, func() { viz.Show(b.Fit()) }),
		"Rank(0) is too low":     inNotebook(t, func() { viz.Show(b.Rank(0).Fit()) }),
		"rock 0.000 0.000 0.750": shown(t, seasonalModel().Components()),
		`no row is named "z"`:    shown(t, seasonalModel().Components().KeepRows(nmfkit.Named("z"))),
	} {
		wantIn(t, strings.Join(strings.Fields(outputs[0].form("text/plain")), " "), strings.Join(strings.Fields(want), " "))
		for _, out := range outputs {
			if strings.Contains(out.form("text/plain"), "nil") {
				t.Errorf("got %q", out.form("text/plain"))
			}
		}
	}
	if outputs := shown(t, error(nil)); len(outputs) > 0 {
		t.Errorf("a nil error shows %v", outputs)
	}
}

func TestWriteGivesWhatSaveDoes(t *testing.T) {
	chart := viz.Shares(seasonalModel())
	var written strings.Builder
	if err := viz.Write(&written, "svg", chart); err != nil {
		t.Fatal(err)
	}
	if _, file := saved(t, "shares.svg", chart); file != written.String() {
		t.Error("the file differs")
	}
	if err := viz.Write(&written, "gif", chart); !errors.Is(err, nmfkit.ErrSetting) {
		t.Errorf("got %v, want an unknown format", err)
	}
}
