package matfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

const (
	headerSize, tagSize = 128, 8
	version73           = 0x0200
	// maxDescriptionSize bounds an array's flags, shape, name and field names.
	maxDescriptionSize = 1 << 24

	// Types of element.
	typeMatrix     = 14
	typeCompressed = 15

	// Classes of array.
	classCell   = 1
	classStruct = 2
	classChar   = 4
	classSparse = 5
	classUint64 = 15
	classOpaque = 17

	flagLogical = 1 << 9
	flagComplex = 1 << 11
)

var v5Types = map[uint32]packed.Type{
	1: {Kind: packed.Int, Size: 1}, 2: {Kind: packed.Uint, Size: 1},
	3: {Kind: packed.Int, Size: 2}, 4: {Kind: packed.Uint, Size: 2},
	5: {Kind: packed.Int, Size: 4}, 6: {Kind: packed.Uint, Size: 4},
	7: {Kind: packed.Float, Size: 4}, 9: {Kind: packed.Float, Size: 8},
	12: {Kind: packed.Int, Size: 8}, 13: {Kind: packed.Uint, Size: 8},
}

// HasHeader reports whether a file starts as one of version 5 or later does: with text, a version and a byte order.
func HasHeader(head []byte) bool {
	if len(head) < headerSize {
		return false
	}
	switch string(head[headerSize-4 : headerSize]) {
	case "\x00\x01IM", "\x01\x00MI", "\x00\x02IM", "\x02\x00MI":
		return true
	}
	return false
}

func byteOrder(header []byte) binary.ByteOrder {
	if header[headerSize-1] == 'I' {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// elements walks the tagged elements between two places of a stream.
type elements struct {
	*stream
	order         binary.ByteOrder
	nextTag, stop int
}

func (e *elements) more() bool { return e.err == nil && e.nextTag < e.stop }

// next moves to the body of the next element.
func (e *elements) next() (kind uint32, size int) {
	var word [4]byte
	e.skipTo(e.nextTag)
	e.fill(word[:])
	kind = e.order.Uint32(word[:])
	if kind>>16 != 0 { // A small element keeps its size in the first word.
		kind, size = kind&0xffff, int(kind>>16)
	} else {
		e.fill(word[:])
		size = int(e.order.Uint32(word[:]))
	}
	if e.at+size > e.stop {
		e.fail(packed.ErrShort)
	}
	if e.err != nil {
		return 0, 0
	}
	length := e.at + size - e.nextTag
	if kind != typeCompressed {
		length = (length + tagSize - 1) / tagSize * tagSize
	}
	e.nextTag += length
	return kind, size
}

// inside returns the elements in the body of size bytes at which e stands.
func (e *elements) inside(size int) *elements { return &elements{e.stream, e.order, e.at, e.at + size} }

func (e *elements) body(size int) []byte {
	if size > maxDescriptionSize {
		e.fail(errDamaged)
		return nil
	}
	body := make([]byte, size)
	e.fill(body)
	return body
}

func (e *elements) text() []byte {
	_, size := e.next()
	return e.body(size)
}

func (e *elements) numbers() numbers {
	kind, size := e.next()
	t, ok := v5Types[kind]
	if !ok {
		e.fail(errDamaged)
		return numbers{Type: v5Types[1]}
	}
	t.BigEndian = e.order == binary.BigEndian
	return numbers{source: e.source, Type: t, at: e.at, size: size}
}

func (e *elements) ints() []int {
	n := e.numbers()
	return format.Ints(n.DecodeAll(e.body(n.size)))
}

// later returns a way to walk the remaining elements afresh.
func (e *elements) later() func() *elements {
	source, order, at, stop := e.source, e.order, e.nextTag, e.stop
	return func() *elements { return &elements{source.open(at), order, at, stop} }
}

// v5Lister collects the variables of a file.
type v5Lister struct {
	options   format.Options
	variables []format.Candidate
}

func listV5(content *io.SectionReader, order binary.ByteOrder, o format.Options) ([]format.Candidate, error) {
	l := v5Lister{options: o}
	file := &elements{source{section: content}.open(0), order, headerSize, int(content.Size())}
	for file.more() {
		kind, size := file.next()
		if kind != typeCompressed {
			l.array(file, kind, size, "")
			continue
		}
		compressedVariable := source{io.NewSectionReader(content, int64(file.at), int64(size)), true}
		inner := &elements{compressedVariable.open(0), order, 0, compressedVariable.maxSize()}
		kind, size = inner.next()
		l.array(inner, kind, size, "")
		file.fail(inner.err)
	}
	return l.variables, file.err
}

// array lists the element at which parent stands. At the top level it names itself.
func (l *v5Lister) array(parent *elements, kind uint32, size int, name string) {
	if kind != typeMatrix || len(name) > maxNameSize || len(l.variables) > format.MaxCandidates {
		parent.fail(errDamaged)
		return
	}
	if size == 0 { // An empty cell or field.
		return
	}
	e := parent.inside(size)
	flags := e.ints()
	if len(flags) == 0 {
		e.fail(errDamaged)
		return
	}
	v, class := format.Candidate{}, flags[0]&0xff
	if class != classOpaque {
		v.Shape = e.ints()
	}
	v.Name = name + string(e.text())
	switch {
	case v.Name == "" || !mayHold(v.Name, l.options.Variable): // MATLAB's own workspace for objects has no name.
		return
	case class == classCell:
		for i := 0; e.more(); i++ {
			kind, size := e.next()
			l.array(e, kind, size, fmt.Sprintf("%s{%d}", v.Name, i))
		}
		return
	case class == classStruct:
		l.fields(e, v)
		return
	case class == classChar:
		v.Problem = format.ErrText
	case class < classSparse || class > classUint64:
		v.Problem = errObject
	case flags[0]&flagComplex != 0:
		v.Problem = format.ErrComplex
	case class == classSparse:
		parts := e.later()
		v.Load = func() (*nmfkit.Data, error) { return sparseV5(v.Shape, parts(), flags[0]&flagLogical != 0, l.options) }
	default:
		cells := e.numbers()
		cells.isLast = true
		v.Load = func() (*nmfkit.Data, error) { return format.ColumnMajor(v.Shape, cells) }
	}
	l.variables = append(l.variables, v)
}

func (l *v5Lister) fields(e *elements, v format.Candidate) {
	width, names := e.ints(), e.text()
	count, err := packed.Count(v.Shape)
	if err != nil || len(width) != 1 || e.more() && (width[0] < 1 || len(names) < width[0]) {
		e.fail(errDamaged)
		return
	}
	for i := 0; e.more(); i++ {
		fields, owner := len(names)/width[0], v.Name
		if count != 1 {
			owner = fmt.Sprintf("%s(%d)", v.Name, i/fields)
		}
		field, _, _ := bytes.Cut(names[i%fields*width[0]:][:width[0]], []byte{0})
		kind, size := e.next()
		l.array(e, kind, size, owner+"."+string(field))
	}
}

func sparseV5(shape []int, e *elements, logical bool, o format.Options) (*nmfkit.Data, error) {
	index, start, values := e.numbers(), e.numbers(), e.numbers()
	if len(shape) != 2 {
		e.fail(errDamaged)
	}
	if e.err != nil {
		return nil, e.err
	}
	// MATLAB tags the bytes of a logical matrix as doubles.
	if logical && values.size <= index.Len() {
		values.Type = v5Types[2]
	}
	values.isLast = true
	return format.Compressed{Rows: shape[0], Cols: shape[1], ByColumn: true, Start: start, Index: index, Values: values}.Sparse(o)
}
