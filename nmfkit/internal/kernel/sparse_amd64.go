//go:build !purego

package kernel

import "unsafe"

// sparseProducts holds the assembly of Gather or Scatter, by the number of lines of the bodies that it takes.
type sparseProducts []func(begin, end, valueBegin *int, index *int32, values *byte, rows, firstColumn, valueBytes, bodyBytes, tailBytes int,
	rowBody, rowTail, columnBody, columnTail *float64)

// A modelKernel is the assembly of GatherRatios, ScatterRatios or Sample.
type modelKernel func(begin, end, valueBegin *int, index *int32, values *byte, rows, firstColumn, valueBytes, bodyBytes, tailBytes int,
	rowBody, rowTail, columnBody, columnTail, outBody, outTail *float64, measure int, floor float64) (logs, cross float64)

func (s Sparse) values() (first *byte, bytesEach int) {
	if s.Double != nil {
		return (*byte)(unsafe.Pointer(unsafe.SliceData(s.Double))), 8
	}
	return (*byte)(unsafe.Pointer(unsafe.SliceData(s.Single))), 4
}

// first is ptr(0, 0) for a matrix that may be empty.
func (m Mat) first() *float64 { return unsafe.SliceData(m.Data) }

// run takes long bodies in several walks over the tile, and the tails in the last.
func (kernels sparseProducts) run(s Sparse, byRow, byColumn Tall) {
	if len(s.Begin) == 0 {
		return
	}
	values, valueBytes := s.values()
	stride := byRow.body.Stride
	for lo, isLast := 0, false; !isLast; {
		lines, tailBytes := (stride-lo)/line, 8*byRow.tail.Stride
		isLast = lines < len(kernels)
		if !isLast {
			lines, tailBytes = evenly(lines, len(kernels)-1), 0
		}
		hi := lo + lines*line
		kernels[lines](&s.Begin[0], &s.End[0], &s.ValueBegin[0], unsafe.SliceData(s.Index), values,
			len(s.Begin), s.FirstColumn, valueBytes, 8*stride, tailBytes,
			byRow.body.ColRange(lo, hi).first(), byRow.tail.first(), byColumn.body.ColRange(lo, hi).first(), byColumn.tail.first())
		lo = hi
	}
}

func (kernel modelKernel) run(s Sparse, out Tall, r *Ratios) {
	if len(s.Begin) == 0 {
		return
	}
	values, valueBytes := s.values()
	measure := 0
	if r.Measure {
		measure = 1
	}
	logs, cross := kernel(&s.Begin[0], &s.End[0], &s.ValueBegin[0], unsafe.SliceData(s.Index), values,
		len(s.Begin), s.FirstColumn, valueBytes, 8*out.body.Stride, 8*out.tail.Stride,
		r.ByRow.body.first(), r.ByRow.tail.first(), r.ByColumn.body.first(), r.ByColumn.tail.first(),
		out.body.first(), out.tail.first(), measure, r.Floor)
	r.Logs, r.Cross = r.Logs+logs, r.Cross+cross
}

func (kernel modelKernel) sample(s Sparse, byRow, byColumn Tall) {
	kernel.run(s, byRow, &Ratios{ByRow: byRow, ByColumn: byColumn})
}
