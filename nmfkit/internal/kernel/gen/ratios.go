package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels that need the model at each cell take the cells of a row in batches, so that one vector
// division serves many. They loop over the cache lines of the factors' rows, so each serves every rank.
const batch = 8

// The vector registers. Those below batch go with one cell each.
const (
	firstValues = 8 // The batch's values: one register under AVX-512, and two under AVX2.
	firstModel  = 10
	spare       = 12
	floorVector = 13
	logSum      = 14
	crossSum    = 15
	firstLane   = 16 // Under AVX-512, register firstLane+b has b in every lane.
)

// A modelKernel emits the walk over a tile that the three kernels share.
type modelKernel struct {
	isa
	rowCursor
	rowFactor, columnFactor, out factor
	offsets                      [batch]reg.Register // Of each cell's row in the body of a factor.
}

// factorInFrame leaves the registers to the cells of a batch.
func factorInFrame(name string) factor {
	body, tail := AllocLocal(8), AllocLocal(8)
	MOVQ(param(name+"Body"), body)
	MOVQ(param(name+"Tail"), tail)
	return factor{body, tail}
}

// gatherRatios adds to each row of out the rows of the column factor, times the ratios.
func (s isa) gatherRatios() {
	s.eachBatch("gatherRatios", false, func(k *modelKernel) {
		k.divideByModel()
		k.broadcastValues()
		k.eachLine(k.out, k.columnFactor, func(own Mem, ofCell func(b int) Mem) {
			VMOVUPD(own, k.vec(spare))
			for b := range batch {
				VFMADD231PD(ofCell(b), k.vec(b), k.vec(spare))
			}
			VMOVUPD(k.vec(spare), own)
		})
		k.tail(k.out, k.columnFactor, func(t tailWidth, own Mem, ofCell func(b int) Mem) {
			t.move(own, t.vec(spare))
			for b := range batch {
				t.multiplyAdd(ofCell(b), t.vec(b), t.vec(spare))
			}
			t.move(t.vec(spare), own)
		})
	})
}

// scatterRatios adds each row of the row factor, times the ratios, to the rows of out.
func (s isa) scatterRatios() {
	s.eachBatch("scatterRatios", true, func(k *modelKernel) {
		k.divideByModel()
		k.broadcastValues()
		k.eachLine(k.rowFactor, k.out, func(own Mem, ofCell func(b int) Mem) {
			VMOVUPD(own, k.vec(spare))
			for b := range batch {
				VMOVUPD(ofCell(b), k.vec(firstModel))
				VFMADD231PD(k.vec(spare), k.vec(b), k.vec(firstModel))
				VMOVUPD(k.vec(firstModel), ofCell(b))
			}
		})
		k.tail(k.rowFactor, k.out, func(t tailWidth, own Mem, ofCell func(b int) Mem) {
			t.move(own, t.vec(spare))
			for b := range batch {
				cell := ofCell(b)
				t.move(cell, t.vec(firstModel))
				t.multiplyAdd(t.vec(spare), t.vec(b), t.vec(firstModel))
				t.move(t.vec(firstModel), cell)
			}
		})
	})
}

// sample overwrites the values, which are float64, with the model.
func (s isa) sample() {
	s.eachBatch("sample", false, func(k *modelKernel) {
		k.model()
		k.branchOnPartial(func() {
			for g := range k.groups() {
				VMOVUPD(k.vec(firstModel+g), at(k.values, g*k.bytes()))
			}
		}, func() {
			if k.isa == avx512 {
				VEXTRACTF64X4(Imm(1), k.vec(firstModel), ymm(firstModel+1))
			}
			for half := range 2 {
				VPMOVSXDQ(k.cellMask().Offset(16*half), ymm(spare))
				VMASKMOVPD(ymm(firstModel+half), ymm(spare), at(k.values, 32*half))
			}
		})
	})
}

func (s isa) eachBatch(name string, outByColumn bool, body func(k *modelKernel)) {
	s.begin(name, "func("+tileParameters+", rowBody, rowTail, columnBody, columnTail, outBody, outTail *float64, "+
		"measure int, floor float64) (logs, cross float64)")
	k := &modelKernel{isa: s, rowFactor: factorInFrame("row"), columnFactor: factorInFrame("column"), out: factorInFrame("out")}
	k.columnFactor.moveToFirstColumn()
	if outByColumn {
		k.out.moveToFirstColumn()
	}
	VBROADCASTSD(address("floor"), s.vec(floorVector))
	s.zero(logSum)
	s.zero(crossSum)
	for b := 0; s == avx512 && b < batch; b++ {
		VMOVUPD(constant(U64(b)), s.vec(firstLane+b))
	}

	eachRow(func(c rowCursor) {
		k.rowCursor = c
		top := newLabel("batch")
		Label(top)
		k.findOffsets()
		body(k)
		ADDQ(Imm(4*batch), k.index)
		LEAQ(Mem{Base: k.values, Index: param("valueBytes"), Scale: batch}, k.values)
		SUBQ(Imm(batch), k.cellsLeft)
		JG(LabelRef(top))
	}, func() {
		k.rowFactor.nextRow()
		if !outByColumn {
			k.out.nextRow()
		}
	})

	for i, sum := range []int{logSum, crossSum} {
		s.addLanes(sum, spare)
		Store(xmm(sum), ReturnIndex(i))
	}
	end()
}

func (k *modelKernel) findOffsets() {
	full := newLabel("full")
	CMPQ(k.cellsLeft, Imm(batch))
	JGE(LabelRef(full))
	k.padColumns()
	Label(full)
	stride := param("bodyBytes")
	for b := range batch {
		offset := GP64()
		MOVL(at(k.index, 4*b), offset.As32())
		IMULQ(stride, offset)
		k.offsets[b] = offset
	}
}

var maskTable Mem

// cellMask returns 32 bits for each cell of a partial batch, all ones where there is a cell.
func (k *modelKernel) cellMask() Mem {
	if maskTable == (Mem{}) {
		maskTable = GLOBL("cellMasks", RODATA|NOPTR)
		for b := range 2 * batch {
			DATA(4*b, I32(b/batch-1))
		}
	}
	mask, back := GP64(), clone(k.cellsLeft)
	NEGQ(back)
	LEAQ(maskTable, mask)
	return Mem{Base: mask, Index: back, Scale: 4, Disp: 4 * batch}
}

// padColumns fills a partial batch with repeats of its first column, whose values will be zero.
func (k *modelKernel) padColumns() {
	padded, mask, columns, first := AllocLocal(4*batch), ymm(0), ymm(1), ymm(2)
	VMOVUPS(k.cellMask(), mask)
	VMASKMOVPS(at(k.index, 0), mask, columns)
	VBROADCASTSS(at(k.index, 0), first)
	VBLENDVPS(mask, columns, first, columns)
	VMOVUPS(columns, padded)
	LEAQ(padded, k.index)
}

// groups returns how many registers hold a number for each cell of a batch.
func (k *modelKernel) groups() int { return batch / k.lanes }

func (k *modelKernel) loadValues(valueBytes int) {
	if valueBytes == 4 {
		k.loadSingles()
	} else {
		k.loadDoubles()
	}
}

func (k *modelKernel) loadSingles() {
	k.branchOnPartial(func() { VMOVUPS(at(k.values, 0), ymm(spare)) }, func() {
		VMOVUPS(k.cellMask(), ymm(spare))
		VMASKMOVPS(at(k.values, 0), ymm(spare), ymm(spare))
	})
	if k.isa == avx512 {
		VCVTPS2PD(ymm(spare), k.vec(firstValues))
	} else {
		VCVTPS2PD(xmm(spare), ymm(firstValues))
		VEXTRACTF128(Imm(1), ymm(spare), xmm(spare))
		VCVTPS2PD(xmm(spare), ymm(firstValues+1))
	}
}

func (k *modelKernel) loadDoubles() {
	k.branchOnPartial(func() {
		for g := range k.groups() {
			VMOVUPD(at(k.values, g*k.bytes()), k.vec(firstValues+g))
		}
	}, func() {
		for half := range 2 {
			VPMOVSXDQ(k.cellMask().Offset(16*half), ymm(spare))
			VMASKMOVPD(at(k.values, 32*half), ymm(spare), ymm(firstValues+half))
		}
		if k.isa == avx512 {
			VINSERTF64X4(Imm(1), ymm(firstValues+1), k.vec(firstValues), k.vec(firstValues))
		}
	})
}

func (k *modelKernel) branchOnPartial(ifFull, ifPartial func()) {
	partial, done := newLabel("partial"), newLabel("done")
	CMPQ(k.cellsLeft, Imm(batch))
	JL(LabelRef(partial))
	ifFull()
	JMP(LabelRef(done))
	Label(partial)
	ifPartial()
	Label(done)
}

// broadcastValues fills the register of each cell with its value.
func (k *modelKernel) broadcastValues() {
	for b := range batch {
		if k.isa == avx512 {
			VPERMPD(k.vec(firstValues), k.vec(firstLane+b), k.vec(b))
		} else {
			VPERMPD(Imm(uint64(b%4*0b01010101)), ymm(firstValues+b/4), ymm(b))
		}
	}
}

// eachLine emits body for each vector in the body of a row of own, and in those of the cells' rows of other.
func (k *modelKernel) eachLine(own, other factor, body func(own Mem, ofCell func(b int) Mem)) {
	ownLine, otherLine, bytesLeft := clone(own.body), clone(other.body), param("bodyBytes")
	top, done := newLabel("line"), newLabel("done")
	TESTQ(bytesLeft, bytesLeft)
	JZ(LabelRef(done))
	Label(top)
	for offset := 0; offset < lineBytes; offset += k.bytes() {
		body(at(ownLine, offset), func(b int) Mem { return Mem{Base: otherLine, Index: k.offsets[b], Scale: 1, Disp: offset} })
	}
	ADDQ(Imm(lineBytes), ownLine)
	ADDQ(Imm(lineBytes), otherLine)
	SUBQ(Imm(lineBytes), bytesLeft)
	JNZ(LabelRef(top))
	Label(done)
}

// tail is eachLine for the tails, if there are any.
func (k *modelKernel) tail(own, other factor, body func(t tailWidth, own Mem, ofCell func(b int) Mem)) {
	eachTailWidth(func(t tailWidth) {
		if t == 0 {
			return
		}
		base := clone(other.tail)
		body(t, at(clone(own.tail), 0), func(b int) Mem {
			column := GP64()
			MOVL(at(k.index, 4*b), column.As32())
			return t.row(base, column)
		})
	})
}

// model leaves the inner products of the row's factor with each cell's in the registers from firstModel.
func (k *modelKernel) model() {
	for b := range batch {
		VXORPD(xmm(b), xmm(b), xmm(b))
	}
	// The tail comes first, since an instruction on a narrow register clears the rest of it.
	k.tail(k.rowFactor, k.columnFactor, func(t tailWidth, own Mem, ofCell func(b int) Mem) {
		t.move(own, t.vec(spare))
		for b := range batch {
			t.multiplyAdd(ofCell(b), t.vec(spare), t.vec(b))
		}
	})
	k.eachLine(k.rowFactor, k.columnFactor, func(own Mem, ofCell func(b int) Mem) {
		VMOVUPD(own, k.vec(spare))
		for b := range batch {
			VFMADD231PD(ofCell(b), k.vec(spare), k.vec(b))
		}
	})
	k.addLanesOfEach()
}

// addLanesOfEach adds up the lanes of each cell's register. Each round halves the number of registers.
func (k *modelKernel) addLanesOfEach() {
	for b := 0; b < batch; b += 2 {
		VUNPCKLPD(k.vec(b+1), k.vec(b), k.vec(spare))
		VUNPCKHPD(k.vec(b+1), k.vec(b), k.vec(b))
		VADDPD(k.vec(spare), k.vec(b), k.vec(b))
	}
	fold := func(a, b, sum int) {
		if k.isa == avx512 {
			VSHUFF64X2(Imm(0b10001000), k.vec(b), k.vec(a), k.vec(spare))
			VSHUFF64X2(Imm(0b11011101), k.vec(b), k.vec(a), k.vec(a))
		} else {
			VPERM2F128(Imm(0x20), ymm(b), ymm(a), ymm(spare))
			VPERM2F128(Imm(0x31), ymm(b), ymm(a), ymm(a))
		}
		VADDPD(k.vec(spare), k.vec(a), k.vec(sum))
	}
	fold(0, 2, firstModel)
	fold(4, 6, firstModel+1)
	if k.isa == avx512 {
		fold(firstModel, firstModel+1, firstModel)
	}
}

// divideByModel replaces the values with their ratios to the model, and adds to the sums if asked.
func (k *modelKernel) divideByModel() {
	eachValueSize(k.loadValues)
	k.model()
	for g := range k.groups() {
		values, model, ratios := k.vec(firstValues+g), k.vec(firstModel+g), k.vec(0)
		VMAXPD(model, k.vec(floorVector), ratios)
		VDIVPD(ratios, values, ratios)
		when("measure", func() {
			VFMADD231PD(model, values, k.vec(crossSum))
			VMOVUPD(ratios, model)
			k.log(model)
			VFMADD231PD(model, values, k.vec(logSum))
		})
		VMOVUPD(ratios, values)
	}
}
