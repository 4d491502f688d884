package main

import (
	"fmt"
	"sync"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The sparse kernels walk a csr.Tile, and take factors that are laid out as a kernel.Tall.
const (
	lineBytes = 64
	// maxLines is the most cache lines of a factor's row that a kernel holds in registers, beside its tail.
	maxLines = 4
)

const sparseSignature = "func(start *uint32, index, values *byte, rows, indexBytes, indexMask, valueBytes, bodyBytes, tailBytes int, " +
	"rowBody, rowTail, columnBody, columnTail *float64)"

// A tileWalk holds the pointers to the next cell, and to the row of the factor that goes with its row.
type tileWalk struct {
	index, values reg.Register
	// These are in registers or in the frame.
	indexBytes, indexMask, rowBody, rowTail Op
}

// newTileWalk reads the parameters that may stay in the frame with the given function.
func newTileWalk[T Op](read func(name string) T) tileWalk {
	return tileWalk{param("index"), param("values"), read("indexBytes"), read("indexMask"), read("rowBody"), read("rowTail")}
}

// eachRow emits body for each row that has cells, which moves the pointers past them. The tile has at least one row.
func (w tileWalk) eachRow(body func(cells reg.GPVirtual)) {
	top, empty := newLabel("row"), newLabel("empty")
	Label(top)
	start, cells := param("start"), GP64()
	MOVL(at(start, 4), cells.As32())
	SUBL(at(start, 0), cells.As32())
	JZ(LabelRef(empty))
	body(cells)
	Label(empty)
	ADDQ(param("bodyBytes"), w.rowBody)
	ADDQ(param("tailBytes"), w.rowTail)
	ADDQ(Imm(4), address("start"))
	DECQ(address("rows"))
	JNZ(LabelRef(top))
}

// nextColumn reads an index of any size, and moves past it.
func (w tileWalk) nextColumn() reg.Register {
	column := GP64()
	MOVL(at(w.index, 0), column.As32())
	ANDQ(w.indexMask, column)
	ADDQ(w.indexBytes, w.index)
	return column
}

// A tailWidth is the count of numbers in a row of a tail: 0, 1, 2 or 4.
type tailWidth int

// eachTailWidth emits body for each width, and a choice among them.
func eachTailWidth(body func(t tailWidth)) {
	done := newLabel("done")
	for _, t := range []tailWidth{1, 2, 4} {
		otherWidth := newLabel("skip")
		CMPQ(address("tailBytes"), Imm(8*uint64(t)))
		JNE(LabelRef(otherWidth))
		body(t)
		JMP(LabelRef(done))
		Label(otherWidth)
	}
	body(0)
	Label(done)
}

func (t tailWidth) vec(i int) reg.Register {
	if t == 4 {
		return ymm(i)
	}
	return xmm(i)
}

func (t tailWidth) move(from, to Op) {
	if t == 1 {
		VMOVSD(from, to)
	} else {
		VMOVUPD(from, to)
	}
}

func (t tailWidth) multiplyAdd(a, b, sum Op) {
	if t == 1 {
		VFMADD231SD(a, b, sum)
	} else {
		VFMADD231PD(a, b, sum)
	}
}

// row returns the tail's row for a column, and changes the register that holds the column.
func (t tailWidth) row(tail, column reg.Register) Mem {
	if t > 1 {
		SHLQ(Imm(uint64(t/2)), column)
	}
	return Mem{Base: tail, Index: column, Scale: 8}
}

// sparseProduct emits Gather or Scatter for that many lines of the bodies, and the tails. The row of
// the factor that goes with the tile's row stays in the first registers.
func (s isa) sparseProduct(lines int, scatter bool) {
	name := map[bool]string{false: "gather", true: "scatter"}[scatter]
	s.begin(fmt.Sprintf("%s%d", name, lines), sparseSignature)
	const ownTail, value, sum = 13, 14, 15
	vectors := lines * lineBytes / s.bytes()
	w, columnBody, columnTail, stride := newTileWalk(param), param("columnBody"), param("columnTail"), param("bodyBytes")

	eachCell := func(cells reg.Register, t tailWidth, valueBytes int) {
		top, cell := newLabel("cell"), GP64()
		// One register counts up to 0, from the row's end.
		cellValue := Mem{Base: w.values, Index: cells, Scale: uint8(valueBytes)}
		LEAQ(cellValue, w.values)
		NEGQ(cells)
		broadcast := s.valueReader(valueBytes)
		Label(top)
		broadcast(cellValue, value)
		column := w.nextColumn()
		if vectors > 0 {
			MOVQ(column, cell)
			IMULQ(stride, cell)
			ADDQ(columnBody, cell)
		}
		for v := range vectors {
			other := at(cell, v*s.bytes())
			if scatter {
				VMOVUPD(other, s.vec(sum))
				VFMADD231PD(s.vec(v), s.vec(value), s.vec(sum))
				VMOVUPD(s.vec(sum), other)
			} else {
				VFMADD231PD(other, s.vec(value), s.vec(v))
			}
		}
		switch other := t.row(columnTail, column); {
		case t == 0:
		case scatter:
			t.move(other, t.vec(sum))
			t.multiplyAdd(t.vec(ownTail), t.vec(value), t.vec(sum))
			t.move(t.vec(sum), other)
		default:
			t.multiplyAdd(other, t.vec(value), t.vec(ownTail))
		}
		INCQ(cells)
		JNZ(LabelRef(top))
	}

	rowBody, rowTail := w.rowBody.(reg.Register), w.rowTail.(reg.Register)
	w.eachRow(func(cells reg.GPVirtual) {
		for v := range vectors {
			VMOVUPD(at(rowBody, v*s.bytes()), s.vec(v))
		}
		eachTailWidth(func(t tailWidth) {
			if t > 0 {
				t.move(at(rowTail, 0), t.vec(ownTail))
			}
			eachValueSize(func(valueBytes int) { eachCell(cells, t, valueBytes) })
			if t > 0 && !scatter {
				t.move(t.vec(ownTail), at(rowTail, 0))
			}
		})
		for v := 0; v < vectors && !scatter; v++ {
			VMOVUPD(s.vec(v), at(rowBody, v*s.bytes()))
		}
	})
	end()
}

// eachValueSize emits body for bytes, float32 and float64, and a choice among them.
func eachValueSize(body func(valueBytes int)) {
	done := newLabel("done")
	for _, size := range []int{1, 4} {
		otherSize := newLabel("skip")
		CMPQ(address("valueBytes"), Imm(uint64(size)))
		JNE(LabelRef(otherSize))
		body(size)
		JMP(LabelRef(done))
		Label(otherSize)
	}
	body(8)
	Label(done)
}

// valueReader returns what emits the filling of a register with a value of that size, as a float64.
func (s isa) valueReader(valueBytes int) func(from Mem, to int) {
	switch {
	case valueBytes == 8:
		return func(from Mem, to int) { VBROADCASTSD(from, s.vec(to)) }
	case valueBytes == 1:
		table := GP64()
		LEAQ(countTable(), table)
		return func(from Mem, to int) {
			count := GP64()
			MOVBLZX(from, count.As32())
			VBROADCASTSD(Mem{Base: table, Index: count, Scale: 8}, s.vec(to))
		}
	case s == avx512:
		return func(from Mem, to int) { VCVTPS2PD_BCST(from, s.vec(to)) }
	}
	return func(from Mem, to int) {
		VBROADCASTSS(from, xmm(to))
		VCVTPS2PD(xmm(to), ymm(to))
	}
}

// countTable returns each value of a byte as a float64, which is quicker to look up than to convert.
var countTable = sync.OnceValue(func() Mem {
	table := GLOBL("counts", RODATA|NOPTR)
	for count := range 256 {
		DATA(8*count, F64(count))
	}
	return table
})
