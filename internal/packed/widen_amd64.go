//go:build !purego

package packed

import "golang.org/x/sys/cpu"

// widen decodes as many leading little-endian float32s as vector instructions can, and
// returns their number. A fit of a mapped file does this to every cell in every iteration,
// and takes twice as long with the plain loop.
func widen(dst []float64, src []byte) int {
	const valuesPerStep = 16
	n := len(dst) / valuesPerStep * valuesPerStep
	if n == 0 || !cpu.X86.HasAVX {
		return 0
	}
	widenAVX(&dst[0], &src[:4*n][0], n/valuesPerStep)
	return n
}
