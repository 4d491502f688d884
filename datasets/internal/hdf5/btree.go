package hdf5

// walkTreeV1 visits the children of the leaves of a version 1 B-tree, each with the key on its left.
func (t *traversal) walkTreeV1(root, keySize int, visit func(key *cursor, child int) error) error {
	var walk func(address, wantedLevel int) error
	walk = func(address, wantedLevel int) error {
		header := t.peek(address)
		header.skip(5) // The signature and the type.
		level, count := header.int(1), header.int(2)
		if wantedLevel != undefined && level != wantedLevel {
			return t.damaged()
		}
		headerSize := 8 + 2*t.offsetSize
		c, err := t.block(address, headerSize+count*(keySize+t.offsetSize), "TREE")
		if err != nil {
			return err
		}
		c.skip(headerSize - len("TREE"))
		for ; count > 0 && err == nil; count-- {
			key, child := t.cursor(c.bytes(keySize)), c.address()
			switch {
			case c.failed:
				err = t.damaged()
			case level > 0:
				err = walk(child, level-1)
			default:
				err = visit(key, child)
			}
		}
		return err
	}
	return walk(root, undefined)
}

// nodePrefixSize counts the signature, the version and the type that start a node of a version 2 B-tree.
const nodePrefixSize = 6

// treeV2 is the geometry of a version 2 B-tree.
type treeV2 struct {
	*traversal
	recordSize int
	// countSize is the size of a child's count of records. totalSizes has, for a child
	// at each depth, the size of its count of all the records under it.
	countSize  int
	totalSizes []int
}

// walkTreeV2 visits the records of a version 2 B-tree.
func (t *traversal) walkTreeV2(address int, visit func(record *cursor) error) error {
	const maxDepth = 64
	c, err := t.checkedBlock(address, 18+t.offsetSize+t.lengthSize, "BTHD\x00")
	if err != nil {
		return err
	}
	c.skip(1) // The type.
	nodeSize, recordSize, depth := c.int(4), c.int(2), c.int(2)
	c.skip(2) // When nodes split and merge.
	root, count := c.address(), c.int(2)
	if c.failed || recordSize == 0 || depth > maxDepth {
		return t.damaged()
	}
	if root == undefined {
		return nil
	}
	room := max(0, nodeSize-nodePrefixSize-checksumSize)
	maxTotal := room / recordSize
	tree := treeV2{t, recordSize, bytesFor(maxTotal), []int{0}}
	for d := 1; d <= depth; d++ {
		maxCount := max(0, room-tree.pointerSize(d)) / (recordSize + tree.pointerSize(d))
		maxTotal = product(maxCount+1, maxTotal) + maxCount
		tree.totalSizes = append(tree.totalSizes, bytesFor(maxTotal))
	}
	return tree.walk(root, depth, count, visit)
}

// pointerSize is the size of a pointer to a child, in an internal node of the given depth.
func (t treeV2) pointerSize(depth int) int { return t.offsetSize + t.countSize + t.totalSizes[depth-1] }

func (t treeV2) walk(address, depth, count int, visit func(record *cursor) error) error {
	signature, size := "BTLF\x00", nodePrefixSize+count*t.recordSize
	if depth > 0 {
		signature, size = "BTIN\x00", size+(count+1)*t.pointerSize(depth)
	}
	c, err := t.checkedBlock(address, size, signature)
	if err != nil {
		return err
	}
	c.skip(1) // The type.
	for range count {
		if err := visit(t.cursor(c.bytes(t.recordSize))); err != nil {
			return err
		}
	}
	for depth > 0 && len(c.rest) > 0 {
		child, childCount := c.address(), c.int(t.countSize)
		c.skip(t.totalSizes[depth-1])
		if err := t.walk(child, depth-1, childCount, visit); err != nil {
			return err
		}
	}
	return c.check(t.part)
}
