package pass

import (
	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A sparse product meets the rows of one factor at random. They would outgrow the caches, so a block
// is multiplied one tile at a time.
//
// Gather is quicker than Scatter, which writes a row of sums for each cell. Where the cells are held both
// by row and by column, both products gather. Otherwise one scatters. Either way the sums have the same bits.

// sparseWorkspace is one worker's memory for sparse blocks.
type sparseWorkspace struct {
	left, projected kernel.Tall
	tiles           csr.Buffer
	ratios          ratios
	// transposed is the block of a transposed view that begins at transposedLo, as compressed rows.
	transposer   csr.Transposer
	transposed   *csr.Matrix
	transposedLo int
}

// rowsOf returns compressed rows, of which those from lo up to hi are the block.
func (pr *Product) rowsOf(b *Block) (rows *csr.Matrix, lo, hi int) {
	if pr.byRow != nil {
		return pr.byRow, b.Lo, b.Hi
	}
	own := &pr.own[b.Worker]
	if own.transposed == nil || own.transposedLo != b.Lo {
		own.transposed, own.transposedLo = own.transposer.Columns(pr.byColumn, b.Lo, b.Hi), b.Lo
	}
	return own.transposed, 0, b.Hi - b.Lo
}

// eachTile passes the tiles of the block, whose rows count from its first. The block's cells are
// those of these tiles, one after the other. Where cells are given, they replace the tiles' values.
func (pr *Product) eachTile(b *Block, cells kernel.Mat, visit func(csr.Tile)) {
	rows, lo, hi := pr.rowsOf(b)
	rest := cells.Data
	rows.EachTile(lo, hi, 0, rows.Cols, &pr.own[b.Worker].tiles, func(t csr.Tile) {
		t.FirstRow -= lo
		if cells.Rows > 0 {
			t.Values, rest = csr.Values{Double: rest}, rest[t.Stored():]
		}
		visit(t)
	})
}

// eachTransposedTile passes the tiles of the block's transpose, whose columns count from its first.
func (pr *Product) eachTransposedTile(b *Block, visit func(csr.Tile)) {
	pr.byColumn.EachTile(0, pr.byColumn.Rows, b.Lo, b.Hi, &pr.own[b.Worker].tiles, func(t csr.Tile) {
		t.FirstColumn -= b.Lo
		visit(t)
	})
}

func (pr *Product) sparseCells(b *Block) kernel.Mat {
	cells := pr.Blank(b, &pr.own[b.Worker].decoded)
	rest := cells.Row(0)
	pr.eachTile(b, kernel.Mat{}, func(t csr.Tile) {
		t.Values.Read(rest[:t.Stored()], 0)
		rest = rest[t.Stored():]
	})
	return cells
}

func (pr *Product) eachSparseCell(b *Block, fn func(r, c, i, j int)) {
	passed := 0
	pr.eachTile(b, kernel.Mat{}, func(t csr.Tile) {
		t.EachCell(func(place, i, j int) { fn(0, passed+place, b.Lo+i, j) })
		passed += t.Stored()
	})
}

// blockTall returns a factor with a row for each row of the block, in store.
func (pr *Product) blockTall(b *Block, store *kernel.Tall) kernel.Tall {
	if store.Rows() == 0 {
		*store = kernel.NewTall(pr.pass.blockRows, pr.k)
	}
	return store.RowRange(0, b.Hi-b.Lo)
}

func (pr *Product) tallLeft(b *Block, left kernel.Mat) kernel.Tall {
	tall := pr.blockTall(b, &pr.own[b.Worker].left)
	tall.Load(left)
	return tall
}

func (pr *Product) clearedProjection(b *Block) kernel.Tall {
	projected := pr.blockTall(b, &pr.own[b.Worker].projected)
	projected.Clear()
	return projected
}

func (pr *Product) tallSum(sum kernel.Mat) kernel.Tall {
	return kernel.TallIn(sum.Data, pr.tallRight.Rows(), pr.k)
}

func (pr *Product) projectSparse(b *Block, dst, cells kernel.Mat) {
	if pr.x.Stored() == 0 {
		dst.Fill(0)
	} else {
		projected := pr.clearedProjection(b)
		if cells.Rows == 0 && pr.byRow == nil {
			pr.eachTransposedTile(b, func(t csr.Tile) { kernel.Scatter(t, projected, pr.tallRight) })
		} else {
			pr.eachTile(b, cells, func(t csr.Tile) { kernel.Gather(t, projected, pr.tallRight) })
		}
		projected.Store(dst)
	}
	for j := range pr.rightSums.Rows {
		subtractFrom(pr.rightSums.At(j, 0), dst.Row(j))
	}
}

func (pr *Product) accumulateSparse(b *Block, left, cells kernel.Mat) {
	if pr.x.Stored() > 0 {
		tall, sum := pr.tallLeft(b, left), pr.tallSum(pr.sum.Part(b))
		if cells.Rows == 0 && pr.byColumn != nil {
			pr.eachTransposedTile(b, func(t csr.Tile) { kernel.Gather(t, sum, tall) })
		} else {
			pr.eachTile(b, cells, func(t csr.Tile) { kernel.Scatter(t, sum, tall) })
		}
	}
	for j := range pr.rightSums.Rows {
		pr.leftSums.Part(b).Data[j] += kernel.Sum(left.RowRange(j, j+1))
	}
}

func (pr *Product) totalSparse() kernel.Mat {
	if pr.tallRight.Rows() > 0 {
		pr.tallSum(pr.sum.Total()).Store(pr.total)
	} else {
		pr.total.Fill(0)
	}
	for j := range pr.rightSums.Rows {
		subtractFrom(pr.leftSums.Total().Data[j], pr.total.Row(j))
	}
	return pr.total
}

// subtractFrom takes the gaps' part from a sum of non-negative terms. What is
// left of a sum that was all gaps is rounding, and becomes 0.
func subtractFrom(whole float64, row []float64) {
	rounding := 1e-13 * whole
	for i, v := range row {
		row[i] = whole - v
		if row[i] <= rounding {
			row[i] = 0
		}
	}
}

func (pr *Product) modelSparse(b *Block, model, left kernel.Mat) {
	if model.Cols > 0 {
		tall := pr.tallLeft(b, left)
		pr.eachTile(b, model, func(t csr.Tile) { kernel.Sample(t.Values.Double, t, tall, pr.tallRight) })
	}
}
