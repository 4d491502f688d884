package hdf5

import (
	"encoding/binary"
	"sort"
)

// fractalHeap holds the links of a large group, or the attributes of an object that has many.
type fractalHeap struct {
	*traversal
	// The sizes of a heap ID, and of the offset and the length in it.
	idSize, idOffsetSize, idLengthSize int
	// The doubling table has rows of width blocks. Its first two rows have blocks of
	// startSize, and each later row doubles that. Blocks over maxDirectSize are tables again.
	width, startSize, maxDirectSize int
	hasChecksums                    bool
	// blocks holds the direct blocks by rising offset.
	blocks []directBlock
	// hugeObjects has the objects that are stored outside the blocks, by their ID.
	hugeObjects map[int]extent
}

type directBlock struct {
	offset int
	data   []byte
}

// extent is a stretch of the file.
type extent struct{ address, size int }

func (t *traversal) fractalHeap(address int) (*fractalHeap, error) {
	start := t.peek(address)
	start.skip(7)
	if filtersSize := start.int(2); filtersSize != 0 {
		return nil, unsupported("compressed groups")
	}
	c, err := t.checkedBlock(address, 22+12*t.lengthSize+3*t.offsetSize, "FRHP\x00")
	if err != nil {
		return nil, err
	}
	h := &fractalHeap{traversal: t, idSize: c.int(2), hugeObjects: map[int]extent{}}
	c.skip(2) // The size of the filters.
	h.hasChecksums = c.int(1)&2 != 0
	maxManagedSize := c.int(4)
	c.skip(t.lengthSize) // The next ID of a huge object.
	hugeIndex := c.address()
	c.skip(t.offsetSize + 9*t.lengthSize) // Free space and statistics.
	h.width, h.startSize, h.maxDirectSize = c.int(2), c.length(), c.length()
	h.idOffsetSize = ceilDiv(c.int(2), 8)
	h.idLengthSize = min(ceilDiv(log2(h.maxDirectSize), 8), bytesFor(maxManagedSize))
	c.skip(2) // The rows that the root started with.
	root, rows := c.address(), c.int(2)
	if c.failed || !isPowerOfTwo(h.width) || !isPowerOfTwo(h.startSize) || !isPowerOfTwo(h.maxDirectSize) {
		return nil, t.damaged()
	}
	if rows == 0 {
		err = h.readDirect(root, 0, h.startSize)
	} else {
		err = h.readIndirect(root, 0, rows)
	}
	if err != nil || hugeIndex == undefined {
		return h, err
	}
	return h, t.walkTreeV2(hugeIndex, func(record *cursor) error {
		object := extent{record.address(), record.length()}
		h.hugeObjects[record.length()] = object
		return nil
	})
}

// blockHeaderSize counts a block's signature, its version, the heap's address and the block's offset.
func (h *fractalHeap) blockHeaderSize() int { return 5 + h.offsetSize + h.idOffsetSize }

func (h *fractalHeap) readDirect(address, offset, size int) error {
	if address == undefined {
		return nil
	}
	// The checksum is inside the block, and counts itself as zeros.
	c, err := h.verified(address, size, "", func(block []byte) bool {
		stored := block[min(len(block), h.blockHeaderSize()):]
		if len(stored) < checksumSize || string(block[:4]) != "FHDB" {
			return false
		}
		if !h.hasChecksums {
			return true
		}
		want := binary.LittleEndian.Uint32(stored)
		clear(stored[:checksumSize])
		return lookup3(block) == want
	})
	if err == nil {
		h.blocks = append(h.blocks, directBlock{offset, c.rest})
	}
	return err
}

func (h *fractalHeap) readIndirect(address, offset, rows int) error {
	if address == undefined {
		return nil
	}
	firstRowBits := log2(h.startSize) + log2(h.width)
	if rows < 1 || firstRowBits+rows > log2(maxInt) {
		return h.damaged()
	}
	c, err := h.checkedBlock(address, h.blockHeaderSize()+rows*h.width*h.offsetSize, "FHIB\x00")
	if err != nil {
		return err
	}
	c.skip(h.offsetSize + h.idOffsetSize)
	for entry := 0; entry < rows*h.width && err == nil; entry++ {
		size := h.startSize << max(0, entry/h.width-1)
		if size <= h.maxDirectSize {
			err = h.readDirect(c.address(), offset, size)
		} else {
			err = h.readIndirect(c.address(), offset, log2(size)-firstRowBits+1)
		}
		offset += size
	}
	return err
}

// object returns what a heap ID stands for.
func (h *fractalHeap) object(id *cursor) ([]byte, error) {
	const managed, huge, tiny = 0, 1, 2
	first := id.int(1)
	var object []byte
	switch first >> 4 {
	case managed:
		offset, size := id.int(h.idOffsetSize), id.int(h.idLengthSize)
		at := sort.Search(len(h.blocks), func(i int) bool { return h.blocks[i].offset > offset }) - 1
		if at >= 0 {
			block := h.cursor(h.blocks[at].data)
			block.skip(offset - h.blocks[at].offset)
			object = block.bytes(size)
		}
	case huge:
		var place extent
		if len(id.rest) >= h.offsetSize+h.lengthSize {
			place = extent{id.address(), id.length()}
		} else {
			place = h.hugeObjects[id.int(min(8, len(id.rest)))]
		}
		c, err := h.block(place.address, place.size, "")
		if err != nil {
			return nil, err
		}
		object = c.rest
	case tiny:
		object = id.bytes(first&0x0f + 1)
	}
	if id.failed || len(object) == 0 {
		return nil, h.damaged()
	}
	return object, nil
}
