package pass

import (
	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A Product multiplies the blocks of a matrix X (rows×cols) by the factors of
// X ≈ Lᵀ·R, where the left factor L is k×rows and the right factor R is k×cols.
//
// Its methods take the block's cells, so that they serve X itself (Cells) or any
// matrix laid out like it, such as X/(Lᵀ·R). Cells are an opaque matrix on which
// only entry-by-entry work is meaningful; for sparse X they are the stored ones.
type Product struct {
	pass  *Pass
	x     *Matrix
	k     int
	right kernel.Mat
	own   []workspace
	sum   Sum
	total kernel.Mat // Where the sum is not itself the total.

	transposedRight kernel.Mat // For dense cells that are stored transposed.
	reducedRight    kernel.Mat // For a Factored matrix: R times the transpose of its right factor.

	// Sparse cells and their transpose, of which one may be nil.
	byRow, byColumn *csr.Matrix
	// For sparse cells. A complement also has the sums of the rows of R and of L.
	tallRight kernel.Tall
	rightSums kernel.Mat
	leftSums  Sum
}

// workspace is one worker's memory. Each part is made when it is first needed.
type workspace struct {
	decoded, model, transposedLeft kernel.Mat
	sparseWorkspace
}

// NewProduct declares products with x, which has the shape of the pass's matrix.
func (p *Pass) NewProduct(x *Matrix, k int) *Product {
	pr := &Product{pass: p, x: x, k: k, own: make([]workspace, len(p.workers))}
	switch {
	case x.factors != nil:
		pr.reducedRight = kernel.NewMat(k, x.factors.right.Rows)
	case x.flipped:
		pr.transposedRight = kernel.NewNarrow(x.Cols, k)
	// A process with no stored cells still takes part in the sums of the others.
	case x.sparse != nil && (x.Stored() > 0 || x.RowShard != nil || !x.complement):
		pr.tallRight = kernel.NewTall(x.Cols, k)
	}
	pr.byRow = x.sparse
	if x.byColumn {
		pr.byRow, pr.byColumn = x.sparse.ByColumn(), x.sparse
	}
	p.mayFault = p.mayFault || x.reader != nil && x.inPlace()
	if x.complement {
		pr.rightSums = kernel.NewMat(k, 1)
	}
	return pr
}

// Accumulating declares that Accumulate and Total will be used, and returns pr.
func (pr *Product) Accumulating() *Product {
	switch {
	case pr.x.factors != nil:
		pr.sum, pr.total = pr.pass.NewSum(pr.k, pr.reducedRight.Cols), kernel.NewMat(pr.k, pr.x.Cols)
	case pr.x.sparse != nil:
		if pr.byColumn == nil {
			pr.byColumn = pr.byRow.ByColumn()
		}
		pr.sum, pr.total = pr.pass.NewSum(1, kernel.TallSize(pr.tallRight.Rows(), pr.k)), kernel.NewMat(pr.k, pr.x.Cols)
		pr.leftSums = pr.pass.NewSum(1, pr.k)
	default:
		pr.sum = pr.pass.NewSum(pr.k, pr.x.Cols)
	}
	return pr
}

// SetRight sets R for the next Run. It must not change until that has ended.
func (pr *Product) SetRight(right kernel.Mat) {
	pr.right = right
	switch {
	case pr.x.factors != nil:
		kernel.MulT(pr.reducedRight, right, pr.x.factors.right)
	case pr.x.flipped:
		kernel.Transpose(pr.transposedRight, right)
	case pr.tallRight.Rows() > 0:
		pr.tallRight.Load(right)
	}
	for j := range pr.rightSums.Rows {
		pr.rightSums.Set(j, 0, kernel.Sum(right.RowRange(j, j+1)))
	}
}

// Operand is Cells for a caller that only passes them to Project and Accumulate. It is quicker
// for sparse and Factored cells, which it leaves as they are stored: the result then has no rows.
func (pr *Product) Operand(b *Block) kernel.Mat {
	if pr.x.sparse != nil || pr.x.factors != nil {
		return kernel.Mat{}
	}
	return pr.Cells(b)
}

// Cells returns the cells of X in the block. They must not be changed.
func (pr *Product) Cells(b *Block) kernel.Mat {
	x := pr.x
	switch {
	case x.sparse != nil:
		return pr.sparseCells(b)
	case x.inPlace():
		return x.block(b.Lo, b.Hi)
	}
	cells := pr.Blank(b, &pr.own[b.Worker].decoded)
	if x.flipped {
		x.reader.ReadBlock(cells.Data, cells.Stride, 0, x.Cols, b.Lo, b.Hi)
	} else {
		x.reader.ReadBlock(cells.Data, cells.Stride, b.Lo, b.Hi, 0, x.Cols)
	}
	return cells
}

// Blank returns room for the block's cells in store, which it grows as it must.
func (pr *Product) Blank(b *Block, store *kernel.Mat) kernel.Mat {
	rows, cols, spare := b.Hi-b.Lo, pr.x.Cols, 0
	switch {
	case pr.x.sparse != nil:
		stored, lo, hi := pr.rowsOf(b)
		rows, cols, spare = 1, stored.Start[hi]-stored.Start[lo], csr.Overrun
	case pr.x.flipped:
		rows, cols = cols, rows
	}
	if store.Rows < rows || store.Cols < cols+spare {
		*store = kernel.NewMat(max(rows, store.Rows), max(cols+spare, store.Cols))
	}
	return store.RowRange(0, rows).ColRange(0, cols)
}

// Project sets dst (k×block) to R·cellsᵀ.
func (pr *Product) Project(b *Block, dst, cells kernel.Mat) {
	switch {
	case pr.x.factors != nil:
		kernel.Mul(dst, pr.reducedRight, b.Of(pr.x.factors.left))
	case pr.x.sparse != nil:
		pr.projectSparse(b, dst, cells)
	default:
		pr.projectDense(b, dst, cells)
	}
	pr.x.ColShard.Sum(dst)
}

// Accumulate adds left·cells to the total, where left is the block's part of L.
func (pr *Product) Accumulate(b *Block, left, cells kernel.Mat) {
	switch {
	case pr.x.factors != nil:
		kernel.ProductT(pr.sum.Part(b), left, b.Of(pr.x.factors.left), true, kernel.Mat{})
	case pr.x.sparse != nil:
		pr.accumulateSparse(b, left, cells)
	default:
		pr.accumulateDense(b, left, cells)
	}
}

// Total returns L·X (k×cols) from the last Run. It is valid until the next.
func (pr *Product) Total() kernel.Mat {
	switch {
	case pr.x.factors != nil:
		kernel.Mul(pr.total, pr.sum.Total(), pr.x.factors.right)
		return pr.total
	case pr.x.sparse != nil:
		return pr.totalSparse()
	}
	return pr.sum.Total()
}

// Model returns leftᵀ·R at the block's cells, in memory that the caller may change.
func (pr *Product) Model(b *Block, left kernel.Mat) kernel.Mat {
	model := pr.Blank(b, &pr.own[b.Worker].model)
	if pr.x.sparse != nil {
		pr.modelSparse(b, model, left)
	} else {
		pr.modelDense(b, model, left)
	}
	return model
}

// EachCell calls fn with the place (r, c) in the block's cells of each cell (i, j) of X.
func (pr *Product) EachCell(b *Block, fn func(r, c, i, j int)) {
	x := pr.x
	if x.sparse != nil {
		pr.eachSparseCell(b, fn)
		return
	}
	for i := b.Lo; i < b.Hi; i++ {
		for j := range x.Cols {
			if x.flipped {
				fn(j, i-b.Lo, i, j)
			} else {
				fn(i-b.Lo, j, i, j)
			}
		}
	}
}

// A Multiplier forms the products of X with a whole factor, one pass each. It is
// for methods that cannot update a block of rows by itself.
type Multiplier struct {
	rightPass, leftPass *Pass
	byRight, byLeft     *Product
	operand             kernel.Mat
	project, accumulate func(*Block)
}

// NewMultiplier prepares products of x with factors of k rows.
func NewMultiplier(x *Matrix, k, threads int) *Multiplier {
	m := &Multiplier{rightPass: New(x, threads), leftPass: New(x, threads)}
	m.byRight, m.byLeft = m.rightPass.NewProduct(x, k), m.leftPass.NewProduct(x, k).Accumulating()
	m.project = func(b *Block) { m.byRight.Project(b, b.Of(m.operand), m.byRight.Operand(b)) }
	m.accumulate = func(b *Block) { m.byLeft.Accumulate(b, b.Of(m.operand), m.byLeft.Operand(b)) }
	return m
}

// Project sets dst (k×rows) to R·Xᵀ.
func (m *Multiplier) Project(dst, right kernel.Mat) {
	m.operand = dst
	m.byRight.SetRight(right)
	m.rightPass.Run(m.project)
}

// Accumulate returns L·X (k×cols), which is valid until the next call.
func (m *Multiplier) Accumulate(left kernel.Mat) kernel.Mat {
	m.operand = left
	m.leftPass.Run(m.accumulate)
	return m.byLeft.Total()
}
