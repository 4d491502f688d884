package hdf5

import (
	"fmt"
	"slices"
)

// The types of chunk index. Layouts before version 4 have only the first.
const (
	indexTreeV1 = iota
	indexSingle
	indexImplicit
	indexFixedArray
	indexExtensibleArray
	indexTreeV2
)

// chunkIndex collects the chunks that have been written, by their row-major place in the grid.
type chunkIndex struct {
	*traversal
	grid   chunkGrid
	chunks map[int]chunk
	// The indices that are arrays number the chunks as if the data set had its greatest shape,
	// of maxCounts chunks, and with the unlimited axis first. axes gives that order.
	maxCounts, axes []int
}

func (f *file) readChunkIndex(l layout, g chunkGrid, maxShape []int) (map[int]chunk, error) {
	x := &chunkIndex{traversal: f.traverse("the index of chunks"), grid: g, chunks: map[int]chunk{}}
	for axis, side := range maxShape {
		if side == undefined {
			x.maxCounts, x.axes = append(x.maxCounts, maxInt), slices.Insert(x.axes, 0, axis)
		} else {
			x.maxCounts, x.axes = append(x.maxCounts, max(g.counts[axis], ceilDiv(side, g.chunkShape[axis]))), append(x.axes, axis)
		}
	}
	if l.address == undefined {
		return x.chunks, nil
	}
	var err error
	switch l.indexType {
	case indexTreeV1:
		err = x.readTreeV1(l.address)
	case indexSingle:
		only := chunk{size: g.chunkSize()}
		if l.single != nil {
			only = *l.single
		}
		only.address = l.address
		x.chunks[0] = only
	case indexImplicit:
		err = x.readImplicit(l.address)
	case indexFixedArray:
		err = x.readFixedArray(l.address)
	case indexExtensibleArray:
		err = x.readExtensibleArray(l.address)
	case indexTreeV2:
		err = x.readTreeV2(l.address)
	default:
		err = unsupported(fmt.Sprint("chunk index of type ", l.indexType))
	}
	return x.chunks, err
}

// add ignores a chunk outside the grid, which a data set that has shrunk may have.
func (x *chunkIndex) add(position []int, c chunk) {
	if place := rowMajor(position, x.grid.counts); place >= 0 && c.address != undefined {
		x.chunks[place] = c
	}
}

// addNumbered adds the chunk that has the given number in an array index.
func (x *chunkIndex) addNumbered(number int, c chunk) {
	position := make([]int, len(x.axes))
	for _, axis := range slices.Backward(x.axes) {
		position[axis], number = number%x.maxCounts[axis], number/x.maxCounts[axis]
	}
	if number == 0 {
		x.add(position, c)
	}
}

// parseEntry reads an address, and for a filtered chunk also its size and mask, from the next size bytes.
func (x *chunkIndex) parseEntry(c *cursor, size int) chunk {
	const maskSize = 4
	entry := chunk{address: c.address(), size: x.grid.chunkSize()}
	if size != x.offsetSize {
		entry.size, entry.skippedFilters = c.int(size-x.offsetSize-maskSize), c.int(maskSize)
	}
	return entry
}

func (x *chunkIndex) readTreeV1(root int) error {
	position := make([]int, len(x.grid.shape))
	return x.walkTreeV1(root, 8+8*(len(position)+1), func(key *cursor, address int) error {
		c := chunk{address: address, size: key.int(4), skippedFilters: key.int(4)}
		for axis, side := range x.grid.chunkShape {
			offset := key.int(8)
			if offset%side != 0 {
				return x.damaged()
			}
			position[axis] = offset / side
		}
		x.add(position, c)
		return key.check(x.part)
	})
}

func (x *chunkIndex) readTreeV2(address int) error {
	position := make([]int, len(x.grid.shape))
	return x.walkTreeV2(address, func(record *cursor) error {
		c := x.parseEntry(record, len(record.rest)-8*len(position))
		for axis := range position {
			position[axis] = record.int(8)
		}
		x.add(position, c)
		return record.check(x.part)
	})
}

// readImplicit lists chunks that lie one after another.
func (x *chunkIndex) readImplicit(address int) error {
	count, size := product(x.maxCounts...), x.grid.chunkSize()
	if !x.holds(address, product(count, size)) {
		return x.damaged()
	}
	for number := range count {
		x.addNumbered(number, chunk{address: address + number*size, size: size})
	}
	return nil
}
