// Command gen writes the vector loops that widen numbers to float64. It is a module
// of its own, so that users of the library never depend on avo.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes   = 4 // Of float64, in one vector.
	vectors = 4 // In one step.
	// ahead is a page, at whose end the processor's own prefetch stops.
	ahead = 4096
)

func main() {
	build.ConstraintExpr("!purego")
	widen("widenSinglesAVX", "little-endian float32s", 4, func(from operand.Mem, to reg.VecVirtual) { build.VCVTPS2PD(from, to) })
	widen("widenBytesAVX", "unsigned bytes", 1, func(from operand.Mem, to reg.VecVirtual) {
		build.VPMOVZXBD(from, to.AsX())
		build.VCVTDQ2PD(to.AsX(), to)
	})
	build.Generate()
}

// widen emits the loop over numbers of that size in bytes, of which convert takes one vector.
func widen(name, numbers string, size int, convert func(from operand.Mem, to reg.VecVirtual)) {
	build.TEXT(name, build.NOSPLIT, "func(dst *float64, src *byte, steps int)")
	build.Doc(name + " converts 16 " + numbers + " in each of one or more steps.")
	build.Pragma("noescape")
	dst := operand.Mem{Base: build.Load(build.Param("dst"), build.GP64())}
	src := operand.Mem{Base: build.Load(build.Param("src"), build.GP64())}
	steps := build.Load(build.Param("steps"), build.GP64())

	build.Label("loop")
	build.PREFETCHT0(src.Offset(ahead))
	var wide [vectors]reg.VecVirtual
	for i := range wide {
		wide[i] = build.YMM()
		convert(src.Offset(size*lanes*i), wide[i])
	}
	for i, v := range wide {
		build.VMOVUPD(v, dst.Offset(8*lanes*i))
	}
	build.ADDQ(operand.U32(size*lanes*vectors), src.Base)
	build.ADDQ(operand.U32(8*lanes*vectors), dst.Base)
	build.DECQ(steps)
	build.JNZ(operand.LabelRef("loop"))
	build.VZEROUPPER()
	build.RET()
}
