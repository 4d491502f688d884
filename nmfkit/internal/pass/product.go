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
	tall  kernel.Mat // Rᵀ, for sparse or flipped cells.
	ones  kernel.Mat // For a complement: the row sums of R.
	own   []workspace

	sum, leftSum Sum
	total        kernel.Mat
}

// workspace is one worker's memory. Each part is made when it is first needed.
type workspace struct {
	decoded, model, tall kernel.Mat
	sparse               csr.Buffer
}

// NewProduct declares products with x, which has the shape of the pass's matrix.
func (p *Pass) NewProduct(x *Matrix, k int) *Product {
	pr := &Product{pass: p, x: x, k: k, own: make([]workspace, len(p.workers))}
	// A process with no stored cells still takes part in the sums of the others.
	if x.sparse != nil && (x.Stored() > 0 || x.RowShare != nil) || x.flipped {
		pr.tall = kernel.NewTall(x.Cols, k)
	}
	p.mayFault = p.mayFault || x.reader != nil && x.inPlace()
	if x.complement {
		pr.ones = kernel.NewMat(k, 1)
	}
	return pr
}

// Accumulating declares that Accumulate and Total will be used, and returns pr.
func (pr *Product) Accumulating() *Product {
	if pr.x.sparse == nil {
		pr.sum = pr.pass.NewSum(pr.k, pr.x.Cols)
		return pr
	}
	pr.sum = pr.pass.newSum(pr.tall.Rows, pr.k, pr.tall.Stride)
	pr.leftSum = pr.pass.NewSum(1, pr.k)
	pr.total = kernel.NewMat(pr.k, pr.x.Cols)
	return pr
}

// SetRight sets R for the next Run. It must not change until that has ended.
func (pr *Product) SetRight(right kernel.Mat) {
	pr.right = right
	if pr.tall.Rows > 0 {
		kernel.Transpose(pr.tall, right)
	}
	for j := range pr.ones.Rows {
		pr.ones.Set(j, 0, kernel.Sum(right.RowRange(j, j+1)))
	}
}

// Cells returns the cells of X in the block. They must not be changed.
func (pr *Product) Cells(b *Block) kernel.Mat {
	x := pr.x
	switch {
	case x.sparse != nil:
		return kernel.Vector(x.sparse.Values(x.sparse.Start[b.Lo], x.sparse.Start[b.Hi], &pr.own[b.Worker].sparse))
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
	rows, cols := b.Hi-b.Lo, pr.x.Cols
	switch {
	case pr.x.sparse != nil:
		rows, cols = 1, pr.x.sparse.Start[b.Hi]-pr.x.sparse.Start[b.Lo]
	case pr.x.flipped:
		rows, cols = cols, rows
	}
	if store.Rows < rows || store.Cols < cols {
		*store = kernel.NewMat(max(rows, store.Rows), max(cols, store.Cols))
	}
	return store.RowRange(0, rows).ColRange(0, cols)
}

// Project sets dst (k×block) to R·cellsᵀ.
func (pr *Product) Project(b *Block, dst, cells kernel.Mat) {
	if pr.x.sparse != nil {
		pr.projectSparse(b, dst, cells)
	} else {
		pr.projectDense(b, dst, cells)
	}
	pr.x.ColShare.Sum(dst)
}

func (pr *Product) projectSparse(b *Block, dst, cells kernel.Mat) {
	if cells.Cols == 0 {
		dst.Fill(0)
	} else {
		near := pr.near(b)
		kernel.Gather(pr.pattern(b, cells), near, pr.tall)
		kernel.Transpose(dst, near)
	}
	for j := range pr.ones.Rows {
		subtractFrom(pr.ones.At(j, 0), dst.Row(j))
	}
}

// subtractFrom takes the gaps' part from a sum of non-negative terms. What is
// left of a sum that was all gaps is rounding, and becomes 0.
func subtractFrom(whole float64, row []float64) {
	rounding := 1e-13 * whole
	for i, v := range row {
		if row[i] = whole - v; row[i] <= rounding {
			row[i] = 0
		}
	}
}

// Accumulate adds left·cells to the total, where left is the block's part of L.
func (pr *Product) Accumulate(b *Block, left, cells kernel.Mat) {
	if pr.x.sparse == nil {
		pr.accumulateDense(b, left, cells)
		return
	}
	if cells.Cols > 0 {
		kernel.Scatter(pr.pattern(b, cells), pr.transposed(b, left), pr.sum.Part(b))
	}
	for j := range pr.ones.Rows {
		pr.leftSum.Part(b).Data[j] += kernel.Sum(left.RowRange(j, j+1))
	}
}

// Total returns L·X (k×cols) from the last Run. It is valid until the next.
func (pr *Product) Total() kernel.Mat {
	if pr.x.sparse == nil {
		return pr.sum.Total()
	}
	if pr.tall.Rows > 0 {
		kernel.Transpose(pr.total, pr.sum.Total())
	} else {
		pr.total.Fill(0)
	}
	for j := range pr.ones.Rows {
		subtractFrom(pr.leftSum.Total().Data[j], pr.total.Row(j))
	}
	return pr.total
}

// Model returns leftᵀ·R at the block's cells, in memory that the caller may change.
func (pr *Product) Model(b *Block, left kernel.Mat) kernel.Mat {
	model := pr.Blank(b, &pr.own[b.Worker].model)
	if pr.x.sparse != nil {
		kernel.Sample(pr.pattern(b, model), pr.transposed(b, left), pr.tall)
	} else {
		pr.modelDense(b, model, left)
	}
	return model
}

// EachCell calls fn with the place (r, c) in the block's cells of each cell (i, j) of X.
func (pr *Product) EachCell(b *Block, fn func(r, c, i, j int)) {
	x := pr.x
	for i := b.Lo; i < b.Hi; i++ {
		if s := x.sparse; s != nil {
			for p, j := range s.Columns(s.Start[i], s.Start[i+1], &pr.own[b.Worker].sparse) {
				fn(0, s.Start[i]-s.Start[b.Lo]+p, i, int(j))
			}
			continue
		}
		for j := range x.Cols {
			if x.flipped {
				fn(j, i-b.Lo, i, j)
			} else {
				fn(i-b.Lo, j, i, j)
			}
		}
	}
}

func (pr *Product) pattern(b *Block, cells kernel.Mat) kernel.Sparse {
	s := pr.x.sparse
	return kernel.Sparse{Start: s.Start[b.Lo : b.Hi+1], Index: s.Columns(s.Start[b.Lo], s.Start[b.Hi], &pr.own[b.Worker].sparse), Values: cells.Row(0)}
}

func (pr *Product) near(b *Block) kernel.Mat {
	tall := &pr.own[b.Worker].tall
	if tall.Rows == 0 {
		*tall = kernel.NewTall(pr.pass.blockRows, pr.k)
	}
	return tall.RowRange(0, b.Hi-b.Lo)
}

func (pr *Product) transposed(b *Block, left kernel.Mat) kernel.Mat {
	near := pr.near(b)
	kernel.Transpose(near, left)
	return near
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
	m.project = func(b *Block) { m.byRight.Project(b, b.Of(m.operand), m.byRight.Cells(b)) }
	m.accumulate = func(b *Block) { m.byLeft.Accumulate(b, b.Of(m.operand), m.byLeft.Cells(b)) }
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
