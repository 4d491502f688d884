package viz_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/audio"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz"
)

func random(rows, cols int) *mat.Dense {
	m, source := mat.NewDense(rows, cols, nil), rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	m.Apply(func(int, int, float64) float64 { return math.Pow(source.Float64(), 3) }, m)
	return m
}

func awkwardNames(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = fmt.Sprint([]string{hostile, "日本語", "Привет\n\x00\xff", strings.Repeat("long ", 100), ""}[i%5], i/5)
	}
	return names
}

// scene returns an image of mixtures, with a truth, a missing cell and awkward names.
func scene(height, width, features, rank int) *nmfkit.Data {
	w, h := random(height*width, rank), random(rank, features)
	var x mat.Dense
	x.Mul(w, h)
	if features > 2 {
		x.Set(0, 1, math.NaN())
	}
	return nmfkit.NewData(&x).WithInfo(nmfkit.Info{
		Name: hostile, Quantity: hostile, Credit: hostile, Notes: []string{hostile},
		Rows:    nmfkit.Dimension{Image: &nmfkit.Image{Height: height, Width: width}, Names: awkwardNames(height * width)},
		Columns: nmfkit.Dimension{Noun: hostile, Names: awkwardNames(features)},
		Truth:   &nmfkit.Truth{Names: awkwardNames(rank), W: w, H: h},
	})
}

// twoTones returns the spectrogram of a low tone followed by a high one, half a second each.
func twoTones() *nmfkit.Data {
	sound := &nmfkit.Sound{Samples: make([]float64, 8000), Rate: 8000, Window: 256, Hop: 128}
	for i := range sound.Samples {
		sound.Samples[i] = 0.5 * math.Sin(2*math.Pi*[]float64{500, 1500}[i/4000]*float64(i)/8000)
	}
	spectra := audio.STFT(sound.Samples, sound.Window, sound.Hop)
	x := mat.NewDense(len(spectra), len(spectra[0]), nil)
	x.Apply(func(i, j int, _ float64) float64 { return math.Hypot(real(spectra[i][j]), imag(spectra[i][j])) }, x)
	return nmfkit.NewData(x).WithInfo(nmfkit.Info{Sound: sound})
}

func fitted(x mat.Matrix, rank int) *nmfkit.Model {
	return nmfkit.Must(nmfkit.New(x).Rank(rank).MaxIter(15).Fit())
}

func report() *nmfkit.RankReport {
	nan := math.NaN()
	return &nmfkit.RankReport{
		Rank: 2, Low: 2, High: 3, Verdict: nmfkit.Probable, Reason: hostile, Warnings: []string{"look again"},
		Diagnostics: []nmfkit.Diagnostic{
			{Name: "held-out error", Ranks: []int{1, 2, 3}, Values: []float64{1, 0, 0.5}, Spread: []float64{2, 0, nan}, Log: true, Vote: 2},
			{Name: "silhouette", Ranks: []int{1, 2, 3}, Values: []float64{nan, 1, 0.5}, Baseline: []float64{0, 0, 0}},
			{Name: "stability", Ranks: []int{1, 2, 3}, Values: []float64{nan, nan, 1}},
			{Name: "cophenetic", Ranks: []int{1}, Values: []float64{nan}},
		},
		Candidates: []nmfkit.RankCandidate{
			{Rank: 1, Shares: []float64{1}, Reproducibility: []float64{nan}, Change: hostile},
			{Rank: 2, Shares: []float64{1, 0}, Reproducibility: []float64{0.9, -0.2}, Links: mat.NewDense(1, 2, []float64{1, 0})},
		},
		Consensus: []nmfkit.Consensus{{
			Rank: 2, Samples: []int{0, 1, 2}, Matrix: mat.NewDense(3, 3, []float64{1, 0, 1, 0, 1, 0, 1, 0, 1}),
			Tree: []nmfkit.Merge{{Left: 0, Right: 2}, {Left: 3, Right: 1, Height: 1}}, Order: []int{0, 2, 1},
		}},
	}
}

// modelCharts returns the charts of a model of a scene.
func modelCharts(m *nmfkit.Model) map[string]viz.Chart {
	return map[string]viz.Chart{
		"Overview": viz.Overview(m.Data()), "HeatMap": viz.HeatMap(m.Data()), "Spectrogram": viz.Spectrogram(m.Data()),
		"Summary": viz.Summary(m), "Components": viz.Components(m), "Components with truth": viz.Components(m).WithTruth(),
		"Abundances": viz.Abundances(m), "Abundances with truth": viz.Abundances(m).WithTruth(),
		"Activations": viz.Activations(m), "Mixtures": viz.Mixtures(m), "Composition": viz.Composition(m),
		"Components as a table": viz.Components(m).AsTable(), "Shares": viz.Shares(m), "ClusterHeatMap": viz.ClusterHeatMap(m),
		"ClusterMap": viz.ClusterMap(m, m), "Confusion": viz.Confusion(m), "Convergence": viz.Convergence(m, m).ByTime(),
		"Reconstruction": viz.Reconstruction(m), "Residuals": viz.Residuals(m),
		"Amounts": viz.Amounts(m), "Amounts as a table": viz.Amounts(m).AsTable(), "Profiles": viz.Profiles(m),
		"Specific features": viz.Components(m).Specific(), "Data as a table": viz.Overview(m.Amounts()).AsTable(),
		"Matches": viz.Matches(nmfkit.Must(m.MatchLibrary(m.Info().Truth.H, 2))),
	}
}

// catalogue returns one of each chart, on awkward input.
func catalogue(t *testing.T) map[string]viz.Chart {
	t.Helper()
	data, tones := scene(4, 5, 7, 3), fitted(twoTones(), 2)
	images := fitted(data.T(), 3)
	base := nmfkit.New(data).Rank(3).MaxIter(5)
	study := nmfkit.Compare(nmfkit.Entry{Name: hostile, Builder: base}, nmfkit.Entry{Builder: base.Init(nmfkit.Random)}).Seeds(2)
	comparison := nmfkit.Must(study.Run())
	ranks := nmfkit.Must(study.Over("rank", []float64{1, 2}, func(b nmfkit.Builder, k float64, _ uint64) nmfkit.Builder { return b.Rank(int(k)) }).Run())
	odd := []float64{1, math.NaN(), 0, math.Inf(1), -2}
	pruned := nmfkit.Must(nmfkit.New(random(12, 6)).MaxRank(3).Method(nmfkit.GroupSparse{}).Fit())
	path := &nmfkit.Path{Parameter: "λ", Chosen: 1, Points: []nmfkit.PathPoint{{Rank: 3}, {Penalty: 1, Rank: 2, RelativeError: 0.1}}}
	all := modelCharts(fitted(data, 3))
	maps.Copy(all, map[string]viz.Chart{
		"Components with bands":    viz.Components(withUncertainty(fitted(twoTones(), 2))),
		"Components with whiskers": viz.Components(withUncertainty(fitted(data, 3))),
		"Profiles in groups":       viz.Profiles(seasonalModel()), "Amounts by a label": viz.Amounts(seasonalModel()),
		"Components as images": viz.Components(images), "Reconstruction of images": viz.Reconstruction(images),
		"Components as curves": viz.Components(tones), "Audio": viz.Audio(tones), "Waveforms": viz.Waveforms(tones),
		"Audio of data": viz.Audio(tones.Data()), "Waveforms of data": viz.Waveforms(tones.Data()), "Survey": viz.Survey(report()), "Survey as a table": viz.Survey(report()).AsTable(),
		"Splits": viz.Splits(report()), "Splits as a table": viz.Splits(report()).AsTable(),
		"Consensus": viz.Consensus(report()), "PenaltyPath": viz.PenaltyPath(pruned), "Path": viz.Grid(path),
		"Scores":             viz.Scores(comparison),
		"Scores over levels": viz.Scores(ranks), "Scores as a table": viz.Scores(ranks).AsTable(), "Convergence of a comparison": viz.Convergence(comparison).Of(viz.Objective, viz.Rank),
		"Line": viz.Line(odd, odd).XLog(true).YLog(true), "Scatter": viz.Scatter(nil, odd[:1]), "Bars": viz.Bars(awkwardNames(5), odd, odd),
		"Overlay":      viz.Overlay(viz.Line(nil, odd), viz.Scatter(odd, odd)),
		"HeatMap, odd": viz.HeatMap(mat.NewDense(1, 5, odd)), "HeatMap, missing": viz.HeatMap(mat.NewDense(1, 1, odd[1:2])),
		"Grid": viz.Grid(viz.Table([]string{hostile}, []any{hostile}), hostile, viz.Line(nil, odd)).Title(hostile),
	})
	return all
}

func wantWellFormedSVG(t *testing.T, chart viz.Chart) {
	t.Helper()
	_, svg := saved(t, "chart.svg", chart)
	if strings.Contains(svg, "NaN,") || strings.Contains(svg, `"NaN`) || strings.Contains(svg, "Inf,") {
		t.Error("the SVG has a position that is not finite")
	}
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return
		}
		if element, _ := token.(xml.StartElement); err != nil || element.Name.Local == "img" {
			t.Fatalf("%v, %v", token, err)
		}
	}
}

func TestEveryChartIsStoredAsAPictureAndAsText(t *testing.T) {
	for name, chart := range catalogue(t) {
		t.Run(name, func(t *testing.T) {
			wantWellFormedSVG(t, chart)
			pictures := 0
			for _, out := range shown(t, chart) {
				html := out.form("text/html")
				if out.form("text/plain") == "" || html == "" || strings.Contains(html, "<img src=x") {
					t.Errorf("an output lacks a form, or has a label as markup: %.200s", html)
				}
				if picture := out.form("image/png"); picture != "" {
					if _, err := png.DecodeConfig(strings.NewReader(picture)); err != nil {
						t.Error(err)
					}
					wantIn(t, html, `src="data:image/png;base64,`)
					pictures++
				}
			}
			if _, err := chart.Panel(0).Plot(); (pictures > 0) != (err == nil) {
				t.Errorf("%d pictures", pictures)
			}
		})
	}
}

func TestChartsOfExtremeModels(t *testing.T) {
	for name, m := range map[string]*nmfkit.Model{
		"one cell":          fitted(scene(1, 1, 1, 1), 1),
		"100 components":    fitted(scene(3, 3, 4, 2), 100),
		"too few for truth": fitted(scene(1, 12, 12, 11), 1),
	} {
		for chartName, chart := range modelCharts(m) {
			t.Run(name+"/"+chartName, func(t *testing.T) { wantWellFormedSVG(t, chart) })
		}
	}
}

func TestEveryOutputStaysUnderAMegabyte(t *testing.T) {
	const million = 1_000_000
	noise := random(million, 2)
	x, y := mat.Col(nil, 0, noise), mat.Col(nil, 1, noise)
	tall := nmfkit.Must(nmfkit.New(nmfkit.NewData(noise).WithInfo(nmfkit.Info{
		Rows: nmfkit.Dimension{Image: &nmfkit.Image{Height: 1000, Width: 1000}},
	})).Rank(2).MaxIter(1).Fit())
	for name, chart := range map[string]viz.Chart{
		"line": viz.Line(nil, y), "scatter": viz.Scatter(x, y), "heat map": viz.HeatMap(mat.NewDense(1000, 1000, x)),
		"100 lines": viz.Line(nil, slices.Collect(slices.Chunk(x, million/100))...), "maps": viz.Abundances(tall),
	} {
		if out := shown(t, chart)[0]; out.size() > million || out.form("image/png") == "" {
			t.Errorf("%s: %d bytes: %.200s", name, out.size(), out.form("text/plain"))
		}
	}
}
