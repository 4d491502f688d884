package nmfkit_test

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/nmfkit/baseline"
)

type method struct {
	nmfkit.Method
	findsRank bool
}

// on asks for rank k, or gives a method that finds the rank some room above that.
func (m method) on(b nmfkit.Builder, k int) nmfkit.Builder {
	if m.findsRank {
		return b.Method(m.Method).MaxRank(k + 2)
	}
	return b.Method(m.Method).Rank(k)
}

// everyMethod is keyed as in the table of docs/methods.md.
var everyMethod = map[string]method{
	"HALS": {Method: nmfkit.HALS{}}, "Multiplicative": {Method: nmfkit.Multiplicative{}}, "Additive": {Method: nmfkit.Additive{}},
	"Unmix": {Method: nmfkit.Unmix{}}, "ProjectedNewton": {Method: nmfkit.ProjectedNewton{}}, "Orthogonal": {Method: nmfkit.Orthogonal{}},
	"GroupSparse": {nmfkit.GroupSparse{}, true}, "GroupSparse{Lambda}": {nmfkit.GroupSparse{Lambda: 0.1}, true},
	"SumOfNorms": {nmfkit.SumOfNorms{}, true}, "SumOfNorms{Lambda}": {nmfkit.SumOfNorms{Lambda: 0.01, Gamma: 10}, true},
	"ARD":             {nmfkit.ARD{Variance: 0.01}, true},
	"baseline.KMeans": {Method: baseline.KMeans{}}, "baseline.SphericalKMeans": {Method: baseline.SphericalKMeans{}},
	"baseline.DTPP": {Method: baseline.DTPP{}}, "baseline.ONMFS": {Method: baseline.ONMFS{}}, "baseline.ONPMF": {Method: baseline.ONPMF{}},
	"baseline.OrthogonalHALS": {Method: baseline.OrthogonalHALS{}}, "baseline.NCP": {Method: baseline.NCP{}},
	"baseline.ADMM": {baseline.ADMM{}, true}, "baseline.Nesterov": {baseline.Nesterov{}, true}, "baseline.Subgradient": {baseline.Subgradient{}, true},
}

// methodTable returns the cells of the table in docs/methods.md, by method and by column.
func methodTable() map[string]map[string]string {
	_, text, _ := strings.Cut(string(nmfkit.Must(os.ReadFile("../docs/methods.md"))), "## What each method takes")
	text, _, _ = strings.Cut(text, "| Column | Means |")
	table, header := map[string]map[string]string{}, []string(nil)
	for line := range strings.Lines(text) {
		cells := strings.Split(strings.Trim(strings.ReplaceAll(line, "`", ""), "| \r\n"), " | ")
		switch {
		case !strings.HasPrefix(line, "| "):
		case header == nil:
			header = cells
		default:
			table[cells[0]] = map[string]string{}
			for j, cell := range cells[1:] {
				table[cells[0]][header[j+1]] = cell
			}
		}
	}
	return table
}

func TestTheTableOfMethodsIsTrue(t *testing.T) {
	x := lowRank(1, 24, 9, 2, 0.05)
	dipped := mat.DenseCopyOf(x)
	dipped.Set(3, 4, -0.01)
	plain := nmfkit.New(x).MaxIter(8)
	asks := map[string][]nmfkit.Builder{
		"Other losses":           {plain.Loss(nmfkit.KL), plain.Loss(nmfkit.ItakuraSaito), plain.Loss(nmfkit.Beta(1.5))},
		"Row and column weights": {plain.RowWeights(uniform(2, 1, 24).RawRowView(0)), plain.ColumnWeights(uniform(2, 1, 9).RawRowView(0))},
		"Gaps":                   {plain.On(withCells(1, x, 0.1, math.NaN()))},
		"Cell weights":           {plain.Weights(uniform(3, 24, 9)), plain.StandardDeviations(changed(x, func(_, _ int, v float64) float64 { return 0.1 + v }))},
		"Robust":                 {plain.Robust()},
		"Constraints":            {plain.SumToOne(), plain.Unimodal(true, false), plain.Unimodal(false, true), plain.FixAmounts(unknownAmounts(24, 2))},
		"Penalties":              {plain.L1(0.1, 0.1), plain.L2(0.1, 0.1), plain.NonOrthogonality(0.1, 0.1)},
		"Sparse":                 {plain.On(sparseOf(withCells(1, x, 0.5, 0)))},
		"Negatives":              {plain.On(dipped)},
		"Fix":                    {plain.Fix(x.Slice(0, 1, 0, 9))},
		"Start":                  {plain.Init(nmfkit.SPA), plain.Start(uniform(4, 24, 2), uniform(5, 2, 9))},
		"Checkpoint":             {plain.Checkpoint(t.TempDir(), time.Hour)},
	}
	table := methodTable()
	if len(table) != len(everyMethod) {
		t.Errorf("the table has %d methods, want %d", len(table), len(everyMethod))
	}
	for name, m := range everyMethod {
		row := table[name]
		claim := func(column string, holds bool) {
			if want := map[bool]string{true: "yes", false: "–"}[holds]; row[column] != want {
				t.Errorf("%s, %s: the table says %q, want %q", name, column, row[column], want)
			}
		}
		for column, builders := range asks {
			for _, b := range builders {
				steps := 0
				model, err := m.on(b, 2).Observe(func(p nmfkit.Progress) { steps += p.Done }).Fit()
				claim(column, err == nil)
				if err == nil {
					wantUsable(t, name+", "+column, model)
				} else if wantError(t, err, "does not take"); steps > 0 {
					t.Errorf("%s, %s: the refusal came after fitting", name, column)
				}
			}
		}
		_, err := fitted(t, m.on(plain, 2)).Transform(x)
		claim("Transform", err == nil)
		if len(row) != len(asks)+1 {
			t.Errorf("%s has %d columns, of which %d are tested", name, len(row), len(asks)+1)
		}
	}
}

func wantUsable(t *testing.T, what string, m *nmfkit.Model) {
	t.Helper()
	if sum := mat.Sum(m.W()) * mat.Sum(m.H()); !(sum > 0 && sum < math.MaxFloat64) || mat.Min(m.W()) < 0 || mat.Min(m.H()) < 0 || !(m.RelativeError() < 1) {
		t.Errorf("%s gave %v", what, m)
	}
}

func TestOneIterationOfAnyMethodIsUsableAndSaysSo(t *testing.T) {
	for name, m := range everyMethod {
		model := fitted(t, m.on(nmfkit.New(lowRank(1, 60, 25, 4, 0.3)), 4).MaxIter(1))
		wantUsable(t, name, model)
		if model.Converged() || model.Iterations() != 1 || !slices.ContainsFunc(model.Warnings(), func(w string) bool { return strings.Contains(w, "MaxIter") }) {
			t.Errorf("%s gave %v", name, model)
		}
	}
}

func TestTransformGivesEachMethodsWeightsBack(t *testing.T) {
	x := nmfkit.Must(datasets.SeparableMixture(datasets.Synthetic{Samples: 60, Features: 25, Rank: 3, Noise: 0.05}))
	table := methodTable()
	for name, m := range everyMethod {
		if table[name]["Transform"] == "yes" {
			// With spare components W is not unique, so there are none.
			b := m.on(nmfkit.New(x), 3)
			if m.findsRank {
				b = b.MaxRank(3)
			}
			model := fitted(t, b)
			wantNear(t, name+"'s W", nmfkit.Must(model.Transform(x)), model.W(), 0.01)
		}
	}
}
