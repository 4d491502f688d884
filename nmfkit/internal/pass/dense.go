package pass

import "github.com/nmfkit/nmfkit/nmfkit/internal/kernel"

// The dense products keep the memory bus busy while they multiply. Where two blocks fit in
// the second-level cache, each product prefetches a half of the next block. A larger block
// is cut across into panels, and a product prefetches each panel during the one before.

// mostWholeCols is the widest block that is not cut into panels.
const mostWholeCols = 2048

func (pr *Product) projectDense(b *Block, dst, cells kernel.Mat) {
	x := pr.x
	for lo, hi := 0, 0; lo < x.Cols; lo = hi {
		hi = min(lo+pr.panelCols(), x.Cols)
		right, panel, ahead := pr.right.ColRange(lo, hi), x.across(cells, lo, hi), pr.ahead(b, hi, false)
		if x.flipped {
			kernel.Product(dst, right, panel, lo > 0, ahead)
		} else {
			kernel.ProductT(dst, right, panel, lo > 0, ahead)
		}
	}
}

func (pr *Product) accumulateDense(b *Block, left, cells kernel.Mat) {
	x := pr.x
	for lo, hi := 0, 0; lo < x.Cols; lo = hi {
		hi = min(lo+pr.panelCols(), x.Cols)
		sum, panel, ahead := pr.sum.Part(b).ColRange(lo, hi), x.across(cells, lo, hi), pr.ahead(b, hi, true)
		if x.flipped {
			kernel.ProductT(sum, left, panel, true, ahead)
		} else {
			kernel.Product(sum, left, panel, true, ahead)
		}
	}
}

// modelDense prefetches the block itself, which the model is about to be compared with.
func (pr *Product) modelDense(b *Block, model, left kernel.Mat) {
	var cells kernel.Mat
	if pr.x.inPlace() {
		cells = pr.x.block(b.Lo, b.Hi)
	}
	if pr.x.flipped {
		kernel.Product(model, pr.transposedRight, left, false, cells)
		return
	}
	store := &pr.own[b.Worker].transposedLeft
	if store.Rows == 0 {
		*store = kernel.NewNarrow(pr.pass.blockRows, pr.k)
	}
	transposedLeft := store.RowRange(0, left.Cols)
	kernel.Transpose(transposedLeft, left)
	kernel.Product(model, transposedLeft, pr.right, false, cells)
}

// panelCols returns how many columns of X a panel has.
func (pr *Product) panelCols() int {
	const panelWidth = 256
	if pr.x.Cols <= mostWholeCols {
		return pr.x.Cols
	}
	return panelWidth
}

// ahead returns the cells to prefetch during the panel that ends at that column.
func (pr *Product) ahead(b *Block, column int, isLast bool) kernel.Mat {
	x, width := pr.x, pr.panelCols()
	if !x.inPlace() {
		return kernel.Mat{}
	}
	own, next := x.block(b.Lo, b.Hi), x.block(b.Hi, min(b.Hi+pr.pass.blockRows, x.Rows))
	switch {
	case width >= x.Cols && isLast:
		return next.RowRange(next.Rows/2, next.Rows)
	case width >= x.Cols:
		return next.RowRange(0, next.Rows/2)
	case column < x.Cols:
		return x.across(own, column, min(column+width, x.Cols))
	case isLast:
		return x.across(next, 0, width)
	}
	return x.across(own, 0, width)
}
