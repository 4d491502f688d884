package nmfkit_test

import (
	"bytes"
	"errors"
	"fmt"
	"go/parser"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
)

func namedColumns() *nmfkit.Data {
	return nmfkit.NewData(lowRank(1, 30, 6, 2, 0.01)).WithColumnNames(strings.Fields("a b c d e f"))
}

func reversedColumns(d *nmfkit.Data) *nmfkit.Data {
	rows, cols := d.Dims()
	cells, names := mat.NewDense(rows, cols, nil), d.ColumnNames()
	cells.Apply(func(i, j int, _ float64) float64 { return d.At(i, cols-1-j) }, cells)
	slices.Reverse(names)
	return nmfkit.NewData(cells).WithColumnNames(names)
}

func TestPrepareRepeatsTheStepsWithTheFactorsOfTheFit(t *testing.T) {
	t.Setenv("NMFKIT_CACHE", t.TempDir())
	raw := namedColumns()
	prepared := raw.DropColumns(nmfkit.Named("b")).ScaleRows(10).Log1p().KeepColumns(nmfkit.MostVariable(4)).ScaleColumns().TFIDF()
	b := nmfkit.New(prepared).Rank(2).Tol(1e-12).Cached()
	fitted := nmfkit.Must(b.Fit()).WithNames("first", "second")
	var file bytes.Buffer
	if n := nmfkit.Must(fitted.WriteTo(&file)); n != int64(file.Len()) {
		t.Errorf("WriteTo counted %d of %d bytes", n, file.Len())
	}
	few := nmfkit.Must(raw.RowRange(0, 3))
	for _, m := range []*nmfkit.Model{fitted, nmfkit.Must(b.Fit()).WithNames("first", "second"), nmfkit.Must(nmfkit.Read(&file))} {
		wantSame(t, "the steps", m.Steps(), prepared.Steps())
		wantSame(t, "the names", m.Amounts().ColumnNames(), []string{"first", "second"})
		wantSame(t, "the code", m.GoCode(), fitted.GoCode())
		for _, x := range []mat.Matrix{few, mat.DenseCopyOf(few), reversedColumns(few.DropColumns(nmfkit.Named("b")))} {
			if w := nmfkit.Must(m.AmountsOf(x)); !mat.EqualApprox(w, m.W().Slice(0, 3, 0, 2), 1e-5) {
				t.Errorf("got the amounts %v", mat.Formatted(w))
			}
		}
		// Steps on the new rows alone have other factors.
		own := few.DropColumns(nmfkit.Named("b")).ScaleRows(10).Log1p().KeepColumns(nmfkit.Named(prepared.ColumnNames()...)).ScaleColumns().TFIDF()
		for _, x := range []mat.Matrix{few, own} {
			if _, err := m.Transform(x); !errors.Is(err, nmfkit.ErrMismatch) || !strings.Contains(err.Error(), "model.Prepare") {
				t.Errorf("got %v, want advice to call Prepare", err)
			}
		}
		if m.Prepare(m.Prepare(few)).Err() == nil || m.Prepare(few.DropColumns(nmfkit.Named("c"))).Err() == nil {
			t.Error("Prepare took prepared samples, or samples that lack a column of the row sum")
		}
	}
}

func TestWithNamesLeavesTheModelAsItWas(t *testing.T) {
	m := nmfkit.Must(nmfkit.New(namedColumns()).Rank(3).Fit())
	wantSame(t, "some names", m.WithNames("", "salt").Components().RowNames(), []string{"component 0", "salt", "component 2"})
	wantSame(t, "a repeat", m.WithNames("T", "T", "B").ComponentNames(), []string{"T", "T (2)", "B"})
	excess := m.WithNames("a", "b", "c", "d")
	if !excess.HasWarning(nmfkit.WarnSettings) || excess.WithNames("a").HasWarning(nmfkit.WarnSettings) || m.HasWarning(nmfkit.WarnSettings) {
		t.Error("only the model with too many names should warn")
	}
	wantSame(t, "the original", m.ComponentNames()[1], "component 1")
	if !mat.Equal(m.Components(), m.H()) || !mat.Equal(m.Amounts(), m.W()) {
		t.Error("the tables are not the factors")
	}
}

// modelOf returns a model with exactly these components.
func modelOf(h *nmfkit.Data, steps func(*nmfkit.Data) *nmfkit.Data) *nmfkit.Model {
	k, _ := h.Dims()
	return nmfkit.Must(nmfkit.New(steps(h)).Fix(mat.DenseCopyOf(steps(h))).Rank(k).Fit())
}

func noSteps(d *nmfkit.Data) *nmfkit.Data { return d }

func TestSpecificFeaturesAreNeitherCommonNorTraces(t *testing.T) {
	h := nmfkit.NewData(mat.NewDense(2, 4, []float64{60, 39, 1, 0, 6, 0.5, 0, 3.5})).WithColumnNames([]string{"common", "marker", "trace", "other"})
	m := modelOf(h, noSteps)
	wantSame(t, "by size", fmt.Sprint(m.TopFeatures(9)), "[[common marker trace] [common other marker]]")
	wantSame(t, "by specificity", fmt.Sprint(m.SpecificFeatures(2)[0], m.SpecificFeatures(1)[1]), "[marker trace] [other]")
	wantNumber(t, "the specificity", m.SpecificFeatures(1)[0][0].Specificity, 39.0/44, 1e-12)
}

// peaks returns a Gaussian for each centre, sampled at n positions.
func peaks(first, step float64, n int, centres ...float64) *nmfkit.Data {
	axis, cells, names := &nmfkit.Axis{Unit: "nm", Values: make([]float64, n)}, mat.NewDense(len(centres), n, nil), []string{}
	for i, centre := range centres {
		names = append(names, fmt.Sprint("at ", centre))
		for j := range n {
			axis.Values[j] = first + step*float64(j)
			cells.Set(i, j, math.Exp(-math.Pow(axis.Values[j]-centre, 2)/50))
		}
	}
	return nmfkit.NewData(cells).WithInfo(nmfkit.Info{Rows: nmfkit.Dimension{Names: names}, Columns: nmfkit.Dimension{Axis: axis}})
}

func TestMatchLibraryInterpolatesAndFollowsTheScaling(t *testing.T) {
	library := peaks(70.1, -0.4, 170, 10, 24, 20, 32) // It runs backward on another grid, and ends before the third component.
	for _, steps := range []func(*nmfkit.Data) *nmfkit.Data{noSteps, func(d *nmfkit.Data) *nmfkit.Data {
		return d.ScaleRows(1).ScaleColumns().DropColumns(nmfkit.Between(0, 12))
	}} {
		match := nmfkit.Must(modelOf(peaks(0, 1, 100, 20, 32, 85), steps).MatchLibrary(library, 2))
		wantSame(t, "the names", match.Names(1), []string{"at 20", "at 32", ""})
		if len(match.Hits[0]) != 2 || match.Hits[0][1].Name != "at 24" || len(match.Hits[2]) != 0 {
			t.Errorf("got %v", match)
		}
	}
	// Two Gaussians of width σ that lie d apart have the cosine exp(−d²/4σ²).
	match := nmfkit.Must(modelOf(peaks(0, 1, 100, 20), noSteps).MatchLibrary(library, 2))
	wantNumber(t, "the second angle", match.Hits[0][1].Angle, math.Acos(math.Exp(-16.0/100))*180/math.Pi, 0.05)
}

func TestMatchLibraryByName(t *testing.T) {
	h := nmfkit.Must(namedColumns().RowRange(0, 2)).WithRowNames([]string{"one", "two"})
	library := reversedColumns(h.DropColumns(nmfkit.Named("a"))).WithRowNames(h.RowNames())
	match := nmfkit.Must(modelOf(h, noSteps).MatchLibrary(library, 1))
	if hit := match.Hits[1][0]; hit.Name != "two" || hit.Angle > 1e-4 || hit.Coverage >= 1 {
		t.Errorf("got %+v", hit)
	}
	logged := modelOf(h, (*nmfkit.Data).Log1p)
	wantSame(t, "the names after Prepare", nmfkit.Must(logged.MatchLibrary(logged.Prepare(h), 1)).Names(1e-4), h.RowNames())
	for _, err := range []error{
		errorOf(logged.MatchLibrary(h, 1)), errorOf(modelOf(h, noSteps).MatchLibrary(h.T(), 1)),
		errorOf(modelOf(h, noSteps).MatchLibrary(mat.NewDense(1, 2, nil), 1)),
	} {
		if !errors.Is(err, nmfkit.ErrMismatch) {
			t.Errorf("got %v, want a mismatch", err)
		}
	}
}

func TestGoCodeRepeatsTheCalls(t *testing.T) {
	x := namedColumns()
	b := nmfkit.New(x).Rank(2)
	general := nmfkit.GeneralForm{H: nmfkit.FactorPenalty{Terms: []nmfkit.QuadraticTerm{{Left: mat.NewDiagDense(2, []float64{1, 1})}}}}
	for want, b := range map[string]nmfkit.Builder{
		`New(x).Rank(2).Loss(nmfkit.Beta(0.5)).Init(nmfkit.SPA).Seed(7).MaxIter(3).ClipNegatives().L1(0, 0.5).ColumnWeights(columnWeights)`: b.
			Loss(nmfkit.Beta(0.5)).Init(nmfkit.SPA).Seed(7).MaxIter(3).ClipNegatives().L1(0, 0.5).ColumnWeights([]float64{1, 2, 3, 4, 5, 6}),
		`New(x).Method(nmfkit.Orthogonal{Schedule: nmfkit.PaperSchedule, NoPolish: true}).Rank(2).Seed(0)`: b.
			Method(&nmfkit.Orthogonal{Schedule: nmfkit.PaperSchedule, NoPolish: true}),
		`New(x).Method(nmfkit.Additive{General: nmfkit.GeneralForm{H: nmfkit.FactorPenalty{Terms: []nmfkit.QuadraticTerm{nmfkit.QuadraticTerm{Left: methodGeneralHTerms0Left}}}}}).Rank(2).Seed(0).MaxIter(2)`: b.
			Method(nmfkit.Additive{General: general}).MaxIter(2),
		`New(x.Log1p().Stack(x1.DropColumns(nmfkit.Named("x")).Log1p(), x2).ScaleRows(1e+06)).Rank(2).Seed(0).MaxIter(2)`: b.MaxIter(2).
			On(x.Log1p().Stack(x.WithColumnNames(strings.Fields("x b c d e f")).DropColumns(nmfkit.Named("x")).Log1p(), x).ScaleRows(1e6)),
		`New(nmfkit.NewData(nmfkit.Must(x.Log1p().RowRange(1, 9)).T())).Rank(2).Seed(0)`: b.On(nmfkit.Must(x.Log1p().RowRange(1, 9)).T()),
	} {
		code := savedAndLoaded(t, nmfkit.Must(b.Fit())).GoCode()
		wantSame(t, "the code", code, "model := nmfkit.Must(nmfkit."+want+".Fit())")
		if _, err := parser.ParseExpr(strings.TrimPrefix(code, "model := ")); err != nil {
			t.Error(err)
		}
	}
}

func TestMethodsTextStatesTheScaleThatTheFactorsHave(t *testing.T) {
	b := nmfkit.New(namedColumns().Log1p()).Seed(4)
	for want, m := range map[string]*nmfkit.Model{
		"Each component (row of H) is scaled to a sum of 1": nmfkit.Must(b.Rank(2).Fit()),
		"Each sample's amounts (row of W) sum to 1":         nmfkit.Must(b.MaxRank(3).Method(nmfkit.SumOfNorms{Lambda: 0.01}).MaxIter(5).Fit()),
		"The known components keep the scale":               nmfkit.Must(b.Rank(2).Fix(uniform(1, 1, 6)).Fit()),
	} {
		for _, part := range []string{want, "ln(1 + x)", "seed 4", "source digest", m.Method()} {
			if !strings.Contains(m.MethodsText(), part) {
				t.Errorf("%q is missing from: %s", part, m.MethodsText())
			}
		}
	}
}
