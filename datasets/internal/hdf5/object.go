package hdf5

import "slices"

// The types of header message that are read.
const (
	messageDataspace     = 0x01
	messageLinkInfo      = 0x02
	messageDatatype      = 0x03
	messageOldFillValue  = 0x04
	messageFillValue     = 0x05
	messageLink          = 0x06
	messageExternalFiles = 0x07
	messageLayout        = 0x08
	messageFilters       = 0x0b
	messageAttribute     = 0x0c
	messageContinuation  = 0x10
	messageSymbolTable   = 0x11
	messageAttributeInfo = 0x15
)

// flagShared marks a message whose body only says where the real one is.
const flagShared = 0x02

// Object is a group, a data set or a named type. One place in a file gives one *Object.
type Object struct {
	file     *file
	messages []message
	// These are read when they are first needed.
	links      []link
	attributes map[string][]byte
}

type message struct {
	kind, flags int
	body        []byte
}

// IsGroup reports whether o holds links to other objects.
func (o *Object) IsGroup() bool { return o.has(messageSymbolTable) || o.has(messageLinkInfo) }

// IsDataset reports whether o holds an array.
func (o *Object) IsDataset() bool { return o.has(messageLayout) }

func (o *Object) has(kind int) bool { return o.find(kind) >= 0 }

func (o *Object) find(kind int) int {
	return slices.IndexFunc(o.messages, func(m message) bool { return m.kind == kind })
}

// message returns the body of the first message of a kind. The cursor is empty if there is none.
func (o *Object) message(kind int) (*cursor, error) {
	at := o.find(kind)
	switch {
	case at < 0:
		return o.file.cursor(nil), nil
	case o.messages[at].flags&flagShared != 0:
		return o.file.sharedMessage(o.messages[at].body, kind)
	}
	return o.file.cursor(o.messages[at].body), nil
}

var errSharedTable = unsupported("table of shared header messages")

// sharedMessage follows a pointer to a message of another object, such as a named type.
func (f *file) sharedMessage(pointer []byte, kind int) (*cursor, error) {
	const inSharedTable = 1
	c := f.cursor(pointer)
	version, location := c.int(1), c.int(1)
	switch {
	case version == 1:
		c.skip(6 + f.lengthSize)
	case version == 3 && location == inSharedTable:
		return nil, errSharedTable
	}
	owner, err := f.object(c.address())
	if err != nil {
		return nil, err
	}
	at := owner.find(kind)
	if at < 0 || owner.messages[at].flags&flagShared != 0 {
		return nil, damaged("a shared message")
	}
	return f.cursor(owner.messages[at].body), nil
}

// object reads the object header at an address.
func (f *file) object(address int) (*Object, error) {
	if o := f.objects[address]; o != nil {
		return o, nil
	}
	h := headerReader{traversal: f.traverse("an object header")}
	first, err := h.firstBlock(address)
	if err != nil {
		return nil, err
	}
	o := &Object{file: f}
	for blocks := []*cursor{first}; len(blocks) > 0; blocks = blocks[1:] {
		for c := blocks[0]; len(c.rest) >= h.messageHeaderSize; {
			m := h.nextMessage(c)
			if c.failed {
				return nil, h.damaged()
			}
			if m.kind != messageContinuation {
				o.messages = append(o.messages, m)
				continue
			}
			next, err := h.continuation(f.cursor(m.body))
			if err != nil {
				return nil, err
			}
			blocks = append(blocks, next)
		}
	}
	f.objects[address] = o
	return o, nil
}

// headerReader reads the blocks of an object header of version 1 or 2.
type headerReader struct {
	*traversal
	version, messageHeaderSize int
}

// firstBlock returns the messages that follow the header's prefix.
func (h *headerReader) firstBlock(address int) (*cursor, error) {
	const hasCreationOrder, hasPhaseChange, hasTimes = 0x04, 0x10, 0x20
	prefix := h.peek(address)
	peeked := len(prefix.rest)
	if string(prefix.bytes(4)) != "OHDR" {
		const prefixSize = 16
		h.version, h.messageHeaderSize = 1, 8
		prefix.skip(4) // The count of references.
		c, err := h.block(address, prefixSize+prefix.int(4), "\x01")
		if err == nil {
			c.skip(prefixSize - 1)
		}
		return c, err
	}
	h.version, h.messageHeaderSize = prefix.int(1), 4
	flags := prefix.int(1)
	if flags&hasCreationOrder != 0 {
		h.messageHeaderSize += 2
	}
	if flags&hasTimes != 0 {
		prefix.skip(16)
	}
	if flags&hasPhaseChange != 0 {
		prefix.skip(4)
	}
	size := prefix.int(1 << (flags & 3))
	prefixSize := peeked - len(prefix.rest)
	c, err := h.checkedBlock(address, prefixSize+size, "OHDR\x02")
	if err == nil {
		c.skip(prefixSize - len("OHDR\x02"))
	}
	return c, err
}

func (h *headerReader) nextMessage(c *cursor) message {
	header, kindSize := h.cursor(c.bytes(h.messageHeaderSize)), 1
	if h.version == 1 {
		kindSize = 2
	}
	kind, size, flags := header.int(kindSize), header.int(2), header.int(1)
	return message{kind, flags, c.bytes(size)}
}

func (h *headerReader) continuation(pointer *cursor) (*cursor, error) {
	address, size := pointer.address(), pointer.length()
	if h.version == 1 {
		return h.block(address, size, "")
	}
	return h.checkedBlock(address, size-checksumSize, "OCHK")
}
