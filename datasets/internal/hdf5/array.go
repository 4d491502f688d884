package hdf5

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/internal/packed"
)

// Array is the value of a data set or an attribute. Its elements are read when they are asked for.
type Array struct {
	// Shape is empty for a scalar. The last index runs fastest.
	Shape []int
	// Unwritten counts the elements that the last reading found no storage for, and gave the fill value.
	Unwritten int

	file     *file
	datatype *datatype
	maxShape []int
	// scan visits every element once. It keeps to their order if the array is a vector.
	scan func(visit runVisitor) error
}

// A runVisitor gets the bytes of consecutive elements, and the row-major place of the first.
// The bytes are valid only during the call.
type runVisitor func(first int, run []byte)

func (f *file) newArray(datatype, dataspace *cursor) (*Array, error) {
	const hasMaxShape, nullDataspace, maxRank = 0x01, 2, 32
	a := &Array{file: f, datatype: parseDatatype(datatype, 0), Shape: []int{}}
	version, rank, flags, kind := dataspace.int(1), dataspace.int(1), dataspace.int(1), dataspace.int(1)
	if version == 1 {
		dataspace.skip(4)
	}
	if rank > maxRank {
		dataspace.fail()
	}
	for range rank {
		a.Shape = append(a.Shape, dataspace.length())
	}
	if version > 1 && kind == nullDataspace {
		a.Shape = []int{0}
	}
	a.maxShape = slices.Clone(a.Shape)
	for axis := 0; flags&hasMaxShape != 0 && axis < min(rank, len(a.Shape)); axis++ {
		a.maxShape[axis] = dataspace.intOrUndefined(f.lengthSize)
	}
	return a, cmp.Or(datatype.check("a datatype"), dataspace.check("a dataspace"))
}

// Len returns the number of elements.
func (a *Array) Len() int { return product(a.Shape...) }

// NotNumeric says why the elements are not real numbers, or returns nil if they are.
func (a *Array) NotNumeric() error { return a.datatype.notNumeric() }

// IsText reports whether the elements are strings.
func (a *Array) IsText() bool { return a.datatype.isText }

// IsBool reports whether the elements are the enumeration in which h5py keeps booleans.
func (a *Array) IsBool() bool {
	names := a.datatype.members
	return a.datatype.class == classEnum && len(names) == 2 && names[0].name == "FALSE" && names[1].name == "TRUE"
}

// IsCompound reports whether the elements are records.
func (a *Array) IsCompound() bool { return a.datatype.class == classCompound }

// IsReference reports whether the elements point to objects.
func (a *Array) IsReference() bool { return a.datatype.class == classReference }

// Numbers returns the elements in row-major order.
func (a *Array) Numbers() ([]float64, error) {
	values, err := a.allocateNumbers()
	if err != nil {
		return nil, err
	}
	number := a.datatype.number
	err = a.scan(func(first int, run []byte) { number.Decode(values[first:first+len(run)/number.Size], run) })
	if err != nil {
		return nil, err
	}
	return values, nil
}

// ColumnMajorNumbers returns the elements with the first index running fastest.
func (a *Array) ColumnMajorNumbers() ([]float64, error) {
	if len(a.Shape) < 2 {
		return a.Numbers()
	}
	values, err := a.allocateNumbers()
	if err != nil {
		return nil, err
	}
	number, width := a.datatype.number, a.Shape[len(a.Shape)-1]
	err = a.scan(func(first int, run []byte) {
		for len(run) > 0 {
			place, rest := 0, first
			for _, side := range slices.Backward(a.Shape) {
				place, rest = place*side+rest%side, rest/side
			}
			n := min(len(run)/number.Size, width-first%width)
			number.Gather(values[place:], n, len(values)/width, run, 1)
			first, run = first+n, run[n*number.Size:]
		}
	})
	if err != nil {
		return nil, err
	}
	return values, nil
}

func (a *Array) allocateNumbers() ([]float64, error) {
	if err := a.NotNumeric(); err != nil {
		return nil, err
	}
	return packed.Allocate(a.Shape...)
}

// Scan passes the numbers of a vector to visit, in order and a few at a time. The slice is used again.
func (a *Array) Scan(visit func(values []float64)) error {
	const batchSize = 4096
	if err := a.NotNumeric(); err != nil {
		return err
	}
	if len(a.Shape) > 1 && slices.Max(a.Shape) < a.Len() {
		return fmt.Errorf("it has %d dimensions, where a vector is expected: save it again", len(a.Shape))
	}
	number, batch := a.datatype.number, make([]float64, min(a.Len(), batchSize))
	return a.scan(func(_ int, run []byte) {
		for part := range slices.Chunk(run, batchSize*number.Size) {
			values := batch[:len(part)/number.Size]
			number.Decode(values, part)
			visit(values)
		}
	})
}

// bytes returns all the elements as they are stored. The caller will take extraSize more bytes for each.
func (a *Array) bytes(extraSize int) ([]byte, error) {
	size := a.datatype.size
	if err := memory.Check(float64(a.Len()) * float64(size+extraSize)); err != nil {
		return nil, err
	}
	if a.Len() > packed.MaxCells || product(a.Len(), size) > 8*packed.MaxCells {
		return nil, damaged("a dataspace")
	}
	all := make([]byte, a.Len()*size)
	return all, a.scan(func(first int, run []byte) { copy(all[first*size:], run) })
}

// Strings returns the elements of an array of text.
func (a *Array) Strings() ([]string, error) {
	const stringHeaderSize = 16
	t := a.datatype
	if !t.isText {
		return nil, errors.New("it is not text")
	}
	all, err := a.bytes(stringHeaderSize + t.size)
	if err != nil {
		return nil, err
	}
	texts, heap := make([]string, 0, a.Len()), a.file.globalHeap()
	for element := range slices.Chunk(all, t.size) {
		var text string
		if t.class == classString {
			element, _, _ = bytes.Cut(element, []byte{0})
			text = string(element)
		} else {
			text, err = heap.value(element, 1)
		}
		if err != nil {
			return nil, err
		}
		if t.isSpacePadded {
			text = strings.TrimRight(text, " ")
		}
		texts = append(texts, strings.ToValidUTF8(text, "\ufffd"))
	}
	return texts, nil
}

// References returns the objects that the elements point to. Of an element that is a
// sequence of references, as in a list of dimension scales, it takes the first, or nil for none.
func (a *Array) References() ([]*Object, error) {
	const pointerSize = 8
	t := a.datatype
	if t.class == classVariableLength {
		t = t.base
	}
	if t.class != classReference || t.size > pointerSize {
		return nil, unsupported("references, other than the classic ones to an object,")
	}
	all, err := a.bytes(pointerSize)
	if err != nil {
		return nil, err
	}
	objects, heap := make([]*Object, a.Len()), a.file.globalHeap()
	for i := range objects {
		element := all[i*a.datatype.size:][:a.datatype.size]
		if t != a.datatype {
			sequence, err := heap.value(element, t.size)
			if err != nil {
				return nil, err
			}
			if sequence == "" {
				continue
			}
			element = []byte(sequence[:t.size])
		}
		objects[i], err = a.file.object(a.file.cursor(element).address())
		if err != nil {
			return nil, err
		}
	}
	return objects, nil
}

// Field is one field of all the records in an array.
type Field struct {
	Name string
	*Array
}

// Fields splits an array of records. A field that is itself an array adds its dimensions to the shape.
func (a *Array) Fields() (fields []Field) {
	if !a.IsCompound() {
		return nil
	}
	for _, m := range a.datatype.members {
		field := &Array{Shape: a.Shape, file: a.file, datatype: m.datatype}
		if m.datatype.class == classArray {
			field.Shape, field.datatype = slices.Concat(a.Shape, m.datatype.shape), m.datatype.base
		}
		itemsPerRecord := m.datatype.size / field.datatype.size
		field.scan = func(visit runVisitor) error {
			return a.scan(func(first int, run []byte) {
				for record := range slices.Chunk(run, a.datatype.size) {
					visit(first*itemsPerRecord, record[m.offset:][:m.datatype.size])
					first++
				}
			})
		}
		fields = append(fields, Field{m.name, field})
	}
	return fields
}
