package hdf5

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// ErrNotFound is the error for a path or an attribute that does not exist.
var ErrNotFound = errors.New("not found")

// The kinds of link.
const (
	linkHard     = 0
	linkSoft     = 1
	linkExternal = 64
)

// maxSoftLinks bounds the soft links that one path may follow, since they can form a loop.
const maxSoftLinks = 16

type link struct {
	name          string
	kind, address int
	// target is the path of a soft link, or the file of an external one.
	target string
}

// Names lists a group's members in order. Any other object has none.
func (o *Object) Names() ([]string, error) {
	links, err := o.readLinks()
	names := make([]string, len(links))
	for i, l := range links {
		names[i] = l.name
	}
	return names, err
}

// Has reports whether each of the paths leads to an object.
func (o *Object) Has(paths ...string) bool {
	return !slices.ContainsFunc(paths, func(path string) bool {
		_, err := o.Get(path)
		return errors.Is(err, ErrNotFound)
	})
}

// Get returns the object at a path such as "a/b", or "/a/b" from the root.
func (o *Object) Get(path string) (*Object, error) {
	softLinksLeft := maxSoftLinks
	return o.follow(path, &softLinksLeft)
}

func (o *Object) follow(path string, softLinksLeft *int) (*Object, error) {
	if strings.HasPrefix(path, "/") {
		o = o.file.root
	}
	for name := range strings.SplitSeq(path, "/") {
		if name == "" || name == "." {
			continue
		}
		links, err := o.readLinks()
		if err != nil {
			return nil, err
		}
		at, found := slices.BinarySearchFunc(links, name, func(l link, name string) int { return cmp.Compare(l.name, name) })
		if !found {
			return nil, fmt.Errorf("%q is %w", path, ErrNotFound)
		}
		switch l := links[at]; {
		case l.kind == linkHard:
			o, err = o.file.object(l.address)
		case l.kind == linkSoft && *softLinksLeft > 0:
			*softLinksLeft--
			o, err = o.follow(l.target, softLinksLeft)
		case l.kind == linkSoft:
			err = damaged("a loop of soft links")
		case l.kind == linkExternal:
			err = fmt.Errorf("it is an external link, which is not followed: open the file %q", l.target)
		default:
			err = unsupported("user-defined links")
		}
		if err != nil {
			return nil, err
		}
	}
	return o, nil
}

// readLinks returns the links by name.
func (o *Object) readLinks() (links []link, err error) {
	switch {
	case o.links != nil:
		return o.links, nil
	case o.has(messageSymbolTable):
		links, err = o.symbolTableLinks()
	case o.has(messageLinkInfo):
		links, err = o.messageLinks()
	}
	if err != nil {
		return nil, err
	}
	slices.SortFunc(links, func(a, b link) int { return cmp.Compare(a.name, b.name) })
	o.links = links
	return links, nil
}

// symbolTableLinks reads a group of the old kind: a B-tree of symbol table nodes, with the names in a local heap.
func (o *Object) symbolTableLinks() (links []link, err error) {
	const cachedSoftLink = 2
	table, err := o.message(messageSymbolTable)
	if err != nil {
		return nil, err
	}
	t, tree := o.file.traverse("a group"), table.address()
	names, err := t.localHeap(table.address())
	if err != nil {
		return nil, err
	}
	err = t.walkTreeV1(tree, t.lengthSize, func(_ *cursor, node int) error {
		header := t.peek(node)
		header.skip(6)
		count := header.int(2)
		c, err := t.block(node, 8+count*(t.lengthSize+t.offsetSize+24), "SNOD")
		if err != nil {
			return err
		}
		c.skip(4)
		for range count {
			l := link{name: names.at(c.length()), address: c.address()}
			cacheType := c.int(4)
			c.skip(4)
			scratchPad := t.cursor(c.bytes(16))
			if cacheType == cachedSoftLink {
				l.kind, l.target = linkSoft, names.at(scratchPad.int(4))
			}
			if c.failed || l.name == "" {
				return t.damaged()
			}
			links = append(links, l)
		}
		return nil
	})
	return links, err
}

// messageLinks reads a group of the new kind, whose links are messages in its header or in a fractal heap.
func (o *Object) messageLinks() ([]link, error) {
	bodies, err := o.allMessages(messageLink, messageLinkInfo)
	if err != nil {
		return nil, err
	}
	links := make([]link, len(bodies))
	for i, body := range bodies {
		c := o.file.cursor(body)
		links[i] = parseLink(c)
		if c.failed || links[i].name == "" {
			return nil, damaged("a link")
		}
	}
	return links, nil
}

func parseLink(c *cursor) (l link) {
	const hasCreationOrder, hasKind, hasCharacterSet = 0x04, 0x08, 0x10
	c.skip(1) // The version.
	flags := c.int(1)
	if flags&hasKind != 0 {
		l.kind = c.int(1)
	}
	if flags&hasCreationOrder != 0 {
		c.skip(8)
	}
	if flags&hasCharacterSet != 0 {
		c.skip(1)
	}
	l.name = string(c.bytes(c.int(1 << (flags & 3))))
	switch l.kind {
	case linkHard:
		l.address = c.address()
	case linkSoft:
		l.target = string(c.bytes(c.int(2)))
	case linkExternal:
		c.skip(3) // The size and the version.
		l.target = c.name(1)
	}
	return l
}

// allMessages returns the link or attribute messages: those in the header, and those
// in the dense storage that the message of infoKind points to.
func (o *Object) allMessages(kind, infoKind int) (bodies [][]byte, err error) {
	for _, m := range o.messages {
		if m.kind == kind && m.flags&flagShared != 0 {
			return nil, errSharedTable
		}
		if m.kind == kind {
			bodies = append(bodies, m.body)
		}
	}
	if !o.has(infoKind) {
		return bodies, nil
	}
	info, err := o.message(infoKind)
	if err != nil {
		return nil, err
	}
	// A record of the index has the hash of a link's name before the heap ID, and an attribute's after it.
	creationIndexSize, idOffset := 8, 4
	if kind == messageAttribute {
		creationIndexSize, idOffset = 2, 0
	}
	info.skip(1) // The version.
	if tracksCreationOrder := info.int(1)&1 != 0; tracksCreationOrder {
		info.skip(creationIndexSize)
	}
	heapAddress, index := info.address(), info.address()
	if heapAddress == undefined {
		return bodies, nil
	}
	t := o.file.traverse("the dense storage of links or attributes")
	heap, err := t.fractalHeap(heapAddress)
	if err != nil {
		return nil, err
	}
	err = t.walkTreeV2(index, func(record *cursor) error {
		record.skip(idOffset)
		id := record.bytes(heap.idSize)
		if kind == messageAttribute && record.int(1)&flagShared != 0 {
			return errSharedTable
		}
		body, err := heap.object(t.cursor(id))
		bodies = append(bodies, body)
		return err
	})
	return bodies, err
}
