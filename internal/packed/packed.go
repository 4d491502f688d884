// Package packed decodes the runs of fixed-width numbers that binary formats store.
package packed

import (
	"encoding/binary"
	"math"
	"unsafe"
)

//go:generate go run -C gen . -out ../avx_amd64.s -stubs ../avx_amd64.go -pkg packed

// Kind is a family of number types, named by NumPy's letter for it.
type Kind byte

// The kinds of number.
const (
	Int   Kind = 'i'
	Uint  Kind = 'u'
	Float Kind = 'f'
)

// Type is how one number is stored.
type Type struct {
	Kind Kind
	// Size is in bytes.
	Size      int
	BigEndian bool
}

// Valid reports whether t can be decoded.
func (t Type) Valid() bool {
	switch t.Kind {
	case Int, Uint:
		return t.Size >= 1 && t.Size <= 4 || t.Size == 8
	case Float:
		return t.Size == 2 || t.Size == 4 || t.Size == 8
	}
	return false
}

// DecodeAll returns the numbers that src holds.
func (t Type) DecodeAll(src []byte) []float64 {
	values := make([]float64, len(src)/t.Size)
	t.Decode(values, src)
	return values
}

// Decode fills dst with the numbers at the start of src.
func (t Type) Decode(dst []float64, src []byte) {
	done := widen(dst, src, t)
	t.Gather(dst[done:], len(dst)-done, 1, src[done*t.Size:], 1)
}

// Widen converts the numbers of src into dst, which is as long.
func Widen(dst []float64, src []float32) {
	done := widen(dst, unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(src))), 4*len(src)), Type{Kind: Float, Size: 4})
	for i, v := range src[done:] {
		dst[done+i] = float64(v)
	}
}

// WidenBytes is Widen for unsigned bytes.
func WidenBytes(dst []float64, src []uint8) {
	done := widen(dst, src, Type{Kind: Uint, Size: 1})
	for i, v := range src[done:] {
		dst[done+i] = float64(v)
	}
}

// Gather decodes n numbers, srcStep numbers apart in src, to places dstStep apart in dst.
func (t Type) Gather(dst []float64, n, dstStep int, src []byte, srcStep int) {
	le, step := binary.LittleEndian, srcStep*t.Size
	// The common types get loops without a branch.
	switch t {
	case Type{Float, 8, false}:
		for i := range n {
			dst[i*dstStep] = math.Float64frombits(le.Uint64(src[i*step : i*step+8]))
		}
	case Type{Float, 4, false}:
		for i := range n {
			dst[i*dstStep] = float64(math.Float32frombits(le.Uint32(src[i*step : i*step+4])))
		}
	case Type{Int, 8, false}:
		for i := range n {
			dst[i*dstStep] = float64(int64(le.Uint64(src[i*step : i*step+8])))
		}
	case Type{Int, 4, false}:
		for i := range n {
			dst[i*dstStep] = float64(int32(le.Uint32(src[i*step : i*step+4])))
		}
	case Type{Int, 2, false}:
		for i := range n {
			dst[i*dstStep] = float64(int16(le.Uint16(src[i*step : i*step+2])))
		}
	case Type{Uint, 2, false}:
		for i := range n {
			dst[i*dstStep] = float64(le.Uint16(src[i*step : i*step+2]))
		}
	default:
		for i := range n {
			dst[i*dstStep] = t.At(src[i*step:])
		}
	}
}

// At decodes the number at the start of src.
func (t Type) At(src []byte) float64 {
	var bits uint64
	for i, b := range src[:t.Size] {
		if t.BigEndian {
			bits = bits<<8 | uint64(b)
		} else {
			bits |= uint64(b) << (8 * i)
		}
	}
	switch {
	case t.Kind == Uint:
		return float64(bits)
	case t.Kind == Int:
		unused := 64 - 8*t.Size
		return float64(int64(bits<<unused) >> unused)
	case t.Size == 8:
		return math.Float64frombits(bits)
	case t.Size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return half(uint16(bits))
}

// half decodes an IEEE 754 number of 16 bits.
func half(bits uint16) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}
