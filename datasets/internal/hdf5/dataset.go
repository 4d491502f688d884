package hdf5

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// The classes of layout.
const (
	layoutCompact = iota
	layoutContiguous
	layoutChunked
	layoutVirtual
)

// maxRunBytes is how much of a contiguous data set is read at a time.
const maxRunBytes = 1 << 20

// Array returns the value of a data set.
func (o *Object) Array() (*Array, error) {
	if !o.IsDataset() {
		return nil, errors.New("it is not a data set")
	}
	datatype, typeErr := o.message(messageDatatype)
	dataspace, spaceErr := o.message(messageDataspace)
	if err := cmp.Or(typeErr, spaceErr); err != nil {
		return nil, err
	}
	a, err := o.file.newArray(datatype, dataspace)
	if err != nil {
		return nil, err
	}
	a.scan = func(visit runVisitor) error {
		a.Unwritten = 0
		if a.Len() == 0 {
			return nil
		}
		return o.scanStorage(a, visit)
	}
	return a, nil
}

// Dataset returns the value of the data set at a path.
func (o *Object) Dataset(path string) (*Array, error) {
	dataset, err := o.Get(path)
	if err != nil {
		return nil, err
	}
	return dataset.Array()
}

// layout says where the elements of a data set are.
type layout struct {
	class, address int
	// compact holds the elements themselves.
	compact []byte
	// chunkShape has one more dimension than the data set: the size of an element.
	chunkShape []int
	indexType  int
	// rawEdges says that chunks which overhang the data set are not filtered.
	rawEdges bool
	// single is the filtered chunk of a data set that has only one.
	single *chunk
}

func parseLayout(c *cursor) (l layout, err error) {
	version := c.int(1)
	if version < 1 || version > 5 {
		return l, unsupported(fmt.Sprint("data layout of version ", version))
	}
	readShape := func(rank, size int) {
		for range rank {
			l.chunkShape = append(l.chunkShape, c.int(size))
		}
	}
	if version < 3 {
		rank := c.int(1)
		l.class = c.int(1)
		c.skip(5)
		if l.class != layoutCompact {
			l.address = c.address()
		}
		readShape(rank, 4)
		if l.class == layoutCompact {
			l.compact = c.bytes(c.int(4))
		}
		return l, c.check("a data layout")
	}
	l.class = c.int(1)
	switch {
	case l.class == layoutCompact:
		l.compact = c.bytes(c.int(2))
	case l.class == layoutContiguous:
		l.address = c.address()
	case l.class == layoutChunked && version == 3:
		rank := c.int(1)
		l.address = c.address()
		readShape(rank, 4)
	case l.class == layoutChunked:
		const rawEdges, singleIsFiltered = 0x01, 0x02
		flags := c.int(1)
		readShape(c.int(1), c.int(1))
		l.rawEdges, l.indexType = flags&rawEdges != 0, c.int(1)
		if l.indexType == indexSingle && flags&singleIsFiltered != 0 {
			l.single = &chunk{size: c.length(), skippedFilters: c.int(4)}
		}
		// The index's own header repeats these parameters.
		c.skip(map[int]int{indexFixedArray: 1, indexExtensibleArray: 5, indexTreeV2: 6}[l.indexType])
		l.address = c.address()
	}
	return l, c.check("a data layout")
}

func (o *Object) scanStorage(a *Array, visit runVisitor) error {
	if o.has(messageExternalFiles) {
		return unsupported("storage in external files")
	}
	message, err := o.message(messageLayout)
	if err != nil {
		return err
	}
	l, err := parseLayout(message)
	if err != nil {
		return err
	}
	switch l.class {
	case layoutCompact:
		return a.scanBytes(l.compact)(visit)
	case layoutContiguous:
		return o.scanContiguous(a, l.address, visit)
	case layoutChunked:
		return o.scanChunks(a, l, visit)
	case layoutVirtual:
		return unsupported("virtual data sets")
	}
	return damaged("a data layout")
}

// scanBytes returns the scan of elements that are in memory.
func (a *Array) scanBytes(elements []byte) func(runVisitor) error {
	return func(visit runVisitor) error {
		size := product(a.Len(), a.datatype.size)
		if size > len(elements) {
			return damaged("an attribute or a compact data set")
		}
		visit(0, elements[:size])
		return nil
	}
}

func (o *Object) scanContiguous(a *Array, address int, visit runVisitor) (err error) {
	size := a.datatype.size
	runLength := min(a.Len(), max(1, maxRunBytes/size))
	var run []byte
	if address == undefined {
		run, err = o.fillValues(size, runLength)
		a.Unwritten = a.Len()
	} else if !o.file.holds(address, product(a.Len(), size)) {
		err = damaged("the size of a data set")
	}
	for first := 0; first < a.Len() && err == nil; first += runLength {
		n := min(runLength, a.Len()-first)
		if address != undefined {
			run, err = o.file.read(run, address+first*size, n*size)
			if err != nil {
				break
			}
		}
		visit(first, run[:n*size])
	}
	return err
}

// fillValues returns count elements of the value that stands where nothing was written.
func (o *Object) fillValues(size, count int) ([]byte, error) {
	kind := messageFillValue
	if !o.has(kind) {
		kind = messageOldFillValue
	}
	c, err := o.message(kind)
	if err != nil {
		return nil, err
	}
	defined := true
	if kind == messageFillValue {
		if version := c.int(1); version < 3 {
			c.skip(2) // When space is allocated and filled.
			defined = c.int(1) != 0
		} else {
			defined = c.int(1)&0x20 != 0
		}
	}
	values, err := resize(nil, size*count)
	if err != nil {
		return nil, err
	}
	if defined && c.int(4) == size {
		value := c.bytes(size)
		for element := range slices.Chunk(values, size) {
			copy(element, value)
		}
	}
	return values, nil
}
