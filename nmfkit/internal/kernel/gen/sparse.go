package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The sparse kernels walk a kernel.Sparse, and take factors that are laid out as a kernel.Tall.
const (
	lineBytes = 64
	// maxLines is the most cache lines of a factor's row that a kernel holds in registers, beside its tail.
	maxLines = 4
	// prefetchRows is how many rows ahead the cells are fetched, since the rows of a tile lie far apart.
	prefetchRows = 3
	// maxPrefetchedCells bounds what is fetched of a row. The processor follows a longer one by itself.
	maxPrefetchedCells = 256
)

const tileParameters = "begin, end, valueBegin *int, index *int32, values *byte, rows, firstColumn, valueBytes, bodyBytes, tailBytes int"

// A rowCursor is the pointers to a row's next column and value, and the number of its cells from there on.
type rowCursor struct{ index, values, cellsLeft reg.Register }

func cursorAt(row reg.Register) rowCursor {
	entry := func(list string) Mem { return Mem{Base: param(list), Index: row, Scale: 8} }
	c := rowCursor{clone(entry("begin")), clone(entry("valueBegin")), clone(entry("end"))}
	SUBQ(c.index, c.cellsLeft)
	LEAQ(Mem{Base: param("index"), Index: c.index, Scale: 4}, c.index)
	IMULQ(address("valueBytes"), c.values)
	ADDQ(address("values"), c.values)
	return c
}

// eachRow emits ifAny for each row that has cells, and then always. The tile has at least one row.
func eachRow(ifAny func(c rowCursor), always func()) {
	row, top, empty := AllocLocal(8), newLabel("row"), newLabel("empty")
	MOVQ(U32(0), row)
	Label(top)
	prefetchAhead(row)
	c := cursorAt(clone(row))
	TESTQ(c.cellsLeft, c.cellsLeft)
	JZ(LabelRef(empty))
	ifAny(c)
	Label(empty)
	always()
	INCQ(row)
	CMPQ(row, param("rows"))
	JL(LabelRef(top))
}

func prefetchAhead(row Mem) {
	const cellsPerStep = lineBytes / 4
	later, top, done := clone(row), newLabel("prefetch"), newLabel("done")
	ADDQ(Imm(prefetchRows), later)
	CMPQ(later, address("rows"))
	JGE(LabelRef(done))
	c, most, halfStep := cursorAt(later), clone(U32(maxPrefetchedCells)), param("valueBytes")
	CMPQ(c.cellsLeft, most)
	CMOVQGT(most, c.cellsLeft)
	IMUL3Q(Imm(cellsPerStep/2), halfStep, halfStep)
	Label(top)
	PREFETCHT0(at(c.index, 0))
	PREFETCHT0(at(c.values, 0))
	PREFETCHT0(Mem{Base: c.values, Index: halfStep, Scale: 1})
	ADDQ(Imm(lineBytes), c.index)
	LEAQ(Mem{Base: c.values, Index: halfStep, Scale: 2}, c.values)
	SUBQ(Imm(cellsPerStep), c.cellsLeft)
	CMPQ(c.cellsLeft, I8(-cellsPerStep)) // One step more, since a row seldom starts on a line.
	JG(LabelRef(top))
	Label(done)
}

// A factor is the pointers to a body and its tail, in registers or in the frame.
type factor struct{ body, tail Op }

// moveToFirstColumn moves the pointers back, so that the tile's first column finds the factor's first row.
func (f factor) moveToFirstColumn() {
	for i, pointer := range []Op{f.body, f.tail} {
		bytes := param("firstColumn")
		IMULQ(address([]string{"bodyBytes", "tailBytes"}[i]), bytes)
		SUBQ(bytes, pointer)
	}
}

func (f factor) nextRow() {
	ADDQ(param("bodyBytes"), f.body)
	ADDQ(param("tailBytes"), f.tail)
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
	s.begin(fmt.Sprintf("%s%d", name, lines), "func("+tileParameters+", rowBody, rowTail, columnBody, columnTail *float64)")
	const ownTail, value, sum = 13, 14, 15
	vectors := lines * lineBytes / s.bytes()
	rowBody, rowTail, columnBody, columnTail := param("rowBody"), param("rowTail"), param("columnBody"), param("columnTail")
	factor{columnBody, columnTail}.moveToFirstColumn()
	stride := param("bodyBytes")

	eachCell := func(c rowCursor, t tailWidth, valueBytes int) {
		top, column, cell := newLabel("cell"), GP64(), GP64()
		// One register counts up to 0, from the row's end.
		column32, cellValue := Mem{Base: c.index, Index: c.cellsLeft, Scale: 4}, Mem{Base: c.values, Index: c.cellsLeft, Scale: uint8(valueBytes)}
		LEAQ(column32, c.index)
		LEAQ(cellValue, c.values)
		NEGQ(c.cellsLeft)
		Label(top)
		s.broadcastValue(cellValue, valueBytes, value)
		MOVL(column32, column.As32())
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
		INCQ(c.cellsLeft)
		JNZ(LabelRef(top))
	}

	eachRow(func(c rowCursor) {
		for v := range vectors {
			VMOVUPD(at(rowBody, v*s.bytes()), s.vec(v))
		}
		eachTailWidth(func(t tailWidth) {
			if t > 0 {
				t.move(at(rowTail, 0), t.vec(ownTail))
			}
			eachValueSize(func(valueBytes int) { eachCell(c, t, valueBytes) })
			if t > 0 && !scatter {
				t.move(t.vec(ownTail), at(rowTail, 0))
			}
		})
		for v := 0; v < vectors && !scatter; v++ {
			VMOVUPD(s.vec(v), at(rowBody, v*s.bytes()))
		}
	}, factor{rowBody, rowTail}.nextRow)
	end()
}

// eachValueSize emits body for float32 and for float64, and a choice between them.
func eachValueSize(body func(valueBytes int)) {
	double, done := newLabel("double"), newLabel("done")
	CMPQ(address("valueBytes"), Imm(4))
	JNE(LabelRef(double))
	body(4)
	JMP(LabelRef(done))
	Label(double)
	body(8)
	Label(done)
}

func (s isa) broadcastValue(from Mem, valueBytes, to int) {
	switch {
	case valueBytes == 8:
		VBROADCASTSD(from, s.vec(to))
	case s == avx512:
		VCVTPS2PD_BCST(from, s.vec(to))
	default:
		VBROADCASTSS(from, xmm(to))
		VCVTPS2PD(xmm(to), ymm(to))
	}
}
