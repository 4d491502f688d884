package pass

import (
	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A sparse product meets the rows of one factor at random. They would outgrow the second-level
// cache, so a block is multiplied one panel of columns at a time.
//
// The transpose of a large matrix is not copied. Its block is a panel of the stored columns, on
// which Gather and Scatter change roles. Either way the sums have the same bits.

// maxPanelBytes bounds the part of the factors that a panel meets, well within a second-level cache.
const maxPanelBytes = 192 << 10

// firstLevelBytes is about what a first-level cache holds.
const firstLevelBytes = 52 << 10

// sparseWorkspace is one worker's memory for sparse blocks.
type sparseWorkspace struct {
	left, projected kernel.Tall
	ratios          kernel.Ratios
	cells, tile     csr.Buffer
	valueBegin      []int
	// transposed is the block of a transposed view that begins at transposedLo, as compressed rows.
	transposer   csr.Transposer
	transposed   *csr.Matrix
	transposedLo int
}

// rowsOf returns compressed rows, of which those from lo up to hi are the block.
func (pr *Product) rowsOf(b *Block) (rows *csr.Matrix, lo, hi int) {
	if !pr.x.byColumn {
		return pr.x.sparse, b.Lo, b.Hi
	}
	own := &pr.own[b.Worker]
	if own.transposed == nil || own.transposedLo != b.Lo {
		own.transposed, own.transposedLo = own.transposer.Columns(pr.x.sparse, b.Lo, b.Hi), b.Lo
	}
	return own.transposed, 0, b.Hi - b.Lo
}

// isStoredByColumn reports whether the cells are an Operand that lies in a transposed view.
func (pr *Product) isStoredByColumn(cells kernel.Mat) bool { return pr.x.byColumn && cells.Rows == 0 }

// storedPanel returns the block of a transposed view, as it is stored.
func (pr *Product) storedPanel(b *Block) kernel.Sparse {
	stored := pr.x.sparse
	s := sparseOf(stored.Tile(0, stored.Rows, b.Lo, b.Hi, &pr.own[b.Worker].tile))
	s.FirstColumn = b.Lo
	return s
}

func sparseOf(t csr.Tile) kernel.Sparse {
	return kernel.Sparse{Begin: t.Begin, End: t.End, ValueBegin: t.Begin, Index: t.Columns, Single: t.Single, Double: t.Double}
}

// eachPanel passes the block's cells to multiply, a panel at a time. A kernel meets that many factors at random.
func (pr *Product) eachPanel(b *Block, cells kernel.Mat, factors int, multiply func(kernel.Sparse)) {
	rows, lo, hi := pr.rowsOf(b)
	own, width := &pr.own[b.Worker], rows.Cols
	unit, columnBytes := rows.PanelWidth(), 8*factors*max(1, kernel.TallSize(1, pr.k))
	fitting := maxPanelBytes / columnBytes
	if unit*columnBytes <= firstLevelBytes {
		fitting = firstLevelBytes / columnBytes
	}
	if unit > 0 && rows.Cols > 2*fitting {
		width = max(fitting/unit, 1) * unit
	}
	if cells.Rows > 0 {
		own.valueBegin = own.valueBegin[:0]
		for _, start := range rows.Start[lo:hi] {
			own.valueBegin = append(own.valueBegin, start-rows.Start[lo])
		}
	}
	for first := 0; first < rows.Cols; first += width {
		s := sparseOf(rows.Tile(lo, hi, first, min(first+width, rows.Cols), &own.tile))
		if cells.Rows == 0 {
			multiply(s)
			continue
		}
		s.ValueBegin, s.Double = own.valueBegin, cells.Row(0)
		multiply(s)
		for i, begin := range s.Begin {
			own.valueBegin[i] += s.End[i] - begin
		}
	}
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
		if pr.isStoredByColumn(cells) {
			kernel.Scatter(pr.storedPanel(b), projected, pr.tallRight)
		} else {
			pr.eachPanel(b, cells, 1, func(s kernel.Sparse) { kernel.Gather(s, projected, pr.tallRight) })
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
		if pr.isStoredByColumn(cells) {
			kernel.Gather(pr.storedPanel(b), sum, tall)
		} else {
			pr.eachPanel(b, cells, 1, func(s kernel.Sparse) { kernel.Scatter(s, sum, tall) })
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
		pr.eachPanel(b, model, 1, func(s kernel.Sparse) { kernel.Sample(s, tall, pr.tallRight) })
	}
}

// ratiosOf prepares the ratios of the block's stored cells to leftᵀ·R.
func (pr *Product) ratiosOf(b *Block, left kernel.Mat, floor float64) *kernel.Ratios {
	r := &pr.own[b.Worker].ratios
	*r = kernel.Ratios{ByRow: pr.tallLeft(b, left), ByColumn: pr.tallRight, Floor: floor}
	if pr.x.byColumn {
		r.ByRow, r.ByColumn = r.ByColumn, r.ByRow
	}
	return r
}

// ProjectRatios is Project of X/max(leftᵀ·R, floor) for sparse X ≥ 0, in one walk that stores no
// ratio. It returns Σ x·log(ratio) and Σ x·model over this process's cells in the block.
func (pr *Product) ProjectRatios(b *Block, dst, left kernel.Mat, floor float64) (logs, cross float64) {
	r, projected := pr.ratiosOf(b, left, floor), pr.clearedProjection(b)
	r.Measure = true
	if pr.x.byColumn {
		kernel.ScatterRatios(pr.storedPanel(b), projected, r)
	} else {
		pr.eachPanel(b, kernel.Mat{}, 1, func(s kernel.Sparse) { kernel.GatherRatios(s, projected, r) })
	}
	projected.Store(dst)
	pr.x.ColShard.Sum(dst)
	return r.Logs, r.Cross
}

// AccumulateRatios is Accumulate of the same ratios.
func (pr *Product) AccumulateRatios(b *Block, left kernel.Mat, floor float64) {
	r, sum := pr.ratiosOf(b, left, floor), pr.tallSum(pr.sum.Part(b))
	if pr.x.byColumn {
		kernel.GatherRatios(pr.storedPanel(b), sum, r)
	} else {
		pr.eachPanel(b, kernel.Mat{}, 2, func(s kernel.Sparse) { kernel.ScatterRatios(s, sum, r) })
	}
}
