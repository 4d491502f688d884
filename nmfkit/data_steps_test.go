package nmfkit_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
)

// wells is a small table with a gap, an empty row, names, labels and an axis.
func wells() *nmfkit.Data {
	return nmfkit.NewData(mat.NewDense(4, 3, []float64{1, 0, 3, 2, math.NaN(), 6, 0, 0, 0, 1, 4, 5})).WithInfo(nmfkit.Info{
		Name: "wells",
		Rows: nmfkit.Dimension{Names: []string{"a", "b", "c", "d"}, Labels: []nmfkit.Labels{
			{Name: "kind", Text: []string{"deep", "shallow", "blank", "deep"}}, {Name: "year", Numbers: []float64{2020, 2021, 2021, 2022}},
		}},
		Columns: nmfkit.Dimension{Names: []string{"p", "q", "r"}, Axis: &nmfkit.Axis{Unit: "nm", Values: []float64{400, 500, 600}}},
	})
}

func sparseCopy(d *nmfkit.Data) *nmfkit.Data {
	rows, cols := d.Dims()
	indptr, indices, values := make([]int, rows+1), []int{}, []float64{}
	d.DoNonZero(func(i, j int, v float64) {
		indices, values = append(indices, j), append(values, v)
		for later := i + 1; later <= rows; later++ {
			indptr[later]++
		}
	})
	return nmfkit.Must(nmfkit.NewSparse(rows, cols, indptr, indices, values)).WithInfo(d.Info())
}

// tableText lists the names and the cells, to three digits.
func tableText(d *nmfkit.Data) string {
	if err := d.Err(); err != nil {
		return err.Error()
	}
	rows, _ := d.Dims()
	text := fmt.Sprint(d.RowNames(), d.ColumnNames())
	for i := range rows {
		text += fmt.Sprintf("%.3g", mat.Row(nil, i, d))
	}
	return text
}

func TestEachStepOnDenseAndSparseData(t *testing.T) {
	type data = *nmfkit.Data
	for want, step := range map[string]func(data) data{
		"[a d] [p q r][1 0 3][1 4 5]":           func(d data) data { return d.KeepRows(nmfkit.Named("d", "a")) },
		"[b c] [p q r][2 NaN 6][0 0 0]":         func(d data) data { return d.DropRows(nmfkit.Labeled("kind", "deep")) },
		"[d] [p q r][1 4 5]":                    func(d data) data { return d.KeepRows(nmfkit.Labeled("year", "2022")) },
		"[a b c d] [r][3][6][0][5]":             func(d data) data { return d.DropColumns(nmfkit.Between(500, 0)) },
		"[a b c d] [q r][0 3][NaN 6][0 0][4 5]": func(d data) data { return d.KeepColumns(nmfkit.MostVariable(2)) },
		"[b] [p q r][2 NaN 6]": func(d data) data {
			return d.KeepRows(nmfkit.Where(func(r nmfkit.Item) bool {
				return r.Missing == 1 && r.NonZero == 2 && r.Sum == 8 && r.Value("r") == 6 && r.Value("year") == 2021 && r.Label("kind") == "shallow"
			}))
		},
		"[a b c d] [p][1][2][0][1]": func(d data) data {
			return d.KeepColumns(nmfkit.Where(func(c nmfkit.Item) bool { return c.Position == 400 && c.Value("b") == 2 }))
		},
		"[a b c d] [p q r][0.5 0 1.5][0.5 NaN 1.5][0 0 0][0.2 0.8 1]":            func(d data) data { return d.ScaleRows(2) },
		"[a b c d] [p q r][0.816 0 0.717][1.63 NaN 1.43][0 0 0][0.816 1.73 1.2]": func(d data) data { return d.ScaleColumns() },
		"[a b c d] [p q r][0.693 0 1.39][1.1 NaN 1.95][0 0 0][0.693 1.61 1.79]":  func(d data) data { return d.Log1p() },
		// These are the values of scikit-learn's TfidfTransformer.
		"[a c d] [p q r][0.316 0 0.949][0 0 0][0.137 0.718 0.683]": func(d data) data { return d.DropRows(nmfkit.Named("b")).TFIDF() },
	} {
		for _, d := range []data{wells(), sparseCopy(wells()), nmfkit.NewData(sparseCopy(nmfkit.NewData(wells().T())).T())} {
			before, got := tableText(d), step(d)
			wantSame(t, "the table", tableText(got), want)
			if got.IsSparse() != d.IsSparse() || len(got.Steps()) == 0 || tableText(d) != before || d.Steps() != nil {
				t.Errorf("%s: the storage or the input changed, or the step was forgotten", want)
			}
		}
	}
}

func TestASelectionKeepsTheDescription(t *testing.T) {
	info := wells().Info()
	info.Truth = &nmfkit.Truth{W: mat.NewDense(4, 1, []float64{1, 2, 3, 4}), H: mat.NewDense(1, 3, []float64{5, 6, 7}), Classes: []int{0, 1, 1, 2}}
	info.Warnings = []string{`"q" may be an id`, `"r" may be a total`}
	got := wells().WithInfo(info).DropRows(nmfkit.Named("c")).DropColumns(nmfkit.Named("q")).Info()
	wantSame(t, "the description",
		fmt.Sprint(got.Rows.Labels, *got.Columns.Axis, got.Truth.W.RawMatrix().Data, got.Truth.H.RawMatrix().Data, got.Truth.Classes, got.Warnings, len(got.Notes)),
		`[{kind [deep shallow deep] []} {year [] [2020 2021 2022]}] { nm [400 600]} [1 2 4] [5 7] [0 1 2] ["r" may be a total] 1`)
}

func TestUnnamedColumnsKeepTheirOriginalIndex(t *testing.T) {
	afterFirst := nmfkit.Where(func(c nmfkit.Item) bool { return c.Index > 0 })
	m := nmfkit.Must(nmfkit.New(nmfkit.NewData(withCorner(1)).KeepColumns(afterFirst).KeepColumns(afterFirst)).Rank(1).Fit())
	if top := m.TopFeatures(1)[0][0]; top.Index != 2 || top.Name != "4" {
		t.Errorf("got %#v, want the last of the five columns", top)
	}
}

func TestAFailedStepReachesTheEndOfTheChain(t *testing.T) {
	bare := nmfkit.NewData(mat.NewDense(1, 2, []float64{1, -3}))
	for _, c := range []struct {
		data *nmfkit.Data
		kind error
		text string
	}{
		{wells().KeepRows(nmfkit.Named("a", "z")), nmfkit.ErrMismatch, `no row is named "z": choose among "a", "b"`},
		{wells().KeepRows(nmfkit.Labeled("sort", "deep")), nmfkit.ErrMismatch, `choose among "kind", "year"`},
		{wells().DropRows(nmfkit.Labeled("kind", "Deep")), nmfkit.ErrMismatch, `no row has the kind "Deep"`},
		{wells().DropRows(nmfkit.Where(func(r nmfkit.Item) bool { return r.Value("s") > 0 })), nmfkit.ErrMismatch, `"s"`},
		{wells().KeepRows(nmfkit.Between(0, 1)), nmfkit.ErrMismatch, "no axis"},
		{wells().KeepColumns(nmfkit.Between(0, 1)), nmfkit.ErrData, "no column is left"},
		{wells().KeepColumns(nmfkit.MostVariable(0)), nmfkit.ErrSetting, "at least 1"},
		{wells().KeepColumns(nmfkit.Where(nil)), nmfkit.ErrSetting, "Selector is empty"},
		{wells().ScaleRows(0), nmfkit.ErrSetting, "positive"},
		{wells().Stack(bare), nmfkit.ErrMismatch, "differ in their columns"},
		{wells().Stack(nil), nmfkit.ErrData, "set 1"},
		{bare.Log1p(), nmfkit.ErrNegative, "row 0, column 1"},
		{bare.ScaleRows(1), nmfkit.ErrNegative, "adds up to -2"},
		{nmfkit.NewData(withCorner(math.Inf(1))).ScaleColumns(), nmfkit.ErrData, "+Inf"},
		{(*nmfkit.Data)(nil).TFIDF(), nmfkit.ErrData, "nil"},
	} {
		_, err := nmfkit.New(c.data.Log1p().WithRowNames(nil).T()).Fit()
		if !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("got %v, want %q", err, c.text)
		}
	}
}

func TestStackMatchesColumnsByName(t *testing.T) {
	first := wells().KeepRows(nmfkit.Named("a")).WithInfo(nmfkit.Info{Name: "old", Columns: nmfkit.Dimension{Names: []string{"p", "q", "r"}}})
	second := nmfkit.NewData(mat.NewDense(1, 3, []float64{7, 8, 9})).WithColumnNames([]string{"r", "s", "p"}).WithRowLabels("kind", []string{"new"})
	stacked := first.Stack(second)
	wantSame(t, "dense sets", tableText(stacked), "[] [p q r s][1 0 3 NaN][9 NaN 7 8]")
	wantSame(t, "the labels", fmt.Sprint(stacked.Info().Rows.Labels), "[{kind [ new] []} {source [old set 1] []}]")
	mixed := first.Stack(sparseCopy(second))
	wantSame(t, "a sparse set", fmt.Sprint(tableText(mixed), mixed.IsSparse()), "[] [p q r s][1 0 3 NaN][9 0 7 8]true")
	wantSame(t, "a second stack", stacked.Stack(first).Info().Rows.Labels[1].Text, []string{"old", "set 1", "old (2)"})
}

func TestStackMatchesColumnsAlongTheAxis(t *testing.T) {
	along := func(positions ...float64) *nmfkit.Data {
		return nmfkit.NewData(mat.NewDense(1, len(positions), positions)).WithInfo(nmfkit.Info{Columns: nmfkit.Dimension{Axis: &nmfkit.Axis{Values: positions}}})
	}
	stacked := along(2, 3).Stack(along(3, 1), along(3, 2))
	wantSame(t, "the table", tableText(stacked), "[] [][NaN 2 3][1 NaN 3][NaN 2 3]")
	wantSame(t, "the axis", stacked.Info().Columns.Axis.Values, []float64{1, 2, 3})
}

func TestCSVOfDataHasItsLabels(t *testing.T) {
	var text strings.Builder
	if err := wells().KeepRows(nmfkit.Named("b")).WriteCSV(&text); err != nil {
		t.Fatal(err)
	}
	wantSame(t, "the table", text.String(), `,"kind","year","p","q","r"`+"\n"+`"b","shallow",2021,2,NaN,6`+"\n")
}
