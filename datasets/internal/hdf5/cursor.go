package hdf5

import (
	"bytes"
	"math/bits"
)

const (
	// undefined stands for a field of all ones: an address that leads nowhere, or an unlimited size.
	undefined = -1
	// maxInt bounds every number in the metadata, so that sums of them cannot overflow.
	maxInt = 1 << 56
)

// A cursor reads the little-endian fields of a block. Once it has failed, it gives zeros.
type cursor struct {
	file   *file
	rest   []byte
	failed bool
}

func (f *file) cursor(block []byte) *cursor { return &cursor{file: f, rest: block} }

func (c *cursor) fail() { c.rest, c.failed = nil, true }

// check returns an error if a field was missing or out of range.
func (c *cursor) check(part string) error {
	if c.failed {
		return damaged(part)
	}
	return nil
}

func (c *cursor) bytes(n int) []byte {
	if n < 0 || n > len(c.rest) {
		c.fail()
		return nil
	}
	field := c.rest[:n:n]
	c.rest = c.rest[n:]
	return field
}

func (c *cursor) skip(n int) { c.bytes(n) }

func (c *cursor) uint64(size int) (v uint64) {
	for i, b := range c.bytes(size) {
		v |= uint64(b) << (8 * i)
	}
	return v
}

func (c *cursor) int(size int) int { return c.bounded(c.uint64(size)) }

func (c *cursor) bounded(v uint64) int {
	if v > maxInt {
		c.fail()
		return 0
	}
	return int(v)
}

func (c *cursor) intOrUndefined(size int) int {
	v := c.uint64(size)
	if bits.OnesCount64(v) == 8*size {
		return undefined
	}
	return c.bounded(v)
}

func (c *cursor) address() int { return c.intOrUndefined(c.file.offsetSize) }
func (c *cursor) length() int  { return c.int(c.file.lengthSize) }

// name reads text that ends with a zero, and is padded to a multiple of alignment.
func (c *cursor) name(alignment int) string {
	end := bytes.IndexByte(c.rest, 0)
	if end < 0 {
		c.fail()
		return ""
	}
	name := string(c.rest[:end])
	c.skip(roundUp(end+1, alignment))
	return name
}

func roundUp(n, multiple int) int { return ceilDiv(n, multiple) * multiple }
func ceilDiv(a, b int) int        { return (a + b - 1) / b }
func log2(n int) int              { return bits.Len(uint(n)) - 1 }
func isPowerOfTwo(n int) bool     { return n > 0 && n&(n-1) == 0 }

// bytesFor returns the size of a field that holds numbers up to n.
func bytesFor(n int) int { return log2(max(n, 1))/8 + 1 }

// product multiplies sizes. Past maxInt it returns maxInt, which no file or memory holds.
func product(sizes ...int) int {
	total := 1
	for _, size := range sizes {
		if size != 0 && total > maxInt/size {
			total = maxInt
		} else {
			total *= size
		}
	}
	return total
}
