package nmfkit_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nmfkit/nmfkit/nmfkit"
)

func unknownAmounts(rows, k int) *mat.Dense {
	return mat.NewDense(rows, k, slices.Repeat([]float64{math.NaN()}, rows*k))
}

func bell(at, centre, width float64) float64 {
	return math.Exp(-(at - centre) * (at - centre) / (2 * width * width))
}

// withColumnNoise adds normal noise, whose standard deviation is a function of the cell's column.
func withColumnNoise(seed uint64, x mat.Matrix, deviation func(j int) float64) *mat.Dense {
	random := rand.New(rand.NewPCG(seed, 2))
	return changed(x, func(_, j int, v float64) float64 { return v + deviation(j)*random.NormFloat64() })
}

func even(deviation float64) func(int) float64 { return func(int) float64 { return deviation } }

// succession returns three species that follow one another. Their shares sum to 1, and both their
// amounts and their spectra have one peak each.
func succession(seed uint64) (x, w, h *mat.Dense) {
	const rows, cols = 50, 40
	widths := uniform(seed, 2, 3)
	w = changed(mat.NewDense(rows, 3, nil), func(i, j int, _ float64) float64 { return bell(float64(i), 8+17*float64(j), 8) })
	for i := range rows {
		floats.Scale(1/floats.Sum(w.RawRowView(i)), w.RawRowView(i))
	}
	h = changed(mat.NewDense(3, cols, nil), func(j, l int, _ float64) float64 {
		return 0.2 + bell(float64(l), 10+10*float64(j), 4+4*widths.At(0, j))
	})
	return withColumnNoise(seed, productOf(w, h), even(0.005)), w, h
}

func isUnimodal(values []float64) bool {
	const rounding = 1e-9
	peak := floats.MaxIdx(values)
	for i := 1; i < len(values); i++ {
		if step := values[i] - values[i-1]; i <= peak && step < -rounding || i > peak && step > rounding {
			return false
		}
	}
	return true
}

func meanAngleTo(truth mat.Matrix, m *nmfkit.Model) float64 {
	return nmfkit.Must(nmfkit.Match(m.H(), truth)).MeanAngle
}

// Each bit of a combination switches one setting on.
const (
	withSumToOne = 1 << iota
	withUnimodalW
	withUnimodalH
	withKnownAmounts
	withKnownComponent
	withGaps
	withErrorBars
	withRobust
	combinations
)

func TestConstraintsHoldInAnyCombination(t *testing.T) {
	const stride = 7 // It has no factor in common with the number of combinations.
	for bits := 0; bits < combinations; bits += stride {
		t.Run(fmt.Sprintf("%08b", bits), func(t *testing.T) { checkCombination(t, bits) })
	}
}

func checkCombination(t *testing.T, bits int) {
	x, w, h := succession(uint64(bits))
	known := unknownAmounts(50, 3)
	known.SetRow(20, w.RawRowView(20))
	known.Set(49, 0, 0)
	b := nmfkit.New(x).Rank(3).Unimodal(bits&withUnimodalW != 0, bits&withUnimodalH != 0).MaxIter(20).Tol(0)
	set := func(bit int, with nmfkit.Builder) {
		if bits&bit != 0 {
			b = with
		}
	}
	set(withSumToOne, b.SumToOne())
	set(withKnownAmounts, b.FixAmounts(known))
	set(withKnownComponent, b.Fix(h.Slice(0, 1, 0, 40)))
	set(withGaps, b.On(withCells(1, x, 0.1, math.NaN())))
	set(withErrorBars, b.StandardDeviations(changed(x, func(int, int, float64) float64 { return 0.005 })))
	set(withRobust, b.Robust())
	m := fitted(t, b)
	found, spectra := m.W(), m.H()
	holds := func(bit int, what string, isTrue bool) {
		if bits&bit != 0 && !isTrue {
			t.Errorf("%s does not hold", what)
		}
	}
	for i := range 50 {
		holds(withSumToOne, "the sum of 1", math.Abs(floats.Sum(found.RawRowView(i))-1) < 1e-6)
	}
	for j := range 3 {
		holds(withUnimodalW, "the single peak of W", isUnimodal(mat.Col(nil, j, found)))
		holds(withUnimodalH, "the single peak of H", isUnimodal(spectra.RawRowView(j)))
	}
	holds(withKnownAmounts, "FixAmounts", slices.Equal(found.RawRowView(20), w.RawRowView(20)) && found.At(49, 0) == 0)
	holds(withKnownComponent, "Fix", slices.Equal(spectra.RawRowView(0), h.RawRowView(0)))
	if m.RelativeError() > 0.03 || mat.Min(found) < 0 || mat.Min(spectra) < 0 {
		t.Errorf("the model is %v", m)
	}
	trace := m.Trace()
	for i := 1; i < len(trace); i++ {
		if trace[i].Objective > trace[i-1].Objective*(1+1e-9) {
			t.Errorf("the objective rose at iteration %d", i+1)
		}
	}
}

func TestKnowledgeObeysTheLaws(t *testing.T) {
	x, w, _ := succession(1)
	x = withCells(1, withCells(2, x, 0.02, 30), 0.05, 0)
	known := unknownAmounts(50, 3)
	known.SetRow(20, w.RawRowView(20))
	for name, state := range map[string]func(nmfkit.Builder) nmfkit.Builder{
		"SumToOne":   nmfkit.Builder.SumToOne,
		"Unimodal":   func(b nmfkit.Builder) nmfkit.Builder { return b.Unimodal(true, true) },
		"FixAmounts": func(b nmfkit.Builder) nmfkit.Builder { return b.FixAmounts(known) },
		"Robust":     nmfkit.Builder.Robust,
	} {
		b := state(nmfkit.New(x).Rank(3).MaxIter(10).Tol(0))
		want := fitted(t, b.Threads(1))
		wantNear(t, name+" on four threads", fitted(t, b.Threads(4)).W(), want.W(), 0)
		wantNear(t, name+" at another scale", fitted(t, b.On(times(1e9, x))).Reconstruction(), times(1e9, want.Reconstruction()), 1e-5)
		if name != "Robust" { // It never discounts a zero that sparse data does not store.
			wantNear(t, name+" on sparse data", fitted(t, b.On(sparseOf(x))).Reconstruction(), want.Reconstruction(), 1e-5)
		}
	}
}

func TestKnowledgeBringsTheTruthNearerAndNarrowsTheUncertainty(t *testing.T) {
	x, w, h := succession(2)
	known := unknownAmounts(50, 3)
	for _, i := range []int{5, 25, 45} {
		known.SetRow(i, w.RawRowView(i))
	}
	plain := nmfkit.New(x).Rank(3)
	shaped := plain.SumToOne().Unimodal(true, false)
	lastAngle, lastStated := 90.0, 90.0
	for step, b := range []nmfkit.Builder{plain, shaped, shaped.FixAmounts(known)} {
		m := fitted(t, b)
		angle, stated := meanAngleTo(h, m), floats.Sum(nmfkit.Must(m.Uncertainty()).Angles)/3
		if angle >= lastAngle || stated >= lastStated || angle > stated {
			t.Errorf("step %d is %.2f° off and states %.2f°, after %.2f° and %.2f°", step, angle, stated, lastAngle, lastStated)
		}
		lastAngle, lastStated = angle, stated
	}
	if lastAngle > 0.5 {
		t.Errorf("three calibration samples leave %.2f°", lastAngle)
	}
}

func TestKnownAmountsGoByName(t *testing.T) {
	x, w, h := succession(3)
	samples := make([]string, 50)
	for i := range samples {
		samples[i] = fmt.Sprint("t", i)
	}
	standards := mat.NewDense(3, 3, slices.Concat(w.RawRowView(45), w.RawRowView(5), w.RawRowView(25)))
	known := nmfkit.NewData(standards).WithRowNames([]string{"t45", "t5", "t25"}).WithColumnNames([]string{"A", "B", "C"})
	m := fitted(t, nmfkit.New(nmfkit.NewData(x).WithRowNames(samples)).FixAmounts(known))
	wantSame(t, "the names", m.ComponentNames(), []string{"A", "B", "C"})
	wantNear(t, "W, in the order and on the scale of the standards", m.W(), w, 0.03)
	wantNear(t, "H", m.H(), h, 0.03)
}

func TestErrorBarsAreWeightsAndGiveQ(t *testing.T) {
	deviation := func(j int) float64 { return 0.001 * float64(1+j) }
	x := withColumnNoise(1, lowRank(1, 150, 30, 3, 0), deviation)
	deviations := changed(x, func(_, j int, _ float64) float64 { return deviation(j) })
	m := fitted(t, nmfkit.New(x).StandardDeviations(deviations))
	goodness := m.GoodnessOfFit()
	if m.Rank() != 3 || goodness.Expected != 150*30-3*(150+30) {
		t.Fatalf("the model is %v", m)
	}
	wantNumber(t, "Q", goodness.Q, goodness.Expected, 0.08)
	wantNumber(t, "the norm of the standardized residuals", mat.Norm(nmfkit.Must(m.StandardizedResiduals()), 2), math.Sqrt(goodness.Q), 1e-9)

	weights := changed(deviations, func(_, _ int, v float64) float64 { return 1 / (v * v) })
	from := nmfkit.New(x).Start(m.Raw()).MaxIter(5).Tol(0)
	wantNear(t, "the fit under the same weights", fitted(t, from.StandardDeviations(deviations)).W(), fitted(t, from.Weights(weights)).W(), 1e-9)
	if fitted(t, from).GoodnessOfFit() != nil {
		t.Error("a model with no error bars has a Q")
	}
}

func TestTheRankHeedsErrorBars(t *testing.T) {
	// A third of the cells are so noisy that the rank is in doubt, unless they are known.
	deviations := withCells(1, changed(mat.NewDense(80, 30, nil), func(int, int, float64) float64 { return 0.005 }), 0.33, 1)
	random := rand.New(rand.NewPCG(1, 1))
	x := changed(lowRank(1, 80, 30, 4, 0), func(i, j int, v float64) float64 { return max(v+deviations.At(i, j)*random.NormFloat64(), 0) })
	with, without := nmfkit.Must(nmfkit.New(x).StandardDeviations(deviations).EstimateRank()), nmfkit.Must(nmfkit.New(x).EstimateRank())
	if with.Rank != 4 || with.Verdict != nmfkit.Clear || without.Verdict == nmfkit.Clear {
		t.Errorf("with error bars: %v\nwithout: %v", with, without)
	}
}

func TestARobustFitIsNotRuinedBySpikes(t *testing.T) {
	for seed := range uint64(3) {
		signal := lowRank(seed, 120, 40, 4, 0)
		clean := withColumnNoise(seed, signal, even(0.01))
		spiked := withCells(seed, clean, 0.03, 10*mat.Max(signal))
		unit := gap(fitted(t, nmfkit.New(clean).Rank(4)).Reconstruction(), signal)
		robust, automatic := fitted(t, nmfkit.New(spiked).Rank(4).Robust()), fitted(t, nmfkit.New(spiked))
		wantNear(t, "the robust fit", robust.Reconstruction(), signal, 1.5*unit)
		wantNear(t, "the automatic fit", automatic.Reconstruction(), signal, 1.5*unit)
		wantWarning(t, automatic.Warnings(), "were discounted")
		wantNear(t, "W of the same rows as new samples", nmfkit.Must(robust.Transform(spiked)), robust.W(), 0.01)
		if plain := gap(fitted(t, nmfkit.New(spiked).Rank(4)).Reconstruction(), signal); plain < 20*unit {
			t.Errorf("the plain fit is only %.1f times as far off", plain/unit)
		}

		listed := mat.DenseCopyOf(spiked)
		for _, outlier := range robust.Outliers() {
			listed.Set(outlier.Row, outlier.Column, clean.At(outlier.Row, outlier.Column))
		}
		wantNear(t, "the data without the listed outliers", listed, clean, 0)
		if falseAlarms := fitted(t, nmfkit.New(clean).Rank(4).Robust()).Outliers(); len(falseAlarms) > 3 {
			t.Errorf("clean data has %d outliers", len(falseAlarms))
		}
	}
}

func TestSelectComponentsFindsTheFewThatArePresent(t *testing.T) {
	const samples, size, channels, present, counts = 60, 60, 96, 4, 5000
	random := rand.New(rand.NewPCG(1, 1))
	library := changed(mat.NewDense(size, channels, nil), func(int, int, float64) float64 { return distuv.Gamma{Alpha: 0.5, Beta: 1, Src: random}.Rand() })
	amounts := mat.NewDense(samples, size, nil)
	for i := range samples {
		floats.Scale(1/floats.Sum(library.RawRowView(i)), library.RawRowView(i))
		for at, j := range random.Perm(size)[:present] {
			amounts.Set(i, j, counts*float64(1+at)/10)
		}
	}
	x := changed(productOf(amounts, library), func(_, _ int, mean float64) float64 { return distuv.Poisson{Lambda: mean, Src: random}.Rand() })
	for _, loss := range []nmfkit.Loss{nmfkit.Frobenius, nmfkit.KL} {
		m := fitted(t, nmfkit.New(x).Fix(library).SelectComponents().Loss(loss))
		found, exact := m.W(), 0
		for i := range samples {
			if slices.EqualFunc(found.RawRowView(i), amounts.RawRowView(i), func(a, b float64) bool { return (a > 0) == (b > 0) }) {
				exact++
			}
		}
		if exact < samples*9/10 {
			t.Errorf("under %v, %d of %d samples get their own signatures", loss, exact, samples)
		}
		wantNear(t, "W of the same rows as new samples", nmfkit.Must(m.Transform(x)), found, 1e-6)
	}
}

func TestKnowledgeThatCannotHoldIsRefusedBeforeTheFit(t *testing.T) {
	x, _, h := succession(1)
	ones := changed(x, func(int, int, float64) float64 { return 1 })
	withCell := func(m *mat.Dense, i, j int, v float64) *mat.Dense {
		m = mat.DenseCopyOf(m)
		m.Set(i, j, v)
		return m
	}
	free := unknownAmounts(50, 3)
	b := nmfkit.New(x).Observe(func(nmfkit.Progress) { t.Error("the fit began") })
	for want, b := range map[string]nmfkit.Builder{
		"row 3, column 4":         b.StandardDeviations(withCell(ones, 3, 4, 0)),
		"row 5, column 6":         b.StandardDeviations(withCell(ones, 5, 6, -1)),
		"row 7, column 8":         b.StandardDeviations(withCell(ones, 7, 8, math.NaN())),
		"both weight the cells":   b.StandardDeviations(ones).Weights(ones),
		"how large the noise is":  b.StandardDeviations(ones).Loss(nmfkit.KL),
		"needs the Frobenius":     b.SumToOne().Loss(nmfkit.KL),
		"does not take Unimodal":  b.Unimodal(true, false).Method(nmfkit.Unmix{}),
		"conflicts with Rank(2)":  b.FixAmounts(free).Rank(2),
		"must be finite":          b.FixAmounts(withCell(free, 1, 1, -1)),
		"SumToOne cannot hold":    b.FixAmounts(withCell(free, 1, 1, 2)).SumToOne(),
		"falls and then rises":    b.FixAmounts(withCell(withCell(withCell(free, 1, 0, 1), 2, 0, 0), 3, 0, 1)).Unimodal(true, false),
		"it must be 50×3":         b.FixAmounts(unknownAmounts(49, 3)),
		"pass them to Fix":        b.SelectComponents(),
		"so Unimodal cannot hold": b.Fix(h).SelectComponents().Unimodal(true, false),
	} {
		err := failureOf(b)
		wantError(t, err, want)
		if !slices.ContainsFunc([]error{nmfkit.ErrSetting, nmfkit.ErrUnsupported, nmfkit.ErrMismatch, nmfkit.ErrData}, func(kind error) bool { return errors.Is(err, kind) }) {
			t.Errorf("%v has no kind", err)
		}
	}
}
