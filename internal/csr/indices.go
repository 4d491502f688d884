package csr

import "encoding/binary"

// Overrun is the number of places past the end of a tile's columns that hold a valid column,
// so that a kernel may take whole batches of cells.
const Overrun = 7

// maxIndexBytes is how much is read to get an index of any size. The rest is masked off.
const maxIndexBytes = 4

// Indices is a list of little-endian unsigned integers of Size bytes each, followed by padding.
type Indices struct {
	Bytes []byte
	Size  int
}

// reset makes room for that many indices below the limit, in the memory that x has if it is enough.
func (x *Indices) reset(length, limit int) {
	x.Size = 1
	for x.Size < maxIndexBytes && limit > 1<<(8*x.Size) {
		x.Size *= 2
	}
	resize(&x.Bytes, (length+Overrun)*x.Size+maxIndexBytes)
	clear(x.Bytes[length*x.Size:])
}

// Mask keeps an index's own bits of the four bytes at its place.
func (x *Indices) Mask() uint32 { return ^uint32(0) >> (8 * (maxIndexBytes - x.Size) & 31) }

// At returns the index at a place.
func (x *Indices) At(p int) int {
	return int(binary.LittleEndian.Uint32(x.Bytes[p*x.Size:]) & x.Mask())
}

func (x *Indices) set(p, index int) {
	switch x.Size {
	case 1:
		x.Bytes[p] = byte(index)
	case 2:
		binary.LittleEndian.PutUint16(x.Bytes[2*p:], uint16(index))
	default:
		binary.LittleEndian.PutUint32(x.Bytes[4*p:], uint32(index))
	}
}

// read fills dst with the indices from a place on, plus the offset.
func (x *Indices) read(dst []int32, place, offset int) {
	if x.Size == 1 {
		for p, index := range x.Bytes[place:][:len(dst)] {
			dst[p] = int32(index) + int32(offset)
		}
		return
	}
	for p := range dst {
		dst[p] = int32(x.At(place+p) + offset)
	}
}

// write is the inverse of read.
func (x *Indices) write(src []int32, place, offset int) {
	if x.Size == 1 {
		dst := x.Bytes[place:][:len(src)]
		for p, index := range src {
			dst[p] = byte(int(index) - offset)
		}
		return
	}
	for p, index := range src {
		x.set(place+p, int(index)-offset)
	}
}
