package csr

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

type cell struct {
	i, j int
	v    float64
}

// randomCells returns counts in any order, with repeats, and their sum as a dense matrix.
// With rounded set, one of the values does not fit in float32.
func randomCells(r *rand.Rand, rounded bool) ([]cell, *mat.Dense) {
	rows, cols := 1+r.IntN(12), 1+r.IntN(40)
	cells, sum := make([]cell, 1+r.IntN(200)), mat.NewDense(rows, cols, nil)
	for p := range cells {
		cells[p] = cell{r.IntN(rows), r.IntN(cols), float64(r.IntN(9))}
	}
	if rounded {
		cells[r.IntN(len(cells))].v = 0.1
	}
	if r.IntN(2) == 0 {
		slices.SortStableFunc(cells, func(a, b cell) int { return a.i - b.i })
	}
	for _, c := range cells {
		sum.Set(c.i, c.j, sum.At(c.i, c.j)+c.v)
	}
	return cells, sum
}

func collected(rows, cols int, cells []cell) *Matrix {
	return Collect(rows, cols, func(emit func(i, j int, v float64)) {
		for _, c := range cells {
			emit(c.i, c.j, c.v)
		}
	})
}

func checkEqual(t *testing.T, name string, got *Matrix, want mat.Matrix) {
	t.Helper()
	listed := mat.NewDense(got.Rows, got.Cols, nil)
	got.DoNonZero(listed.Set)
	if !mat.Equal(got, want) || !mat.Equal(listed, want) {
		t.Fatalf("%s gives\n%v\nwant\n%v", name, mat.Formatted(got), mat.Formatted(want))
	}
}

func TestEveryWayOfBuildingAgreesWithDenseCells(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for trial := range 200 {
		rounded := trial%2 == 0
		cells, want := randomCells(r, rounded)
		rows, cols := want.Dims()
		m, appender := collected(rows, cols, cells), NewAppender(rows, cols, r.IntN(len(cells)+1))
		for _, c := range cells {
			appender.Add(c.i, c.j, c.v)
		}
		if isDouble := m.tiles[0].Values.Double != nil; isDouble != rounded {
			t.Fatalf("the values are float64: %v, want %v", isDouble, rounded)
		}
		checkEqual(t, "Collect", m, want)
		checkEqual(t, "Appender", appender.Matrix(), want)
		checkEqual(t, "Transposed", m.Transposed(), want.T())
		checkEqual(t, "RowRange", m.RowRange(rows/2, rows), want.Slice(rows/2, rows, 0, cols))

		var scaled mat.Dense
		scaled.Scale(0.3, want)
		checkEqual(t, "Map", m.Map(func(_, _ int, v float64) float64 { return 0.3 * v }), &scaled)

		picks, picked := []int{rows - 1, 0, rows - 1}, mat.NewDense(3, cols, nil)
		for to, from := range picks {
			picked.SetRow(to, want.RawRowView(from))
		}
		checkEqual(t, "PickRows", m.PickRows(picks), picked)
		checkEqual(t, "PickColumns", m.Transposed().PickColumns(picks), picked.T())
	}
}

func TestNoValueIsRounded(t *testing.T) {
	for _, v := range []float64{255, 256, -1, 0.5, 1<<24 + 1, 1e-300, 1e300, 0x1p-130, math.Inf(1), math.NaN()} {
		if got := collected(1, 1, []cell{{0, 0, v}}).At(0, 0); got != v && !(math.IsNaN(got) && math.IsNaN(v)) {
			t.Errorf("%v is read as %v", v, got)
		}
	}
	if got := collected(1, 1, []cell{{0, 0, 1 << 24}, {0, 0, 1}}).At(0, 0); got != 1<<24+1 {
		t.Errorf("the sum of two repeats is read as %v", got)
	}
}
