package hdf5

import (
	"fmt"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/packed"
)

// The classes of datatype.
const (
	classInteger = iota
	classFloat
	classTime
	classString
	classBitField
	classOpaque
	classCompound
	classReference
	classEnum
	classVariableLength
	classArray
	classComplex
)

// maxTypeDepth bounds how deeply types may be nested.
const maxTypeDepth = 16

// datatype is how one element of an array is stored.
type datatype struct {
	class, size int
	// number is valid for a type that is decoded as a real number.
	number packed.Type
	// isText is set for strings, of fixed or variable length.
	isText, isSpacePadded bool
	// base is the type of the items of an array type, which has the given shape, or of a sequence.
	base  *datatype
	shape []int
	// members are the fields of a compound type, or the names of an enumeration.
	members []member
}

type member struct {
	name     string
	offset   int
	datatype *datatype
}

func parseDatatype(c *cursor, depth int) *datatype {
	first, flags := c.int(1), c.int(3)
	t, version := &datatype{class: first & 0x0f, size: c.int(4)}, first>>4
	if t.size == 0 || depth > maxTypeDepth {
		c.fail()
		return t
	}
	switch t.class {
	case classInteger, classBitField:
		t.parseInteger(c, flags)
	case classFloat:
		t.parseFloat(c, flags)
	case classTime:
		c.skip(2)
	case classString:
		t.isText, t.isSpacePadded = true, flags&0x0f == 2
	case classOpaque:
		c.skip(flags & 0xff)
	case classCompound:
		t.parseCompound(c, version, flags&0xffff, depth)
	case classEnum:
		t.parseEnum(c, version, flags&0xffff, depth)
	case classVariableLength:
		t.isText, t.base = flags&0x0f == 1, parseDatatype(c, depth+1)
	case classArray:
		t.parseArray(c, version, depth)
	case classComplex:
		t.base = parseDatatype(c, depth+1)
	}
	return t
}

func (t *datatype) parseInteger(c *cursor, flags int) {
	const bigEndian, signed = 0x01, 0x08
	offset, precision := c.int(2), c.int(2)
	if offset != 0 || precision != 8*t.size {
		return
	}
	t.number = packed.Type{Kind: packed.Uint, Size: t.size, BigEndian: flags&bigEndian != 0}
	if flags&signed != 0 {
		t.number.Kind = packed.Int
	}
}

// floatLayout places the parts of a floating-point number, in bits.
type floatLayout struct {
	offset, precision, exponentAt, exponentSize, mantissaAt, mantissaSize, bias int
}

// ieeeLayouts has the layouts of IEEE 754, by size in bytes.
var ieeeLayouts = map[int]floatLayout{2: {0, 16, 10, 5, 0, 10, 15}, 4: {0, 32, 23, 8, 0, 23, 127}, 8: {0, 64, 52, 11, 0, 52, 1023}}

func (t *datatype) parseFloat(c *cursor, flags int) {
	const bigEndian, vaxOrder = 0x01, 0x40
	layout := floatLayout{c.int(2), c.int(2), c.int(1), c.int(1), c.int(1), c.int(1), c.int(4)}
	if layout == ieeeLayouts[t.size] && flags&vaxOrder == 0 {
		t.number = packed.Type{Kind: packed.Float, Size: t.size, BigEndian: flags&bigEndian != 0}
	}
}

// nameAlignment is the multiple to which a version of the datatype message pads names.
func nameAlignment(version int) int {
	if version < 3 {
		return 8
	}
	return 1
}

func (t *datatype) parseCompound(c *cursor, version, count, depth int) {
	offsetSize := 4
	if version >= 3 {
		offsetSize = bytesFor(t.size)
	}
	for ; count > 0 && !c.failed; count-- {
		m := member{name: c.name(nameAlignment(version)), offset: c.int(offsetSize)}
		var shape []int
		if version == 1 { // Before there were array types, a member had up to four dimensions.
			rank := c.int(1)
			c.skip(11)
			shape = []int{c.int(4), c.int(4), c.int(4), c.int(4)}[:min(rank, 4)]
		}
		m.datatype = parseDatatype(c, depth+1)
		if len(shape) > 0 {
			m.datatype = &datatype{class: classArray, size: product(product(shape...), m.datatype.size), base: m.datatype, shape: shape}
		}
		if m.offset+m.datatype.size > t.size {
			c.fail()
		}
		t.members = append(t.members, m)
	}
}

func (t *datatype) parseEnum(c *cursor, version, count, depth int) {
	base := parseDatatype(c, depth+1)
	if base.size != t.size {
		c.fail()
	}
	for i := 0; i < count && !c.failed; i++ {
		t.members = append(t.members, member{name: c.name(nameAlignment(version))})
	}
	c.skip(count * base.size) // The values.
	t.number = base.number
}

func (t *datatype) parseArray(c *cursor, version, depth int) {
	rank := c.int(1)
	if version < 3 {
		c.skip(3)
	}
	for range rank {
		t.shape = append(t.shape, c.int(4))
	}
	if version < 3 {
		c.skip(4 * rank) // A permutation that was never used.
	}
	t.base = parseDatatype(c, depth+1)
	if product(product(t.shape...), t.base.size) != t.size {
		c.fail()
	}
}

// notNumeric says why the elements are not real numbers, or returns nil if they are.
func (t *datatype) notNumeric() error {
	switch {
	case t.number.Valid():
		return nil
	case t.isText:
		return format.ErrText
	case t.class == classComplex || t.class == classCompound && t.hasComplexParts():
		return format.ErrComplex
	}
	kind, known := map[int]string{
		classInteger:        fmt.Sprintf("integers with padding, in %d bytes", t.size),
		classFloat:          fmt.Sprintf("floats of %d bytes that are not IEEE half, single or double", t.size),
		classCompound:       "records (a compound type)",
		classReference:      "references",
		classVariableLength: "sequences of variable length",
		classArray:          "arrays",
	}[t.class]
	if !known {
		kind = fmt.Sprint("of HDF5's datatype class ", t.class)
	}
	return fmt.Errorf("its elements are %s: save it as a plain array of floats", kind)
}

// hasComplexParts recognises the records in which h5py (r, i) and MATLAB (real, imag) keep complex numbers.
func (t *datatype) hasComplexParts() bool {
	if len(t.members) != 2 {
		return false
	}
	names := [2]string{t.members[0].name, t.members[1].name}
	return names == [2]string{"r", "i"} || names == [2]string{"real", "imag"}
}
