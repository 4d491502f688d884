//go:build !purego

package kernel

import (
	"unsafe"

	"github.com/nmfkit/nmfkit/internal/csr"
)

// A sparseKernel is the assembly of Gather, Scatter or Sample.
type sparseKernel func(start *uint32, index, values *byte, rows, indexBytes, indexMask, valueBytes, bodyBytes, tailBytes int,
	rowBody, rowTail, columnBody, columnTail *float64)

// sparseProducts holds the assembly of Gather or Scatter, by the number of lines of the bodies that it takes.
type sparseProducts []sparseKernel

func firstValue(values *csr.Values) *byte {
	switch {
	case values.Double != nil:
		return (*byte)(unsafe.Pointer(&values.Double[0]))
	case values.Single != nil:
		return (*byte)(unsafe.Pointer(&values.Single[0]))
	}
	return &values.Counts[0]
}

// first is ptr(0, 0) for a matrix that may be empty.
func (m Mat) first() *float64 { return unsafe.SliceData(m.Data) }

func (kernel sparseKernel) run(s csr.Tile, byRow, byColumn Tall) {
	kernel(&s.Start[0], &s.Columns.Bytes[0], firstValue(&s.Values), s.Rows(), s.Columns.Size, int(s.Columns.Mask()), s.Values.Size(),
		8*byRow.body.Stride, 8*byRow.tail.Stride, byRow.body.first(), byRow.tail.first(), byColumn.body.first(), byColumn.tail.first())
}

// run takes long bodies in several walks over the tile, and the tails in the last.
func (kernels sparseProducts) run(s csr.Tile, byRow, byColumn Tall) {
	stride, lo := byRow.body.Stride, 0
	for (stride-lo)/line >= len(kernels) {
		lines := evenly((stride-lo)/line, len(kernels)-1)
		kernels[lines].run(s, Tall{body: byRow.body.ColRange(lo, stride)}, Tall{body: byColumn.body.ColRange(lo, stride)})
		lo += lines * line
	}
	byRow.body, byColumn.body = byRow.body.ColRange(lo, stride), byColumn.body.ColRange(lo, stride)
	kernels[(stride-lo)/line].run(s, byRow, byColumn)
}
