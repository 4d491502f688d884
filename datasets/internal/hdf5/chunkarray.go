package hdf5

// chunkArray reads the two chunk indices that are arrays of entries: the fixed and the extensible one.
type chunkArray struct {
	*chunkIndex
	entrySize int
	// A data block of more than pageLength entries is cut into pages, each with its own checksum.
	pageLength int
}

// newChunkArray takes the base-2 logarithm of the page length.
func (x *chunkIndex) newChunkArray(entrySize, pageBits int) (chunkArray, error) {
	if entrySize < x.offsetSize || pageBits > 32 {
		return chunkArray{}, x.damaged()
	}
	return chunkArray{x, entrySize, 1 << pageBits}, nil
}

// prefixSize counts what starts each block: the signature, the version, the client and the header's address.
func (a chunkArray) prefixSize() int { return 6 + a.offsetSize }

// body reads a block, and returns the size bytes that follow its prefix.
func (a chunkArray) body(address, size int, signature string) (*cursor, error) {
	c, err := a.checkedBlock(address, a.prefixSize()+size, signature)
	if err == nil {
		c.skip(a.prefixSize() - len(signature))
	}
	return c, err
}

// addEntries reads count entries, whose numbers start at first.
func (a chunkArray) addEntries(c *cursor, first, count int) error {
	for i := range count {
		a.addNumbered(first+i, a.parseEntry(c, a.entrySize))
	}
	return c.check(a.part)
}

// pageCount returns the number of pages in a data block, which is 0 if it is not paged.
func (a chunkArray) pageCount(entries int) int {
	if entries <= a.pageLength {
		return 0
	}
	return ceilDiv(entries, a.pageLength)
}

// addPages reads the pages at an address. Those that were written have their bit set in the bitmap, from firstBit on.
func (a chunkArray) addPages(address, first, count int, bitmap []byte, firstBit int) error {
	for page := range a.pageCount(count) {
		if bit := firstBit + page; bitmap[bit/8]&(0x80>>(bit%8)) == 0 {
			continue
		}
		entries := min(a.pageLength, count-page*a.pageLength)
		c, err := a.checkedBlock(address+product(page, a.pageLength*a.entrySize+checksumSize), entries*a.entrySize, "")
		if err == nil {
			err = a.addEntries(c, first+page*a.pageLength, entries)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (x *chunkIndex) readFixedArray(address int) error {
	header, err := x.checkedBlock(address, 8+x.lengthSize+x.offsetSize, "FAHD\x00")
	if err != nil {
		return err
	}
	header.skip(1) // The client.
	a, err := x.newChunkArray(header.int(1), header.int(1))
	count, block := header.length(), header.address()
	if err != nil || block == undefined {
		return err
	}
	bitmapSize := ceilDiv(a.pageCount(count), 8)
	if bitmapSize == 0 {
		c, err := a.body(block, count*a.entrySize, "FADB\x00")
		if err != nil {
			return err
		}
		return a.addEntries(c, 0, count)
	}
	bitmap, err := a.body(block, bitmapSize, "FADB\x00")
	if err != nil {
		return err
	}
	return a.addPages(block+a.prefixSize()+bitmapSize+checksumSize, 0, count, bitmap.rest, 0)
}

// extensibleArray has a few entries in its index block, and the others in data blocks. Those are grouped
// into super blocks, of which number s has 2^⌊s/2⌋ data blocks of 2^⌈s/2⌉ times the least length.
type extensibleArray struct {
	chunkArray
	// blockOffsetSize is the size of the field that follows the prefix of a super block or a data block.
	blockOffsetSize int
}

func (x *chunkIndex) readExtensibleArray(address int) error {
	header, err := x.checkedBlock(address, 12+6*x.lengthSize+x.offsetSize, "EAHD\x00")
	if err != nil {
		return err
	}
	header.skip(1) // The client.
	entrySize, maxLengthBits, indexEntries := header.int(1), header.int(1), header.int(1)
	minBlockLength, minBlockCount := header.int(1), header.int(1)
	array, err := x.newChunkArray(entrySize, header.int(1))
	header.skip(6 * x.lengthSize) // Statistics.
	indexBlock := header.address()
	if err != nil || indexBlock == undefined {
		return err
	}
	// The index block points straight to the data blocks of the first few super blocks.
	superBlocks, inlined := 1+maxLengthBits-log2(minBlockLength), 2*log2(minBlockCount)
	if !isPowerOfTwo(minBlockLength) || !isPowerOfTwo(minBlockCount) || maxLengthBits > log2(maxInt) || inlined > superBlocks {
		return x.damaged()
	}
	a := extensibleArray{array, ceilDiv(maxLengthBits, 8)}
	pointers := 2*(minBlockCount-1) + superBlocks - inlined
	c, err := a.body(indexBlock, indexEntries*entrySize+pointers*x.offsetSize, "EAIB\x00")
	if err != nil {
		return err
	}
	err = a.addEntries(c, 0, indexEntries)
	for s, first := 0, indexEntries; s < superBlocks && err == nil; s++ {
		blocks, length := 1<<(s/2), minBlockLength<<((s+1)/2)
		if s < inlined {
			err = a.addDataBlocks(c, first, blocks, length, nil)
		} else {
			err = a.addSuperBlock(c.address(), first, blocks, length)
		}
		first += blocks * length
	}
	return err
}

func (a extensibleArray) addSuperBlock(address, first, blocks, length int) error {
	if address == undefined {
		return nil
	}
	bitmapSize := blocks * ceilDiv(a.pageCount(length), 8)
	c, err := a.body(address, a.blockOffsetSize+bitmapSize+blocks*a.offsetSize, "EASB\x00")
	if err != nil {
		return err
	}
	c.skip(a.blockOffsetSize)
	bitmap := c.bytes(bitmapSize)
	return a.addDataBlocks(c, first, blocks, length, bitmap)
}

// addDataBlocks reads the addresses of data blocks of length entries each, and then the blocks.
func (a extensibleArray) addDataBlocks(addresses *cursor, first, blocks, length int, bitmap []byte) (err error) {
	pages := a.pageCount(length)
	if 8*len(bitmap) < blocks*pages {
		return a.damaged()
	}
	for block := 0; block < blocks && err == nil; block++ {
		address, start := addresses.address(), first+block*length
		switch {
		case address == undefined:
		case pages > 0:
			err = a.addPages(address+a.prefixSize()+a.blockOffsetSize+checksumSize, start, length, bitmap, block*pages)
		default:
			var c *cursor
			c, err = a.body(address, a.blockOffsetSize+length*a.entrySize, "EADB\x00")
			if err == nil {
				c.skip(a.blockOffsetSize)
				err = a.addEntries(c, start, length)
			}
		}
	}
	return err
}
