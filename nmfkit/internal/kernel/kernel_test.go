package kernel

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nmfkit/nmfkit/internal/csr"
)

// ragged returns a random view at an odd address, inside a matrix of NaN that
// spoils any result which reads past the view.
func ragged(r *rand.Rand, rows, cols int) Mat {
	whole := aligned(rows+1, cols+3, cols+3)
	whole.Fill(math.NaN())
	m := whole.RowRange(0, rows).ColRange(1, 1+cols)
	randomize(r, m)
	return m
}

func randomize(r *rand.Rand, m Mat) Mat {
	for i := range m.Rows {
		for j := range m.Cols {
			m.Set(i, j, r.Float64())
		}
	}
	return m
}

// A trial draws its input from r, runs a kernel, and returns all memory that it may have written.
type trial func(r *rand.Rand, k, m, n int) []float64

var trials = map[string]trial{
	"Product": func(r *rand.Rand, k, m, n int) []float64 {
		c, b := ragged(r, k, n), ragged(r, m, n)
		Product(c, ragged(r, k, m), b, r.IntN(2) == 0, b)
		return c.Data
	},
	"ProductT": func(r *rand.Rand, k, m, n int) []float64 {
		c, b := ragged(r, k, m), ragged(r, m, 5*n)
		ProductT(c, ragged(r, k, 5*n), b, r.IntN(2) == 0, b)
		return c.Data
	},
	"Transpose": func(r *rand.Rand, _, m, n int) []float64 {
		dst := ragged(r, n, m)
		Transpose(dst, ragged(r, m, n))
		return dst.Data
	},
	"Sweep": func(r *rand.Rand, k, m, _ int) []float64 {
		f, h, g, rule := ragged(r, k, m), ragged(r, k, 40), NewMat(k, k), NewRule(k)
		Gram(g, h, h, false)
		rule.Set(g, 0.1, r.IntN(2))
		p := ragged(r, k, m)
		Scale(p, 20*float64(k))
		Sweep(f, p, rule, 2)
		return f.Data
	},
	"SweepEach": func(r *rand.Rand, k, m, _ int) []float64 {
		pairs, count := NewPairs(k)
		f, grams := ragged(r, k, m), ragged(r, count, m)
		Scale(grams, 1/float64(k))
		SweepEach(f, ragged(r, k, m), grams, ragged(r, k, m), pairs, NewOrder(k)[:2*k])
		return f.Data
	},
	"Extrapolate": func(r *rand.Rand, k, m, _ int) []float64 {
		f, previous := ragged(r, k, m), ragged(r, k, m)
		Extrapolate(f, previous, 0.9)
		return append(f.Data, previous.Data...)
	},
	"Ratio": func(r *rand.Rand, k, m, _ int) []float64 {
		model, again, x := ragged(r, k, m), ragged(r, k, m), ragged(r, k, m)
		clear(x.Row(0)[:m/2])
		Scale(model, math.Exp(20*r.NormFloat64()))
		Ratio(again, x, 0.1)
		logs, cross := RatioSums(model, x, 1e-9)
		return append(append(model.Data, again.Data...), logs, cross, SquaredDistance(x, again))
	},
	"Moments": func(r *rand.Rand, k, m, _ int) []float64 {
		x := ragged(r, k, m)
		AddScaled(x, -1, ragged(r, k, m))
		ScaleColumns(x, x, ragged(r, 1, m).Row(0))
		sum, squares, below := Moments(x.Row(0))
		return append(x.Data, sum, squares, below)
	},
	"Sparse": func(r *rand.Rand, k, m, n int) []float64 {
		s := randomTile(r, m, n)
		m, n = s.FirstRow+m, s.FirstColumn+n
		rowData, columnData := NewMat(1, TallSize(m, k)).Row(0), NewMat(1, TallSize(n, k)).Row(0)
		byRow, byColumn := TallIn(rowData, m, k), TallIn(columnData, n, k)
		byRow.Load(ragged(r, k, m))
		byColumn.Load(ragged(r, k, n))
		// What follows the room for the overrun must stay as it is.
		model := make([]float64, s.Stored()+2*csr.Overrun)
		Sample(model, s, byRow, byColumn)
		Gather(s, byRow, byColumn)
		Scatter(s, byColumn, byRow)
		return slices.Concat(rowData, columnData, model[:s.Stored()], model[s.Stored()+csr.Overrun:])
	},
}

// randomTile has indices and values of any size.
func randomTile(r *rand.Rand, rows, cols int) csr.Tile {
	s := csr.Tile{FirstRow: r.IntN(9), FirstColumn: r.IntN(9), Cols: cols, Start: []uint32{r.Uint32N(99)}}
	s.Columns.Size = max(1<<r.IntN(3), 1+cols/256)
	for i := range rows {
		s.Start = append(s.Start, s.Start[i]+uint32(r.IntN(20)*min(cols, 1)))
	}
	isSingle, isDouble := r.IntN(2) == 0, r.IntN(3) == 0
	for range s.Stored() {
		index := binary.LittleEndian.AppendUint32(nil, uint32(r.IntN(cols)))
		s.Columns.Bytes = append(s.Columns.Bytes, index[:s.Columns.Size]...)
		switch {
		case isDouble:
			s.Values.Double = append(s.Values.Double, r.Float64())
		case isSingle:
			s.Values.Single = append(s.Values.Single, r.Float32())
		default:
			s.Values.Counts = append(s.Values.Counts, uint8(r.IntN(256)))
		}
	}
	s.Columns.Bytes = append(s.Columns.Bytes, make([]byte, 4*(csr.Overrun+1))...)
	return s
}

func TestEachPathMatchesItsTwin(t *testing.T) {
	run := func(name string, try trial, seed uint64) []float64 {
		defer Force(name)()
		r := rand.New(rand.NewPCG(seed, 0))
		limit := []int{4, 20, 300}[seed%3]
		return try(r, 1+r.IntN(60), r.IntN(limit), r.IntN(limit))
	}
	for kernel, try := range trials {
		for seed := range uint64(90) {
			want := run("go", try, seed)
			for _, name := range Names() {
				for i, got := range run(name, try, seed) {
					if math.IsNaN(got) != math.IsNaN(want[i]) || math.Abs(got-want[i]) > 1e-12*(1+math.Abs(got)) {
						t.Fatalf("%s on %s, seed %d: element %d is %v, want %v", kernel, name, seed, i, got, want[i])
					}
				}
			}
		}
	}
}

func TestProductsMatchTheirDefinition(t *testing.T) {
	defer Force("go")()
	r := rand.New(rand.NewPCG(1, 0))
	a, b := ragged(r, 27, 11), ragged(r, 11, 27)
	c, ct, g, full := NewMat(27, 27), NewMat(27, 27), NewMat(27, 27), NewMat(27, 27)
	Mul(c, a, b)
	MulT(ct, a, b.T())
	Gram(g, a, a, false)
	MulT(full, a, a)
	for i := range 27 {
		for j := range 27 {
			want := dot(a.Row(i), b.T().Row(j))
			if math.Abs(c.At(i, j)-want)+math.Abs(ct.At(i, j)-want)+math.Abs(g.At(i, j)-full.At(i, j)) > 1e-13 {
				t.Fatalf("entry (%d, %d) is wrong", i, j)
			}
		}
	}
}

func TestUnknownPathIsAnError(t *testing.T) {
	if _, err := choose("sse9"); err == nil {
		t.Error("no error")
	}
}
