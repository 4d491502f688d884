package viz_test

import (
	"encoding/base64"
	"errors"
	"fmt"
	"image/png"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/plotter"

	"github.com/nmfkit/nmfkit/internal/audio"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz"
)

func TestTopKeepsTheLargestInOrderWithTheirShares(t *testing.T) {
	m := fitted(random(30, 12), 6)
	table := viz.Components(m).AsTable().Top(3).String()
	wantIn(t, table, "3 of the model's 6 components")
	rows := strings.Split(table, "\n")[3:]
	for j, share := range m.Shares()[:3] {
		if got := strings.Fields(rows[j])[:2]; len(rows) != 3 || !slices.Equal(got, []string{fmt.Sprint(j), fmt.Sprintf("%.0f%%", 100*share)}) {
			t.Errorf("row %d is %v, for a share of %g", j, got, share)
		}
	}
}

func TestTheSummaryGivesARelativeErrorAndTheWarnings(t *testing.T) {
	var large mat.Dense
	large.Scale(5e4, random(30, 12))
	m := nmfkit.Must(nmfkit.New(&large).Rank(2).MaxIter(1).Fit())
	out := shown(t, m)[0]
	for _, form := range []string{"text/plain", "text/html"} {
		wantIn(t, out.form(form), "Relative error", fmt.Sprintf("%.4g", m.RelativeError()), "not converged", "Warning: ")
	}
}

func TestUndefinedScoresAreMarked(t *testing.T) {
	_, svg := saved(t, "survey.svg", report())
	wantIn(t, svg, "rank (undefined at 1)", "cophenetic: undefined", "(undefined at 1–2)", "held-out error: 2", "silhouette: no vote", "look again")
	sweep := nmfkit.Must(nmfkit.New(random(20, 8)).MaxRank(1).Extras(nmfkit.ConsensusScores).EstimateRank())
	wantWellFormedSVG(t, viz.Survey(sweep))
}

func TestNilValuesAreExplained(t *testing.T) {
	var m *nmfkit.Model
	var d *nmfkit.Data
	for _, item := range []any{
		viz.Grid(nil), viz.Matches(nil), m, d, &nmfkit.Model{}, (*mat.Dense)(nil), (*nmfkit.RankReport)(nil), viz.Chart{}, viz.Grid(m), viz.Components(m),
		viz.Convergence(m), viz.Audio(m), viz.Waveforms(d), viz.ClusterMap(m), viz.HeatMap(nil), viz.Overview(d), viz.Survey(nil), viz.Consensus(nil), viz.Scores(nil),
	} {
		wantIn(t, shown(t, item)[0].form("text/html"), "assigned in one cell is gone in the next")
		if err := viz.Save(filepath.Join(t.TempDir(), "x.png"), item); err == nil {
			t.Errorf("saved %T", item)
		}
	}
}

func TestOfflineNothingNamesAnAddress(t *testing.T) {
	line := viz.Line(nil, []float64{1, 2})
	_, page := saved(t, "page.html", viz.Heading("A & B"), line)
	wantIn(t, page, "<title>A &amp; B</title>", `src="data:image/png;base64,`)
	if strings.Contains(page, "<script") || strings.Contains(page+shown(t, line)[0].form("text/html"), "https://") {
		t.Error("an offline chart has a script or an address that it cannot use")
	}
	t.Setenv("NMFKIT_OFFLINE", "0") // Show itself downloads nothing.
	wantIn(t, shown(t, line)[0].form("text/html"), `/echarts.min.js","integrity":"sha256-`)
}

func TestALocalEChartsIsChecked(t *testing.T) {
	other := filepath.Join(t.TempDir(), "echarts.js")
	if err := os.WriteFile(other, []byte("alert(1)"), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("NMFKIT_ECHARTS", other)
	wantIn(t, fmt.Sprint(viz.Save(other+".html", "text")), "NMFKIT_ECHARTS", "dist/echarts.min.js")
}

func TestAnExactFitAndASingleStepAreDrawn(t *testing.T) {
	for _, m := range []*nmfkit.Model{fitted(mat.NewDense(2, 2, []float64{1, 0, 0, 1}), 2), nmfkit.Must(nmfkit.New(random(5, 5)).Rank(2).MaxIter(1).Fit())} {
		p := nmfkit.Must(viz.Convergence(m).Plot())
		if !(p.Y.Min < p.Y.Max && p.Y.Max >= m.RelativeError() && p.X.Min <= 1 && p.X.Max >= 1 && p.X.Min < p.X.Max) {
			t.Errorf("x from %g to %g, y from %g to %g", p.X.Min, p.X.Max, p.Y.Min, p.Y.Max)
		}
		wantWellFormedSVG(t, viz.Convergence(m))
	}
}

func TestLargeThingsAreCutShort(t *testing.T) {
	m := fitted(random(300, 60), 40)
	for _, item := range []any{m, m.W(), report()} {
		for _, out := range shown(t, item) {
			if text := out.form("text/plain"); strings.Count(text, "\n") > 14 || len(text) > 1800 {
				t.Errorf("%T takes %d bytes:\n%s", item, len(text), text)
			}
		}
	}
	wantIn(t, shown(t, m.W())[0].form("text/plain"), "300×40 matrix", "…", "299")
}

func TestSparseDataIsNeverMadeDense(t *testing.T) {
	const rows, cols = 20_000, 36_000
	indptr, columns, values := make([]int, rows+1), make([]int, rows), make([]float64, rows)
	for i := range rows {
		indptr[i+1], columns[i], values[i] = i+1, i*i%cols, float64(1+i%5)
	}
	d := nmfkit.Must(nmfkit.NewSparse(rows, cols, indptr, columns, values))
	m := fitted(d, 2)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	saved(t, "sparse.svg", d, m, viz.Reconstruction(m), viz.Residuals(m), viz.Mixtures(m), viz.Samples(d))
	runtime.ReadMemStats(&after)
	if after.TotalAlloc-before.TotalAlloc > rows*cols*8/20 {
		t.Errorf("allocated %d MB", (after.TotalAlloc-before.TotalAlloc)>>20)
	}
}

func TestAComponentKeepsItsColour(t *testing.T) {
	m := fitted(random(20, 30), 4)
	for _, chart := range []viz.Chart{viz.Components(m), viz.Activations(m), viz.Mixtures(m), viz.Shares(m), viz.Composition(m)} {
		_, svg := saved(t, "chart.svg", chart.Only(2))
		if !strings.Contains(svg, "#009E73") || strings.Contains(svg, "#0072B2") {
			t.Errorf("component 2 is not in the third colour in:\n%s", chart)
		}
	}
}

func TestSettersLeaveTheChartAlone(t *testing.T) {
	values := []float64{1, 2}
	base := viz.Line(nil, values).XLabel("x").YLabel("y").YLog(true)
	before := base.String()
	a, b := base.Title("a").Names("first"), base.Title("b")
	values[0] = 7
	if base.String() != before || !strings.HasPrefix(a.String(), "a\n  first") || b.String() != "b\n"+before {
		t.Errorf("got:\n%s\n%s\n%s", base, a, b)
	}
}

func TestMistakesNameTheirRemedy(t *testing.T) {
	m := fitted(random(6, 5), 2)
	path := filepath.Join(t.TempDir(), "m.npz")
	if err := m.Save(path); err != nil {
		t.Fatal(err)
	}
	loaded, line := nmfkit.Must(nmfkit.Load(path)), viz.Line(nil, []float64{1, 2})
	if err := viz.Grid(loaded).Err(); err != nil {
		t.Error(err)
	}
	comparison := nmfkit.Must(nmfkit.Compare(nmfkit.Entry{Builder: nmfkit.New(m.Data()).Rank(1)}).Run())
	unclassed := nmfkit.NewData(random(2, 2)).WithInfo(nmfkit.Info{Truth: &nmfkit.Truth{Classes: []int{-1, -1}}})
	for want, chart := range map[string]viz.Chart{
		"Top does not apply":            line.Top(1),
		"choose from objective, rank":   viz.Convergence(m).Of(viz.Accuracy),
		"YLog does not apply":           viz.HeatMap(m.H()).YLog(true),
		"Columns does not apply":        line.Columns(2),
		"AsTable does not apply":        line.AsTable(),
		"need data with a ground truth": viz.Scores(comparison).Of(viz.Accuracy),
		"comparisons: pass one":         viz.Convergence(comparison, comparison),
		"give three columns":            viz.Scene(scene(2, 2, 4, 1)).Only(0),
		"no known classes":              viz.Confusion(fitted(unclassed, 1)),
		"pass it to Show":               viz.Grid(nmfkit.Must(line.ECharts())),
		"from 0 to 1":                   viz.Components(m).Only(2),
		"give one of them":              viz.Components(m).Only(1).Top(1),
		"has 1 names, and needs 2":      viz.Components(m).Names("a"),
		"set Truth.H":                   viz.Components(m).WithTruth(),
		"set Rows.Image":                viz.Abundances(m),
		"set Truth.Classes":             viz.Confusion(m),
		"open a WAV":                    viz.Audio(m),
		"within the 1.0 s":              viz.Audio(twoTones()).Excerpt(3, 4),
		"fit with SumOfNorms":           viz.PenaltyPath(m),
		"choose from 2 to 2":            viz.Consensus(report()).Only(5),
		"does not hold its data":        viz.Reconstruction(loaded),
		"they must be equal":            viz.Line([]float64{1}, []float64{1, 2}),
		"as in Line(nil, y)":            viz.Line([]float64{1}),
		"the lower first":               line.XRange(2, math.NaN()),
		"from 100 to 8000":              line.Size(1, 1),
		"has 1 panels":                  line.Panel(1),
		"give a cell for each column":   viz.Table([]string{"a"}, []any{1, 2}),
		"cannot draw a chan int":        viz.Grid(make(chan int)),
		"use Grid":                      viz.Overlay(line, viz.Summary(m)),
	} {
		wantIn(t, fmt.Sprint(chart.Err()), want)
	}
}

func TestSaveWritesEachFormatOrNothing(t *testing.T) {
	chart := viz.Line(nil, []float64{1, 2}).Title("Привет").Size(300, 200)
	for name, start := range map[string]string{"a.PNG": "\x89PNG", "a.svg": "<?xml", "a.pdf": "%PDF", "a.html": "<!doctype html>"} {
		path, content := saved(t, name, chart)
		if !strings.HasPrefix(content, start) {
			t.Errorf("%s starts with %.20q", name, content)
		}
		if config, err := png.DecodeConfig(strings.NewReader(content)); err == nil && (config.Width != 900 || config.Height != 600) {
			t.Errorf("the PNG is %d×%d", config.Width, config.Height)
		}
		err := viz.Save(path, chart, viz.Components(nil))
		if kept, _ := os.ReadFile(path); err == nil || string(kept) != content {
			t.Errorf("%s: a failed save gave %v, and left %d bytes", name, err, len(kept))
		}
	}
	path := filepath.Join(t.TempDir(), "a.jpg")
	wantIn(t, fmt.Sprint(viz.Save(path, chart)), ".png, .svg, .pdf or .html")
	if _, err := os.Stat(path); !errors.Is(err, os.ErrNotExist) {
		t.Error(err)
	}
}

func TestAChartHandsOverItsPlotAndItsECharts(t *testing.T) {
	chart := viz.Activations(fitted(random(6, 5), 2))
	_, err := chart.Plot()
	wantIn(t, fmt.Sprint(err), "Panel(0).Plot()")
	p := nmfkit.Must(chart.Panel(1).Plot())
	p.Add(plotter.NewFunction(math.Sqrt))
	p.X.Label.Text = "my own"
	_, svg := saved(t, "own.svg", p)
	wantIn(t, svg, "component 1", "my own")
	if err := p.Save(300, 200, filepath.Join(t.TempDir(), "own.pdf")); err != nil {
		t.Error(err)
	}
	wantIn(t, string(nmfkit.Must(chart.ECharts()).RenderContent()), `"text":"component 1"`, `"type":"line"`)
}

func TestWithTruthFindsEachTrueComponent(t *testing.T) {
	w, h := mat.NewDense(2, 2, []float64{1, 0, 0, 9}), mat.NewDense(2, 3, []float64{1, 1, 0, 0, 1, 1})
	var x mat.Dense
	x.Mul(w, h)
	d := nmfkit.NewData(&x).WithInfo(nmfkit.Info{Truth: &nmfkit.Truth{Names: []string{"weak", "strong"}, H: h}})
	m := nmfkit.Must(nmfkit.New(d).Start(w, h).Fit())
	wantIn(t, viz.Components(m).WithTruth().String(), "weak: 0.0° component 1", "strong: 0.0° component 0")
}

func TestEachPlayerHasItsComponentsTone(t *testing.T) {
	html := shown(t, viz.Audio(fitted(twoTones(), 2)))[0].form("text/html")
	var pitches []float64
	for _, match := range regexp.MustCompile(`data:audio/wav;base64,([^"]+)`).FindAllStringSubmatch(html, -1) {
		clip := nmfkit.Must(audio.ReadWAV(nmfkit.Must(base64.StdEncoding.DecodeString(match[1]))))
		spectrum := fourier.NewFFT(len(clip.Samples)).Coefficients(nil, clip.Samples)
		peak := slices.Index(spectrum, slices.MaxFunc(spectrum, func(a, b complex128) int { return int(cmplx.Abs(a) - cmplx.Abs(b)) }))
		pitches = append(pitches, 10*math.Round(float64(peak*clip.Rate)/float64(len(clip.Samples))/10))
	}
	slices.Sort(pitches)
	if !slices.Equal(pitches, []float64{500, 1500}) {
		t.Errorf("the players have the pitches %v", pitches)
	}
}

func svgOf(t *testing.T, item any) string {
	t.Helper()
	_, svg := saved(t, "chart.svg", item)
	return svg
}

func TestAxesAreNamedAlongTheEdgesOfAnyGrid(t *testing.T) {
	chart := viz.Components(fitted(random(20, 30), 6))
	for columns, want := range map[int][2]int{1: {1, 6}, 2: {2, 3}, 6: {6, 1}} {
		svg := svgOf(t, chart.Columns(columns))
		if got := [2]int{strings.Count(svg, ">feature<"), strings.Count(svg, ">weight<")}; got != want {
			t.Errorf("in %d columns, x and y are named %v times, want %v", columns, got, want)
		}
	}
	if p := nmfkit.Must(chart.Columns(3).Panel(1).Plot()); p.X.Label.Text != "feature" || p.Y.Label.Text != "weight" {
		t.Errorf("a panel alone has the axes %q and %q", p.X.Label.Text, p.Y.Label.Text)
	}
}

func TestALogAxisFromZeroKeepsItsEnd(t *testing.T) {
	p := nmfkit.Must(viz.Line(nil, []float64{1, 1000}).YLog(true).YRange(0, 50).Plot())
	if p.Y.Max != 50 || p.Y.Min <= 0 || p.Y.Min > 1 {
		t.Errorf("y runs from %g to %g", p.Y.Min, p.Y.Max)
	}
}

func TestSizeReachesThePicture(t *testing.T) {
	for name, chart := range map[string]viz.Chart{
		"a side at a time": viz.Line(nil, []float64{1, 2}).Size(400, 0).Size(0, 200),
		"under a table":    viz.Overview(random(5, 5)).Size(400, 200),
	} {
		outputs := shown(t, chart)
		size, err := png.DecodeConfig(strings.NewReader(outputs[len(outputs)-1].form("image/png")))
		if err != nil || size.Width != 600 || size.Height != 300 {
			t.Errorf("%s: %d×%d dots, %v", name, size.Width, size.Height, err)
		}
	}
}

func TestAListOfChartsCountsAsItsElements(t *testing.T) {
	a, b := viz.Line(nil, []float64{1, 2}), viz.Line(nil, []float64{2, 1})
	if svgOf(t, viz.Grid([]viz.Chart{a, b})) != svgOf(t, viz.Grid(a, b)) {
		t.Error("the grids differ")
	}
}

func TestATableKeepsItsOwnCopy(t *testing.T) {
	header, row := []string{"name"}, []any{"before"}
	table := viz.Table(header, row)
	header[0], row[0] = "changed", "changed"
	wantIn(t, table.String(), "name", "before")
}

func TestAGlassWrapsItsLabels(t *testing.T) {
	x := nmfkit.NewData(random(20, 2)).WithColumnNames([]string{"sweet vermouth", "lemon juice"})
	wantIn(t, svgOf(t, viz.Composition(fitted(x, 9))), "vermouth<", "juice<")
}

func TestNounsHaveTheirPlurals(t *testing.T) {
	for noun, want := range map[string]string{"spectrum": "spectra", "album": "albums", "study": "studies", "day": "days", "species": "species", "dish": "dishes"} {
		x := nmfkit.NewData(random(3, 2)).WithInfo(nmfkit.Info{Rows: nmfkit.Dimension{Noun: noun}})
		wantIn(t, viz.Overview(x).String(), "3 "+want+"\n")
	}
}

func TestASpectrogramSaysWhereItEnds(t *testing.T) {
	x := mat.NewDense(4, 100, nil)
	x.Set(0, 19, 1)
	wantIn(t, viz.Spectrogram(x).String(), "from feature 20 up", "20×4 cells")
}

func TestErrorBarsStopAtAPerfectScore(t *testing.T) {
	m := fitted(random(4, 3), 1)
	c := &nmfkit.Comparison{Names: []string{"a"}, Levels: []float64{1}, Outcomes: []nmfkit.Outcome{
		{Name: "a", Level: 1, Model: m, Accuracy: 1}, {Name: "a", Level: 1, Model: m, Accuracy: 0.2},
	}}
	if p := nmfkit.Must(viz.Scores(c).Of(viz.Accuracy).Plot()); p.Y.Max > 1.06 {
		t.Errorf("the accuracy runs to %g", p.Y.Max)
	}
}
