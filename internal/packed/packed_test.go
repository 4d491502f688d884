package packed

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"testing"
)

func TestDecodeInBothByteOrders(t *testing.T) {
	for _, c := range []struct {
		kind Kind
		raw  string
		want float64
	}{
		{Int, "\xff", -1}, {Uint, "\xff", 255}, {Int, "\x00\x80", -32768}, {Uint, "\x00\x80", 32768},
		{Int, "\xfe\xff\xff", -2}, {Uint, "\x00\x00\x00\x00\x00\x00\x00\x80", 1 << 63},
		{Float, "\x00\xc1", -2.5}, {Float, "\x01\x00", 0x1p-24}, {Float, "\x00\x7c", math.Inf(1)},
		{Float, "\x00\x00\x20\x40", 2.5}, {Float, "\x00\x00\x00\x00\x00\x00\x04\x40", 2.5},
	} {
		raw := []byte(c.raw)
		for _, big := range []bool{false, true} {
			number, got := Type{c.kind, len(raw), big}, []float64{0}
			number.Decode(got, raw)
			if got[0] != c.want {
				t.Errorf("% x as %v is %v, want %v", raw, number, got[0], c.want)
			}
			slices.Reverse(raw)
		}
	}
}

func TestReadFromAStreamOfUnknownLength(t *testing.T) {
	raw := bytes.Repeat([]byte{1, 2, 3, 4, 5, 6, 7}, chunk)
	got, err := ReadBytes(io.MultiReader(bytes.NewReader(raw)), len(raw))
	if err != nil || !bytes.Equal(got, raw) {
		t.Errorf("read %d bytes, with the error %v", len(got), err)
	}
	if _, err := ReadBytes(io.MultiReader(bytes.NewReader(raw)), math.MaxInt); !errors.Is(err, ErrShort) {
		t.Errorf("a false claim gave %v", err)
	}
}

func TestVectorDecodingMatchesThePlainLoop(t *testing.T) {
	raw := []byte{0}
	for i := range 70 {
		raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(float32(i-9)/7))
	}
	for _, number := range []Type{{Float, 4, false}, {Uint, 1, false}} {
		for n := range 70 {
			got, want := make([]float64, n+1), make([]float64, n+1)
			number.Decode(got[:n], raw[1:])
			number.Gather(want, n, 1, raw[1:], 1)
			if !slices.Equal(got, want) {
				t.Errorf("%d numbers of type %v are %v, want %v", n, number, got, want)
			}
		}
	}
}
