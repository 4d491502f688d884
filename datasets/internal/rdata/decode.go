package rdata

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/internal/packed"
)

// R's codes for the types of object, as under "SEXPTYPEs" in "R Internals". Those from
// 238 on occur only in files.
const (
	typeSymbol              = 1
	typePairs               = 2
	typeClosure             = 3
	typeEnvironment         = 4
	typePromise             = 5
	typeCall                = 6
	typeSpecial             = 7
	typeBuiltin             = 8
	typeChars               = 9
	typeLogical             = 10
	typeInteger             = 13
	typeReal                = 14
	typeComplex             = 15
	typeStrings             = 16
	typeDots                = 17
	typeList                = 19
	typeExpression          = 20
	typeBytecode            = 21
	typePointer             = 22
	typeWeakReference       = 23
	typeRaw                 = 24
	typeS4                  = 25
	typeAlternative         = 238
	typePairsWithAttributes = 239
	typeCallWithAttributes  = 240
	typeBaseEnv             = 241
	typeEmptyEnv            = 242
	typeSharedCallReference = 243
	typeSharedCall          = 244
	typePersistent          = 247
	typePackage             = 248
	typeNamespace           = 249
	typeBaseSpace           = 250
	typeMissing             = 251
	typeUnbound             = 252
	typeGlobalEnv           = 253
	typeNull                = 254
	typeReference           = 255

	hasAttributes = 1 << 9
	hasTag        = 1 << 10

	// The encodings that a string may be marked with.
	isLatin1 = 1 << 14
	isUTF8   = 1 << 15

	// maxDepth bounds the nesting of objects. A formula is as deep as it has terms.
	maxDepth = 20_000
	// The bytes that an Object and a string take in memory, with room for the lists of them to grow.
	objectSize, stringSize = 200, 64
	// maxSequence bounds the numbers that ranges such as 1:n, which take no room, may expand to.
	maxSequence = 10_000_000
)

var errDamaged = errors.New("the R file is damaged: save it again")

// Object is an R value.
type Object struct {
	// Numbers holds a logical, integer or real vector, with NaN for NA.
	Numbers []float64
	// Strings holds a character vector, with "" for NA, or the name of a symbol.
	Strings []string

	kind int
	// stored takes the place of Numbers for a long slot of a sparse matrix.
	stored *storedVector
	// integers holds the exact values of a vector of the class integer64.
	integers   []int64
	items      []*Object
	tags       []string // Of the items of a pair list or an environment.
	attributes *Object
}

// decoder reads R's XDR serialization. The first error sticks, and later reads give nothing.
type decoder struct {
	file            *format.File
	stream          *stream
	err             error
	references      []*Object
	depth, expanded int
	// native is the encoding of strings that are not marked with one. It is nil for UTF-8, or if it is unknown.
	native encoding.Encoding
	// uncheckedBytes is what may still be allocated before the free memory is checked again.
	uncheckedBytes int
	// inSparseSlot says that the next object is a slot in which the package Matrix keeps cells or their indices.
	inSparseSlot bool
}

// decode reads a whole file, from the place just after its "X\n".
func decode(f *format.File, place int) (*Object, error) {
	content, err := openStream(f, place)
	if err != nil {
		return nil, err
	}
	d := &decoder{file: f, stream: content}
	version := d.int()
	d.skip(2, 4) // The versions of R that wrote it and can read it.
	switch version {
	case 2:
	case 3:
		d.native = nativeEncoding(string(d.take(d.int(), 1)))
	default:
		d.fail(fmt.Errorf("R's format version %d is unknown: save it with version = 3", version))
	}
	o := d.object()
	if d.err == nil { // The checksum of a compressed file is at its end.
		_, d.err = io.Copy(io.Discard, d.stream)
	}
	return o, d.err
}

// nativeEncoding looks up a name such as "ISO-8859-2", or "CP936" for a code page of Windows.
func nativeEncoding(name string) encoding.Encoding {
	alias, known := map[string]string{"CP932": "shift_jis", "CP936": "gbk", "CP949": "euc-kr", "CP950": "big5"}[name]
	if known {
		name = alias
	}
	native, err := htmlindex.Get(name)
	// R names ASCII in the C locale, where it leaves UTF-8 as it finds it.
	if err != nil || name == "UTF-8" || strings.Contains(name, "ASCII") || strings.HasPrefix(name, "ANSI") {
		return nil
	}
	return native
}

// reserve reports whether that many more bytes fit in memory, and fails if they do not.
func (d *decoder) reserve(bytes int) bool {
	const bytesPerCheck = 16 << 20
	d.uncheckedBytes -= bytes
	if d.uncheckedBytes < 0 {
		d.uncheckedBytes = bytesPerCheck
		if err := memory.Check(float64(bytes + bytesPerCheck)); err != nil {
			d.fail(fmt.Errorf("%w: save the matrix alone, with saveRDS", err))
		}
	}
	return d.err == nil
}

// descend counts a level of nesting, until the function that it returns is called.
func (d *decoder) descend() (ascend func()) {
	d.depth++
	if d.depth > maxDepth {
		d.fail(errDamaged)
	}
	return func() { d.depth-- }
}

func (d *decoder) fail(err error) {
	if d.err == nil {
		d.err = err
	}
}

// mayHold reports whether the rest of the file can hold n items of size bytes each, and fails if it cannot.
func (d *decoder) mayHold(n, size int) bool {
	if n < 0 || n > (d.file.MaxSize()-d.stream.place)/size {
		d.fail(packed.ErrShort)
	}
	return d.err == nil
}

// take returns n items of size bytes each, which are valid until the next read.
func (d *decoder) take(n, size int) []byte {
	if !d.mayHold(n, size) {
		return nil
	}
	taken, err := d.stream.next(n * size)
	d.fail(err)
	return taken
}

func (d *decoder) skip(n, size int) {
	if d.mayHold(n, size) {
		d.fail(d.stream.skip(n * size))
	}
}

func (d *decoder) int() int {
	if raw := d.take(1, 4); raw != nil {
		return int(int32(binary.BigEndian.Uint32(raw)))
	}
	return 0
}

// repeat reads a count, and then that many items.
func (d *decoder) repeat(item func()) {
	n := d.int()
	if !d.mayHold(n, 4) {
		return
	}
	for ; n > 0 && d.err == nil; n-- {
		item()
	}
}

func (d *decoder) object() *Object { return d.objectOf(d.int()) }

func (d *decoder) objectOf(flags int) *Object {
	o := &Object{kind: flags & 0xff}
	mayStayInFile := d.inSparseSlot
	d.inSparseSlot = false
	defer d.descend()()
	if !d.reserve(objectSize) {
		return o
	}
	switch o.kind {
	case typeNull, typeBaseEnv, typeEmptyEnv, typeGlobalEnv, typeBaseSpace, typeMissing, typeUnbound:
	case typeReference:
		return d.reference(flags >> 8)
	case typeSymbol:
		d.references = append(d.references, o)
		o.Strings = []string{d.chars()}
	case typePackage, typeNamespace, typePersistent:
		d.references = append(d.references, o)
		d.int()
		d.repeat(func() { d.chars() })
	case typeEnvironment:
		d.environment(o)
	case typePairs, typeClosure, typePromise, typeCall, typeDots:
		d.pairs(o, flags, false)
	case typeAlternative:
		d.alternative(o)
	default:
		d.vector(o, mayStayInFile && flags&hasAttributes == 0)
		if flags&hasAttributes != 0 {
			o.attributes = d.attributes(o.kind == typeS4)
		}
	}
	if o.kind == typeS4 && !o.isMatrixClass() {
		d.loadSlots(o)
	}
	if o.kind == typeReal && o.integers == nil && o.is("integer64") && d.reserve(16*len(o.Numbers)) {
		o.decodeInteger64()
	}
	return o
}

// environment keeps the variables of an environment, which are in its frame or in its hash table.
func (d *decoder) environment(o *Object) {
	d.references = append(d.references, o)
	d.int()    // Whether it is locked.
	d.object() // Its parent.
	frame, hashTable := d.object(), d.object()
	d.object() // Its attributes.
	lists := []*Object{frame}
	if hashTable.kind == typeList {
		lists = append(lists, hashTable.items...)
	}
	for _, variables := range lists {
		if variables.kind == typePairs {
			o.tags, o.items = append(o.tags, variables.tags...), append(o.items, variables.items...)
		}
	}
}

func (d *decoder) reference(index int) *Object {
	if index == 0 {
		index = d.int()
	}
	if index < 1 || index > len(d.references) {
		d.fail(errDamaged)
		return &Object{}
	}
	return d.references[index-1] // Through environments, objects can form a loop.
}

// attributes reads those of an object, which are the slots of an S4 object.
func (d *decoder) attributes(areSlots bool) *Object {
	flags := d.int()
	if !areSlots || flags&0xff != typePairs {
		return d.objectOf(flags)
	}
	slots := &Object{kind: typePairs}
	d.pairs(slots, flags, true)
	return slots
}

// loadSlots reads the slots that were left in the file because they have the names of a sparse matrix's.
func (d *decoder) loadSlots(o *Object) {
	if o.attributes == nil {
		return
	}
	for _, slot := range o.attributes.items {
		if slot.stored != nil && d.err == nil {
			slot.Numbers, d.err = format.Collect(slot.stored)
			slot.stored = nil
		}
	}
}

// pairs flattens a linked list, in a loop because it may be long.
func (d *decoder) pairs(o *Object, flags int, areSlots bool) {
	for {
		tag := ""
		if flags&hasAttributes != 0 {
			d.object()
		}
		if flags&hasTag != 0 {
			tag = d.object().first()
		}
		d.inSparseSlot = areSlots && (tag == "i" || tag == "j" || tag == "x")
		o.tags, o.items = append(o.tags, tag), append(o.items, d.object())
		flags = d.int()
		if flags&0xff != typePairs {
			break
		}
	}
	if tail := d.objectOf(flags); tail.kind != typeNull {
		o.tags, o.items = append(o.tags, ""), append(o.items, tail)
	}
}

func (d *decoder) vector(o *Object, mayStayInFile bool) {
	switch o.kind {
	case typeLogical, typeInteger:
		d.numbers(o, packed.Type{Kind: packed.Int, Size: 4, BigEndian: true}, mayStayInFile)
	case typeReal:
		d.numbers(o, packed.Type{Kind: packed.Float, Size: 8, BigEndian: true}, mayStayInFile)
	case typeComplex:
		d.skip(d.int(), 16)
	case typeRaw, typeSpecial, typeBuiltin:
		d.skip(d.int(), 1)
	case typeStrings:
		d.repeat(func() { o.Strings = append(o.Strings, d.chars()) })
	case typeList, typeExpression:
		d.repeat(func() { o.items = append(o.items, d.object()) })
	case typePointer: // A data.table has one among its attributes.
		d.references = append(d.references, o)
		d.object()
		d.object()
	case typeWeakReference:
		d.references = append(d.references, o)
	case typeBytecode:
		d.skipBytecode()
	case typeS4: // Its slots are its attributes.
	default:
		d.fail(fmt.Errorf("it holds an R object of the unknown type %d: save the matrix or data frame alone, with saveRDS", o.kind))
	}
}

func (d *decoder) numbers(o *Object, number packed.Type, mayStayInFile bool) {
	// maxHeldLength is the longest slot that is held. A longer one is worth decompressing the file again for.
	const maxHeldLength = 1 << 16
	n := d.int()
	switch {
	case !d.mayHold(n, number.Size):
	case mayStayInFile && n > maxHeldLength:
		o.stored = &storedVector{d.file, number, d.stream.place, n}
		d.skip(n, number.Size)
	case d.reserve(8 * n):
		o.Numbers, d.err = number.Read(d.stream, n)
		markNA(o.Numbers, number)
	}
}

// markNA makes NaN of the integers that stand for NA.
func markNA(values []float64, number packed.Type) {
	for i := 0; i < len(values) && number.Kind == packed.Int; i++ {
		if values[i] == math.MinInt32 {
			values[i] = math.NaN()
		}
	}
}

func (d *decoder) chars() string {
	flags := d.int()
	if flags&0xff != typeChars {
		d.fail(errDamaged)
	}
	n := d.int()
	if n == -1 {
		return ""
	}
	raw := d.take(n, 1)
	if !d.reserve(stringSize + len(raw)) {
		return ""
	}
	var from encoding.Encoding
	switch {
	case flags&(isLatin1|isUTF8) == 0 && d.native != nil:
		from = d.native
	case flags&isLatin1 != 0 || !utf8.Valid(raw): // R reads its "latin1" as Windows-1252.
		from = charmap.Windows1252
	default:
		return string(raw)
	}
	text, _ := from.NewDecoder().Bytes(raw) // What has no character becomes U+FFFD.
	return string(text)
}

// alternative reads a vector in one of the compact forms of base R (ALTREP).
func (d *decoder) alternative(o *Object) {
	class, state := d.object().item(0).first(), d.object()
	o.attributes = d.object()
	switch class {
	case "compact_intseq", "compact_realseq":
		// The state is the length, the first value and the step.
		s := state.Numbers
		if len(s) != 3 || !(s[0] >= 0 && s[0] <= float64(maxSequence-d.expanded)) {
			d.fail(fmt.Errorf("it holds ranges such as 1:n of over %d numbers: save it with version = 2", maxSequence))
			return
		}
		o.kind, o.Numbers = typeReal, make([]float64, int(s[0]))
		d.expanded += len(o.Numbers)
		for i := range o.Numbers {
			o.Numbers[i] = s[1] + float64(i)*s[2]
		}
	case "deferred_string":
		o.kind, o.Strings = typeStrings, state.item(0).texts()
	case "wrap_real", "wrap_integer", "wrap_logical", "wrap_string", "wrap_list":
		inner := state.item(0)
		o.kind, o.Numbers, o.integers, o.Strings = inner.kind, inner.Numbers, inner.integers, inner.Strings
		if inner.kind == typeList {
			o.items = inner.items
		} else if inner.Numbers == nil {
			o.kind = typeStrings
		}
	}
}
