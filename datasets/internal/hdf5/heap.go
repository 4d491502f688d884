package hdf5

import "strings"

// localHeap holds the names in a group of the old kind.
type localHeap string

func (t *traversal) localHeap(address int) (localHeap, error) {
	header, err := t.block(address, 8+2*t.lengthSize+t.offsetSize, "HEAP")
	if err != nil {
		return "", err
	}
	header.skip(4) // The version.
	size := header.length()
	header.skip(t.lengthSize) // The free list.
	data, err := t.block(header.address(), size, "")
	if err != nil {
		return "", err
	}
	return localHeap(data.rest), nil
}

// at returns the name at an offset, or "" if there is none.
func (h localHeap) at(offset int) string {
	name, _, _ := strings.Cut(string(h[min(offset, len(h)):]), "\x00")
	return name
}

// globalHeap holds the values of variable length. It reads each collection once.
type globalHeap struct {
	*traversal
	collections map[int]map[int]string
}

func (f *file) globalHeap() globalHeap {
	return globalHeap{f.traverse("the global heap"), map[int]map[int]string{}}
}

// value returns the bytes that an element of variable length points to. It counts items of itemSize bytes.
func (h globalHeap) value(element []byte, itemSize int) (string, error) {
	c := h.cursor(element)
	size, address, index := product(c.int(4), itemSize), c.address(), c.int(4)
	if size == 0 || c.failed {
		return "", c.check(h.part)
	}
	if h.collections[address] == nil {
		objects, err := h.readCollection(address)
		if err != nil {
			return "", err
		}
		h.collections[address] = objects
	}
	object := h.collections[address][index]
	if size > len(object) {
		return "", h.damaged()
	}
	return object[:size], nil
}

func (h globalHeap) readCollection(address int) (map[int]string, error) {
	const alignment, freeSpace = 8, 0
	header := h.peek(address)
	header.skip(8)
	c, err := h.block(address, header.length(), "GCOL")
	if err != nil {
		return nil, err
	}
	headerSize := roundUp(8+h.lengthSize, alignment) // Of the collection, and of each object.
	c.skip(headerSize - len("GCOL"))
	objects := map[int]string{}
	for len(c.rest) >= headerSize {
		object := h.cursor(c.bytes(headerSize))
		index := object.int(2)
		if index == freeSpace {
			break
		}
		object.skip(6) // The count of references.
		size := object.length()
		objects[index] = string(c.bytes(size))
		c.skip(min(len(c.rest), roundUp(size, alignment)-size))
	}
	return objects, c.check(h.part)
}
