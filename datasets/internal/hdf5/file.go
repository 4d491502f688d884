// Package hdf5 reads the groups, data sets and attributes of an HDF5 file. It follows
// The HDF Group's "HDF5 File Format Specification", whose terms it uses.
//
// What it does not read, such as a virtual data set or a plug-in's compression, is an
// error that names it, and only when that object's cells are asked for.
package hdf5

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/internal/packed"
)

const signature = "\x89HDF\r\n\x1a\n"

// file is the content from the superblock on, to which all addresses are relative.
type file struct {
	content                *io.SectionReader
	offsetSize, lengthSize int
	objects                map[int]*Object
	root                   *Object
}

var errShort = errors.New("the HDF5 file is cut short: copy it again")

func damaged(part string) error {
	return fmt.Errorf("the HDF5 file is damaged (in %s): copy or save it again", part)
}

func unsupported(feature string) error {
	return fmt.Errorf("HDF5's %s cannot be read: load the data with h5py, and save it again with the default settings", feature)
}

// Is reports whether the content is an HDF5 file.
func Is(content *io.SectionReader) bool { return superblockAt(content) >= 0 }

// superblockAt looks past any user block, whose size is a power of two from 512 on. It returns -1 for none.
func superblockAt(content *io.SectionReader) int64 {
	found := make([]byte, len(signature))
	for at := int64(0); at < content.Size(); at = max(512, 2*at) {
		if n, _ := content.ReadAt(found, at); string(found[:n]) == signature {
			return at
		}
	}
	return -1
}

// Open returns the root group. The content must stay open while any object is in use.
func Open(content *io.SectionReader) (*Object, error) {
	base := superblockAt(content)
	if base < 0 {
		return nil, errors.New("its HDF5 content is missing or cut short: copy it again")
	}
	f := &file{content: io.NewSectionReader(content, base, content.Size()-base), objects: map[int]*Object{}}
	rootAddress, err := f.readSuperblock()
	if err != nil {
		return nil, err
	}
	f.root, err = f.object(rootAddress)
	return f.root, err
}

func (f *file) readSuperblock() (rootAddress int, err error) {
	c := f.peek(0)
	start := c.rest
	c.skip(len(signature))
	version := c.int(1)
	if version > 3 {
		return 0, unsupported(fmt.Sprint("superblock of version ", version))
	}
	if version < 2 {
		c.skip(4) // The versions of other structures.
	}
	f.offsetSize, f.lengthSize = c.int(1), c.int(1)
	if c.failed {
		return 0, errShort
	}
	if min(f.offsetSize, f.lengthSize) < 2 || max(f.offsetSize, f.lengthSize) > 8 {
		return 0, damaged("the superblock")
	}
	c.skip([]int{9, 13, 1, 1}[version]) // The sizes of B-tree nodes, and flags.
	base := c.address()
	c.address() // The free-space index, or the superblock's extension.
	end := c.address()
	if version < 2 {
		if driver := c.address(); driver != undefined {
			return 0, unsupported("files in several parts (the family and multi drivers)")
		}
		c.length() // The root's name.
	}
	rootAddress = c.address()
	if version >= 2 {
		c.skip(checksumSize)
	}
	switch {
	case c.failed || end-base > f.size():
		return 0, errShort
	case version >= 2 && !endsWithChecksum(start[:len(start)-len(c.rest)]):
		return 0, damaged("the superblock")
	}
	return rootAddress, nil
}

func (f *file) size() int { return int(f.content.Size()) }

func (f *file) holds(address, size int) bool {
	return address >= 0 && size >= 0 && size <= f.size()-address
}

// read returns size bytes from an address, in buffer if they fit.
func (f *file) read(buffer []byte, address, size int) ([]byte, error) {
	if !f.holds(address, size) {
		return nil, damaged("an address")
	}
	buffer, err := resize(buffer, size)
	if err != nil || size == 0 {
		return buffer, err
	}
	if n, err := f.content.ReadAt(buffer, int64(address)); n < size {
		return nil, packed.Explain(err)
	}
	return buffer, nil
}

// resize returns a slice of the given size, which is buffer if that has room.
func resize(buffer []byte, size int) ([]byte, error) {
	if size <= cap(buffer) {
		return buffer[:size], nil
	}
	// The spare room saves an allocation when the next size is a little larger.
	room := size + min(size, cap(buffer))/4
	if err := memory.Check(float64(room)); err != nil {
		return nil, err
	}
	return make([]byte, size, room), nil
}

// peek returns the start of a structure, to learn its size from. If that cannot be read, the cursor is empty.
func (f *file) peek(address int) *cursor {
	const maxHeaderSize = 160
	start, _ := f.read(nil, address, min(maxHeaderSize, f.size()-address))
	return f.cursor(start)
}

// A traversal reads the linked blocks of one structure. In a sound file these neither repeat
// nor overlap, and insisting on that bounds the time and memory that a damaged one can take.
type traversal struct {
	*file
	// part names the structure for an error.
	part      string
	seen      map[int]bool
	bytesLeft int
}

func (f *file) traverse(part string) *traversal {
	return &traversal{f, part, map[int]bool{}, f.size()}
}

func (t *traversal) damaged() error { return damaged(t.part) }

// block reads a block that starts with the given signature, and returns what follows that.
func (t *traversal) block(address, size int, signature string) (*cursor, error) {
	return t.verified(address, size, signature, func([]byte) bool { return true })
}

// checkedBlock is block for one that ends with a checksum, which size does not count.
func (t *traversal) checkedBlock(address, size int, signature string) (*cursor, error) {
	c, err := t.verified(address, size+checksumSize, signature, endsWithChecksum)
	if err != nil || len(c.rest) < checksumSize {
		return nil, cmp.Or(err, t.damaged())
	}
	c.rest = c.rest[:len(c.rest)-checksumSize]
	return c, nil
}

func (t *traversal) verified(address, size int, signature string, intact func(block []byte) bool) (*cursor, error) {
	if t.seen[address] || size > t.bytesLeft || size < len(signature) || !t.holds(address, size) {
		return nil, t.damaged()
	}
	t.seen[address] = true
	t.bytesLeft -= size
	block, err := t.read(nil, address, size)
	if err != nil {
		return nil, err
	}
	if string(block[:len(signature)]) != signature || !intact(block) {
		return nil, t.damaged()
	}
	return t.cursor(block[len(signature):]), nil
}
