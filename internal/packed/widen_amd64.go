//go:build !purego

package packed

import "golang.org/x/sys/cpu"

// widen decodes as many leading numbers as vector instructions can, and returns their count. Those
// are bytes and little-endian float32s. A fit may do this to every cell in every iteration, and
// one of a mapped file takes twice as long with the plain loop.
func widen(dst []float64, src []byte, t Type) int {
	const valuesPerStep = 16
	n := len(dst) / valuesPerStep * valuesPerStep
	switch {
	case n == 0 || !cpu.X86.HasAVX:
		return 0
	case t == Type{Kind: Float, Size: 4}:
		widenSinglesAVX(&dst[0], &src[:4*n][0], n/valuesPerStep)
	case t == Type{Kind: Uint, Size: 1}:
		widenBytesAVX(&dst[0], &src[:n][0], n/valuesPerStep)
	default:
		return 0
	}
	return n
}
