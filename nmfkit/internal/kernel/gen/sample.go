package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Sample takes the cells of a row in batches, so that they share the work of adding up their lanes.
// A row's last batch runs on into the next rows, which then write their own values over it.
const batch = 8

// The vector registers. Those below batch go with one cell each.
const (
	firstSums = 8 // The batch's results: one register under AVX-512, and two under AVX2.
	spare     = 10
)

// sample overwrites the values, which are float64, with the inner products of the factors' rows. It loops
// over their cache lines, so it serves every rank.
func (s isa) sample() {
	s.begin("sample", sparseSignature)
	w := newTileWalk(address) // The cells of a batch need the registers.
	cellsLeft := AllocLocal(8)
	w.eachRow(func(cells reg.GPVirtual) {
		MOVQ(cells, cellsLeft)
		eachTailWidth(func(t tailWidth) {
			top := newLabel("batch")
			Label(top)
			s.multiplyLines(w, s.multiplyTails(w, t))
			s.addLanesOfEach()
			for g := range batch / s.lanes {
				VMOVUPD(s.vec(firstSums+g), at(w.values, g*s.bytes()))
			}
			ADDQ(Imm(8*batch), w.values)
			SUBQ(Imm(batch), cellsLeft)
			JG(LabelRef(top))
		})
		// What is left of the count is minus the overrun.
		MOVQ(cellsLeft, cells)
		LEAQ(Mem{Base: w.values, Index: cells, Scale: 8}, w.values)
		IMULQ(w.indexBytes, cells)
		ADDQ(cells, w.index)
	})
	end()
}

// multiplyTails starts each cell's register with the product of the tails, and returns the offsets of the cells'
// rows in the body. The tails come first, since an instruction on a narrow register clears the rest of it.
func (s isa) multiplyTails(w tileWalk, t tailWidth) (offsets [batch]reg.Register) {
	var tails reg.Register
	stride := param("bodyBytes")
	w.indexBytes, w.indexMask = clone(w.indexBytes), clone(w.indexMask)
	if t > 0 {
		tails = param("columnTail")
		t.move(at(clone(w.rowTail), 0), t.vec(spare))
	}
	for b := range batch {
		offsets[b] = w.nextColumn()
		switch t {
		case 0:
			VXORPD(xmm(b), xmm(b), xmm(b))
		case 1:
			VMULSD(t.row(tails, offsets[b]), xmm(spare), xmm(b))
		default:
			VMULPD(t.row(tails, clone(offsets[b])), t.vec(spare), t.vec(b))
		}
		IMULQ(stride, offsets[b])
	}
	return offsets
}

// multiplyLines adds the product of the bodies to each cell's register.
func (s isa) multiplyLines(w tileWalk, offsets [batch]reg.Register) {
	own, other, bytesLeft := clone(w.rowBody), param("columnBody"), param("bodyBytes")
	top, done := newLabel("line"), newLabel("done")
	TESTQ(bytesLeft, bytesLeft)
	JZ(LabelRef(done))
	Label(top)
	for part := 0; part < lineBytes; part += s.bytes() {
		VMOVUPD(at(own, part), s.vec(spare))
		for b, offset := range offsets {
			VFMADD231PD(Mem{Base: other, Index: offset, Scale: 1, Disp: part}, s.vec(spare), s.vec(b))
		}
	}
	ADDQ(Imm(lineBytes), own)
	ADDQ(Imm(lineBytes), other)
	SUBQ(Imm(lineBytes), bytesLeft)
	JNZ(LabelRef(top))
	Label(done)
}

// addLanesOfEach adds up the lanes of each cell's register. Each round halves the number of registers.
func (s isa) addLanesOfEach() {
	for b := 0; b < batch; b += 2 {
		VUNPCKLPD(s.vec(b+1), s.vec(b), s.vec(spare))
		VUNPCKHPD(s.vec(b+1), s.vec(b), s.vec(b))
		VADDPD(s.vec(spare), s.vec(b), s.vec(b))
	}
	fold := func(a, b, sum int) {
		if s == avx512 {
			VSHUFF64X2(Imm(0b10001000), s.vec(b), s.vec(a), s.vec(spare))
			VSHUFF64X2(Imm(0b11011101), s.vec(b), s.vec(a), s.vec(a))
		} else {
			VPERM2F128(Imm(0x20), ymm(b), ymm(a), ymm(spare))
			VPERM2F128(Imm(0x31), ymm(b), ymm(a), ymm(a))
		}
		VADDPD(s.vec(spare), s.vec(a), s.vec(sum))
	}
	fold(0, 2, firstSums)
	fold(4, 6, firstSums+1)
	if s == avx512 {
		fold(firstSums, firstSums+1, firstSums)
	}
}
