package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A strip is the lanes that a sweep takes at once. The last vector of a tail is masked.
type strip struct {
	isa
	vectors int
	tail    bool
}

// The registers below these hold one running value for each vector.
const scalar, operand, other, zero = 8, 9, 10, 11

func (s strip) open(name, signature string) {
	if s.tail {
		name += fmt.Sprintf("%dTail", s.vectors)
	}
	s.begin(name, signature)
	if s.tail {
		s.prepareMask()
	}
	s.zero(zero)
}

func (s strip) isMasked(v int) bool { return s.tail && v == s.vectors-1 }

// source returns vector v of a row as an operand, through a register if it is masked.
func (s strip) source(row Mem, v, register int) Op {
	if !s.isMasked(v) {
		return row.Offset(v * s.bytes())
	}
	s.load(row.Offset(v*s.bytes()), register, true)
	return s.vec(register)
}

// storeClipped writes the running values to a row, with zero for the negative ones.
func (s strip) storeClipped(row Mem) {
	for v := range s.vectors {
		VMAXPD(s.vec(v), s.vec(zero), s.vec(v))
		s.store(v, row.Offset(v*s.bytes()), s.isMasked(v))
	}
}

// sweep emits coordinate descent. Row j of the rule is a gain, a shift and k
// couplings: f_j = max(0, gain·p_j + shift + Σ coupling·f_l).
func (s strip) sweep() {
	s.open("sweep", "func(f, p, rule *float64, order *int, fs, ps, k, steps int, mask *uint64)")
	fs, order, ruleStride := param("fs"), param("order"), param("k")
	LEAQ(Mem{Base: clone(U32(16)), Index: ruleStride, Scale: 8}, ruleStride)
	repeat(address("steps"), func() {
		rule, p, target, f := nextRow(order, "rule", ruleStride), nextRow(order, "p", address("ps")), nextRow(order, "f", fs), param("f")
		VBROADCASTSD(at(rule, 0), s.vec(scalar))
		VBROADCASTSD(at(rule, 8), s.vec(other))
		for v := range s.vectors {
			VMOVAPD(s.vec(other), s.vec(v))
			VFMADD231PD(s.source(at(p, 0), v, operand), s.vec(scalar), s.vec(v))
		}
		ADDQ(Imm(16), rule)
		couple := func(first int) {
			VBROADCASTSD(at(rule, 0), s.vec(scalar))
			for v := range s.vectors {
				VFMADD231PD(s.source(at(f, 0), v, operand), s.vec(scalar), s.vec(first+v))
			}
			ADDQ(Imm(8), rule)
			ADDQ(fs, f)
		}
		if 2*s.vectors > scalar {
			repeat(address("k"), func() { couple(0) })
		} else {
			s.inTwoChains(couple)
		}
		s.storeClipped(at(target, 0))
		ADDQ(Imm(8), order)
	})
	end()
}

// nextRow returns the address of the row of a parameter whose number is next in a list.
func nextRow(list reg.Register, name string, stride Op) reg.Register {
	row := clone(at(list, 0))
	IMULQ(stride, row)
	ADDQ(address(name), row)
	return row
}

// inTwoChains adds up k terms in two sets of running values, since a narrow strip
// would otherwise wait on each multiply-add.
func (s strip) inTwoChains(term func(first int)) {
	for v := range s.vectors {
		s.zero(s.vectors + v)
	}
	pairs, odd := param("k"), param("k")
	SHRQ(Imm(1), pairs)
	ANDQ(Imm(1), odd)
	repeat(pairs, func() {
		term(0)
		term(s.vectors)
	})
	repeat(odd, func() { term(0) })
	for v := range s.vectors {
		VADDPD(s.vec(s.vectors+v), s.vec(v), s.vec(v))
	}
}

// sweepEach emits coordinate descent where each lane has its own Gram matrix,
// whose entry (j, l) is in row pairs[j·k+l] of grams, whose stride gain and p share.
func (s strip) sweepEach() {
	s.open("sweepEach", "func(f, p, grams, gain *float64, pairs, order *int, fs, stride, k, steps int, mask *uint64)")
	load := func(row Mem, v, register int) { s.load(row.Offset(v*s.bytes()), register, s.isMasked(v)) }
	order, pairsStride := param("order"), param("k")
	SHLQ(Imm(3), pairsStride)
	repeat(address("steps"), func() {
		p := nextRow(order, "p", address("stride"))
		for v := range s.vectors {
			load(at(p, 0), v, v)
		}
		pairs, f := nextRow(order, "pairs", pairsStride), param("f")
		repeat(address("k"), func() {
			g := nextRow(pairs, "grams", address("stride"))
			for v := range s.vectors {
				load(at(g, 0), v, operand)
				VFNMADD231PD(s.source(at(f, 0), v, other), s.vec(operand), s.vec(v))
			}
			ADDQ(Imm(8), pairs)
			ADDQ(address("fs"), f)
		})
		target, gain := nextRow(order, "f", address("fs")), nextRow(order, "gain", address("stride"))
		for v := range s.vectors {
			load(at(target, 0), v, operand)
			VFMADD132PD(s.source(at(gain, 0), v, other), s.vec(operand), s.vec(v))
		}
		s.storeClipped(at(target, 0))
		ADDQ(Imm(8), order)
	})
	end()
}
