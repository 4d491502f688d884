// Command gen writes the amd64 kernels. It is a module of its own, so that users
// of the library never depend on avo.
//
// Sizes that reach a kernel count elements, and strides count bytes.
package main

import . "github.com/mmcloughlin/avo/build"

func main() {
	ConstraintExpr("!purego")
	for _, s := range []isa{avx512, avx2} {
		for rows := 1; rows <= s.mulRows; rows++ {
			s.mul(rows, false)
			s.mul(rows, true)
		}
		for rows := 1; rows <= s.dotRows; rows++ {
			s.dot(rows, 4)
			s.dot(rows, 1)
		}
		strip{s, 8, false}.sweep()
		for vectors := 1; vectors <= 8; vectors++ {
			strip{s, vectors, true}.sweep()
		}
		strip{s, 4, false}.sweepEach()
		for vectors := 1; vectors <= 4; vectors++ {
			strip{s, vectors, true}.sweepEach()
		}
		s.extrapolate()
		s.ratio(false)
		s.ratio(true)
		s.squaredDistance()
		s.moments()
		s.multiply()
		s.spin()
		for lines := range maxLines + 1 {
			s.sparseProduct(lines, false)
			s.sparseProduct(lines, true)
		}
		s.sample()
	}
	transpose()
	controlWord()
	Generate()
}
