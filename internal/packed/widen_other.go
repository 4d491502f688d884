//go:build !amd64 || purego

package packed

// widen leaves every number to the plain loop.
func widen([]float64, []byte, Type) int { return 0 }
