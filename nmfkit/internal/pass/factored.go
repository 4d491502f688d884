package pass

import "github.com/nmfkit/nmfkit/nmfkit/internal/kernel"

// factors is the matrix leftᵀ·right.
type factors struct{ left, right kernel.Mat }

// Factored views the matrix leftᵀ·right, which has the shape and the shards of like. Project and Accumulate
// go through the two factors and never form a cell, so they take no cells but its Operand.
func Factored(like *Matrix, left, right kernel.Mat) *Matrix {
	f := &factors{left, right}
	return &Matrix{Rows: like.Rows, Cols: like.Cols, RowShard: like.RowShard, ColShard: like.ColShard, reader: f, factors: f}
}

// ReadBlock implements Reader.
func (f *factors) ReadBlock(dst []float64, stride, r0, r1, c0, c1 int) {
	rows := kernel.NewNarrow(r1-r0, f.left.Rows)
	kernel.Transpose(rows, f.left.ColRange(r0, r1))
	kernel.Mul(kernel.Mat{Rows: r1 - r0, Cols: c1 - c0, Stride: stride, Data: dst}, rows, f.right.ColRange(c0, c1))
}
