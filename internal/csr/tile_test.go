package csr

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// listFile is a File of cells in memory.
type listFile struct {
	columns []int32
	values  []float64
}

func readRanges[T any](dst, list []T, begin, end []int) {
	for i := range begin {
		dst = dst[copy(dst, list[begin[i]:end[i]]):]
	}
}

func (f *listFile) ReadColumns(dst []int32, begin, end []int)  { readRanges(dst, f.columns, begin, end) }
func (f *listFile) ReadValues(dst []float64, begin, end []int) { readRanges(dst, f.values, begin, end) }
func (f *listFile) Err() error                                 { return nil }
func (f *listFile) Close() error                               { return nil }

func inListFile(t *testing.T, m *Matrix) (*Matrix, *listFile) {
	t.Helper()
	file := new(listFile)
	m.DoStored(func(_, j int, v float64) {
		file.columns, file.values = append(file.columns, int32(j)), append(file.values, v)
	})
	inFile, err := InFile(m.Rows, m.Cols, m.Start, file)
	if err != nil {
		t.Fatal(err)
	}
	return inFile, file
}

// randomMatrix stores about one cell in every gap. One in a thousand has the rare value, and the others are counts.
func randomMatrix(r *rand.Rand, rows, cols, gap int, rare float64) (*Matrix, *mat.Dense) {
	dense, cells := mat.NewDense(rows, cols, nil), []cell(nil)
	for place := r.IntN(gap); place < rows*cols; place += 1 + r.IntN(2*gap-1) {
		c := cell{place / cols, place % cols, float64(1 + r.IntN(255))}
		if len(cells)%1000 == 0 && c.j < 256 {
			c.v = rare
		}
		cells = append(cells, c)
		dense.Set(c.i, c.j, c.v)
	}
	return collected(rows, cols, cells), dense
}

func checkTiles(t *testing.T, name string, m *Matrix, want mat.Matrix) {
	t.Helper()
	byRow, byTile := mat.NewDense(m.Rows, m.Cols, nil), mat.NewDense(m.Rows, m.Cols, nil)
	m.DoNonZero(byRow.Set)
	// These rectangles cut through tiles.
	var buffer Buffer
	for _, rows := range [][2]int{{0, m.Rows / 3}, {m.Rows / 3, m.Rows}} {
		for _, cols := range [][2]int{{0, m.Cols / 3}, {m.Cols / 3, m.Cols}} {
			m.EachTile(rows[0], rows[1], cols[0], cols[1], &buffer, func(tile Tile) {
				tile.EachCell(func(p, i, j int) { byTile.Set(i, j, byTile.At(i, j)+tile.Values.At(p)) })
				for p := range Overrun {
					if j := tile.Columns.At(tile.Stored() + p); j >= tile.Cols {
						t.Fatalf("%s: a tile of %d columns is followed by column %d", name, tile.Cols, j)
					}
				}
			})
		}
	}
	if !mat.Equal(byRow, want) || !mat.Equal(byTile, want) {
		t.Fatalf("%s: right by row: %v; right by tile: %v", name, mat.Equal(byRow, want), mat.Equal(byTile, want))
	}
	for j := range m.Cols {
		if i := j % m.Rows; m.At(i, j) != want.At(i, j) {
			t.Fatalf("%s: cell (%d, %d) is %v, want %v", name, i, j, m.At(i, j), want.At(i, j))
		}
	}
}

func TestTilesOfEverySizeHoldTheCells(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 0))
	for _, c := range []struct {
		rows, cols, gap int
		rare            float64
		side            int
		hasCopy         bool
	}{
		{270, 2100, 8, 1, 256, true}, {20, 2100, 8, 1000, 256, true}, {2100, 20, 8, 0.5, 256, true}, {20, 2100, 8, 0.1, 256, false},
		{30, 4200, 16, 1, 512, true}, {4200, 300, 16, 0.5, 512, false}, {3, 70000, 1000, 1000, 0, false},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			m, want := randomMatrix(r, c.rows, c.cols, c.gap, c.rare)
			if m.TileSide() != c.side || (m.ByColumn() != nil) != c.hasCopy {
				t.Fatalf("the side is %d, and it has a copy by column: %v", m.TileSide(), m.ByColumn() != nil)
			}
			if c.hasCopy && m.ByColumn().ByColumn() != m {
				t.Error("the cells are held three times")
			}
			var shifted mat.Dense
			shifted.Apply(func(i, j int, v float64) float64 { return v * float64(i+j+1) }, want)
			inFile, _ := inListFile(t, m)
			for name, m := range map[string]*Matrix{"in memory": m, "in a file": inFile} {
				checkTiles(t, name, m, want)
				checkTiles(t, "Transposed "+name, m.Transposed(), want.T())
				checkTiles(t, "RowRange "+name, m.RowRange(1, c.rows), want.Slice(1, c.rows, 0, c.cols))
				checkTiles(t, "Map "+name, m.Map(func(i, j int, v float64) float64 { return v * float64(i+j+1) }), &shifted)
			}
		})
	}
}

func TestAFewLargeCountsWidenOnlyTheirOwnTiles(t *testing.T) {
	m, _ := randomMatrix(rand.New(rand.NewPCG(3, 0)), 20, 2100, 8, 1000)
	var sizes []int
	for _, tile := range m.tiles {
		sizes = append(sizes, tile.Columns.Size+tile.Values.Size())
	}
	if want := []int{5, 2, 2, 2, 2, 2, 2, 2, 2}; !slices.Equal(sizes, want) {
		t.Errorf("a cell of each tile takes %v bytes, want %v", sizes, want)
	}
}

func TestAChangedFileYieldsNoColumnOutsideItsTile(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 0))
	m, _ := randomMatrix(r, 30, 4200, 16, 1)
	m, file := inListFile(t, m)
	for p := range file.columns {
		file.columns[p] += int32(r.IntN(600) - 300)
	}
	m.EachTile(0, m.Rows, 100, 4000, new(Buffer), func(tile Tile) {
		for p := range tile.Stored() {
			if j := tile.Columns.At(p); j >= tile.Cols {
				t.Fatalf("a tile of %d columns holds column %d", tile.Cols, j)
			}
		}
	})
}
